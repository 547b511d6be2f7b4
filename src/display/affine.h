/* From a touch panel's raw readings to pixels: any mix of swapping, mirroring, scaling and skew. */
#pragma once

#include "base/geom.h"

/* pixel.x = x[0] * raw.x + x[1] * raw.y + x[2], and likewise for y. */
struct affine {
    double x[3], y[3];
};

struct sample {
    double raw_x, raw_y;
    struct point pixel;
};

/* Spreads 0..`raw_max` evenly over the screen. */
struct affine affine_linear(int raw_max, struct rect screen);

/* The result is inside `screen`. */
struct point affine_apply(const struct affine *affine, struct point raw, struct rect screen);

/*
 * The least-squares fit. Returns its worst error in pixels, or infinity if the readings lie on one
 * line.
 */
double affine_fit(struct affine *affine, const struct sample *samples, size_t count);
