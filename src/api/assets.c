#include "api/assets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/internal.h"

#define FORMAT "paneld-assets"
#define FORMAT_VERSION 1
#define FILE_SUFFIX "assets.json"
#define FOLDER_SUFFIX "assets.d"
#define MAX_SLOT 4095

struct slot {
    int number;
    char content[PICTURE_ID_SIZE];
};

struct assets {
    struct station *station;
    const struct driver *driver; /* whose flash `slots` describes */
    struct asset all[ASSETS_MAX];
    size_t count;
    struct slot *slots; /* those that are not empty */
    size_t slot_count, slot_capacity;
};

const struct asset *assets_at(const struct assets *assets, size_t index)
{
    return index < assets->count ? &assets->all[index] : NULL;
}

const struct asset *assets_find(const struct assets *assets, const char *name)
{
    for (size_t i = 0; i < assets->count; i++) {
        if (streq(assets->all[i].name, name))
            return &assets->all[i];
    }
    return NULL;
}

bool assets_have_room(const struct assets *assets, const struct asset *asset, struct error *error)
{
    size_t bytes = picture_bytes(asset->picture), others = 0;

    for (size_t i = 0; i < assets->count; i++) {
        if (!streq(assets->all[i].name, asset->name)) {
            bytes += picture_bytes(assets->all[i].picture);
            others++;
        }
    }
    if (others >= ASSETS_MAX)
        return error_set(error, ERROR_LIMIT, "assets",
                         "the display has reached the limit of %d assets; remove one first",
                         ASSETS_MAX);
    return bytes <= ASSETS_MAX_BYTES ||
           error_set(error, ERROR_LIMIT, "asset_bytes",
                     "the display's assets have reached the limit of %d MiB; remove some first",
                     ASSETS_MAX_BYTES >> 20);
}

static struct asset copy_asset(const struct asset *asset)
{
    struct asset copy = *asset;

    copy.name = xstrdup(asset->name);
    picture_ref(copy.picture);
    return copy;
}

static void clear_asset(struct asset *asset)
{
    free(asset->name);
    picture_unref(asset->picture);
}

void assets_set(struct assets *assets, const struct asset *asset)
{
    struct asset *place = (struct asset *)assets_find(assets, asset->name),
                 copy = copy_asset(asset);

    if (place)
        clear_asset(place);
    else
        place = &assets->all[assets->count++];
    *place = copy;
}

void assets_remove(struct assets *assets, const char *name)
{
    struct asset *asset = (struct asset *)assets_find(assets, name);

    clear_asset(asset);
    memmove(asset, asset + 1, (size_t)(&assets->all[--assets->count] - asset) * sizeof(*asset));
}

static struct slot *find_slot(const struct assets *assets, int number)
{
    for (size_t i = 0; i < assets->slot_count; i++) {
        if (assets->slots[i].number == number)
            return &assets->slots[i];
    }
    return NULL;
}

int assets_slot_of(const struct assets *assets, const char *id)
{
    for (size_t i = 0; i < assets->slot_count; i++) {
        if (streq(assets->slots[i].content, id))
            return assets->slots[i].number;
    }
    return -1;
}

/* How many assets show what `slot` holds; and in `own`, whether `name` is one. */
static size_t count_users(const struct assets *assets, const struct slot *slot, const char *name,
                          bool *own)
{
    size_t users = 0;

    *own = false;
    for (size_t i = 0; i < assets->count; i++) {
        if (streq(assets->all[i].id, slot->content)) {
            users++;
            *own |= streq(assets->all[i].name, name);
        }
    }
    return users;
}

/*
 * An empty slot comes first, which spreads the wear and keeps removed pictures for as long as
 * possible; then one whose picture no asset has; then the asset's own.
 */
int assets_free_slot(const struct assets *assets, const struct slot_plan *plan, const char *name)
{
    int unused = -1, own = -1;

    for (int number = plan->first; number < plan->first + plan->count; number++) {
        const struct slot *slot = find_slot(assets, number);
        bool is_own;

        if (!slot)
            return number;
        if (!plan->rewritable || streq(slot->content, SLOT_WRITING))
            continue;

        size_t users = count_users(assets, slot, name, &is_own);
        /* What a native command stored is someone's, and goes last. */
        if (users == 0 && (unused < 0 || !streq(slot->content, SLOT_SPOILT)))
            unused = number;
        else if (users == 1 && is_own)
            own = number;
    }
    return unused >= 0 ? unused : own;
}

void assets_set_slot(struct assets *assets, int number, const char *content)
{
    struct slot *slot = find_slot(assets, number);

    if (!slot) {
        assets->slots =
            array_reserve(assets->slots, assets->slot_count, &assets->slot_capacity, sizeof(*slot));
        slot = &assets->slots[assets->slot_count++];
    }
    slot->number = number;
    snprintf(slot->content, sizeof(slot->content), "%s", content);
}

bool assets_find_stored(const struct assets *assets, const char *name,
                        const struct picture *picture, struct stored *stored)
{
    const struct device *device = display_device(assets->station->display);
    const struct asset *asset = assets_find(assets, name);
    struct slot_plan plan;

    if (!asset || asset->picture != picture || picture->alpha || !device->driver->plan_slot ||
        !device->driver->plan_slot(device->panel, picture->width, picture->height, &plan))
        return false;
    *stored = (struct stored){assets_slot_of(assets, asset->id), plan.encoding == SLOT_RGB,
                              plan.backdrop};
    return stored->slot >= plan.first && stored->slot < plan.first + plan.count;
}

