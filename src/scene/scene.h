/* What a display should show: surfaces, each with its elements. Anyone may read these structures.
 */
#pragma once

#include <sys/queue.h>
#include <sys/types.h>

#include "base/error.h"
#include "base/table.h"
#include "scene/element.h"
#include "scene/grid.h"

#define SCENE_MAIN "main"
#define SCENE_MAX_SURFACES 256 /* besides main */
#define SCENE_MAX_ELEMENTS 10000
#define SCENE_MAX_BYTES (96 << 20)
#define SCENE_MAX_CLIENT_BYTES (24 << 20)
/* Rendering holds up the loop, so what lies on top of each other is bounded. See element_work(). */
#define SCENE_MAX_WORK_MS 1000
#define SCENE_MAX_CLIENT_WORK_MS 400

/* What elements take of those allowances. */
struct weight {
    size_t bytes, work;
};

/* An element in its place on a surface. */
struct item {
    struct element element;
    uint64_t id;       /* rises in paint order, and stays when the element is replaced */
    uint64_t revision; /* rises when the element is replaced */
    char *key;
    struct surface *surface;
    uint64_t author; /* the client whose allowance it uses */
    struct weight weight;
    int64_t since; /* when a marquee was at phase 0 */
    TAILQ_ENTRY(item) in_surface, in_kind;
    struct table_entry by_key;
};

TAILQ_HEAD(item_queue, item);

struct surface_style {
    struct rect rect;
    int z;
    uint16_t background;
    const char *screen; /* NULL: on all of them */
    bool visible, persist;
    int64_t ttl; /* 0: none */
};

struct surface {
    uint64_t id; /* from the same series as items' */
    char *name;  /* NULL for one of the daemon's own */
    struct surface_style style;
    uid_t owner_uid;
    uint64_t owner_peer;
    int64_t changed_at;

    struct item_queue items; /* in paint order */
    size_t count;
    struct table keys;
    struct grid *grid;
};

/* What a change did to the screen, in screen pixels. Both are empty for a surface not on view. */
struct change {
    struct rect before, after;
    uint64_t subject;    /* the item or surface that changed, or 0 */
    uint64_t surface;    /* the surface that must be on view for it to count as shown, or 0 */
    bool rearranged;     /* surfaces came, went or moved */
    bool appeared;       /* `surface` has just come into view */
    struct rect shifted; /* a hint: what was in here has moved `shift` pixels to the left */
    int shift;
};

struct scene {
    struct rect area;
    struct surface **surfaces; /* from the bottom up */
    size_t count, capacity;
    struct surface *main;
    char *screen;        /* the one on view, or NULL if there is none */
    char *wanted_screen; /* the one last asked for, which returns to view when it exists again */
    struct item_queue buttons, marquees;

    /* Told of each item or surface that is replaced by something else or removed. May be NULL. */
    void (*retired)(void *context, uint64_t subject);
    void *context;

    uint64_t last_id;
    struct weight weight;
    struct table accounts;
    struct item_list scratch;
};

struct scene *scene_create(int width, int height, uint16_t background);
void scene_destroy(struct scene *scene);
void scene_resize(struct scene *scene, int width, int height);

/* Each function below that takes a `change` fills it. */

struct surface *scene_find(const struct scene *scene, const char *name);
struct surface *scene_find_id(const struct scene *scene, uint64_t id);
/* Copies `name` and the style's screen. NULL at the limit. */
struct surface *scene_add(struct scene *scene, const char *name, const struct surface_style *style,
                          struct change *change, struct error *error);
void scene_restyle(struct scene *scene, struct surface *surface, const struct surface_style *style,
                   struct change *change);
void scene_remove(struct scene *scene, struct surface *surface, struct change *change);

bool scene_on_view(const struct scene *scene, const struct surface *surface);
/* The part of the screen that `rect` of a surface takes. Empty if the surface is not on view. */
struct rect scene_place(const struct scene *scene, const struct surface *surface, struct rect rect);

/* Stores the screens' names, oldest first, in `names`, and returns their number. */
size_t scene_screens(const struct scene *scene, const char *names[SCENE_MAX_SURFACES]);
bool scene_has_screen(const struct scene *scene, const char *name);
void scene_show(struct scene *scene, const char *screen, struct change *change);

/* Elements. */

struct item *surface_find(const struct surface *surface, const char *key);
/*
 * Puts a copy of a prepared element on a surface. `key` may be NULL. At a limit it gives NULL and
 * changes nothing.
 */
struct item *scene_put(struct scene *scene, struct surface *surface, const char *key,
                       const struct element *element, uint64_t author, struct change *change,
                       struct error *error);
/* The same in the place of an item, with or without a key. */
struct item *scene_replace(struct scene *scene, struct item *item, const struct element *element,
                           uint64_t author, struct change *change, struct error *error);
void scene_erase(struct scene *scene, struct item *item, struct change *change);
void scene_clear(struct scene *scene, struct surface *surface, struct change *change);
/* The change that repaints an item whose `pressed` or `phase` the caller has set. */
struct change scene_touch(const struct scene *scene, const struct item *item);
