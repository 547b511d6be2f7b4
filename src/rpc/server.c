/* The method table, and the round of turns that shares the loop between peers. */
#include <event2/event.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "base/log.h"
#include "base/suggest.h"
#include "base/worker.h"
#include "rpc/internal.h"

/* A peer's turn, and all turns before the loop looks at its other sockets and its timers again. */
#define TURN (MSEC / 2)
#define ROUND MSEC
#define RETRY (50 * MSEC)

void peer_wake(struct rpc_peer *peer)
{
    struct rpc_server *server = peer->server;

    if (peer->runnable)
        return;
    peer->runnable = true;
    TAILQ_INSERT_TAIL(&server->runnable, peer, run_link);
    if (!server->run_due)
        event_active(server->run_event, EV_TIMEOUT, 0);
    server->run_due = true;
}

static void on_run(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
    struct rpc_server *server = context;
    int64_t now = clock_now(), end = now + ROUND;
    struct rpc_peer *peer;

    for (; (peer = TAILQ_FIRST(&server->runnable)); now = clock_now()) {
        if (now >= end) {
            /* A timer rather than event_active(), which would run before the loop polls. */
            evtimer_add(server->run_event, &(struct timeval){0});
            return;
        }
        TAILQ_REMOVE(&server->runnable, peer, run_link);
        peer->runnable = false;
        peer_run(peer, now + TURN);
    }
    server->run_due = false;
}

void peer_starve(struct rpc_peer *peer)
{
    struct timeval delay = clock_timeval(RETRY);

    peer->starved = true;
    peer_watch_hangup(peer);
    if (!evtimer_pending(peer->server->retry_event, NULL))
        evtimer_add(peer->server->retry_event, &delay);
}

static void on_retry(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
    struct rpc_server *server = context;
    struct rpc_peer *peer;

    TAILQ_FOREACH(peer, &server->peers, link) {
        if (peer->starved)
            peer_wake(peer);
        peer->starved = false;
    }
}

/*
 * libevent cannot tell a full close from a half-close, nor wait for one without reading. An epoll
 * set of our own can: an entry that asks for nothing still reports a hang-up.
 */
void peer_watch_hangup(struct rpc_peer *peer)
{
    struct epoll_event entry = {.events = EPOLLONESHOT, .data.ptr = peer};

    if (peer->watched)
        return;
    peer->watched = epoll_ctl(peer->server->hangup_fd, EPOLL_CTL_ADD, peer->fd, &entry) == 0;
    if (!peer->watched)
        peer_drop(peer, "the system cannot watch another socket");
}

static void on_hangup(evutil_socket_t fd, short what UNUSED, void *context UNUSED)
{
    struct epoll_event entries[64];
    int count = epoll_wait(fd, entries, (int)ARRAY_SIZE(entries), 0);

    for (int i = 0; i < count; i++) {
        struct rpc_peer *peer = entries[i].data.ptr;

        peer->hung_up = true;
        output_close(peer);
        peer_wake(peer);
    }
}

struct rpc_server *rpc_server_create(struct event_base *base)
{
    static const struct {
        const char *name;
        int64_t value;
    } limits[] = {
        {"line_bytes", LIMIT_LINE_BYTES},
        {"json_values", LIMIT_JSON_VALUES},
        {"nesting", LIMIT_NESTING},
        {"batch_calls", LIMIT_BATCH_CALLS},
        {"clients", LIMIT_CLIENTS},
        {"reply_bytes", LIMIT_REPLY_BYTES},
        {"batch_ms", LIMIT_BATCH_MS},
        {"input_bytes", LIMIT_INPUT_BYTES},
        {"waiting_calls", LIMIT_WAITING_CALLS},
        {"event_bytes", LIMIT_EVENT_BYTES},
        {"output_bytes", LIMIT_OUTPUT_BYTES},
        {"total_output_bytes", LIMIT_TOTAL_OUTPUT_BYTES},
    };
    struct rpc_server *server = xcalloc(1, sizeof(*server));

