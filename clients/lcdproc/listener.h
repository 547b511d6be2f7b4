/* The TCP port on the loopback interface, and the clients' connections. */
#pragma once

#include "base/error.h"
#include "lcdproc/server.h"

struct event_base;
struct listener;

/* With a `port` of 0 it picks a free one. `changed` is called when a client has spoken or gone. */
struct listener *listener_create(struct event_base *base, int port, struct server *server,
                                 void (*changed)(void *context), void *context,
                                 struct error *error);
/* Removes every client. `listener` may be NULL. */
void listener_destroy(struct listener *listener);
int listener_port(const struct listener *listener);

/*
 * Sends what the server has said by itself. Connections wait in the kernel until this finds that
 * the server has a grid, since the reply to `hello` needs its size.
 */
void listener_run(struct listener *listener);
