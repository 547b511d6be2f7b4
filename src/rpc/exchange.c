/* The life of a line's calls: prepared in turn, handled together, and answered as one. */
#include <stdlib.h>

#include "base/log.h"
#include "rpc/internal.h"

static bool can_reply(const struct exchange *exchange)
{
    return exchange->peer && !exchange->peer->output.closed;
}

static void exchange_free(struct exchange *exchange)
{
    buffer_clear(&exchange->replies);
    free(exchange);
}

/* Sends the replies once every call has been handled and has ended. */
static void settle(struct exchange *exchange)
{
    struct rpc_peer *peer = exchange->peer;
    struct buffer *replies = &exchange->replies;

    if (!exchange->handled || !TAILQ_EMPTY(&exchange->calls))
        return;
    if (!peer) {
        if (exchange->server)
            TAILQ_REMOVE(&exchange->server->abandoned, exchange, link);
        exchange_free(exchange);
        return;
    }
    TAILQ_REMOVE(&peer->handled, exchange, link);
    peer->output.held -= replies->length;
    if (replies->length && !buffer_add_text(replies, exchange->batch ? "]\n" : "\n"))
        peer_drop(peer, "memory ran out for its reply");
    if (exchange->done) {
        TAILQ_INSERT_TAIL(&peer->finished, exchange, link);
        return;
    }
    output_reply(peer, replies);
    exchange_free(exchange);
}

static void drop_arguments(struct rpc_call *call)
{
    json_decref(call->params);
    call->params = NULL;
    if (call->prepared && call->release)
        call->release(call->prepared);
    call->prepared = NULL;
}

static void call_free(struct rpc_call *call)
{
    struct exchange *exchange = call->exchange;
    struct rpc_peer *peer = exchange->peer;

    TAILQ_REMOVE(&exchange->calls, call, link);
    if (exchange->current == call)
        exchange->current = NULL;
    if (peer) {
        peer->waiting--;
        peer->server->waiting--;
        peer->output.held -= call->id.length;
    } else if (exchange->server) {
        exchange->server->abandoned_calls--;
    }
    drop_arguments(call);
    buffer_clear(&call->id);
    free(call);
}

struct outcome {
    const json_t *result;
    const struct buffer *text;
    const struct error *error;
};

static bool add_reply(struct exchange *exchange, struct span id, struct outcome outcome)
{
    struct buffer *out = &exchange->replies;

    if (exchange->batch && !buffer_add_text(out, out->length ? "," : "["))
        return false;
    if (outcome.error)
        return message_add_error(out, id, outcome.error);
    return message_begin_reply(out, id, false) &&
           (outcome.text ? buffer_add(out, buffer_data(outcome.text), outcome.text->length)
                         : buffer_add_json(out, outcome.result)) &&
           buffer_add_text(out, "}");
}

static void call_end(struct rpc_call *call, struct outcome outcome)
{
    struct exchange *exchange = call->exchange;
    struct rpc_peer *peer = exchange->peer;

    if (rpc_call_wants_reply(call)) {
        size_t before = exchange->replies.length;
        bool added =
            add_reply(exchange, (struct span){buffer_data(&call->id), call->id.length}, outcome);

        peer->output.held += exchange->replies.length - before;
        if (!added)
            peer_drop(peer, "memory ran out for its reply");
    } else if (outcome.error) {
        log_debug(NULL, "a call that gets no reply failed: %s", outcome.error->message);
    }
    call_free(call);
    settle(exchange);
    if (peer) {
        output_account(peer);
        peer_wake(peer);
    }
}

void rpc_fail(struct rpc_call *call, const struct error *error)
{
    call_end(call, (struct outcome){.error = error});
}

void rpc_reply(struct rpc_call *call, json_t *result)
{
    static const struct error no_result = {ERROR_INTERNAL, "", "the result could not be built"};

    call_end(call, (struct outcome){.result = result, .error = result ? NULL : &no_result});
    json_decref(result);
}

void call_reply_text(struct rpc_call *call, const struct buffer *result)
{
    call_end(call, (struct outcome){.text = result});
}

static void add_call(struct exchange *exchange, json_t *request, struct span id)
{
    struct rpc_call *call = xcalloc(1, sizeof(*call));
    struct rpc_peer *peer = exchange->peer;
    struct error error;

    call->exchange = exchange;
    TAILQ_INSERT_TAIL(&exchange->calls, call, link);
    peer->waiting++;
    peer->server->waiting++;
    bool valid = request_read(call, request, id, &error);

    if (!can_reply(exchange))
        buffer_clear(&call->id);
    peer->output.held += call->id.length;
    if (!valid)
        rpc_fail(call, &error);
}

struct exchange *exchange_create(struct rpc_peer *peer, const struct message *message)
{
    struct exchange *exchange = xcalloc(1, sizeof(*exchange));
    json_t *request;
    size_t i;

    exchange->server = peer->server;
    exchange->peer = peer;
    exchange->caller = peer->caller;
    /* An empty array is not a batch but one invalid request. */
    exchange->batch = json_array_size(message->value) > 0;
    TAILQ_INIT(&exchange->calls);
    TAILQ_INSERT_TAIL(&peer->queued, exchange, link);
    if (!exchange->batch)
        add_call(exchange, message->value, message_id(message, 0));
    json_array_foreach(message->value, i, request)
        add_call(exchange, request, message_id(message, i));
    exchange->next = TAILQ_FIRST(&exchange->calls);
    return exchange;
}

