#include <math.h>

#include "widget/kinds.h"
#include "widget/scale.h"
#include "widget/style.h"

#define TRACK_TINT 48

static struct scale scale_of(const struct element *bar)
{
    return (struct scale){isnan(bar->min) ? 0 : bar->min, isnan(bar->max) ? 100 : bar->max};
}

bool bar_prepare(struct element *bar, UNUSED const struct look *look, struct error *error)
{
    bar->bounds = bar->solid = element_box(bar);
    return scale_check(scale_of(bar), error);
}

void bar_draw(const struct element *bar, const struct look *look, struct canvas *canvas)
{
    uint16_t track = style_or(bar->background, style_tint(look, look->paper, TRACK_TINT));
    uint16_t color = style_visible(look, style_or(bar->color, style_accent(look, track)), track);
    struct rect level = bar->bounds;
    int girth = MIN(level.w, level.h);

    canvas_fill(canvas, level, track);
    /* One bit has no shade for the track, so an outline shows how far the bar can go. */
    if (look->mono && bar->background == COLOR_NONE && girth >= 3) {
        style_outline(canvas, level, style_contrast(look, track));
        level = rect_inset(level, girth >= 7 ? 2 : 1);
    }
    if (bar->h > bar->w) {
        int height = scale_position(scale_of(bar), bar->value, level.h);

        level.y += level.h - height;
        level.h = height;
    } else {
        level.w = scale_position(scale_of(bar), bar->value, level.w);
    }
    if (!rect_empty(level))
        canvas_fill(canvas, level, color);
}
