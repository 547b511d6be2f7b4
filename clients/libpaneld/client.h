/* What the library's files share. None of it is exported. */
#pragma once

#include <stdint.h>
#include <sys/queue.h>

#include "base/util.h"
#include "paneld.h"

/* `size` bytes from `start` on are in use. */
struct client_buffer {
    char *bytes;
    size_t start, size, capacity;
};

/* A call on its way, or something for paneld_dispatch() to tell. */
struct client_item {
    TAILQ_ENTRY(client_item) link;
    enum {
        ITEM_CALL,
        ITEM_EVENT,
        ITEM_CONNECTED,
        ITEM_LOST,
    } kind;
    json_t *message; /* the reply or the event; NULL for a call that failed with `code` */

    json_int_t id;
    int index;
    int code;
    bool awaited; /* a blocking call holds it */
    bool done;
    paneld_reply_fn *callback;
    void *data;
};

TAILQ_HEAD(client_items, client_item);

struct paneld {
    char *path, *display, *surface;
    int timeout;

    int socket, epoll, timer;
    struct client_buffer input, output;
    size_t searched; /* input bytes that are known to hold no newline */
    bool reconnect, lost;
    int64_t retry_at, retry_delay;

    json_int_t last_id;
    struct client_items sent, ready;
    size_t ready_count;

    struct {
        json_t *requests; /* NULL outside a batch */
        struct client_item **calls;
        size_t capacity;
        int failure;
    } batch;

    json_t *subscription;
    paneld_event_fn *on_event;
    void *event_data;
    paneld_connection_fn *on_connection;
    void *connection_data;
    bool dispatching;

    struct paneld_error error;
    json_t *error_reply; /* owns the error's text, unless that is in `error_text` */
    char error_text[384];
};

/* client.c. Each of the first two sets the last error and returns its code. */
int client_fail(struct paneld *panel, int code, const char *format, ...) PRINTF_LIKE(3, 4);
int client_fail_memory(struct paneld *panel);
/* Queues a notice or an event, and takes over `message`. False if there is no room. */
bool client_tell(struct paneld *panel, int kind, json_t *message);
void client_queue(struct paneld *panel, struct client_item *item);
void client_item_free(struct client_item *item);
int64_t client_deadline(int milliseconds);

/* connection.c */
/* Connects if that is allowed, and goes on trying until `deadline` if the client reconnects. */
int client_reach(struct paneld *panel, int64_t deadline);
/* Queues one line and sends what the socket takes. */
int client_send(struct paneld *panel, const json_t *message);
/* Waits for the socket until `deadline` at most, and serves it. False after a signal. */
bool client_pump(struct paneld *panel, int64_t deadline);
/* Makes paneld_fd() reflect what there is to do. */
void client_arm(struct paneld *panel);

/* call.c */
/* Takes in a line's value. False if the connection cannot go on. */
bool client_receive(struct paneld *panel, json_t *message);
/* Ends every sent call with `reply`, or if that is NULL as disconnected. */
void client_end_calls(struct paneld *panel, json_t *reply);
/* Whether the ended `call` failed. `error` borrows from it. */
bool client_call_error(const struct client_item *call, struct paneld_error *error);
/* Renews the subscription on a new connection. */
void client_resubscribe(struct paneld *panel);
