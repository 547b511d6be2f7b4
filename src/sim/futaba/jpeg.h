/* The JPEG decoder of the emulated Futaba panel, which takes only what the real one can show. */
#pragma once

#include "base/util.h"

struct sim_jpeg {
    int width, height;
    uint16_t *pixels; /* RGB565 rows from the top, which the caller frees */
};

/* Returns NULL and fills `jpeg`, or returns a constant text that says why the panel cannot. */
const char *sim_jpeg_decode(const uint8_t *data, size_t size, int max_width, int max_height,
                            struct sim_jpeg *jpeg);
