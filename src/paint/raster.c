#include "paint/raster.h"

#include <math.h>
#include <stdlib.h>

#include "base/color.h"

static struct point transposed(struct point p)
{
    return (struct point){p.y, p.x};
}

void raster_line(const struct raster *raster, struct point from, struct point to, int width,
                 uint16_t color)
{
    bool steep = abs(to.y - from.y) > abs(to.x - from.x);
    struct rect within = raster->within;

    /* From here on x is the longer axis. */
    if (steep) {
        from = transposed(from);
        to = transposed(to);
        within = (struct rect){within.y, within.x, within.h, within.w};
    }
    struct point a = from.x <= to.x ? from : to, b = from.x <= to.x ? to : from;
    int64_t run = MAX(b.x - a.x, 1), rise = abs(b.y - a.y);
    int direction = b.y < a.y ? -1 : 1;
    int first = MAX(a.x, within.x), last = MIN(b.x, within.x + within.w - 1);
    struct rect span = {0};

    for (int x = first; x <= last + 1; x++) {
        int y = a.y + direction * (int)((2 * rise * (x - a.x) + run) / (2 * run)) - width / 2;

        if (span.w > 0 && (y != span.y || x > last)) {
            raster->fill(raster->context,
                         steep ? (struct rect){span.y, span.x, span.h, span.w} : span, color);
            span.w = 0;
        }
        if (span.w++ == 0)
            span = (struct rect){x, y, 1, width};
    }
}

/* How far a row reaches on either side of the centre; -1 beyond the top and the bottom. */
static int reach(int rx, int ry, int dy)
{
    double share = dy / (ry + 0.5);

    if (abs(dy) > ry)
        return -1;
    return MIN((int)((rx + 0.5) * sqrt(1 - share * share)), rx);
}

void raster_ellipse(const struct raster *raster, struct point center, int rx, int ry, int stroke,
                    int fill)
{
    int first = MAX(center.y - ry, raster->within.y);
    int last = MIN(center.y + ry, raster->within.y + raster->within.h - 1);

    for (int y = first; y <= last; y++) {
        int dy = abs(y - center.y), outer = reach(rx, ry, dy);
        int inner = stroke == COLOR_NONE ? outer : MIN(reach(rx, ry, dy + 1), outer - 1);

        if (fill != COLOR_NONE && inner >= 0)
            raster->fill(raster->context, (struct rect){center.x - inner, y, 2 * inner + 1, 1},
                         (uint16_t)fill);
        if (stroke == COLOR_NONE)
            continue;
        raster->fill(raster->context, (struct rect){center.x - outer, y, outer - inner, 1},
                     (uint16_t)stroke);
        raster->fill(raster->context, (struct rect){center.x + inner + 1, y, outer - inner, 1},
                     (uint16_t)stroke);
    }
}
