/* Requests, batches and their replies. A lone call is a batch of one that is sent bare. */
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "client.h"

bool client_call_error(const struct client_item *call, struct paneld_error *error)
{
    const json_t *failure = json_object_get(call->message, "error");
    const char *message = json_string_value(json_object_get(failure, "message"));
    json_int_t code = json_integer_value(json_object_get(failure, "code"));

    if (json_object_get(call->message, "result"))
        return false;
    *error = (struct paneld_error){
        .code = code < 0 && code >= INT32_MIN ? (int)code : PANELD_ERROR_INTERNAL,
        .message = message ? message : "the daemon's reply is malformed",
        .param = json_string_value(json_object_get(json_object_get(failure, "data"), "param")),
        .index = json_is_integer(json_object_get(call->message, "id")) ? call->index : -1,
    };
    if (!call->message) {
        error->code = call->code;
        error->message = call->code == PANELD_ERROR_DISCONNECTED
                             ? "the connection to paneld was lost before it replied"
                             : "the call's batch was not sent";
    }
    return true;
}

/* Hands over a call that is on no list. */
static void finish(struct paneld *panel, struct client_item *call)
{
    call->done = true;
    if (call->awaited)
        return;
    if (call->callback)
        client_queue(panel, call);
    else
        client_item_free(call);
}

static void end_call(struct paneld *panel, struct client_item *call, json_t *reply)
{
    TAILQ_REMOVE(&panel->sent, call, link);
    call->message = json_incref(reply);
    call->code = PANELD_ERROR_DISCONNECTED;
    finish(panel, call);
}

void client_end_calls(struct paneld *panel, json_t *reply)
{
    while (!TAILQ_EMPTY(&panel->sent))
        end_call(panel, TAILQ_FIRST(&panel->sent), reply);
}

static bool receive_one(struct paneld *panel, json_t *message)
{
    const json_t *id = json_object_get(message, "id");
    struct client_item *call;

    if (json_is_string(json_object_get(message, "method")))
        return !panel->on_event || client_tell(panel, ITEM_EVENT, json_incref(message));
    /* The daemon refused a whole line unread, and nothing says which. No call may wait for ever. */
    if (json_is_null(id)) {
        client_end_calls(panel, message);
        return true;
    }
    /* Only a daemon that serves us ends the back-off; one that turns us away does not. */
    panel->retry_delay = 0;
    TAILQ_FOREACH(call, &panel->sent, link) {
        if (call->id == json_integer_value(id)) {
            end_call(panel, call, message);
            break;
        }
    }
    return true;
}

bool client_receive(struct paneld *panel, json_t *message)
{
    if (!json_is_array(message))
        return receive_one(panel, message);
    for (size_t i = 0; i < json_array_size(message); i++) {
        if (!receive_one(panel, json_array_get(message, i)))
            return false;
    }
    return true;
}

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool add_default(json_t *params, const char *name, const char *value)
{
    return !value || json_object_get(params, name) ||
           json_object_set_new(params, name, json_string(value)) == 0;
}

static json_t *make_request(struct paneld *panel, const char *method, json_t *params)
{
    /* The caller may hold another reference, and must not see our defaults in it. */
    json_t *copy = params ? json_copy(params) : json_object();
    bool good = method && json_is_object(copy);

    json_decref(params);
    if (good && !starts_with(method, "daemon.") && !starts_with(method, "rpc.") &&
        !starts_with(method, "events.") && strcmp(method, "display.list") != 0)
        good = add_default(copy, "display", panel->display);
    if (good && (starts_with(method, "draw.") || starts_with(method, "chart.")))
        good = add_default(copy, "surface", panel->surface);
    json_t *request = good ? json_pack("{s:s, s:I, s:s, s:O}", "jsonrpc", "2.0", "id",
                                       ++panel->last_id, "method", method, "params", copy)
                           : NULL;

    json_decref(copy);
    return request;
}