static void handle(struct rpc_call *call, bool overtime)
{
    struct exchange *exchange = call->exchange;
    struct error error;

    if (exchange->replies.length > LIMIT_REPLY_BYTES) {
        error_set(&error, ERROR_LIMIT, "reply_bytes",
                  "not run, as the batch's replies passed the reply_bytes limit of %zu; split it",
                  LIMIT_REPLY_BYTES);
        rpc_fail(call, &error);
        return;
    }
    if (overtime) {
        error_set(&error, ERROR_LIMIT, "batch_ms",
                  "not run, as the batch has passed the batch_ms limit of %d; split it",
                  LIMIT_BATCH_MS);
        rpc_fail(call, &error);
        return;
    }
    /* The handler may go on reading them after it has replied. */
    json_t *params = json_incref(call->params);

    exchange->current = call;
    call->entry.method->handle(call);
    if (exchange->current)
        drop_arguments(exchange->current);
    exchange->current = NULL;
    json_decref(params);
}

static void handle_all(struct exchange *exchange)
{
    int64_t deadline = NEVER;
    size_t count = 0;

    for (struct rpc_call *call = TAILQ_FIRST(&exchange->calls), *next; call; call = next) {
        next = TAILQ_NEXT(call, link);
        if (count++ == UNTIMED_CALLS)
            deadline = clock_read(CLOCK_THREAD_CPUTIME_ID) + LIMIT_BATCH_MS * MSEC;
        handle(call, deadline != NEVER && clock_read(CLOCK_THREAD_CPUTIME_ID) > deadline);
    }
}

bool exchange_advance(struct exchange *exchange)
{
    struct rpc_peer *peer = exchange->peer;

    /* A call that no handler has seen cannot end, so it is safe to step to. */
    while (!exchange->current && exchange->next) {
        struct rpc_call *call = exchange->next;

        exchange->next = TAILQ_NEXT(call, link);
        if (call->entry.method->prepare) {
            exchange->current = call;
            call->entry.method->prepare(call);
        }
    }
    if (exchange->current)
        return false;
    handle_all(exchange);
    TAILQ_REMOVE(&peer->queued, exchange, link);
    TAILQ_INSERT_TAIL(&peer->handled, exchange, link);
    exchange->handled = true;
    settle(exchange);
    output_account(peer);
    return true;
}

void exchange_report(struct exchange *exchange)
{
    const struct buffer *text = &exchange->replies;
    json_t *reply = text->length ? json_loadb(buffer_data(text), text->length, 0, NULL) : NULL;

    TAILQ_REMOVE(&exchange->peer->finished, exchange, link);
    exchange->done(exchange->context, reply);
    json_decref(reply);
    exchange_free(exchange);
}

void exchanges_mute(struct rpc_peer *peer)
{
    struct exchange_list *lists[] = {&peer->queued, &peer->handled};
    struct exchange *exchange;
    struct rpc_call *call;

    for (size_t i = 0; i < ARRAY_SIZE(lists); i++) {
        TAILQ_FOREACH(exchange, lists[i], link) {
            buffer_clear(&exchange->replies);
            TAILQ_FOREACH(call, &exchange->calls, link)
                buffer_clear(&call->id);
        }
    }
    peer->output.held = 0;
}

void exchanges_detach(struct rpc_peer *peer)
{
    TAILQ_CONCAT(&peer->queued, &peer->handled, link);
    TAILQ_CONCAT(&peer->queued, &peer->finished, link);
    for (struct exchange *exchange = TAILQ_FIRST(&peer->queued), *after; exchange;
         exchange = after) {
        struct rpc_call *call = exchange->handled ? NULL : TAILQ_FIRST(&exchange->calls);

        for (struct rpc_call *next; call; call = next) {
            next = TAILQ_NEXT(call, link);
            if (call != exchange->current)
                call_free(call);
        }
        after = TAILQ_NEXT(exchange, link);
        exchange->peer = NULL;
        exchange->handled = true;
        TAILQ_INSERT_TAIL(&peer->server->abandoned, exchange, link);
        settle(exchange);
    }
    TAILQ_INIT(&peer->queued);
    peer->server->waiting -= peer->waiting;
    peer->server->abandoned_calls += peer->waiting;
    peer->waiting = 0;
}

void exchanges_orphan(struct rpc_server *server)
{
    struct exchange *exchange;

    TAILQ_FOREACH(exchange, &server->abandoned, link)
        exchange->server = NULL;
}

void rpc_prepared(struct rpc_call *call, void *data, void (*release)(void *data))
{
    struct exchange *exchange = call->exchange;

    call->prepared = data;
    call->release = release;
    exchange->current = NULL;
    if (exchange->peer) {
        peer_wake(exchange->peer);
        return;
    }
    /* A peer outlasts its preparations, so the server itself has gone. */
    call_free(call);
    settle(exchange);
}

void *rpc_call_take_prepared(struct rpc_call *call)
{
    void *data = call->prepared;

    call->prepared = NULL;
    return data;
}

const struct rpc_caller *rpc_call_caller(const struct rpc_call *call)
{
    return &call->exchange->caller;
}

const struct rpc_method *rpc_call_method(const struct rpc_call *call)
{
    return call->entry.method;
}

void *rpc_call_context(const struct rpc_call *call)
{
    return call->entry.context;
}

json_t *rpc_call_params(const struct rpc_call *call)
{
    return call->params;
}

bool rpc_call_wants_reply(const struct rpc_call *call)
{
    return call->id.length && can_reply(call->exchange);
}

bool rpc_call_may_wait(const struct rpc_call *call)
{
    return rpc_call_wants_reply(call) && call->exchange->server->abandoned_calls < ABANDONED_FULL;
}
