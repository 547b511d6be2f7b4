#include "scene/hit.h"

#include "base/region.h"

static void find_near(struct scene *scene, const struct surface *surface, struct rect on_screen)
{
    struct rect frame = surface->style.rect;

    grid_find(surface->grid, rect_move(rect_intersect(on_screen, frame), -frame.x, -frame.y),
              &scene->scratch);
}

struct hit scene_hit(struct scene *scene, struct point point)
{
    struct hit hit = {.surface = scene->main};

    for (size_t i = 0; i < scene->count; i++) {
        struct surface *surface = scene->surfaces[i];

        if (scene_on_view(scene, surface) && rect_has_point(surface->style.rect, point))
            hit.surface = surface;
    }
    find_near(scene, hit.surface, (struct rect){point.x, point.y, 1, 1});
    for (size_t i = scene->scratch.count; i-- > 0;) {
        struct item *item = scene->scratch.items[i];

        if (!hit.keyed && item->key)
            hit.keyed = item;
        if (item->element.kind == ELEMENT_BUTTON)
            hit.button = item;
        if (hit.button ||
            rect_has_point(scene_place(scene, hit.surface, item->element.solid), point))
            break;
    }
    return hit;
}

static void subtract_covers(struct scene *scene, const struct item *button, struct rect place,
                            pixman_region32_t *region)
{
    for (size_t i = scene->count; scene->surfaces[--i] != button->surface;) {
        if (scene_on_view(scene, scene->surfaces[i]))
            region_subtract(region, scene->surfaces[i]->style.rect);
    }
    find_near(scene, button->surface, place);
    for (size_t i = 0; i < scene->scratch.count; i++) {
        const struct item *item = scene->scratch.items[i];
        const struct element *element = &item->element;
        struct rect cover = element->kind == ELEMENT_BUTTON ? element->bounds : element->solid;

        if (item->id > button->id)
            region_subtract(region, scene_place(scene, item->surface, cover));
    }
}

/* The order is by place, so that redrawing a button does not renumber the zones. */
static size_t insert_sorted(struct rect *zones, size_t count, struct rect zone)
{
    size_t at = count;

    for (; at > 0 &&
           (zones[at - 1].y > zone.y || (zones[at - 1].y == zone.y && zones[at - 1].x > zone.x));
         at--)
        zones[at] = zones[at - 1];
    zones[at] = zone;
    return count + 1;
}

size_t scene_button_zones(struct scene *scene, struct rect *zones, size_t capacity)
{
    const struct item *button;
    size_t count = 0;

    TAILQ_FOREACH(button, &scene->buttons, in_kind) {
        struct rect place = scene_place(scene, button->surface, button->element.bounds);
        pixman_region32_t region;

        if (count == capacity)
            break;
        if (rect_empty(place))
            continue;
        region_init(&region, place);
        subtract_covers(scene, button, place, &region);
        for (int i = 0; i < pixman_region32_n_rects(&region) && count < capacity; i++)
            count = insert_sorted(zones, count, region_rect(&region, i));
        pixman_region32_fini(&region);
    }
    return count;
}

bool scene_hides_elements(struct scene *scene, const struct surface *surface)
{
    for (size_t i = 0; scene->surfaces[i] != surface; i++) {
        if (!scene_on_view(scene, scene->surfaces[i]))
            continue;
        find_near(scene, scene->surfaces[i], surface->style.rect);
        if (scene->scratch.count > 0)
            return true;
    }
    return false;
}
