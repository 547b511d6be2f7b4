/* The one form of picture that the module takes. */
#pragma once

#include "base/error.h"

enum {
    YCON_WIDTH = 200,
    YCON_HEIGHT = 96,
    YCON_BMP_BYTES = 2750,
};

/* `pixels` are RGB565 rows from the top. */
void ycon_bmp_from_pixels(uint8_t bmp[YCON_BMP_BYTES], const uint16_t *pixels);

/*
 * Takes a one-bit BMP file of the screen's size and gives it the manual's exact header, which few
 * programs write. Blames the parameter `data` for any other file.
 */
bool ycon_bmp_from_file(uint8_t bmp[YCON_BMP_BYTES], const uint8_t *file, size_t size,
                        struct error *error);
