/* Chooses a few colours to stand for a picture's many. Private to src/render. */
#pragma once

#include "base/util.h"

struct palette;

/*
 * At most `colors`, up to IMAGE_MAX_COLORS, for pixels as in scaler.h. A picture that has no more
 * than that in RGB565 keeps them all.
 */
struct palette *palette_create(const uint32_t *pixels, size_t count, int colors);
void palette_destroy(struct palette *palette);

/* Whether every colour of the picture is in it. */
bool palette_is_exact(const struct palette *palette);
uint16_t palette_nearest(struct palette *palette, uint16_t color);
