/* Points and rectangles, in pixels from the top left. */
#pragma once

#include "base/util.h"

struct point {
    int x, y;
};

struct rect {
    int x, y, w, h;
};

static inline bool rect_empty(struct rect r)
{
    return r.w <= 0 || r.h <= 0;
}

static inline bool rect_equal(struct rect a, struct rect b)
{
    return a.x == b.x && a.y == b.y && a.w == b.w && a.h == b.h;
}

static inline int64_t rect_area(struct rect r)
{
    return rect_empty(r) ? 0 : (int64_t)r.w * r.h;
}

static inline struct rect rect_move(struct rect r, int dx, int dy)
{
    return (struct rect){r.x + dx, r.y + dy, r.w, r.h};
}

static inline struct rect rect_inset(struct rect r, int by)
{
    return (struct rect){r.x + by, r.y + by, r.w - 2 * by, r.h - 2 * by};
}

/* All zero where the two do not meet. */
static inline struct rect rect_intersect(struct rect a, struct rect b)
{
    int x = MAX(a.x, b.x), y = MAX(a.y, b.y);
    struct rect r = {x, y, MIN(a.x + a.w, b.x + b.w) - x, MIN(a.y + a.h, b.y + b.h) - y};

    return rect_empty(r) ? (struct rect){0} : r;
}

/* The smallest rectangle around both. An empty one adds nothing. */
static inline struct rect rect_union(struct rect a, struct rect b)
{
    if (rect_empty(a) || rect_empty(b))
        return rect_empty(a) ? b : a;
    int x = MIN(a.x, b.x), y = MIN(a.y, b.y);

    return (struct rect){x, y, MAX(a.x + a.w, b.x + b.w) - x, MAX(a.y + a.h, b.y + b.h) - y};
}

static inline bool rect_overlaps(struct rect a, struct rect b)
{
    return !rect_empty(rect_intersect(a, b));
}

static inline bool rect_contains(struct rect outer, struct rect inner)
{
    return inner.x >= outer.x && inner.y >= outer.y && inner.x + inner.w <= outer.x + outer.w &&
           inner.y + inner.h <= outer.y + outer.h;
}

static inline bool rect_has_point(struct rect r, struct point p)
{
    return rect_contains(r, (struct rect){p.x, p.y, 1, 1});
}