/* Takes over `params`. */
static int make_call(struct paneld *panel, const char *method, json_t *params, json_t **request,
                     struct client_item **call)
{
    *request = make_request(panel, method, params);
    if (!*request)
        return client_fail(panel, PANELD_ERROR_USAGE,
                           "a call needs a method's name, and its parameters in an object");
    *call = calloc(1, sizeof(**call));
    if (!*call) {
        json_decref(*request);
        return client_fail_memory(panel);
    }
    **call = (struct client_item){.kind = ITEM_CALL, .id = panel->last_id, .index = -1};
    return 0;
}

/* Takes over `message`. On success the calls are on the list of sent ones. */
static int submit(struct paneld *panel, json_t *message, struct client_item **calls, size_t count,
                  int64_t deadline)
{
    /* A daemon that left while we were idle is noticed now, so the call can go to its successor. */
    if (panel->socket >= 0)
        client_pump(panel, 0);
    int code = client_reach(panel, deadline);

    if (code == 0)
        code = client_send(panel, message);
    for (size_t i = 0; code == 0 && i < count; i++)
        TAILQ_INSERT_TAIL(&panel->sent, calls[i], link);
    json_decref(message);
    return code;
}

/* Lets go of calls that were sent and awaited. `*results` is set only if all have ended. */
static int await(struct paneld *panel, struct client_item **calls, size_t count, int64_t deadline,
                 json_t **results)
{
    size_t done = 0;
    int code = 0;

    for (bool late = false; done < count && !late;) {
        late = clock_now() >= deadline;
        client_pump(panel, deadline);
        while (done < count && calls[done]->done)
            done++;
    }
    if (done < count)
        code = client_fail(panel, PANELD_ERROR_TIMEOUT, "paneld did not reply within %d ms",
                           panel->timeout);
    else if (results && !(*results = json_array()))
        code = client_fail_memory(panel);
    for (size_t i = 0; i < count; i++) {
        struct client_item *call = calls[i];
        json_t *result = json_object_get(call->message, "result");

        if (code == 0 && client_call_error(call, &panel->error)) {
            code = panel->error.code;
            json_decref(panel->error_reply);
            panel->error_reply = json_incref(call->message);
        }
        if (results)
            json_array_append(*results, result ? result : json_null());
        call->awaited = false;
        if (call->done)
            finish(panel, call);
    }
    return code;
}

static int collect(struct paneld *panel, json_t *request, struct client_item *call)
{
    size_t count = json_array_size(panel->batch.requests);

    if (count == panel->batch.capacity) {
        struct client_item **calls =
            reallocarray(panel->batch.calls, 2 * count + 8, sizeof(*calls));

        if (calls) {
            panel->batch.calls = calls;
            panel->batch.capacity = 2 * count + 8;
        }
    }
    bool added =
        count < panel->batch.capacity && json_array_append(panel->batch.requests, request) == 0;

    json_decref(request);
    if (!added)
        return client_fail_memory(panel);
    call->index = (int)count;
    panel->batch.calls[count] = call;
    return 0;
}

static int spoil_batch(struct paneld *panel, int code)
{
    if (panel->batch.requests && panel->batch.failure == 0)
        panel->batch.failure = code;
    return code;
}

int paneld_call_async(struct paneld *panel, const char *method, json_t *params,
                      paneld_reply_fn *callback, void *data)
{
    struct client_item *call = NULL;
    json_t *request;
    int code = make_call(panel, method, params, &request, &call);

    if (code < 0)
        return spoil_batch(panel, code);
    call->callback = callback;
    call->data = data;
    code =
        panel->batch.requests ? collect(panel, request, call) : submit(panel, request, &call, 1, 0);
    if (code < 0)
        client_item_free(call);
    client_arm(panel);
    return spoil_batch(panel, code);
}

int paneld_call(struct paneld *panel, const char *method, json_t *params, json_t **result)
{
    int64_t deadline = client_deadline(panel->timeout);
    struct client_item *call = NULL;
    json_t *request, *results = NULL;

    if (result)
        *result = NULL;
    if (panel->batch.requests)
        return paneld_call_async(panel, method, params, NULL, NULL);
    int code = make_call(panel, method, params, &request, &call);

    if (code < 0)
        return code;
    call->awaited = true;
    code = submit(panel, request, &call, 1, deadline);
    if (code < 0)
        client_item_free(call);
    else
        code = await(panel, &call, 1, deadline, &results);
    if (code == 0 && result)
        *result = json_incref(json_array_get(results, 0));
    json_decref(results);
    client_arm(panel);
    return code;
}

