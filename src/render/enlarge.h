/* Scales a picture up. Private to src/render. */
#pragma once

#include "base/util.h"

/* One direction of an enlargement. */
struct stretch {
    int from, to;  /* pixels given, and wanted */
    double origin; /* where the result starts, in given pixels */
    double step;   /* given pixels for each pixel of the result; at most 1 */
    bool whole;    /* the scale is a whole number */
};

/* Pixels are as in scaler.h. It spoils `pixels`. The caller frees the result, which may be NULL. */
uint32_t *enlarge(uint32_t *pixels, struct stretch x, struct stretch y);
