/* From full colour to what a panel can show. Private to src/render. */
#pragma once

#include "render/image.h"

/* Applies `mono`, `colors` and `dither` to pixels as in scaler.h. NULL if memory ran out. */
struct picture *reduce(const uint32_t *pixels, int width, int height,
                       const struct image_request *request);
