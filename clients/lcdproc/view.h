/* The connection to paneld: keeps a surface equal to the screen on view, and brings back keys. */
#pragma once

#include "lcdproc/options.h"

struct event_base;
struct view;

/*
 * It sets the server's grid and timing once it knows the display. `wake` asks for view_run(). The
 * daemon need not be running.
 */
struct view *view_create(struct event_base *base, const struct options *options,
                         struct server *server, void (*wake)(void *context), void *context,
                         struct error *error);
/* `view` may be NULL. */
void view_destroy(struct view *view);

/* Sends what has changed. Returns when it wants to run again, or NEVER. */
int64_t view_run(struct view *view, int64_t now);