int paneld_callf(struct paneld *panel, const char *method, json_t **result, const char *format, ...)
{
    json_error_t problem;
    va_list arguments;

    va_start(arguments, format);
    json_t *params = json_vpack_ex(&problem, 0, format, arguments);

    va_end(arguments);
    if (params)
        return paneld_call(panel, method, params, result);
    if (result)
        *result = NULL;
    return spoil_batch(panel,
                       client_fail(panel, PANELD_ERROR_USAGE,
                                   "cannot make the parameters of %s: %s", method, problem.text));
}

int paneld_begin(struct paneld *panel)
{
    if (panel->batch.requests)
        return client_fail(panel, PANELD_ERROR_USAGE, "a batch is open; commit it first");
    panel->batch.failure = 0;
    panel->batch.requests = json_array();
    return panel->batch.requests ? 0 : client_fail_memory(panel);
}

static int commit(struct paneld *panel, bool wait, json_t **results)
{
    int64_t deadline = wait ? client_deadline(panel->timeout) : 0;
    struct client_item **calls = panel->batch.calls;
    json_t *requests = panel->batch.requests;
    size_t count = json_array_size(requests);
    int code = panel->batch.failure;

    if (!requests)
        return client_fail(panel, PANELD_ERROR_USAGE, "no batch is open; begin one first");
    panel->batch.requests = NULL;
    if (code == 0 && count > 0)
        code = submit(panel, requests, calls, count, deadline);
    else
        json_decref(requests);
    for (size_t i = 0; i < count; i++) {
        calls[i]->awaited = wait && code == 0;
        calls[i]->code = code;
        if (code < 0)
            finish(panel, calls[i]);
    }
    if (code == 0 && wait)
        code = await(panel, calls, count, deadline, results);
    client_arm(panel);
    return code;
}

int paneld_commit(struct paneld *panel, json_t **results)
{
    if (results)
        *results = NULL;
    return commit(panel, true, results);
}

int paneld_commit_async(struct paneld *panel)
{
    return commit(panel, false, NULL);
}

void client_resubscribe(struct paneld *panel)
{
    if (!panel->subscription)
        return;
    /* Its reply matches no call, and is dropped. */
    json_t *request = make_request(panel, "events.subscribe", json_incref(panel->subscription));

    if (request)
        client_send(panel, request);
    json_decref(request);
}

int paneld_unsubscribe(struct paneld *panel)
{
    json_t *subscription = panel->subscription;

    panel->subscription = NULL;
    panel->on_event = NULL;
    if (subscription && panel->socket >= 0)
        return paneld_call_async(panel, "events.unsubscribe", subscription, NULL, NULL);
    json_decref(subscription);
    return 0;
}

int paneld_subscribe(struct paneld *panel, const char *const *events, paneld_event_fn *callback,
                     void *data)
{
    json_t *params = events ? json_pack("{s:[]}", "events") : json_object();
    int code = params ? 0 : client_fail_memory(panel);

    if (code == 0 && panel->batch.requests)
        code = client_fail(panel, PANELD_ERROR_USAGE, "subscribe outside a batch");
    for (; code == 0 && events && *events; events++) {
        if (json_array_append_new(json_object_get(params, "events"), json_string(*events)) < 0)
            code = client_fail(panel, PANELD_ERROR_USAGE, "an event's name must be UTF-8 text");
    }
    if (code == 0)
        code = paneld_unsubscribe(panel);
    if (code < 0) {
        json_decref(params);
        return code;
    }
    panel->on_event = callback;
    panel->event_data = data;
    if (panel->socket >= 0 || !panel->reconnect)
        code = paneld_call(panel, "events.subscribe", json_incref(params), NULL);
    if (code < 0) {
        panel->on_event = NULL;
        json_decref(params);
        return code;
    }
    panel->subscription = params;
    return 0;
}
