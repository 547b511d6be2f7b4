/* The list of displays, and the registration of methods, events and limits. */
#include <stdlib.h>

#include "api/assets.h"
#include "api/internal.h"
#include "base/worker.h"

static void on_peer_closed(void *context, uint64_t peer)
{
    const struct api *api = context;
    struct station *station;

    TAILQ_FOREACH(station, &api->stations, in_api)
        display_forget_client(station->display, peer);
}

static void add_events(struct rpc_server *server)
{
    static const struct {
        const char *name, *summary;
    } events[] = {
        {"touch", "A finger: `type` (down, move or up), `x` and `y` in screen pixels, and the "
                  "`surface` and `key` under it."},
        {"button", "A button: `type` (press, release, click or long), `surface`, `key` and `text`. "
                   "A long press gives no click."},
        {"display", "A display's `state`, `cause`, `reason` or `leased` has changed."},
        {"screen", "Another `screen` is on view."},
        {"progress", "A long `task` (draw, repaint, upload, calibrate or a native method) has got "
                     "to `done` of `total`."},
        {"gpio", "An input that is being watched has changed."},
    };

    for (size_t i = 0; i < ARRAY_SIZE(events); i++)
        rpc_server_add_event(server, events[i].name, events[i].summary, true, 0);
    rpc_server_add_event(server, "trace",
                         "Wire traffic: `direction` (tx or rx), `time` in seconds, `size`, the "
                         "bytes as `hex`, and their meaning as `text`.",
                         false, RPC_ADMIN);
}

static void add_limits(struct rpc_server *server)
{
    rpc_server_add_limit(server, "surfaces", SCENE_MAX_SURFACES);
    rpc_server_add_limit(server, "elements", SCENE_MAX_ELEMENTS);
    rpc_server_add_limit(server, "scene_bytes", SCENE_MAX_BYTES);
    rpc_server_add_limit(server, "client_scene_bytes", SCENE_MAX_CLIENT_BYTES);
    rpc_server_add_limit(server, "render_ms", SCENE_MAX_WORK_MS);
    rpc_server_add_limit(server, "client_render_ms", SCENE_MAX_CLIENT_WORK_MS);
    rpc_server_add_limit(server, "image_pixels", IMAGE_MAX_PIXELS);
    rpc_server_add_limit(server, "prepared_bytes", MAX_PREPARED_BYTES);
    rpc_server_add_limit(server, "screenshots", MAX_SCREENSHOTS);
    rpc_server_add_limit(server, "assets", ASSETS_MAX);
    rpc_server_add_limit(server, "asset_bytes", ASSETS_MAX_BYTES);
    rpc_server_add_limit(server, "queued_commands", LINK_MAX_CLIENT_JOBS);
}

struct api *api_create(struct event_base *base, struct rpc_server *server, struct api_paths paths)
{
    struct api *api = xcalloc(1, sizeof(*api));

    *api = (struct api){.base = base,
                        .server = server,
                        .runtime_dir = xstrdup(paths.runtime),
                        .state_dir = xstrdup(paths.state),
                        .fonts = fonts_create(),
                        .decoder = worker_create(base),
                        .writer = worker_create(base),
                        .prepared = allowance_create(),
                        .natives = native_methods()};
    TAILQ_INIT(&api->stations);

    const struct rpc_method *const tables[] = {draw_methods,    surface_methods, screen_methods,
                                               display_methods, asset_methods,   touch_methods,
                                               api->natives};
    for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
        rpc_server_add_methods(server, tables[i], api);
    add_events(server);
    add_limits(server);
    rpc_server_on_close(server, on_peer_closed, api);
    return api;
}

void api_destroy(struct api *api)
{
    rpc_server_on_close(api->server, NULL, NULL);
    api->status_changed = NULL;
    api_set_displays(api, NULL);
    worker_destroy(api->decoder);
    worker_destroy(api->writer);
    allowance_return(api->prepared, 0);
    fonts_destroy(api->fonts);
    free(api->natives);
    free(api->runtime_dir);
    free(api->state_dir);
    free(api);
}

const struct param *api_display_settings(void)
{
    return display_settings();
}

bool api_check_display(const json_t *settings, struct error *error)
{
    return display_check(settings, error);
}

void api_set_displays(struct api *api, json_t *displays)
{
    const char *name;
    json_t *settings;

    for (struct station *station = TAILQ_FIRST(&api->stations), *next; station; station = next) {
        next = TAILQ_NEXT(station, in_api);
        if (!json_object_get(displays, display_name(station->display))) {
            TAILQ_REMOVE(&api->stations, station, in_api);
            station_destroy(station);
        }
    }
    json_object_foreach(displays, name, settings) {
        struct station *station = api_find_station(api, name);

        if (station) {
            TAILQ_REMOVE(&api->stations, station, in_api);
            station_configure(station, settings);
        } else {
            station = station_create(api, name, settings);
        }
        TAILQ_INSERT_TAIL(&api->stations, station, in_api);
        boot_scene_show(station);
    }
    if (api->status_changed)
        api->status_changed(api->status_context);
}

char *api_status(const struct api *api)
{
    char *line = NULL;
    const struct station *station;

    TAILQ_FOREACH(station, &api->stations, in_api) {
        struct link_status status = link_status(display_link(station->display));
        char *longer = xasprintf("%s%s%s: %s%s%s", line ? line : "", line ? "; " : "",
                                 display_name(station->display), link_state_name(status.state),
                                 status.fault.reason[0] ? ", " : "", status.fault.reason);

        free(line);
        line = longer;
    }
    return line ? line : xstrdup(NO_DISPLAY_ADVICE);
}

void api_on_status(struct api *api, void (*changed)(void *context), void *context)
{
    api->status_changed = changed;
    api->status_context = context;
}
