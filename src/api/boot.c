/* The scene file that a display shows at boot. */
#include <stdlib.h>
#include <string.h>

#include "api/internal.h"
#include "base/log.h"
#include "base/scenefile.h"

static void report(UNUSED void *context, json_t *reply)
{
    for (size_t i = 0; i < json_array_size(reply); i++) {
        const json_t *answer = json_array_get(reply, i), *error = json_object_get(answer, "error");

        if (error)
            log_error(NULL, "%s: %s", param_string(answer, "id"), param_string(error, "message"));
    }
}

static uint64_t hash_of(const json_t *calls)
{
    char *text = json_dumps(calls, JSON_COMPACT);
    uint64_t hash = text ? hash_bytes(HASH_INIT, text, strlen(text)) : 0;

    free(text);
    return hash;
}

/* The file need not name the display, and a call's id says where it is, for the log. */
static void address(json_t *calls, const char *display, const char *path)
{
    json_t *call;
    size_t index;

    json_array_foreach(calls, index, call) {
        if (!json_object_get(call, "params"))
            json_object_set_new(call, "params", json_object());

        json_t *params = json_object_get(call, "params");
        if (!json_object_get(params, "display"))
            json_object_set_new(params, "display", json_string(display));
        json_object_set_new(call, "id", json_sprintf("%s:%s", path, param_string(call, "id")));
    }
}

void boot_scene_show(struct station *station)
{
    const char *name = display_name(station->display);
    const char *path = param_string(display_config(station->display), "scene");
    struct error error;
    json_t *calls = path ? scenefile_read(path, &error) : NULL;

    if (path && !calls)
        log_error(name, "the boot scene is not shown: %s", error.message);
    /* After a restart, what clients have drawn over it since is newer, unless it was edited. */
    if (json_array_size(calls) == 0 || hash_of(calls) == station->boot_scene) {
        json_decref(calls);
        return;
    }
    station->boot_scene = hash_of(calls);
    persist_soon(station);
    address(calls, name, path);
    rpc_server_run(station->api->server, calls, report, NULL);
}
