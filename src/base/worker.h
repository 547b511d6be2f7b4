/* A thread for work that may block: decoding pictures, writing files, writing to hidraw. */
#pragma once

struct event_base;
struct worker;

/* The thread starts with the first job. */
struct worker *worker_create(struct event_base *base);

/* Finishes every job that was submitted, with its `done`, and then frees the worker. */
void worker_destroy(struct worker *worker);

/* Runs `work` on the thread, in the order submitted, and later `done` on the event loop. */
void worker_submit(struct worker *worker, void (*work)(void *job), void (*done)(void *job),
                   void *job);
