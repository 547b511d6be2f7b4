/*
 * Holds a driver's commands and lets them into the port no faster than the line takes them.
 *
 * What is below the daemon cannot be overtaken, so that is kept to about 35 ms, judged by the clock
 * and the line rate as well as by the kernel's count. On an `unbroken` line it may be one whole
 * command.
 */
#pragma once

#include <sys/queue.h>

#include "link/port.h"

struct packet;

struct pacer {
    struct port *port;
    int64_t bytes_per_second;
    bool unbroken;
    STAILQ_HEAD(, packet) packets;
    size_t held;                  /* bytes in `packets` that the port has not taken */
    size_t offset;                /* of the first packet, what it has */
    size_t queued;                /* the kernel's count, when last asked */
    bool blocked;                 /* the port took less than it was offered */
    int64_t line_free, remainder; /* by the clock, when the line has sent all that was written */
    int64_t drained_at;           /* the last time at which the kernel was seen to hold something */
    int64_t moved_at;             /* the last sign that the port is not stalled */
    uint64_t written;
};

void pacer_init(struct pacer *pacer, struct port *port, const struct line *line, int64_t now);
/* Drops what it holds, and what the port holds. */
void pacer_discard(struct pacer *pacer, int64_t now);

void pacer_add(struct pacer *pacer, const void *bytes, size_t size);
/* Asks the kernel how much it still holds. */
void pacer_poll(struct pacer *pacer, int64_t now);
/* Writes what the line has room for. */
void pacer_flush(struct pacer *pacer, int64_t now);

/* Whether the line will run dry unless more is added. */
bool pacer_wants_more(const struct pacer *pacer, int64_t now);
size_t pacer_backlog(const struct pacer *pacer, int64_t now);
int64_t pacer_drained_at(const struct pacer *pacer, int64_t now);
/* When to poll and flush again. `more` says that something waits for pacer_wants_more(). */
int64_t pacer_deadline(const struct pacer *pacer, bool more, int64_t now);
