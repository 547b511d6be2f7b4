/* surface.* */
#include "api/internal.h"

#define Z_MAX 1000000000
#define TTL_MAX (366 * 24 * 3600)

const struct param surface_params[] = {
    {"name", PARAM_STRING, "Its name.", 1, NAME_BYTES, .required = true},
    {"x", PARAM_INT, "Its left edge on the screen. The default is 0.", -COORDINATE_MAX - 1,
     COORDINATE_MAX},
    {"y", PARAM_INT, "Its top edge on the screen. The default is 0.", -COORDINATE_MAX - 1,
     COORDINATE_MAX},
    {"w", PARAM_INT, "Its width. The default reaches the screen's right edge.", 1, COORDINATE_MAX},
    {"h", PARAM_INT, "Its height. The default reaches the screen's bottom.", 1, COORDINATE_MAX},
    {"z", PARAM_INT, "The highest is on top, then the newest. The default is 0, as `main` has.",
     -Z_MAX, Z_MAX},
    {"background", PARAM_COLOR, "The default is black, or white on e-paper."},
    {"screen", PARAM_STRING, "The screen that it belongs to. Without one, or with \"\", all.", 0,
     NAME_BYTES},
    {"visible", PARAM_BOOL, "The default is true."},
    {"persist", PARAM_BOOL, "Outlive the client, and a restart of the daemon."},
    {"ttl", PARAM_NUMBER, "Go this many seconds after the last change; 0 for never.", 0, TTL_MAX},
    {0},
};

static const struct param destroy_params[] = {
    {"name", PARAM_STRING, "Its name.", 1, NAME_BYTES, .required = true},
    {0},
};

static bool flag(const json_t *params, const char *name, bool absent)
{
    return json_object_get(params, name) ? param_bool(params, name) : absent;
}

void style_from_params(struct surface_style *style, const json_t *params)
{
    const char *screen = param_string(params, "screen");
    int background = param_color(params, "background");
    double ttl = param_number(params, "ttl", -1);
    struct rect r = style->rect;

    style->rect = (struct rect){param_int(params, "x", r.x), param_int(params, "y", r.y),
                                param_int(params, "w", r.w), param_int(params, "h", r.h)};
    style->z = param_int(params, "z", style->z);
    style->visible = flag(params, "visible", style->visible);
    style->persist = flag(params, "persist", style->persist);
    if (background != COLOR_NONE)
        style->background = (uint16_t)background;
    if (screen)
        style->screen = screen[0] ? screen : NULL;
    if (ttl >= 0)
        style->ttl = ttl > 0 ? MAX((int64_t)(ttl * SEC), 1) : 0;
}

json_t *style_to_params(const char *name, const struct surface_style *style)
{
    struct rect r = style->rect;

    return json_pack("{ss si si si si si so ss? sb sb sf}", "name", name, "x", r.x, "y", r.y, "w",
                     r.w, "h", r.h, "z", style->z, "background", color_to_json(style->background),
                     "screen", style->screen, "visible", style->visible, "persist", style->persist,
                     "ttl", (double)style->ttl / SEC);
}

/* Everything else counts on main lying under all of the screen, for ever. */
static bool check_main(struct rpc_call *call)
{
    for (const struct param *param = surface_params; param->name; param++) {
        if (json_object_get(rpc_call_params(call), param->name) && !streq(param->name, "name") &&
            !streq(param->name, "background")) {
            call_fail(call, ERROR_PARAMS, param->name,
                      "\"%s\" of the surface \"main\" is fixed, and only its background can "
                      "change; create a surface of your own",
                      param->name);
            return false;
        }
    }
    return true;
}

