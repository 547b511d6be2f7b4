/* screen.* */
#include "api/internal.h"

static const struct param show_params[] = {
    {"name", PARAM_STRING, "The screen.", 1, NAME_BYTES, .required = true},
    {0},
};

static const struct param screen_name = {"screen", PARAM_STRING, "A screen.", 1, NAME_BYTES};

const struct param rotate_params[] = {
    {"interval", PARAM_NUMBER, "Seconds on each screen; 0 stops. A touch starts them again.", 0,
     24 * 3600, .required = true},
    {"screens", PARAM_ARRAY, "Those to show, in order. The default is all, oldest first.", 1,
     SCENE_MAX_SURFACES, .items = &screen_name},
    {0},
};

#define MIN_INTERVAL (50 * MSEC)

static void handle_show(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (!station)
        return;

    const char *name = param_string(rpc_call_params(call), "name");
    if (!scene_has_screen(display_scene(station->display), name)) {
        call_fail(call, ERROR_NOT_FOUND, "name",
                  "there is no screen \"%s\"; a screen exists while a surface has it as its "
                  "\"screen\"",
                  name);
        return;
    }

    struct waiter *waiter = call_waiter(call);
    display_show_screen(station->display, name, rpc_call_caller(call)->id, waiter);
    call_handed_over(call, waiter);
}

struct rotation rotation_from_params(const json_t *params)
{
    int64_t interval = (int64_t)(param_number(params, "interval", 0) * SEC);

    return (struct rotation){interval > 0 ? MAX(interval, MIN_INTERVAL) : 0,
                             json_object_get(params, "screens")};
}

static void handle_rotate(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (!station)
        return;
    display_rotate(station->display, rotation_from_params(rpc_call_params(call)));
    call_reply_status(call, "queued");
}

static void handle_list(struct rpc_call *call)
{
    const struct station *station = call_station(call);

    if (!station)
        return;

    const struct scene *scene = display_scene(station->display);
    const char *names[SCENE_MAX_SURFACES];
    size_t count = scene_screens(scene, names);
    json_t *list = json_array();

    for (size_t i = 0; i < count; i++) {
        json_t *surfaces = json_array();

        for (size_t j = 0; j < scene->count; j++) {
            if (streq(scene->surfaces[j]->style.screen, names[i]))
                json_array_append_new(surfaces, json_string(scene->surfaces[j]->name));
        }
        json_array_append_new(list,
                              json_pack("{ss sb so}", "name", names[i], "on_view",
                                        streq(names[i], scene->screen), "surfaces", surfaces));
    }
    rpc_reply(call, list);
}

const struct rpc_method screen_methods[] = {
    {"screen.show",
     "Puts a screen on view. Until one is chosen, the oldest is.",
     handle_show,
     {show_params, waiting_params},
     status_result},
    {"screen.rotate",
     "Shows screens in turn.",
     handle_rotate,
     {rotate_params, display_params},
     status_result},
    {"screen.list",
     "Gives an array of the screens, oldest first, each with `name`, `on_view` and `surfaces`.",
     handle_list,
     {display_params}},
    {0},
};
