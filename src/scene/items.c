/* The elements on a surface: keys, paint order, and the allowance that each client's take. */
#include <stdlib.h>
#include <string.h>

#include "base/region.h"
#include "scene/scene.h"

/* Proving that several elements together cover an older one is given up beyond this many. */
#define MAX_COVERING 64
#define WORK_A_MS ((size_t)1000000)

struct account {
    struct table_entry by_author;
    struct weight weight;
};

static struct account *find_account(const struct scene *scene, uint64_t author)
{
    struct table_entry *entry = table_first(&scene->accounts, author);

    return entry ? CONTAINER_OF(entry, struct account, by_author) : NULL;
}

static struct weight weigh(const struct scene *scene, const struct element *element,
                           const char *key)
{
    return (struct weight){sizeof(struct item) + element_bytes(element) + (key ? strlen(key) : 0),
                           element_work(element, scene->area)};
}

static struct weight plus(struct weight a, struct weight b)
{
    return (struct weight){a.bytes + b.bytes, a.work + b.work};
}

static struct weight minus(struct weight a, struct weight b)
{
    return (struct weight){a.bytes - b.bytes, a.work - b.work};
}

static void charge(struct scene *scene, struct item *item)
{
    struct account *account = find_account(scene, item->author);

    if (!account) {
        account = xcalloc(1, sizeof(*account));
        table_insert(&scene->accounts, &account->by_author, item->author);
    }
    item->weight = weigh(scene, &item->element, item->key);
    account->weight = plus(account->weight, item->weight);
    scene->weight = plus(scene->weight, item->weight);
}

static void refund(struct scene *scene, const struct item *item)
{
    struct account *account = find_account(scene, item->author);

    scene->weight = minus(scene->weight, item->weight);
    account->weight = minus(account->weight, item->weight);
    if (account->weight.bytes == 0) {
        table_remove(&scene->accounts, &account->by_author);
        free(account);
    }
}

static bool refuse_work(const char *limit, const char *whose, int ms, struct error *error)
{
    return error_set(error, ERROR_LIMIT, limit,
                     "%s elements overlap so much that rendering them would pass the %s limit of "
                     "%d; remove some, or give them keys so that they replace each other",
                     whose, limit, ms);
}

static bool affordable(const struct scene *scene, uint64_t author, struct weight added,
                       const struct item *replaced, struct error *error)
{
    const struct account *account = find_account(scene, author);
    struct weight all = plus(scene->weight, added);
    struct weight own = account ? plus(account->weight, added) : added;

    if (replaced)
        all = minus(all, replaced->weight);
    if (replaced && replaced->author == author)
        own = minus(own, replaced->weight);
    /* Author 0 is the daemon, which restores everyone's elements after a restart. */
    if (author == 0)
        own = (struct weight){0};

    if (own.bytes > SCENE_MAX_CLIENT_BYTES)
        return error_set(error, ERROR_LIMIT, "client_scene_bytes",
                         "this client's elements and pictures have reached the limit of %d MiB; "
                         "remove some, or give them keys so that they replace each other",
                         SCENE_MAX_CLIENT_BYTES >> 20);
    if (all.bytes > SCENE_MAX_BYTES)
        return error_set(error, ERROR_LIMIT, "scene_bytes",
                         "the display's elements and pictures have reached the limit of %d MiB; "
                         "remove some",
                         SCENE_MAX_BYTES >> 20);
    if (own.work > SCENE_MAX_CLIENT_WORK_MS * WORK_A_MS)
        return refuse_work("client_render_ms", "this client's", SCENE_MAX_CLIENT_WORK_MS, error);
    if (all.work > SCENE_MAX_WORK_MS * WORK_A_MS && author != 0)
        return refuse_work("render_ms", "the display's", SCENE_MAX_WORK_MS, error);
    return true;
}

static struct item_queue *kind_queue(struct scene *scene, const struct item *item)
{
    if (item->element.kind == ELEMENT_BUTTON)
        return &scene->buttons;
    return item->element.kind == ELEMENT_MARQUEE ? &scene->marquees : NULL;
}

/* Gives an item its element. */
static void fill(struct scene *scene, struct item *item, const struct element *copy,
                 uint64_t author)
{
    item->element = *copy;
    item->author = author;
    item->revision++;
    charge(scene, item);
    grid_insert(item->surface->grid, item);

    struct item_queue *queue = kind_queue(scene, item);
    if (queue)
        TAILQ_INSERT_TAIL(queue, item, in_kind);
}

static void empty(struct scene *scene, struct item *item)
{
    struct item_queue *queue = kind_queue(scene, item);

    if (queue)
        TAILQ_REMOVE(queue, item, in_kind);
    grid_remove(item->surface->grid, item);
    refund(scene, item);
    element_clear(&item->element);
    if (scene->retired)
        scene->retired(scene->context, item->id);
}

static void destroy(struct scene *scene, struct item *item)
{
    struct surface *surface = item->surface;

    empty(scene, item);
    if (item->key)
        table_remove(&surface->keys, &item->by_key);
    TAILQ_REMOVE(&surface->items, item, in_surface);
    surface->count--;
    free(item->key);
    free(item);
}

