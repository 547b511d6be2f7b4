/* pixman's regions, in terms of our rectangles. */
#pragma once

#include <pixman.h>

#include "base/geom.h"

/* Release it with pixman_region32_fini(). */
static inline void region_init(pixman_region32_t *region, struct rect rect)
{
    if (rect_empty(rect))
        pixman_region32_init(region);
    else
        pixman_region32_init_rect(region, rect.x, rect.y, (unsigned)rect.w, (unsigned)rect.h);
}

static inline void region_add(pixman_region32_t *region, struct rect rect)
{
    if (!rect_empty(rect))
        pixman_region32_union_rect(region, region, rect.x, rect.y, (unsigned)rect.w,
                                   (unsigned)rect.h);
}

static inline void region_subtract(pixman_region32_t *region, struct rect rect)
{
    pixman_region32_t cut;

    region_init(&cut, rect);
    pixman_region32_subtract(region, region, &cut);
    pixman_region32_fini(&cut);
}

static inline struct rect region_box(const pixman_box32_t *box)
{
    return (struct rect){box->x1, box->y1, box->x2 - box->x1, box->y2 - box->y1};
}

static inline struct rect region_extent(const pixman_region32_t *region)
{
    return region_box(pixman_region32_extents(region));
}

/* The rectangles that make it up, for `index` below pixman_region32_n_rects(). */
static inline struct rect region_rect(pixman_region32_t *region, int index)
{
    return region_box(&pixman_region32_rectangles(region, NULL)[index]);
}
