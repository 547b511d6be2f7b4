/*
 * What the files of the server share.
 *
 * Callbacks from sockets and handlers only note what happened and wake the peer. Everything else,
 * freeing included, happens in the peer's turn, so no caller has to fear re-entry.
 */
#pragma once

#include <sys/queue.h>

#include "rpc/bounds.h"
#include "rpc/message.h"
#include "rpc/rpc.h"

#define MAX_EVENTS 32
#define MAX_MERGED 8

struct method_entry {
    const struct rpc_method *method;
    void *context;
};

struct event_entry {
    const char *name, *summary;
    bool by_default;
    unsigned flags;
    size_t subscribers;
};

struct rpc_call {
    TAILQ_ENTRY(rpc_call) link;
    struct exchange *exchange;
    struct method_entry entry;
    json_t *params;
    struct buffer id; /* as JSON text; empty if no reply is due */
    void *prepared;
    void (*release)(void *data);
};

/* The calls of one line and their replies. It lasts until the last has ended, even with no peer. */
struct exchange {
    TAILQ_ENTRY(exchange) link;
    struct rpc_server *server; /* NULL once that has gone */
    struct rpc_peer *peer;     /* likewise */
    struct rpc_caller caller;
    TAILQ_HEAD(, rpc_call) calls; /* those that have not ended */
    struct rpc_call *next;        /* the next to prepare */
    struct rpc_call *current;     /* the one that is being prepared or handled */
    bool batch, handled;
    struct buffer replies;
    void (*done)(void *context, json_t *reply);
    void *context;
};

TAILQ_HEAD(exchange_list, exchange);

struct input {
    struct buffer buffer;
    size_t searched; /* bytes known to hold no newline */
    size_t pooled;   /* its part of the server's `pooled_input` */
    int64_t pooled_at;
    bool readable, ended;
    bool skipping; /* the rest of a refused line */
};

struct output {
    struct buffer buffer;
    struct {
        uint64_t key;
        struct buffer text;
    } merged[MAX_MERGED]; /* events that follow `buffer` and may still be replaced */
    size_t merged_count;
    size_t held;        /* ids and parts of batch replies that are not yet in `buffer` */
    size_t counted;     /* its part of the server's `output_bytes` */
    size_t event_bytes; /* at most this much of `buffer` is events */
    int64_t moved_at;   /* when the peer last took something, or had nothing to take */
    bool full;          /* waiting for the socket */
    bool closed;
};

struct rpc_peer {
    TAILQ_ENTRY(rpc_peer) link, run_link;
    struct rpc_server *server;
    struct rpc_caller caller;
    gid_t *groups;
    size_t group_count;
    uint32_t subscriptions;

    int fd; /* -1 for the daemon itself */
    struct event *read_event, *write_event;
    bool runnable;
    bool reading;     /* `read_event` is added */
    bool wants_input; /* its last turn ended for lack of it */
    bool starved;     /* waits for others to release something */
    bool watched;     /* for a hang-up */
    bool hung_up, dropped;
    struct input input;
    struct output output;

    struct parse_job *parsing;
    struct exchange_list queued;   /* not yet handled: at most one, except for the daemon itself */
    struct exchange_list handled;  /* with calls that have not ended */
    struct exchange_list finished; /* whose `done` is due */
    size_t waiting;                /* calls that have not ended */
    size_t parsed;                 /* its part of the server's `parsed_bytes` */
};

struct rpc_server {
    struct event_base *base;
    struct rpc_access access;
    void (*closed)(void *context, uint64_t peer);
    void *closed_context;

    struct method_entry *methods;
    size_t method_count, method_capacity;
    json_t *method_index;
    struct event_entry events[MAX_EVENTS];
    size_t event_count;
    json_t *limits;
    struct buffer description; /* the reply to rpc.discover, once asked for */

    SLIST_HEAD(, listener) listeners;
    struct rpc_peer *self;
    TAILQ_HEAD(, rpc_peer) peers, runnable;
    size_t peer_count;
    uint64_t last_id;