/* Whether `next`, with the keyless items after `old`, hides all of it. */
static bool hidden_by(const struct item *old, const struct element *next, struct item_list *near)
{
    struct rect bounds = old->element.bounds;
    pixman_region32_t left;

    if (rect_contains(next->solid, bounds) || element_equal(&old->element, next))
        return true;
    if (!near || !rect_overlaps(next->solid, bounds))
        return false;
    grid_find(old->surface->grid, bounds, near);
    if (near->count > MAX_COVERING)
        return false;

    region_init(&left, bounds);
    region_subtract(&left, next->solid);
    for (size_t i = 0; i < near->count; i++) {
        if (!near->items[i]->key && near->items[i]->id > old->id)
            region_subtract(&left, near->items[i]->element.solid);
    }
    bool hidden = !pixman_region32_not_empty(&left);
    pixman_region32_fini(&left);
    return hidden;
}

/* Leaves in `scene->scratch` the keyless items that `next` would make pointless. */
static void find_covered(struct scene *scene, const struct surface *surface,
                         const struct element *next)
{
    struct item_list *found = &scene->scratch, near = {0};
    struct rect corner = {next->bounds.x, next->bounds.y, 1, 1};
    size_t covered = 0;

    /* With no solid part it can only replace its own equal. */
    grid_find(surface->grid, rect_empty(next->solid) ? corner : next->solid, found);
    for (size_t i = 0; i < found->count; i++) {
        struct item *old = found->items[i];

        if (!old->key && hidden_by(old, next, i < MAX_COVERING ? &near : NULL))
            found->items[covered++] = old;
    }
    found->count = covered;
    free(near.items);
}

static uint64_t key_hash(const char *key)
{
    return hash_bytes(HASH_INIT, key, strlen(key));
}

struct item *surface_find(const struct surface *surface, const char *key)
{
    struct table_entry *entry = key ? table_first(&surface->keys, key_hash(key)) : NULL;

    for (; entry; entry = table_next(entry)) {
        struct item *item = CONTAINER_OF(entry, struct item, by_key);

        if (streq(item->key, key))
            return item;
    }
    return NULL;
}

struct item *scene_replace(struct scene *scene, struct item *item, const struct element *element,
                           uint64_t author, struct change *change, struct error *error)
{
    struct element copy;

    if (element_equal(&item->element, element)) {
        *change = scene_touch(scene, item);
        return item;
    }
    if (!affordable(scene, author, weigh(scene, element, item->key), item, error))
        return NULL;

    struct rect before = scene_place(scene, item->surface, item->element.bounds);
    element_copy(&copy, element);
    empty(scene, item);
    fill(scene, item, &copy, author);
    *change = scene_touch(scene, item);
    change->before = before;
    return item;
}

struct item *scene_put(struct scene *scene, struct surface *surface, const char *key,
                       const struct element *element, uint64_t author, struct change *change,
                       struct error *error)
{
    struct item *item = surface_find(surface, key);
    struct item_list *covered = &scene->scratch;
    struct element copy;

    if (item)
        return scene_replace(scene, item, element, author, change, error);

    covered->count = 0;
    if (!key)
        find_covered(scene, surface, element);
    if (surface->count - covered->count >= SCENE_MAX_ELEMENTS) {
        error_set(error, ERROR_LIMIT, "elements",
                  "the surface has reached the limit of %d elements; clear it, or give elements "
                  "keys so that they replace each other",
                  SCENE_MAX_ELEMENTS);
        return NULL;
    }
    if (!affordable(scene, author, weigh(scene, element, key),
                    covered->count ? covered->items[0] : NULL, error))
        return NULL;

    /* A covered character cell changes how what lies beside the cover is drawn. */
    struct rect before = {0};
    element_copy(&copy, element);
    for (size_t i = 0; i < covered->count; i++) {
        before = rect_union(before, covered->items[i]->element.bounds);
        destroy(scene, covered->items[i]);
    }

    item = xcalloc(1, sizeof(*item));
    item->id = ++scene->last_id;
    item->key = xstrdup(key);
    item->surface = surface;
    if (key)
        table_insert(&surface->keys, &item->by_key, key_hash(key));
    TAILQ_INSERT_TAIL(&surface->items, item, in_surface);
    surface->count++;
    fill(scene, item, &copy, author);
    *change = scene_touch(scene, item);
    change->before = scene_place(scene, surface, before);
    return item;
}

void scene_erase(struct scene *scene, struct item *item, struct change *change)
{
    *change = scene_touch(scene, item);
    destroy(scene, item);
}

void scene_clear(struct scene *scene, struct surface *surface, struct change *change)
{
    struct rect all = {0, 0, surface->style.rect.w, surface->style.rect.h};

    for (struct item *item = TAILQ_LAST(&surface->items, item_queue), *before; item;
         item = before) {
        before = TAILQ_PREV(item, item_queue, in_surface);
        destroy(scene, item);
    }
    table_clear(&surface->keys);
    *change = (struct change){
        .before = scene_place(scene, surface, all), .subject = surface->id, .surface = surface->id};
}

struct change scene_touch(const struct scene *scene, const struct item *item)
{
    return (struct change){.after = scene_place(scene, item->surface, item->element.bounds),
                           .subject = item->id,
                           .surface = item->surface->id};
}
