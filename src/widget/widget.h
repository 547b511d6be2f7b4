/* How each kind of element looks. */
#pragma once

#include "render/canvas.h"
#include "scene/element.h"

struct look {
    struct fonts *fonts;
    bool mono;      /* the panel has only black and white */
    bool smooth;    /* shades cost no more than flat colours, so host text is anti-aliased */
    bool still;     /* nothing may be animated */
    int text_size;  /* the default */
    uint16_t paper; /* the surface's background, which default colours must suit */
};

/*
 * Checks what the parameters' ranges cannot, fills in a default size and a chart's `points`, and
 * sets `bounds` and `solid`. Colours that were not given stay COLOR_NONE, and are chosen when it
 * is drawn. The result does not depend on `paper`.
 */
bool widget_prepare(struct element *element, const struct look *look, struct error *error);

/* Draws inside `element->bounds`. The same element and look always give the same pixels. */
void widget_draw(const struct element *element, const struct look *look, struct canvas *canvas);

/* The part of a chart that moves left when a value is appended, and by how many pixels. */
struct rect widget_chart_plot(const struct element *chart, int *step);

/* Microseconds from one `phase` of a marquee to the next, or 0 if it stands still. */
int64_t widget_marquee_period(const struct element *marquee, const struct look *look);