void assets_slot_changed(struct assets *assets, int number)
{
    if (number < 0)
        assets->slot_count = 0;
    else
        assets_set_slot(assets, number, SLOT_SPOILT);
    assets_save(assets, NULL, NULL);
    display_review(assets->station->display, false);
}

void assets_reconfigured(struct assets *assets)
{
    const struct driver *driver = display_device(assets->station->display)->driver;

    if (driver != assets->driver)
        assets->slot_count = 0;
    assets->driver = driver;
}

struct assets_saving {
    struct saving saving;
    json_t *content;
    struct asset *all;
    size_t count;
    void (*done)(void *context, const struct error *error);
    void *context;
};

static json_t *build(struct saving *saving)
{
    struct assets_saving *job = CONTAINER_OF(saving, struct assets_saving, saving);
    json_t *list = json_array();

    for (const struct asset *asset = job->all; asset < job->all + job->count; asset++)
        json_array_append_new(list, json_pack("{ss so sI}", "name", asset->name, "picture",
                                              saving_picture(saving, asset->picture), "owner",
                                              (json_int_t)asset->owner));
    json_object_set_new(job->content, "assets", list);
    return job->content;
}

static void saved(struct saving *saving, const struct error *error)
{
    struct assets_saving *job = CONTAINER_OF(saving, struct assets_saving, saving);

    if (job->done)
        job->done(job->context, error);
    for (size_t i = 0; i < job->count; i++)
        clear_asset(&job->all[i]);
    free(job->all);
    free(job);
}

void assets_save(struct assets *assets, void (*done)(void *context, const struct error *error),
                 void *context)
{
    const struct station *station = assets->station;
    const char *folder = station->api->state_dir;
    struct assets_saving *job = xcalloc(1, sizeof(*job));
    json_t *slots = json_array();

    for (const struct slot *slot = assets->slots; slot && slot < assets->slots + assets->slot_count;
         slot++)
        json_array_append_new(slots,
                              json_pack("{si ss}", "slot", slot->number, "content", slot->content));
    *job = (struct assets_saving){
        .saving = {.path = station_path(station, folder, FILE_SUFFIX),
                   .folder = station_path(station, folder, FOLDER_SUFFIX),
                   .format = FORMAT,
                   .version = FORMAT_VERSION,
                   .build = build,
                   .done = saved},
        .content = json_pack("{ss so}", "driver", assets->driver->name, "slots", slots),
        .all = xcalloc(assets->count, sizeof(struct asset)),
        .done = done,
        .context = context};
    for (; job->count < assets->count; job->count++)
        job->all[job->count] = copy_asset(&assets->all[job->count]);
    saving_start(&job->saving, station->api->writer);
}

static bool load_asset(struct assets *assets, json_t *stored, const char *folder)
{
    const char *name, *id;
    json_int_t owner;

    if (json_unpack(stored, "{ss ss sI}", "name", &name, "picture", &id, "owner", &owner) != 0)
        return false;

    struct asset asset = {(char *)name, .picture = picture_read(folder, id), .owner = (uid_t)owner};
    bool loaded = asset.picture && assets_have_room(assets, &asset, NULL);

    if (loaded) {
        picture_id(asset.picture, asset.id);
        assets_set(assets, &asset);
    }
    picture_unref(asset.picture);
    return loaded;
}

static bool load_slot(struct assets *assets, json_t *stored)
{
    const char *content;
    int number;

    if (json_unpack(stored, "{si ss}", "slot", &number, "content", &content) != 0 || number < 0 ||
        number > MAX_SLOT)
        return false;
    /* The daemon stopped in the middle of that write. */
    assets_set_slot(assets, number,
                    streq(content, SLOT_WRITING) || strlen(content) >= PICTURE_ID_SIZE ? SLOT_SPOILT
                                                                                       : content);
    return true;
}

struct assets *assets_load(struct station *station)
{
    struct assets *assets = xcalloc(1, sizeof(*assets));
    char *path = station_path(station, station->api->state_dir, FILE_SUFFIX);
    char *folder = station_path(station, station->api->state_dir, FOLDER_SUFFIX);
    json_t *content = store_read(path, FORMAT, FORMAT_VERSION), *entry;
    json_t *list = json_object_get(content, "assets"), *slots = json_object_get(content, "slots");
    bool whole = json_is_array(list) && json_is_array(slots);
    size_t index;

    assets->station = station;
    assets->driver = display_device(station->display)->driver;
    json_array_foreach(list, index, entry)
        whole &= load_asset(assets, entry, folder);
    if (streq(param_string(content, "driver"), assets->driver->name)) {
        json_array_foreach(slots, index, entry)
            whole &= load_slot(assets, entry);
    }
    /* What could be read is written to a new file. */
    if (content && !whole) {
        store_set_aside(path, "some of its assets cannot be read");
        assets_save(assets, NULL, NULL);
    }
    json_decref(content);
    free(folder);
    free(path);
    return assets;
}

void assets_destroy(struct assets *assets)
{
    for (size_t i = 0; i < assets->count; i++)
        clear_asset(&assets->all[i]);
    free(assets->slots);
    free(assets);
}
