/* Turns the drivers' native commands into methods, and guards them. */
#include <string.h>

#include "api/internal.h"

static const struct param confirm_params[] = {
    {"confirm", PARAM_BOOL, "Must be true, because this erases the panel's flash."},
    {0},
};

static bool belongs_to(const struct driver *driver, const struct native *native)
{
    for (const struct native *own = driver->natives; own && own->name; own++) {
        if (own == native)
            return true;
    }
    return false;
}

static bool check_lease(struct display *display, uint64_t client, const struct native *native,
                        struct error *error)
{
    uint64_t holder = display_holder(display);

    if (!(native->flags & NATIVE_LEASE) && holder != client)
        return true;
    if (!holder)
        return !(native->flags & NATIVE_LEASE) ||
               error_set(error, ERROR_FORBIDDEN, NULL,
                         "%s draws or changes a mode, so it needs the lease; call display.acquire "
                         "first",
                         native->name);
    /* This renews the holder's lease, and refuses everyone else. */
    return display_acquire(display, client, error);
}

static void handle(struct rpc_call *call)
{
    const struct native *native = rpc_call_method(call)->data;
    struct station *station = call_station(call);
    struct error error;

    if (!station)
        return;

    const struct driver *driver = display_device(station->display)->driver;
    const char *own = driver->natives ? driver->natives[0].name : "draw.";
    json_t *params = rpc_call_params(call);

    if (!belongs_to(driver, native))
        call_fail(call, ERROR_UNSUPPORTED, NULL,
                  "%s is for another kind of panel, and this one is a %s; use draw.* or %.*s.* "
                  "instead",
                  native->name, driver->name, (int)strcspn(own, "."), own);
    else if (native->flags & NATIVE_CONFIRM && !param_bool(params, "confirm"))
        call_fail(call, ERROR_PARAMS, "confirm",
                  "%s erases the panel's flash; set \"confirm\" to true if that is meant",
                  native->name);
    else if (!check_lease(station->display, rpc_call_caller(call)->id, native, &error))
        rpc_fail(call, &error);
    else
        call_command(call, station, (struct command){COMMAND_NATIVE, native, params});
}

static bool shares_earlier_list(size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (driver_at(i)->natives == driver_at(index)->natives)
            return true;
    }
    return false;
}

static struct rpc_method method_for(const struct native *native)
{
    struct rpc_method method = {native->name, native->summary, handle, .data = native};
    size_t lists = 0;

    if (native->params)
        method.params[lists++] = native->params;
    if (native->flags & NATIVE_CONFIRM)
        method.params[lists++] = confirm_params;
    method.params[lists] = display_params;
    method.flags = (native->flags & NATIVE_ADMIN ? RPC_ADMIN : 0) |
                   (native->flags & NATIVE_LEASE ? RPC_LEASE : 0);
    return method;
}

struct rpc_method *native_methods(void)
{
    struct rpc_method *methods = NULL;
    size_t count = 0, capacity = 0;

    for (size_t i = 0; driver_at(i); i++) {
        const struct native *native = shares_earlier_list(i) ? NULL : driver_at(i)->natives;

        for (; native && native->name; native++) {
            methods = array_reserve(methods, count, &capacity, sizeof(*methods));
            methods[count++] = method_for(native);
        }
    }
    methods = array_reserve(methods, count, &capacity, sizeof(*methods));
    methods[count] = (struct rpc_method){0};
    return methods;
}
