/* The methods that concern the daemon and the connection rather than a display. */
#pragma once

#include "rpc/rpc.h"

/* daemon.info. It lists the limits given to rpc_server_add_limit(). */
void api_add_daemon_methods(struct rpc_server *server);

/* events.subscribe and events.unsubscribe, for the events given to rpc_server_add_event(). */
void api_add_event_methods(struct rpc_server *server);
