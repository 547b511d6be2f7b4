/* The service manager's side of the daemon. Without one, all of it does nothing. */
#pragma once

#include "rpc/rpc.h"

struct event;

/*
 * Gives the sockets that were passed in to `server`, and returns how many, or -1. `path` gets the
 * first one's path, which the caller frees, or NULL.
 */
int systemd_adopt_sockets(struct rpc_server *server, char **path, struct error *error);

/* Feeds the watchdog from the loop. Gives the timer, which the caller frees, or NULL. */
struct event *systemd_start_watchdog(struct event_base *base);

void systemd_status(const char *status);
void systemd_ready(const char *status);
void systemd_reloading(void);
void systemd_stopping(void);
