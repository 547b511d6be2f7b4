/* The elements that are one call on the canvas: pixels, lines, rectangles, ellipses and images. */
#include <stdlib.h>

#include "widget/kinds.h"
#include "widget/style.h"

static uint16_t pen(const struct element *element, const struct look *look)
{
    return style_or(element->color, style_contrast(look, look->paper));
}

/* A shape with no colour at all gets an outline, so that it can be seen. */
static int stroke(const struct element *element, const struct look *look)
{
    return element->background == COLOR_NONE ? pen(element, look) : element->color;
}

bool pixel_prepare(struct element *pixel, UNUSED const struct look *look,
                   UNUSED struct error *error)
{
    pixel->bounds = pixel->solid = (struct rect){pixel->x, pixel->y, 1, 1};
    return true;
}

void pixel_draw(const struct element *pixel, const struct look *look, struct canvas *canvas)
{
    canvas_fill(canvas, pixel->bounds, pen(pixel, look));
}

bool line_prepare(struct element *line, UNUSED const struct look *look, UNUSED struct error *error)
{
    struct rect span = {MIN(line->x, line->x2), MIN(line->y, line->y2), abs(line->x2 - line->x) + 1,
                        abs(line->y2 - line->y) + 1};

    line->size = MAX(line->size, 1);
    line->bounds = rect_inset(span, -(line->size / 2));
    if (span.w == 1 || span.h == 1)
        line->solid = span;
    return true;
}

void line_draw(const struct element *line, const struct look *look, struct canvas *canvas)
{
    canvas_line(canvas, (struct point){line->x, line->y}, (struct point){line->x2, line->y2},
                line->size, pen(line, look));
}

bool rect_prepare(struct element *rect, UNUSED const struct look *look, UNUSED struct error *error)
{
    rect->bounds = element_box(rect);
    if (rect->background != COLOR_NONE || rect->w <= 2 || rect->h <= 2)
        rect->solid = rect->bounds;
    return true;
}

void rect_draw(const struct element *rect, const struct look *look, struct canvas *canvas)
{
    int color = stroke(rect, look);

    if (rect->background != COLOR_NONE)
        canvas_fill(canvas, rect->bounds, (uint16_t)rect->background);
    if (color != COLOR_NONE)
        style_outline(canvas, rect->bounds, (uint16_t)color);
}

bool ellipse_prepare(struct element *ellipse, UNUSED const struct look *look,
                     UNUSED struct error *error)
{
    ellipse->bounds = (struct rect){ellipse->x - ellipse->w, ellipse->y - ellipse->h,
                                    2 * ellipse->w + 1, 2 * ellipse->h + 1};
    return true;
}

void ellipse_draw(const struct element *ellipse, const struct look *look, struct canvas *canvas)
{
    canvas_ellipse(canvas, (struct point){ellipse->x, ellipse->y}, ellipse->w, ellipse->h,
                   stroke(ellipse, look), ellipse->background);
}

bool image_prepare(struct element *image, UNUSED const struct look *look,
                   UNUSED struct error *error)
{
    const struct picture *picture = image->picture;

    if (picture) {
        image->bounds = (struct rect){image->x, image->y, picture->width, picture->height};
        image->solid = picture->alpha ? (struct rect){0} : image->bounds;
    }
    return true;
}

void image_draw(const struct element *image, UNUSED const struct look *look, struct canvas *canvas)
{
    canvas_picture(canvas, image->x, image->y, image->picture, image->asset);
}