static void restyle(struct rpc_call *call, struct station *station, bool adopt)
{
    struct scene *scene = display_scene(station->display);
    struct surface *surface = call_surface(call, station, "name");
    struct change change;

    if (!surface || (surface == scene->main && !check_main(call)))
        return;

    const struct rpc_caller *caller = rpc_call_caller(call);
    struct surface_style style = surface->style;
    style_from_params(&style, rpc_call_params(call));
    style.persist |= caller->id == 0;
    /* The client that a persistent surface came from may be long gone. */
    if (surface != scene->main && (adopt || (surface->style.persist && !style.persist)))
        surface->owner_peer = caller->id;
    if (surface->style.persist)
        persist_soon(station);
    scene_restyle(scene, surface, &style, &change);
    display_renew(station->display, surface);
    call_commit(call, station, &change);
}

static void handle_create(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (!station)
        return;

    const json_t *params = rpc_call_params(call);
    const struct rpc_caller *caller = rpc_call_caller(call);
    const char *name = param_string(params, "name");
    struct scene *scene = display_scene(station->display);

    if (scene_find(scene, name)) {
        restyle(call, station, true);
        return;
    }

    struct surface_style style = {
        .rect = {0, 0, CLAMP(scene->area.w - param_int(params, "x", 0), 1, COORDINATE_MAX),
                 CLAMP(scene->area.h - param_int(params, "y", 0), 1, COORDINATE_MAX)},
        .background = display_device(station->display)->caps.epaper ? COLOR_WHITE : COLOR_BLACK,
        .visible = true};
    struct change change;
    struct error error;

    style_from_params(&style, params);
    style.persist |= caller->id == 0; /* the boot scene has no client to outlive */

    struct surface *surface = scene_add(scene, name, &style, &change, &error);
    if (!surface) {
        rpc_fail(call, &error);
        return;
    }
    surface->owner_uid = caller->uid;
    surface->owner_peer = caller->id;
    display_renew(station->display, surface);
    call_commit(call, station, &change);
}

static void handle_update(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (station)
        restyle(call, station, false);
}

static void handle_destroy(struct rpc_call *call)
{
    struct station *station = call_station(call);
    struct surface *surface = station ? call_surface(call, station, "name") : NULL;
    struct change change;

    if (!surface)
        return;
    if (surface == display_scene(station->display)->main) {
        call_fail(call, ERROR_FORBIDDEN, "name",
                  "the surface \"main\" cannot be destroyed; empty it with draw.clear");
        return;
    }
    if (surface->style.persist)
        persist_soon(station);
    scene_remove(display_scene(station->display), surface, &change);
    call_commit(call, station, &change);
}

static void handle_list(struct rpc_call *call)
{
    const struct station *station = call_station(call);

    if (!station)
        return;

    const struct scene *scene = display_scene(station->display);
    json_t *list = json_array();

    for (size_t i = 0; i < scene->count; i++) {
        const struct surface *surface = scene->surfaces[i];

        if (!surface->name)
            continue;
        json_t *entry = style_to_params(surface->name, &surface->style);

        json_object_update_new(
            entry,
            json_pack("{so sI sb}", "owner",
                      surface == scene->main ? json_null() : json_integer(surface->owner_uid),
                      "elements", (json_int_t)surface->count, "on_view",
                      scene_on_view(scene, surface)));
        json_array_append_new(list, entry);
    }
    rpc_reply(call, list);
}

const struct rpc_method surface_methods[] = {
    {"surface.create",
     "Makes an opaque surface, or updates and takes over the one of that name.",
     handle_create,
     {surface_params, waiting_params},
     status_result},
    {"surface.update",
     "Changes the fields that are given, and renews the surface's `ttl`.",
     handle_update,
     {surface_params, waiting_params},
     status_result},
    {"surface.destroy",
     "Removes a surface.",
     handle_destroy,
     {destroy_params, waiting_params},
     status_result},
    {"surface.list",
     "Gives an array of the surfaces, from the bottom up, each with the fields of surface.create "
     "and `owner`, `elements` and `on_view`.",
     handle_list,
     {display_params}},
    {0},
};
