#include "paint/render.h"

#include <stdlib.h>

#include "paint/canvas_state.h"

/* The first of the items found that can show: nothing before it is left uncovered. */
static size_t first_showing(const struct item_list *found, struct rect part)
{
    for (size_t i = found->count; i-- > 0;) {
        if (rect_contains(found->items[i]->element.solid, part))
            return i;
    }
    return 0;
}

static void draw_surface(struct canvas *canvas, const struct scene *scene,
                         const struct surface *surface, struct item_list *found)
{
    struct rect place = surface->style.rect;
    struct look look = canvas->device->look;

    look.paper = surface->style.background;
    canvas->origin = (struct point){place.x, place.y};
    canvas->clip = rect_intersect(place, scene->area);

    struct rect part = canvas_visible(canvas);
    if (rect_empty(part))
        return;
    canvas_fill(canvas, part, look.paper);
    grid_find(surface->grid, part, found);
    for (size_t i = first_showing(found, part); i < found->count; i++) {
        widget_draw(&found->items[i]->element, &look, canvas);
        canvas->rendering->work += found->items[i]->weight.work;
    }
}

static bool takes_part(const struct scene *scene, size_t index, uint64_t omit)
{
    return scene->surfaces[index]->id != omit && scene_on_view(scene, scene->surfaces[index]);
}

static void draw(struct canvas *canvas, const struct scene *scene, uint64_t omit)
{
    struct item_list found = {0};
    size_t lowest = scene->count - 1;

    while (lowest > 0 && !(takes_part(scene, lowest, omit) &&
                           rect_contains(scene->surfaces[lowest]->style.rect, canvas->sheet->area)))
        lowest--;
    for (size_t i = lowest; i < scene->count; i++) {
        if (takes_part(scene, i, omit))
            draw_surface(canvas, scene, scene->surfaces[i], &found);
    }
    free(found.items);
}

void render_scene(struct rendering *rendering, const struct scene *scene,
                  const struct device *device, struct rect focus, uint64_t omit)
{
    const struct item *marquee = TAILQ_FIRST(&scene->marquees);
    /* A panel scrolls only one text. */
    bool may_scroll = marquee && !TAILQ_NEXT(marquee, in_kind);

    for (struct rect area = focus;;) {
        *rendering = (struct rendering){.sheet = sheet_create(area)};

        struct canvas canvas = {.rendering = rendering,
                                .sheet = rendering->sheet,
                                .device = device,
                                .focus = focus,
                                .needed = area,
                                .may_scroll = may_scroll};
        draw(&canvas, scene, omit);
        if (rect_equal(canvas.needed, area) && !rendering->scroll_covered)
            return;
        area = canvas.needed;
        may_scroll &= !rendering->scroll_covered;
        rendering_clear(rendering);
    }
}

void rendering_clear(struct rendering *rendering)
{
    sheet_destroy(rendering->sheet);
    free(rendering->pictures);
    *rendering = (struct rendering){0};
}

struct picture *render_screenshot(const struct scene *scene, const struct device *device)
{
    struct picture *picture = picture_create(scene->area.w, scene->area.h, false);
    struct device host = *device;
    struct rendering rendering;

    if (!picture)
        return NULL;
    host.caps.ops = 0;
    render_scene(&rendering, scene, &host, scene->area, 0);
    for (size_t i = 0; i < (size_t)rect_area(scene->area); i++)
        picture->pixels[i] = (uint16_t)rendering.sheet->values[i];
    rendering_clear(&rendering);
    return picture;
}
