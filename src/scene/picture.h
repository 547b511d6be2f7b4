/* A decoded picture, ready to be laid on the screen. */
#pragma once

#include "base/util.h"

/* It never changes once it is shared, and only one thread at a time holds references. */
struct picture {
    unsigned references;
    int width, height;
    uint16_t *pixels; /* RGB565, row by row */
    uint8_t *alpha;   /* 0 to 255 for each pixel, or NULL if all are opaque */
};

/* Zeroed, with one reference. NULL if memory ran out. */
struct picture *picture_create(int width, int height, bool with_alpha);
/* Both accept NULL. */
struct picture *picture_ref(struct picture *picture);
void picture_unref(struct picture *picture);
size_t picture_bytes(const struct picture *picture);
