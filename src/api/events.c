/* events.* */
#include "api/builtin.h"

static void change(struct rpc_call *call, bool on)
{
    struct error error;
    json_t *events =
        rpc_subscribe(call, json_object_get(rpc_call_params(call), "events"), on, &error);

    if (events)
        rpc_reply(call, json_pack("{s:o}", "events", events));
    else
        rpc_fail(call, &error);
}

static void subscribe(struct rpc_call *call)
{
    change(call, true);
}

static void unsubscribe(struct rpc_call *call)
{
    change(call, false);
}

static const struct param event_name = {"event", PARAM_STRING, "An event's name.", 1, 64};

static const struct param subscribe_params[] = {
    {"events", PARAM_ARRAY, "The events to add. Without it, all that are sent by default.", 0, 64,
     .items = &event_name},
    {0},
};

static const struct param unsubscribe_params[] = {
    {"events", PARAM_ARRAY, "The events to stop. Without it, all.", 0, 64, .items = &event_name},
    {0},
};

static const struct param result[] = {
    {"events", PARAM_ARRAY, "The events that this connection now gets.", .items = &event_name},
    {0},
};

static const struct rpc_method methods[] = {
    {"events.subscribe", "Starts sending events to this connection.", subscribe,
     .params = {subscribe_params}, .result = result},
    {"events.unsubscribe", "Stops sending events to this connection.", unsubscribe,
     .params = {unsubscribe_params}, .result = result},
    {0},
};

void api_add_event_methods(struct rpc_server *server)
{
    rpc_server_add_methods(server, methods, NULL);
}