    struct event *run_event, *retry_event, *hangup_event;
    bool run_due;
    int hangup_fd;
    struct worker *parser;

    struct exchange_list abandoned; /* whose peers have gone */
    size_t abandoned_calls;
    size_t waiting, pooled_input, parsed_bytes, output_bytes;
};

/* server.c */
const struct method_entry *server_find_method(const struct rpc_server *server, const char *name,
                                              bool suggest, struct error *error);
/* Gives the peer a turn soon. */
void peer_wake(struct rpc_peer *peer);
/* Gives it one after a while, when others may have released what it needs. */
void peer_starve(struct rpc_peer *peer);
/* Reports a full close even while the socket is not being read. */
void peer_watch_hangup(struct rpc_peer *peer);

/* listener.c */
void listeners_destroy(struct rpc_server *server);

/* peer.c */
/* Takes over a connected socket, also on failure. With -1 it makes the daemon's own peer. */
struct rpc_peer *peer_create(struct rpc_server *server, int fd);
void peer_destroy(struct rpc_peer *peer);
void peer_update_access(struct rpc_peer *peer);
/* Works until `deadline` at most. It may destroy the peer. */
void peer_run(struct rpc_peer *peer, int64_t deadline);
/* Ends the connection at once, and logs why. */
void peer_drop(struct rpc_peer *peer, const char *why);

/* input.c */
/* The next whole line with its newline. It stays until input_consume() or input_take(). */
struct span input_line(struct rpc_peer *peer);
void input_consume(struct rpc_peer *peer, size_t length);
/* Moves the first `length` bytes to `line` without copying them. False if memory ran out. */
bool input_take(struct rpc_peer *peer, size_t length, struct buffer *line);
/* Whether it may read on now. If not, it is woken later. */
bool input_has_room(struct rpc_peer *peer);
void input_read(struct rpc_peer *peer);
void input_close(struct rpc_peer *peer);

/* output.c */
static inline size_t output_backlog(const struct rpc_peer *peer)
{
    return peer->output.buffer.length + peer->output.held;
}
/* Queues a line for the end of the peer's turn, and clears `line`. */
void output_reply(struct rpc_peer *peer, struct buffer *line);
/* Answers a line that could not be taken. */
void output_refusal(struct rpc_peer *peer, const struct message *message);
void output_event(struct rpc_peer *peer, const struct buffer *line, uint64_t merge_key);
void output_flush(struct rpc_peer *peer);
/* Call it after changing `held`. It may drop any peer. */
void output_account(struct rpc_peer *peer);
/* Nothing more will be sent. */
void output_close(struct rpc_peer *peer);

/* exchange.c */
/* Checks the requests in a parsed message, and queues them on the peer. */
struct exchange *exchange_create(struct rpc_peer *peer, const struct message *message);
/* Prepares and then handles its calls. False while one is being prepared. */
bool exchange_advance(struct exchange *exchange);
/* Runs `done` for a finished one, and frees it. */
void exchange_report(struct exchange *exchange);
/* Forgets the replies that the peer is owed. */
void exchanges_mute(struct rpc_peer *peer);
/* Ends the calls that no handler holds, and lets the others outlive the peer. */
void exchanges_detach(struct rpc_peer *peer);
/* Lets those outlive the server too. */
void exchanges_orphan(struct rpc_server *server);
/* Like rpc_reply(), with the result as JSON text. */
void call_reply_text(struct rpc_call *call, const struct buffer *result);

/* request.c */
/* Fills in the call's id, method and parameters. On failure the id is set if a reply is due. */
bool request_read(struct rpc_call *call, json_t *request, struct span id, struct error *error);

/* events.c */
void subscriptions_set(struct rpc_peer *peer, uint32_t subscriptions);
/* The events that the peer is permitted to receive. */
uint32_t subscriptions_allowed(const struct rpc_peer *peer);

/* describe.c */
extern const struct rpc_method describe_methods[];
