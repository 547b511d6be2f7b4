/* daemon.* */
#include <unistd.h>

#include "api/builtin.h"

static void info(struct rpc_call *call)
{
    const struct rpc_server *server = rpc_call_context(call);
    const struct rpc_caller *caller = rpc_call_caller(call);

    rpc_reply(call, json_pack("{s:s, s:s, s:i, s:i, s:I, s:b, s:O}", "name", PACKAGE_NAME,
                              "version", PACKAGE_VERSION, "pid", (int)getpid(), "clients",
                              (int)rpc_server_peer_count(server), "uid", (json_int_t)caller->uid,
                              "admin", caller->admin, "limits", rpc_server_limits(server)));
}

static const struct param info_result[] = {
    {"name", PARAM_STRING, "Always \"paneld\"."},
    {"version", PARAM_STRING, "The daemon's version."},
    {"pid", PARAM_INT, "The daemon's process id."},
    {"clients", PARAM_INT, "Connections that are open now."},
    {"uid", PARAM_INT, "The caller's user id, as the daemon sees it."},
    {"admin", PARAM_BOOL, "Whether the caller is an administrator."},
    {"limits", PARAM_OBJECT, "Each limit's value, by the name that data.limit gives it."},
    {0},
};

static const struct rpc_method methods[] = {
    {"daemon.info", "Returns the daemon's version and limits, and who the caller is.", info,
     .result = info_result},
    {0},
};

void api_add_daemon_methods(struct rpc_server *server)
{
    rpc_server_add_methods(server, methods, server);
}
