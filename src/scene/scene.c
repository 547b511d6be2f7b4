/* Surfaces, their stacking order, and screens. */
#include "scene/scene.h"

#include <stdlib.h>
#include <string.h>

static struct rect whole(const struct scene *scene, const struct surface *surface)
{
    struct rect rect = surface->style.rect;

    return scene_place(scene, surface, (struct rect){0, 0, rect.w, rect.h});
}

static int by_height(const void *a, const void *b)
{
    const struct surface *first = *(struct surface *const *)a;
    const struct surface *second = *(struct surface *const *)b;

    if (first->style.z != second->style.z)
        return first->style.z < second->style.z ? -1 : 1;
    return first->id < second->id ? -1 : 1;
}

static void replace_name(char **name, const char *value)
{
    char *copy = xstrdup(value);

    free(*name);
    *name = copy;
}

/* The screen asked for if it exists; failing that, the present one, and then the oldest. */
static void settle(struct scene *scene, struct change *change)
{
    const char *names[SCENE_MAX_SURFACES], *screen = NULL;

    qsort(scene->surfaces, scene->count, sizeof(struct surface *), by_height);
    if (scene_has_screen(scene, scene->wanted_screen))
        screen = scene->wanted_screen;
    else if (scene_has_screen(scene, scene->screen))
        screen = scene->screen;
    else if (scene_screens(scene, names) > 0)
        screen = names[0];

    change->rearranged = true;
    if (!streq(screen, scene->screen)) {
        replace_name(&scene->screen, screen);
        change->before = scene->area;
    }
}

static void set_style(struct surface *surface, const struct surface_style *style)
{
    char *former = (char *)surface->style.screen;

    surface->style = *style;
    surface->style.screen = xstrdup(style->screen);
    free(former);
}

struct scene *scene_create(int width, int height, uint16_t background)
{
    struct scene *scene = xcalloc(1, sizeof(*scene));
    struct surface_style style = {
        .rect = {0, 0, width, height}, .background = background, .visible = true, .persist = true};
    struct change change;

    scene->area = style.rect;
    TAILQ_INIT(&scene->buttons);
    TAILQ_INIT(&scene->marquees);
    scene->main = scene_add(scene, SCENE_MAIN, &style, &change, NULL);
    return scene;
}

void scene_destroy(struct scene *scene)
{
    struct change change;

    scene->retired = NULL;
    while (scene->count > 0)
        scene_remove(scene, scene->surfaces[scene->count - 1], &change);
    table_clear(&scene->accounts);
    free(scene->surfaces);
    free(scene->screen);
    free(scene->wanted_screen);
    free(scene->scratch.items);
    free(scene);
}

void scene_resize(struct scene *scene, int width, int height)
{
    scene->area = scene->main->style.rect = (struct rect){0, 0, width, height};
}

struct surface *scene_find(const struct scene *scene, const char *name)
{
    for (size_t i = 0; i < scene->count; i++) {
        if (streq(scene->surfaces[i]->name, name))
            return scene->surfaces[i];
    }
    return NULL;
}

struct surface *scene_find_id(const struct scene *scene, uint64_t id)
{
    for (size_t i = 0; i < scene->count; i++) {
        if (scene->surfaces[i]->id == id)
            return scene->surfaces[i];
    }
    return NULL;
}

struct surface *scene_add(struct scene *scene, const char *name, const struct surface_style *style,
                          struct change *change, struct error *error)
{
    if (name && scene->count > SCENE_MAX_SURFACES) {
        error_set(error, ERROR_LIMIT, "surfaces",
                  "the display has reached the limit of %d surfaces; destroy one first",
                  SCENE_MAX_SURFACES);
        return NULL;
    }
    struct surface *surface = xcalloc(1, sizeof(*surface));

    surface->id = ++scene->last_id;
    surface->name = xstrdup(name);
    surface->grid = grid_create();
    TAILQ_INIT(&surface->items);
    set_style(surface, style);
    scene->surfaces =
        array_reserve(scene->surfaces, scene->count, &scene->capacity, sizeof(struct surface *));
    scene->surfaces[scene->count++] = surface;

    *change = (struct change){.subject = surface->id, .surface = surface->id};
    settle(scene, change);
    change->after = whole(scene, surface);
    change->appeared = !rect_empty(change->after);
    return surface;
}

void scene_restyle(struct scene *scene, struct surface *surface, const struct surface_style *style,
                   struct change *change)
{
    struct rect before = whole(scene, surface);
    const struct surface_style *old = &surface->style;
    bool moved = !rect_equal(old->rect, style->rect) || old->z != style->z ||
                 old->visible != style->visible || !streq(old->screen, style->screen);

    if (scene->retired && (moved || old->background != style->background))
        scene->retired(scene->context, surface->id);
    *change = (struct change){.before = before, .subject = surface->id};
    set_style(surface, style);
    if (moved)
        settle(scene, change);
    change->after = whole(scene, surface);
    change->appeared = rect_empty(before) && !rect_empty(change->after);
    /* Hiding a surface is shown like any other change. */
    if (rect_empty(before) || !rect_empty(change->after))
        change->surface = surface->id;
}

void scene_remove(struct scene *scene, struct surface *surface, struct change *change)
{
    size_t at = 0;

    scene_clear(scene, surface, change);
    change->surface = 0;
    while (scene->surfaces[at] != surface)
        at++;
    memmove(&scene->surfaces[at], &scene->surfaces[at + 1],
            (--scene->count - at) * sizeof(struct surface *));
    if (scene->retired)
        scene->retired(scene->context, surface->id);
    grid_destroy(surface->grid);
    free((char *)surface->style.screen);
    free(surface->name);
    free(surface);
    settle(scene, change);
}

bool scene_on_view(const struct scene *scene, const struct surface *surface)
{
    return surface->style.visible &&
           (!surface->style.screen || streq(surface->style.screen, scene->screen));
}

struct rect scene_place(const struct scene *scene, const struct surface *surface, struct rect rect)
{
    struct rect frame = surface->style.rect;

    if (!scene_on_view(scene, surface))
        return (struct rect){0};
    return rect_intersect(rect_intersect(rect_move(rect, frame.x, frame.y), frame), scene->area);
}

size_t scene_screens(const struct scene *scene, const char *names[SCENE_MAX_SURFACES])
{
    const struct surface *sorted[SCENE_MAX_SURFACES];
    size_t members = 0, count = 0;

    for (size_t i = 0; i < scene->count && members < SCENE_MAX_SURFACES; i++) {
        if (!scene->surfaces[i]->style.screen)
            continue;
        size_t at = members++;
        for (; at > 0 && sorted[at - 1]->id > scene->surfaces[i]->id; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = scene->surfaces[i];
    }
    for (size_t i = 0; i < members; i++) {
        size_t at = 0;

        while (at < count && !streq(names[at], sorted[i]->style.screen))
            at++;
        if (at == count)
            names[count++] = sorted[i]->style.screen;
    }
    return count;
}

bool scene_has_screen(const struct scene *scene, const char *name)
{
    for (size_t i = 0; name && i < scene->count; i++) {
        if (streq(scene->surfaces[i]->style.screen, name))
            return true;
    }
    return false;
}

void scene_show(struct scene *scene, const char *screen, struct change *change)
{
    *change = (struct change){.before = scene->area};
    replace_name(&scene->wanted_screen, screen);
    settle(scene, change);
}
