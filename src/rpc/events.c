/* Events, and who subscribes to them. */
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "rpc/internal.h"

#define BIT(index) (UINT32_C(1) << (index))

static int find_event(const struct rpc_server *server, const char *name)
{
    for (size_t i = 0; i < server->event_count; i++) {
        if (streq(server->events[i].name, name))
            return (int)i;
    }
    return -1;
}

void rpc_server_add_event(struct rpc_server *server, const char *name, const char *summary,
                          bool by_default, unsigned flags)
{
    if (find_event(server, name) >= 0)
        return;
    if (server->event_count == MAX_EVENTS)
        abort();
    server->events[server->event_count++] = (struct event_entry){name, summary, by_default, flags};
    buffer_clear(&server->description);
}

bool rpc_server_has_subscribers(const struct rpc_server *server, const char *event)
{
    int index = find_event(server, event);

    return index >= 0 && server->events[index].subscribers;
}

void subscriptions_set(struct rpc_peer *peer, uint32_t subscriptions)
{
    for (size_t i = 0; i < peer->server->event_count; i++) {
        peer->server->events[i].subscribers += subscriptions >> i & 1;
        peer->server->events[i].subscribers -= peer->subscriptions >> i & 1;
    }
    peer->subscriptions = subscriptions;
}

uint32_t subscriptions_allowed(const struct rpc_peer *peer)
{
    uint32_t allowed = 0;

    for (size_t i = 0; i < peer->server->event_count; i++) {
        if (peer->caller.admin || !(peer->server->events[i].flags & RPC_ADMIN))
            allowed |= BIT(i);
    }
    return allowed;
}

static bool refuse_unknown(const struct rpc_server *server, const char *name, struct error *error)
{
    struct suggestion suggestion = {.wrong = name};
    const char *names[MAX_EVENTS + 1] = {0};
    char known[256];

    for (size_t i = 0; i < server->event_count; i++) {
        names[i] = server->events[i].name;
        suggestion_offer(&suggestion, names[i]);
    }
    if (suggestion.best)
        return error_set(error, ERROR_PARAMS, "events",
                         "unknown event \"%s\"; did you mean \"%s\"?", name, suggestion.best);
    param_describe(&(struct param){.type = PARAM_CHOICE, .choices = names}, known, sizeof(known));
    return error_set(error, ERROR_PARAMS, "events", "unknown event \"%.60s\"; choose %s", name,
                     known);
}

static bool choose(const struct rpc_peer *peer, const json_t *names, bool on, uint32_t *chosen,
                   struct error *error)
{
    const struct rpc_server *server = peer->server;
    uint32_t allowed = subscriptions_allowed(peer);
    const json_t *item;
    size_t i;

    for (i = 0; !names && i < server->event_count; i++) {
        if (server->events[i].by_default || !on)
            *chosen |= BIT(i) & allowed;
    }
    json_array_foreach(names, i, item) {
        const char *name = json_is_string(item) ? json_string_value(item) : "";
        int index = find_event(server, name);

        if (index < 0)
            return refuse_unknown(server, name, error);
        if (on && !(allowed & BIT(index)))
            return error_set(error, ERROR_FORBIDDEN, "events",
                             "the event \"%s\" is for administrators; subscribe as root or as a "
                             "member of the configured admin_group",
                             name);
        *chosen |= BIT(index);
    }
    return true;
}

json_t *rpc_subscribe(struct rpc_call *call, const json_t *names, bool on, struct error *error)
{
    struct rpc_peer *peer = call->exchange->peer;
    uint32_t chosen = 0;

    if (!peer || peer->fd < 0 || peer->output.closed) {
        error_set(error, ERROR_UNSUPPORTED, NULL, "events go only to a connected client");
        return NULL;
    }
    if (!choose(peer, names, on, &chosen, error))
        return NULL;
    subscriptions_set(peer, on ? peer->subscriptions | chosen : peer->subscriptions & ~chosen);

    json_t *subscribed = json_array();

    for (size_t i = 0; i < peer->server->event_count; i++) {
        if (peer->subscriptions & BIT(i))
            json_array_append_new(subscribed, json_string(peer->server->events[i].name));
    }
    if (!subscribed)
        error_set(error, ERROR_INTERNAL, NULL, "out of memory");
    return subscribed;
}

void rpc_broadcast(struct rpc_server *server, const char *event, json_t *params, uint64_t merge_key)
{
    int index = find_event(server, event);
    struct buffer line = {0};
    struct rpc_peer *peer;

    if (index < 0 || !server->events[index].subscribers || !params) {
        json_decref(params);
        return;
    }
    bool built = buffer_add_text(&line, "{\"jsonrpc\":\"2.0\",\"method\":\"") &&
                 buffer_add_text(&line, event) && buffer_add_text(&line, "\",\"params\":") &&
                 buffer_add_json(&line, params) && buffer_add_text(&line, "}\n");

    /* Keys are the caller's, so two kinds of event may well use the same. */
    if (merge_key)
        merge_key =
            hash_bytes(hash_bytes(HASH_INIT, &merge_key, sizeof(merge_key)), event, strlen(event));
    TAILQ_FOREACH(peer, &server->peers, link) {
        if (!(peer->subscriptions & BIT(index)))
            continue;
        if (built)
            output_event(peer, &line, merge_key);
        else
            peer_drop(peer, "memory ran out for an event");
    }
    buffer_clear(&line);
    json_decref(params);
}
