/* Shapes as rectangles of pixels. Each function may skip what lies outside `within`. */
#pragma once

#include "base/geom.h"

struct raster {
    struct rect within;
    void (*fill)(void *context, struct rect rect, uint16_t color);
    void *context;
};

/* The pixels do not change when both ends move alike. */
void raster_line(const struct raster *raster, struct point from, struct point to, int width,
                 uint16_t color);
/* Either colour may be COLOR_NONE. */
void raster_ellipse(const struct raster *raster, struct point center, int rx, int ry, int stroke,
                    int fill);
