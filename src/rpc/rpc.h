/* JSON-RPC 2.0 on a Unix stream socket: peers, calls, the method table and events. */
#pragma once

#include <sys/types.h>

#include "base/param.h"

struct event_base;
struct rpc_server;
struct rpc_peer;
struct rpc_call;

enum rpc_method_flags {
    RPC_ADMIN = 1 << 0, /* the server refuses anyone else with ERROR_FORBIDDEN */
    RPC_LEASE = 1 << 1, /* only described: the method needs a lease, which its handler checks */
};

/* A list of these ends with an entry whose name is NULL. */
struct rpc_method {
    const char *name;
    const char *summary;
    /* Must end the call, at once or later, with rpc_reply() or rpc_fail(). */
    void (*handle)(struct rpc_call *call);
    const struct param *params[4]; /* up to three lists */
    const struct param *result;    /* members of the result object, for the reference; or NULL */
    unsigned flags;
    /*
     * Slow work that must be over before the call takes effect; may be NULL. It must lead to
     * rpc_prepared() or rpc_fail(), at once or later. The calls of one line are prepared one after
     * another, then all are handled in one turn of the loop. The peer's later lines wait.
     */
    void (*prepare)(struct rpc_call *call);
    const void *data;
};

/* Which ids count as administrators, besides root and the daemon's own user. */
struct rpc_access {
    bool has_admin_group;
    gid_t admin_group;
};

/* With no socket yet. */
struct rpc_server *rpc_server_create(struct event_base *base);
/* Closes every peer. Calls that handlers still hold stay valid until they are ended. */
void rpc_server_destroy(struct rpc_server *server);
/*
 * Makes a listening socket at `path` with permissions `mode`, and gives its descriptor or -1. It
 * replaces a socket that nobody listens on, and nothing else. The caller removes `path` later.
 */
int rpc_socket_bind(const char *path, mode_t mode, struct error *error);
/* The same for a `type` other than SOCK_STREAM. */
int rpc_socket_bind_type(const char *path, int type, mode_t mode, struct error *error);
/* Takes over a listening socket, also on failure. A server may have several. */
bool rpc_server_listen(struct rpc_server *server, int fd, struct error *error);
void rpc_server_set_access(struct rpc_server *server, struct rpc_access access);
/* `methods` must outlive the server. */
void rpc_server_add_methods(struct rpc_server *server, const struct rpc_method *methods,
                            void *context);
/*
 * `closed` runs once for each peer, when it can be sent nothing more. A peer that has only
 * half-closed lasts until its calls have ended, or while it subscribes to events. There is one
 * such callback, and NULL removes it.
 */
void rpc_server_on_close(struct rpc_server *server, void (*closed)(void *context, uint64_t peer),
                         void *context);
/* Adds to what rpc_server_limits() lists. Use the name that ERROR_LIMIT carries. */
void rpc_server_add_limit(struct rpc_server *server, const char *name, int64_t value);
/* An object from name to value, which the caller borrows. */
json_t *rpc_server_limits(const struct rpc_server *server);
size_t rpc_server_peer_count(const struct rpc_server *server);
/* The OpenRPC document. The caller owns it. */
json_t *rpc_server_describe(const struct rpc_server *server);

/*
 * Runs a request or a batch as the daemon itself, an administrator with peer id 0, in order with
 * earlier ones. Takes over `request`. `done`, which may be NULL, borrows the reply, or gets NULL
 * if there is none. It runs from the loop, and not at all if the server is destroyed first.
 * Such requests may leave out "jsonrpc", and the limits on a line do not apply.
 */
void rpc_server_run(struct rpc_server *server, json_t *request,
                    void (*done)(void *context, json_t *reply), void *context);

/* Declares an event that peers can subscribe to. It is left out of "all" unless `by_default`. */
void rpc_server_add_event(struct rpc_server *server, const char *name, const char *summary,
                          bool by_default, unsigned flags);
bool rpc_server_has_subscribers(const struct rpc_server *server, const char *event);
/*
 * Notifies every subscriber, and takes over `params`. For a slow reader, an event with a
 * `merge_key` other than 0 replaces the unsent one with the same key, unless one with no key lies
 * between. A reader that falls too far behind is disconnected, so nothing is dropped silently.
 */
void rpc_broadcast(struct rpc_server *server, const char *event, json_t *params,
                   uint64_t merge_key);

/*
 * Starts or ends the caller's subscription to the events in the array `names`, or to all with NULL.
 * Gives an array of those that it then subscribes to, or NULL, having changed nothing.
 */
json_t *rpc_subscribe(struct rpc_call *call, const json_t *names, bool on, struct error *error);

/* Who made a call. Ids are never reused. */
struct rpc_caller {
    uint64_t id;
    uid_t uid;
    pid_t pid;
    bool admin;
};

/* A call stays valid until it is ended, even if its peer has gone. */
const struct rpc_caller *rpc_call_caller(const struct rpc_call *call);
const struct rpc_method *rpc_call_method(const struct rpc_call *call);
void *rpc_call_context(const struct rpc_call *call);
/* The checked parameters, with their fallbacks. Dropped when `handle` returns, unless referenced.
 */
json_t *rpc_call_params(const struct rpc_call *call);
/* False for a notification, and once the peer has gone. */
bool rpc_call_wants_reply(const struct rpc_call *call);
/*
 * Also false while handlers hold too many calls of peers that have gone. Back-pressure cannot bound
 * those, so a handler with no bound of its own must then reply at once.
 */
bool rpc_call_may_wait(const struct rpc_call *call);

/* `release`, which may be NULL, frees `data` if `handle` never takes it. */
void rpc_prepared(struct rpc_call *call, void *data, void (*release)(void *data));
void *rpc_call_take_prepared(struct rpc_call *call);

/* Each ends the call, and never runs a handler or a callback before it returns. */
void rpc_reply(struct rpc_call *call, json_t *result); /* takes over `result` */
void rpc_fail(struct rpc_call *call, const struct error *error);