    server->base = base;
    SLIST_INIT(&server->listeners);
    TAILQ_INIT(&server->peers);
    TAILQ_INIT(&server->runnable);
    TAILQ_INIT(&server->abandoned);
    server->method_index = json_object();
    server->limits = json_object();
    server->run_event = evtimer_new(base, on_run, server);
    server->retry_event = evtimer_new(base, on_retry, server);
    server->hangup_fd = epoll_create1(EPOLL_CLOEXEC);
    server->hangup_event =
        event_new(base, server->hangup_fd, EV_READ | EV_PERSIST, on_hangup, NULL);
    if (!server->method_index || !server->limits || !server->run_event || !server->retry_event ||
        server->hangup_fd < 0 || !server->hangup_event || event_add(server->hangup_event, NULL)) {
        log_error(NULL, "cannot start: out of memory or of file descriptors");
        abort();
    }
    server->self = peer_create(server, -1);
    for (size_t i = 0; i < ARRAY_SIZE(limits); i++)
        rpc_server_add_limit(server, limits[i].name, limits[i].value);
    rpc_server_add_methods(server, describe_methods, server);
    return server;
}

void rpc_server_destroy(struct rpc_server *server)
{
    if (!server)
        return;
    listeners_destroy(server);
    if (server->parser)
        worker_destroy(server->parser);
    for (struct rpc_peer *peer = TAILQ_FIRST(&server->peers), *next; peer; peer = next) {
        next = TAILQ_NEXT(peer, link);
        output_flush(peer);
        peer_destroy(peer);
    }
    peer_destroy(server->self);
    exchanges_orphan(server);
    event_free(server->run_event);
    event_free(server->retry_event);
    event_free(server->hangup_event);
    close(server->hangup_fd);
    buffer_clear(&server->description);
    json_decref(server->method_index);
    json_decref(server->limits);
    free(server->methods);
    free(server);
}

void rpc_server_set_access(struct rpc_server *server, struct rpc_access access)
{
    struct rpc_peer *peer;

    server->access = access;
    TAILQ_FOREACH(peer, &server->peers, link) {
        peer_update_access(peer);
        peer_wake(peer);
    }
}

void rpc_server_add_methods(struct rpc_server *server, const struct rpc_method *methods,
                            void *context)
{
    for (; methods->name; methods++) {
        if (json_object_get(server->method_index, methods->name))
            continue;
        server->methods = array_reserve(server->methods, server->method_count,
                                        &server->method_capacity, sizeof(*server->methods));
        json_object_set_new(server->method_index, methods->name,
                            json_integer((json_int_t)server->method_count));
        server->methods[server->method_count++] = (struct method_entry){methods, context};
    }
    buffer_clear(&server->description);
}

const struct method_entry *server_find_method(const struct rpc_server *server, const char *name,
                                              bool suggest, struct error *error)
{
    const json_t *index = json_object_get(server->method_index, name);
    struct suggestion suggestion = {.wrong = name};

    if (index)
        return &server->methods[json_integer_value(index)];
    for (size_t i = 0; suggest && i < server->method_count; i++)
        suggestion_offer(&suggestion, server->methods[i].method->name);
    if (suggestion.best)
        error_set(error, ERROR_METHOD, NULL, "unknown method \"%s\"; did you mean \"%s\"?", name,
                  suggestion.best);
    else
        error_set(error, ERROR_METHOD, NULL,
                  "unknown method \"%.60s\"; rpc.discover lists them all", name);
    return NULL;
}

void rpc_server_on_close(struct rpc_server *server, void (*closed)(void *context, uint64_t peer),
                         void *context)
{
    server->closed = closed;
    server->closed_context = context;
}

void rpc_server_add_limit(struct rpc_server *server, const char *name, int64_t value)
{
    json_object_set_new(server->limits, name, json_integer(value));
}

json_t *rpc_server_limits(const struct rpc_server *server)
{
    return server->limits;
}

size_t rpc_server_peer_count(const struct rpc_server *server)
{
    return server->peer_count;
}

void rpc_server_run(struct rpc_server *server, json_t *request,
                    void (*done)(void *context, json_t *reply), void *context)
{
    struct exchange *exchange = exchange_create(server->self, &(struct message){.value = request});

    exchange->done = done;
    exchange->context = context;
    json_decref(request);
    peer_wake(server->self);
}
