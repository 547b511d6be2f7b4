/*
 * Keeps persistent surfaces beside the socket, so that a restart of the daemon loses nothing.
 * docs/storage.md describes the file. Elements are stored as the calls that draw them.
 */
#include <event2/event.h>
#include <inttypes.h>
#include <stdlib.h>

#include "api/internal.h"
#include "api/saving.h"

/* With the time that writing takes, a change is safe within a second. */
#define SAVE_AFTER (400 * MSEC)
#define RETRY_AFTER (5 * SEC)

struct saved_item {
    struct element element;
    char *key;
};

struct saved_surface {
    uint64_t id;
    json_t *fields;
    struct saved_item *items;
    size_t count;
};

/* A copy that the worker can read while the scene goes on changing. */
struct snapshot {
    struct saving saving;
    struct station *station; /* NULL once it has gone */
    json_t *content;
    struct saved_surface *surfaces;
    size_t count;
};

static json_t *item_to_json(struct saving *saving, const struct saved_item *item)
{
    const struct element *element = &item->element;

    return json_pack("{ss so ss* so* ss*}", "method", element_method(element->kind)->name, "params",
                     element_to_params(element), "key", item->key, "picture",
                     element->picture ? saving_picture(saving, element->picture) : NULL, "asset",
                     element->asset);
}

static json_t *build(struct saving *saving)
{
    struct snapshot *snapshot = CONTAINER_OF(saving, struct snapshot, saving);
    json_t *surfaces = json_array();

    for (size_t i = 0; i < snapshot->count; i++) {
        const struct saved_surface *surface = &snapshot->surfaces[i];
        json_t *elements = json_array();

        for (size_t j = 0; j < surface->count; j++)
            json_array_append_new(elements, item_to_json(saving, &surface->items[j]));
        json_object_set_new(surface->fields, "elements", elements);
        json_array_append_new(surfaces, surface->fields);
    }
    json_object_set_new(snapshot->content, "surfaces", surfaces);
    return snapshot->content;
}

static void save_in(struct station *station, int64_t delay)
{
    struct timeval wait = clock_timeval(delay);

    station->unsaved = true;
    evtimer_add(station->save_timer, &wait);
}

static void saved(struct saving *saving, const struct error *error)
{
    struct snapshot *snapshot = CONTAINER_OF(saving, struct snapshot, saving);
    struct station *station = snapshot->station;

    for (size_t i = 0; i < snapshot->count; i++) {
        for (size_t j = 0; j < snapshot->surfaces[i].count; j++) {
            element_clear(&snapshot->surfaces[i].items[j].element);
            free(snapshot->surfaces[i].items[j].key);
        }
        free(snapshot->surfaces[i].items);
    }
    free(snapshot->surfaces);
    free(snapshot);
    if (!station)
        return;
    station->saving = NULL;
    if (error)
        save_in(station, RETRY_AFTER);
    else if (station->unsaved && !evtimer_pending(station->save_timer, NULL))
        persist_flush(station);
}

static struct saved_surface copy_surface(const struct surface *surface)
{
    struct saved_surface copy = {
        .id = surface->id,
        .fields = json_pack("{so sI sI}", "params", style_to_params(surface->name, &surface->style),
                            "owner", (json_int_t)surface->owner_uid, "changed_at",
                            (json_int_t)surface->changed_at),
        .items = xcalloc(surface->count, sizeof(*copy.items))};
    const struct item *item;

    TAILQ_FOREACH(item, &surface->items, in_surface) {
        element_copy(&copy.items[copy.count].element, &item->element);
        copy.items[copy.count++].key = xstrdup(item->key);
    }
    return copy;
}

static int by_age(const void *a, const void *b)
{
    return ((const struct saved_surface *)a)->id < ((const struct saved_surface *)b)->id ? -1 : 1;
}

static json_t *display_fields(const struct station *station)
{
    struct rotation rotation = display_rotation(station->display);
    struct lighting lighting = display_lighting(station->display);
    const struct scene *scene = display_scene(station->display);

    return json_pack("{ss ss* s{sf so*} si sb so}", "driver",
                     display_device(station->display)->driver->name, "screen", scene->wanted_screen,
                     "rotation", "interval", (double)rotation.interval / SEC, "screens",
                     json_deep_copy(rotation.screens), "backlight", lighting.percent, "asleep",
                     lighting.asleep, "boot_scene", json_sprintf("%" PRIx64, station->boot_scene));
}

static void start_saving(struct station *station)
{
    const struct scene *scene = display_scene(station->display);
    struct snapshot *snapshot = xcalloc(1, sizeof(*snapshot));
    const char *folder = station->api->runtime_dir;

    snapshot->saving = (struct saving){.path = station_path(station, folder, SCENE_FILE),
                                       .folder = station_path(station, folder, SCENE_FOLDER),
                                       .format = SCENE_FORMAT,
                                       .version = SCENE_VERSION,
                                       .transient = true,
                                       .build = build,
                                       .done = saved};
    snapshot->station = station;
    snapshot->content = display_fields(station);
    snapshot->surfaces = xcalloc(scene->count, sizeof(*snapshot->surfaces));
    for (size_t i = 0; i < scene->count; i++) {
        if (scene->surfaces[i]->style.persist)
            snapshot->surfaces[snapshot->count++] = copy_surface(scene->surfaces[i]);
    }
    qsort(snapshot->surfaces, snapshot->count, sizeof(*snapshot->surfaces), by_age);
    station->unsaved = false;
    station->saving = snapshot;
    saving_start(&snapshot->saving, station->api->writer);
}

void persist_soon(struct station *station)
{
    if (!station->unsaved)
        save_in(station, SAVE_AFTER);
}

void persist_flush(struct station *station)
{
    if (station->unsaved && !station->saving)
        start_saving(station);
}

void persist_close(struct station *station)
{
    if (station->saving)
        station->saving->station = NULL;
    if (station->unsaved) {
        start_saving(station);
        station->saving->station = NULL;
    }
}
