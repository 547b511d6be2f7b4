/* What makes a JSON value a valid call. */
#include <string.h>

#include "base/suggest.h"
#include "rpc/internal.h"

#define EXAMPLE "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"rpc.discover\"}"

static bool is_text(const json_t *value)
{
    return json_is_string(value) && strlen(json_string_value(value)) == json_string_length(value);
}

/* Other extra members are harmless, but this one would run the call with its defaults. */
static bool check_no_misspelt_params(json_t *request, struct error *error)
{
    const char *name;
    json_t *value;

    json_object_foreach(request, name, value) {
        struct suggestion suggestion = {.wrong = name};

        if (json_is_object(value))
            suggestion_offer(&suggestion, "params");
        if (suggestion.best || streq(name, "parameters"))
            return error_set(error, ERROR_REQUEST, NULL,
                             "unknown member \"%s\"; did you mean \"params\"?", name);
    }
    return true;
}

static bool check_form(json_t *request, bool needs_version, struct error *error)
{
    const json_t *version = json_object_get(request, "jsonrpc");
    const json_t *params = json_object_get(request, "params");

    if (!json_is_object(request))
        return error_set(error, ERROR_REQUEST, NULL, "a request must be an object, like " EXAMPLE);
    if (needs_version && !(is_text(version) && streq(json_string_value(version), "2.0")))
        return error_set(error, ERROR_REQUEST, NULL,
                         "a request needs \"jsonrpc\":\"2.0\", as in " EXAMPLE);
    if (!is_text(json_object_get(request, "method")))
        return error_set(error, ERROR_REQUEST, NULL,
                         "a request needs a \"method\" that is text, as in " EXAMPLE);
    if (!params)
        return check_no_misspelt_params(request, error);
    if (!json_is_object(params) && !json_is_array(params) && !json_is_null(params))
        return error_set(error, ERROR_REQUEST, NULL,
                         "\"params\" must be an object, like {\"x\":10,\"y\":20}");
    return true;
}

static bool read_id(struct rpc_call *call, const json_t *id, struct span written,
                    struct error *error)
{
    if (!id)
        return true;
    if (!json_is_string(id) && !json_is_number(id) && !json_is_null(id))
        return error_set(error, ERROR_REQUEST, NULL, "\"id\" must be text, a number or null");
    if (written.text && !json_is_null(id) ? buffer_add(&call->id, written.text, written.length)
                                          : buffer_add_json(&call->id, id))
        return true;
    buffer_clear(&call->id);
    return error_set(error, ERROR_INTERNAL, NULL, "out of memory; try a shorter id");
}

bool request_read(struct rpc_call *call, json_t *request, struct span id, struct error *error)
{
    const struct rpc_peer *peer = call->exchange->peer;
    json_t *params = json_object_get(request, "params");

    if (!read_id(call, json_object_get(request, "id"), id, error) ||
        !check_form(request, peer->fd >= 0, error)) {
        /* Only a valid request can be a notification. */
        if (!call->id.length)
            buffer_add_text(&call->id, "null");
        return false;
    }
    /* Looking for the nearest name is slow, so a batch gets that only for its first errors. */
    bool suggest = call->id.length && call->exchange->replies.length < SHORT_LINE;
    const struct method_entry *entry =
        server_find_method(peer->server, param_string(request, "method"), suggest, error);

    if (!entry)
        return false;
    call->entry = *entry;
    if ((entry->method->flags & RPC_ADMIN) && !peer->caller.admin)
        return error_set(error, ERROR_FORBIDDEN, NULL,
                         "%s is for administrators; call it as root or as a member of the "
                         "configured admin_group",
                         entry->method->name);
    if (json_array_size(params))
        return error_set(error, ERROR_PARAMS, NULL,
                         "parameters go by name, not by position; make \"params\" an object");
    call->params = json_is_object(params) ? json_incref(params) : json_object();
    if (!call->params)
        return error_set(error, ERROR_INTERNAL, NULL, "out of memory");
    return param_check(call->params, entry->method->params, error);
}
