/* A display's named pictures, what its panel's flash holds, and the file that remembers both. */
#pragma once

#include <sys/types.h>

#include "api/saving.h"
#include "paint/device.h"

#define ASSETS_MAX 256
#define ASSETS_MAX_BYTES (48 << 20)

struct station;
struct assets;

struct asset {
    char *name;
    char id[PICTURE_ID_SIZE];
    struct picture *picture;
    uid_t owner;
};

struct assets *assets_load(struct station *station);
void assets_destroy(struct assets *assets);
/* The display has other settings. What another model's flash held is forgotten. */
void assets_reconfigured(struct assets *assets);
/* `done`, which may be NULL, is told whether the assets as they are now have reached the disk. */
void assets_save(struct assets *assets, void (*done)(void *context, const struct error *error),
                 void *context);

/* Pointers last until the next change. */
const struct asset *assets_at(const struct assets *assets, size_t index); /* NULL past the end */
const struct asset *assets_find(const struct assets *assets, const char *name);
bool assets_have_room(const struct assets *assets, const struct asset *asset, struct error *error);
/* Adds a copy, or replaces the one of that name. */
void assets_set(struct assets *assets, const struct asset *asset);
void assets_remove(struct assets *assets, const char *name);

/* The slot that holds the picture with this id, or -1. */
int assets_slot_of(const struct assets *assets, const char *id);
/* A slot to write the asset `name` into, or -1 if the flash has none left. */
int assets_free_slot(const struct assets *assets, const struct slot_plan *plan, const char *name);
/* Notes what a slot holds: a picture's id, or SLOT_SPOILT or SLOT_WRITING. */
#define SLOT_SPOILT "spoilt" /* something that the daemon does not know */
#define SLOT_WRITING "writing"
void assets_set_slot(struct assets *assets, int number, const char *content);

/* For struct display_host. */
bool assets_find_stored(const struct assets *assets, const char *name,
                        const struct picture *picture, struct stored *stored);
void assets_slot_changed(struct assets *assets, int number);
