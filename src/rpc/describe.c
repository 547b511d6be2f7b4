/* The OpenRPC document, built from the declarations that also check the calls. */
#include "rpc/internal.h"

#define OPENRPC_VERSION "1.2.6"

static json_t *describe_params(const struct rpc_method *method)
{
    json_t *params = json_array();

    /* OpenRPC wants the required ones first. Each kind keeps the order of its declarations. */
    for (int required = 1; required >= 0; required--) {
        for (const struct param *const *list = method->params; *list; list++) {
            for (const struct param *param = *list; param->name; param++) {
                if (param->required != required || param_find(method->params, param->name) != param)
                    continue;
                json_array_append_new(params,
                                      json_pack("{s:s, s:s*, s:b, s:o}", "name", param->name,
                                                "summary", param->summary, "required", required,
                                                "schema", param_schema(param)));
            }
        }
    }
    return params;
}

static json_t *describe_errors(const struct rpc_method *method)
{
    json_t *errors = json_pack("[{s:s}]", "$ref", "#/components/errors/InvalidParams");

    if (method->flags & RPC_ADMIN)
        json_array_append_new(errors, json_pack("{s:s}", "$ref", "#/components/errors/Forbidden"));
    return errors;
}

static json_t *describe_method(const struct rpc_method *method)
{
    struct param result = {.type = PARAM_OBJECT, .items = method->result};

    return json_pack("{s:s, s:s*, s:s, s:o, s:{s:s, s:o}, s:o, s:b, s:b}", "name", method->name,
                     "summary", method->summary, "paramStructure", "by-name", "params",
                     describe_params(method), "result", "name", "result", "schema",
                     method->result ? param_schema(&result) : json_object(), "errors",
                     describe_errors(method), "x-admin", (method->flags & RPC_ADMIN) != 0,
                     "x-lease", (method->flags & RPC_LEASE) != 0);
}

static json_t *describe_all_errors(void)
{
    static const struct {
        const char *name;
        int code;
        const char *message;
    } errors[] = {
        {"ParseError", ERROR_PARSE, "The line is not JSON."},
        {"InvalidRequest", ERROR_REQUEST, "The value is not a JSON-RPC 2.0 request."},
        {"MethodNotFound", ERROR_METHOD, "There is no such method."},
        {"InvalidParams", ERROR_PARAMS, "A parameter is wrong; data.param names it."},
        {"InternalError", ERROR_INTERNAL, "The server failed, as when memory or disk runs out."},
        {"Unsupported", ERROR_UNSUPPORTED, "The panel cannot do that."},
        {"Forbidden", ERROR_FORBIDDEN, "The caller is not permitted to do that."},
        {"LimitReached", ERROR_LIMIT, "A limit is reached; data.limit names it."},
        {"NotFound", ERROR_NOT_FOUND, "The thing named does not exist."},
        {"Leased", ERROR_LEASED, "The display is leased to another client."},
        {"PanelError", ERROR_PANEL, "The panel refused or did not answer."},
        {"Offline", ERROR_OFFLINE, "The display is offline."},
    };
    json_t *all = json_object();

    for (size_t i = 0; i < ARRAY_SIZE(errors); i++)
        json_object_set_new(
            all, errors[i].name,
            json_pack("{s:i, s:s}", "code", errors[i].code, "message", errors[i].message));
    return all;
}

json_t *rpc_server_describe(const struct rpc_server *server)
{
    json_t *methods = json_array(), *events = json_array();

    for (size_t i = 0; i < server->method_count; i++)
        json_array_append_new(methods, describe_method(server->methods[i].method));
    for (size_t i = 0; i < server->event_count; i++) {
        const struct event_entry *event = &server->events[i];

        json_array_append_new(events,
                              json_pack("{s:s, s:s*, s:b, s:b}", "name", event->name, "summary",
                                        event->summary, "default", event->by_default, "admin",
                                        (event->flags & RPC_ADMIN) != 0));
    }
    return json_pack("{s:s, s:{s:s, s:s, s:{s:s}}, s:o, s:{s:o}, s:o}", "openrpc", OPENRPC_VERSION,
                     "info", "title", PACKAGE_NAME, "version", PACKAGE_VERSION, "license", "name",
                     "MIT", "methods", methods, "components", "errors", describe_all_errors(),
                     "x-events", events);
}

/* Every run of panelctl asks for this, and it is large, so its text is kept. */
static void discover(struct rpc_call *call)
{
    struct rpc_server *server = rpc_call_context(call);

    if (!server->description.length) {
        json_t *document = rpc_server_describe(server);

        if (!buffer_add_json(&server->description, document))
            buffer_clear(&server->description);
        json_decref(document);
    }
    if (server->description.length)
        call_reply_text(call, &server->description);
    else
        rpc_reply(call, NULL);
}

const struct rpc_method describe_methods[] = {
    {"rpc.discover", "Returns the OpenRPC document that describes every method and event.",
     discover},
    {0},
};
