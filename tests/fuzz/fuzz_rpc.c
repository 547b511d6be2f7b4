/* Framing and dispatch: whatever a client sends, it gets only valid replies, and then its end. */
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "api/builtin.h"
#include "base/log.h"
#include "rpc/internal.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void echo(struct rpc_call *call)
{
    rpc_broadcast(rpc_call_context(call), "e", json_object(), 1);
    rpc_reply(call, json_incref(rpc_call_params(call)));
}

static void prepare(struct rpc_call *call)
{
    size_t size;

    rpc_prepared(call, param_bytes(rpc_call_params(call), "d", &size), free);
}

static const struct param members[] = {
    {"i", PARAM_INT, "", -9, 9, .fallback = "1"},
    {"n", PARAM_NUMBER, ""},
    {"b", PARAM_BOOL, ""},
    {"s", PARAM_STRING, "", 0, 99},
    {"w", PARAM_CHOICE, "", .choices = CHOICES("x", "y")},
    {"c", PARAM_COLOR, ""},
    {"d", PARAM_BYTES, "", 0, 99},
    {0},
};

static const struct param lists[] = {
    {"a", PARAM_ARRAY, "", 0, 9,
     .items = &(const struct param){"o", PARAM_OBJECT, .items = members}},
    {0},
};

static const struct rpc_method methods[] = {
    {"echo", "", echo, .params = {members, lists}, .prepare = prepare},
    {0},
};

static void check_reply(const json_t *reply)
{
    int kinds = !!json_object_get(reply, "result") + !!json_object_get(reply, "error");

    require(json_object_get(reply, "method") || (kinds == 1 && json_object_get(reply, "id")));
}

static void check_output(struct buffer *output)
{
    while (output->length) {
        const char *line = buffer_data(output), *end = memchr(line, '\n', output->length);
        json_error_t failure;
        json_t *reply;
        size_t i;

        require(end != NULL);
        json_t *value = json_loadb(line, (size_t)(end - line), JSON_ALLOW_NUL, &failure);

        /* An id comes back as it was written, however large. */
        require(value || json_error_code(&failure) == json_error_numeric_overflow);
        if (json_is_object(value))
            check_reply(value);
        json_array_foreach(value, i, reply)
            check_reply(reply);
        json_decref(value);
        buffer_drain(output, (size_t)(end + 1 - line));
    }
    buffer_clear(output);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct event_base *base = event_base_new();
    struct rpc_server *server = rpc_server_create(base);
    size_t piece = size / 3 + 1;
    struct buffer output = {0};
    ssize_t count;
    int ends[2];

    log_set_level(LOG_ERR);
    rpc_server_add_methods(server, methods, server);
    rpc_server_add_event(server, "e", "", true, 0);
    api_add_event_methods(server);
    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    struct rpc_peer *peer = peer_create(server, ends[0]);

    do {
        count = size ? send(ends[1], data, MIN(size, piece), MSG_NOSIGNAL) : 0;
        if (count > 0) {
            data += count;
            size -= (size_t)count;
        }
        if (!size)
            shutdown(ends[1], SHUT_WR);
        event_base_loop(base, EVLOOP_NONBLOCK);
        /* A subscriber would rightly stay for ever. */
        if (server->peer_count && peer->input.ended) {
            subscriptions_set(peer, 0);
            peer_wake(peer);
        }
        count = recv(ends[1], buffer_reserve(&output, 16 * KIB), 16 * KIB, 0);
        output.length += (size_t)MAX(count, 0);
    } while (count != 0);
    check_output(&output);
    require(!server->waiting && !server->output_bytes && !server->pooled_input &&
            !server->parsed_bytes);
    close(ends[1]);
    rpc_server_destroy(server);
    event_base_free(base);
    return 0;
}
