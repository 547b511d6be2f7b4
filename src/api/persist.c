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

struct item_copy {
    struct element element;
    char *key;
};

struct saved_item {
    uint64_t id, revision;
    char *text;             /* its JSON, perhaps taken over from the last snapshot */
    struct item_copy *copy; /* what the worker makes that from otherwise */
};

struct saved_surface {
    uint64_t id;
    json_t *fields;
    struct saved_item *items;
    size_t count;
};

/*
 * A copy that the worker can read while the scene goes on changing. Making JSON is the slow part of
 * saving, so the last snapshot is kept for the text of the elements that stay as they are.
 */
struct snapshot {
    struct saving saving;
    struct station *station; /* NULL once it has gone */
    json_t *content;
    struct saved_surface *surfaces;
    size_t count;
};

static char *copy_to_text(struct saving *saving, const struct item_copy *copy)
{
    const struct element *element = &copy->element;
    json_t *call = json_pack("{ss so ss* so* ss*}", "method", element_method(element->kind)->name,
                             "params", element_to_params(element), "key", copy->key, "picture",
                             element->picture ? saving_picture(saving, element->picture) : NULL,
                             "asset", element->asset);
    char *text = json_dumps(call, JSON_COMPACT);

    json_decref(call);
    return text;
}

static json_t *build(struct saving *saving)
{
    struct snapshot *snapshot = CONTAINER_OF(saving, struct snapshot, saving);

    for (size_t i = 0; i < snapshot->count; i++) {
        for (size_t j = 0; j < snapshot->surfaces[i].count; j++) {
            struct saved_item *item = &snapshot->surfaces[i].items[j];

            if (item->copy)
                item->text = copy_to_text(saving, item->copy);
        }
    }
    return snapshot->content;
}

static bool write_surface(const struct saved_surface *surface, FILE *file)
{
    bool written = json_dumpf(surface->fields, file, JSON_COMPACT | JSON_EMBED) == 0 &&
                   fputs(",\"elements\":[", file) >= 0;

    for (size_t i = 0; written && i < surface->count; i++)
        written = surface->items[i].text && (i == 0 || fputc(',', file) >= 0) &&
                  fputs(surface->items[i].text, file) >= 0;
    return written && fputc(']', file) >= 0;
}

static bool write_surfaces(void *context, FILE *file)
{
    const struct snapshot *snapshot = context;
    bool written = fputs(",\"surfaces\":[", file) >= 0;

    for (size_t i = 0; written && i < snapshot->count; i++)
        written = fputs(i ? ",{" : "{", file) >= 0 && write_surface(&snapshot->surfaces[i], file) &&
                  fputc('}', file) >= 0;
    return written && fputc(']', file) >= 0;
}

static void save_in(struct station *station, int64_t delay)
{
    struct timeval wait = clock_timeval(delay);

    station->unsaved = true;
    evtimer_add(station->save_timer, &wait);
}

static void snapshot_destroy(struct snapshot *snapshot)
{
    if (!snapshot)
        return;
    for (size_t i = 0; i < snapshot->count; i++) {
        for (size_t j = 0; j < snapshot->surfaces[i].count; j++)
            free(snapshot->surfaces[i].items[j].text);
        free(snapshot->surfaces[i].items);
        json_decref(snapshot->surfaces[i].fields);
    }
    free(snapshot->surfaces);
    free(snapshot);
}

static void drop_copy(struct saved_item *item)
{
    if (!item->copy)
        return;
    element_clear(&item->copy->element);
    free(item->copy->key);
    free(item->copy);
    item->copy = NULL;
}

static void saved(struct saving *saving, const struct error *error)
{
    struct snapshot *snapshot = CONTAINER_OF(saving, struct snapshot, saving);
    struct station *station = snapshot->station;

    for (size_t i = 0; i < snapshot->count; i++) {
        for (size_t j = 0; j < snapshot->surfaces[i].count; j++)
            drop_copy(&snapshot->surfaces[i].items[j]);
    }
    if (!station) {
        snapshot_destroy(snapshot);
        return;
    }
    station->saving = NULL;
    station->saved = snapshot;
    if (error)
        save_in(station, RETRY_AFTER);
    else if (station->unsaved && !evtimer_pending(station->save_timer, NULL))
        persist_flush(station);
}

static struct saved_item copy_item(const struct item *item, struct saved_item *old)
{
    struct saved_item copy = {item->id, item->revision};

    /* A picture's file is kept only if each save names it anew. */
    if (old && old->id == item->id && old->revision == item->revision && !item->element.picture) {
        copy.text = old->text;
        old->text = NULL;
    }
    if (!copy.text) {
        copy.copy = xcalloc(1, sizeof(*copy.copy));
        copy.copy->key = xstrdup(item->key);
        element_copy(&copy.copy->element, &item->element);
    }
    return copy;
}

static struct saved_surface copy_surface(const struct surface *surface, const struct snapshot *last)
{
    struct saved_surface old = {0};
    struct saved_surface copy = {
        .id = surface->id,
        .fields = json_pack("{so sI sI}", "params", style_to_params(surface->name, &surface->style),
                            "owner", (json_int_t)surface->owner_uid, "changed_at",
                            (json_int_t)surface->changed_at),
        .items = xcalloc(surface->count, sizeof(*copy.items))};
    const struct item *item;
    size_t at = 0;

    for (size_t i = 0; last && i < last->count; i++) {
        if (last->surfaces[i].id == surface->id)
            old = last->surfaces[i];
    }
    TAILQ_FOREACH(item, &surface->items, in_surface) {
        while (at < old.count && old.items[at].id < item->id)
            at++;
        copy.items[copy.count++] = copy_item(item, at < old.count ? &old.items[at] : NULL);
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
                                       .more = {write_surfaces, snapshot},
                                       .done = saved};
    snapshot->station = station;
    snapshot->content = display_fields(station);
    snapshot->surfaces = xcalloc(scene->count, sizeof(*snapshot->surfaces));
    for (size_t i = 0; i < scene->count; i++) {
        if (scene->surfaces[i]->style.persist)
            snapshot->surfaces[snapshot->count++] =
                copy_surface(scene->surfaces[i], station->saved);
    }
    snapshot_destroy(station->saved);
    station->saved = NULL;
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
    snapshot_destroy(station->saved);
}
