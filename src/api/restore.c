/* Reads back what persist.c has stored. */
#include <event2/event.h>
#include <stdlib.h>

#include "api/assets.h"
#include "api/internal.h"
#include "api/saving.h"

struct restoring {
    struct station *station;
    char *folder;
    struct error error; /* the last thing that could not be restored */
    bool damaged;
};

static bool check(json_t *params, const struct param *list, struct error *error)
{
    if (!json_is_object(params))
        return error_set(error, ERROR_PARAMS, NULL, "parameters are missing");
    return param_check(params, (const struct param *const[]){list, NULL}, error);
}

static bool restore_picture(struct restoring *job, const json_t *stored, struct element *element)
{
    const char *id = param_string(stored, "picture"), *name = param_string(stored, "asset");
    const struct asset *asset = name ? assets_find(job->station->assets, name) : NULL;

    if (asset && streq(asset->id, id)) {
        element->picture = picture_ref(asset->picture);
        element->asset = xstrdup(name);
    } else if (id) {
        element->picture = picture_read(job->folder, id);
    }
    return element->picture || error_set(&job->error, ERROR_PARAMS, NULL, "a picture is missing");
}

static bool restore_element(struct restoring *job, struct surface *surface, const json_t *stored)
{
    const char *method = param_string(stored, "method");
    json_t *params = json_object_get(stored, "params");
    enum element_kind kind = 0;
    struct element element;

    while (kind < ELEMENT_KINDS && !streq(element_method(kind)->name, method))
        kind++;
    if (kind == ELEMENT_KINDS)
        return error_set(&job->error, ERROR_PARAMS, NULL, "an element is of no known kind");
    if (!check(params, element_method(kind)->params[0], &job->error))
        return false;

    element_from_params(&element, kind, params);
    bool restored = (kind != ELEMENT_IMAGE || restore_picture(job, stored, &element)) &&
                    display_draw(job->station->display, surface, param_string(stored, "key"),
                                 &element, 0, NULL, &job->error);
    element_clear(&element);
    return restored;
}

static bool restore_surface(struct restoring *job, const json_t *stored)
{
    struct scene *scene = display_scene(job->station->display);
    json_t *params = json_object_get(stored, "params");
    struct surface_style style = {0};
    struct change change;

    if (!check(params, surface_params, &job->error))
        return false;
    style_from_params(&style, params);
    style.persist = true;

    struct surface *surface = scene_find(scene, param_string(params, "name"));
    if (surface == scene->main)
        surface->style.background = style.background;
    else if (surface)
        return error_set(&job->error, ERROR_PARAMS, NULL, "a surface is there twice");
    else if (rect_empty(style.rect))
        return error_set(&job->error, ERROR_PARAMS, NULL, "a surface has no size");
    else
        surface = scene_add(scene, param_string(params, "name"), &style, &change, &job->error);
    if (!surface)
        return false;
    surface->owner_uid = (uid_t)json_integer_value(json_object_get(stored, "owner"));

    const json_t *elements = json_object_get(stored, "elements");
    for (size_t i = 0; i < json_array_size(elements); i++) {
        if (!restore_element(job, surface, json_array_get(elements, i)))
            job->damaged = true;
    }

    /* A time in the future is from before a reboot, so a ttl has certainly run out. */
    int64_t changed_at = json_integer_value(json_object_get(stored, "changed_at"));
    surface->changed_at = changed_at < 0 || changed_at > clock_now() ? -style.ttl : changed_at;
    return true;
}

static void restore_display(struct restoring *job, const json_t *content)
{
    struct display *display = job->station->display;
    const char *screen = param_string(content, "screen");
    const char *boot_scene = param_string(content, "boot_scene");
    const json_t *surfaces = json_object_get(content, "surfaces");
    json_t *rotation = json_object_get(content, "rotation");
    json_int_t percent = json_integer_value(json_object_get(content, "backlight"));

    if (!json_is_array(surfaces) || !check(rotation, rotate_params, &job->error)) {
        job->damaged = true;
        return;
    }
    for (size_t i = 0; i < json_array_size(surfaces); i++) {
        if (!restore_surface(job, json_array_get(surfaces, i)))
            job->damaged = true;
    }
    if (screen)
        display_show_screen(display, screen, 0, NULL);
    display_rotate(display, rotation_from_params(rotation));
    display_light(display,
                  (struct lighting){(int)CLAMP(percent, -1, 100), param_bool(content, "asleep")},
                  NULL);
    job->station->boot_scene = boot_scene ? strtoull(boot_scene, NULL, 16) : 0;
}

void persist_restore(struct station *station)
{
    char *path = station_path(station, station->api->runtime_dir, SCENE_FILE);
    json_t *content = store_read(path, SCENE_FORMAT, SCENE_VERSION);
    struct restoring job = {station, station_path(station, station->api->runtime_dir, SCENE_FOLDER),
                            .error.message = "it lists no surfaces"};

    if (content) {
        restore_display(&job, content);
        /* What could be read stays, and is saved again. */
        if (job.damaged) {
            store_set_aside(path, job.error.message);
        } else {
            station->unsaved = false;
            event_del(station->save_timer);
        }
    }
    json_decref(content);
    free(job.folder);
    free(path);
}
