#include "drivers/ycon/bmp.h"

#include <string.h>

#include "base/color.h"

enum {
    HEADER_BYTES = 62,
    ROW_BYTES = 28, /* 25, and 3 of padding */
    /* Offsets in the header. From the first to the second nothing may vary. */
    PIXEL_OFFSET_FIELD = 10,
    IMAGE_SIZE_FIELD = 34,
    FIRST_GREEN = 55,
    SECOND_GREEN = 59,
    MID_GREY = 128,
};

/* clang-format off */
static const uint8_t header[HEADER_BYTES] = {
    'B', 'M', 0xBE, 0x0A, 0, 0, 0, 0, 0, 0, HEADER_BYTES, 0, 0, 0,
    40, 0, 0, 0, YCON_WIDTH, 0, 0, 0, YCON_HEIGHT, 0, 0, 0,
    1, 0, 1, 0, 0, 0, 0, 0, /* one plane, one bit, not compressed */
    0x80, 0x0A, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    0, 0, 0, 0, 0xFF, 0xFF, 0xFF, 0, /* black, then white */
};
/* clang-format on */

static void start(uint8_t bmp[YCON_BMP_BYTES])
{
    memset(bmp, 0, YCON_BMP_BYTES);
    memcpy(bmp, header, sizeof(header));
}

void ycon_bmp_from_pixels(uint8_t bmp[YCON_BMP_BYTES], const uint16_t *pixels)
{
    start(bmp);
    for (size_t y = 0; y < YCON_HEIGHT; y++) {
        uint8_t *row = bmp + HEADER_BYTES + (YCON_HEIGHT - 1 - y) * ROW_BYTES;

        for (size_t x = 0; x < YCON_WIDTH; x++) {
            if (color_luma(pixels[y * YCON_WIDTH + x]) >= MID_GREY)
                row[x / 8] |= (uint8_t)(0x80 >> x % 8);
        }
    }
}

bool ycon_bmp_from_file(uint8_t bmp[YCON_BMP_BYTES], const uint8_t *file, size_t size,
                        struct error *error)
{
    if (size != YCON_BMP_BYTES || memcmp(file, header, 2) != 0 ||
        memcmp(file + PIXEL_OFFSET_FIELD, header + PIXEL_OFFSET_FIELD,
               IMAGE_SIZE_FIELD - PIXEL_OFFSET_FIELD) != 0)
        return error_set(error, ERROR_PARAMS, "data",
                         "data must be a 200x96 one-bit BMP file of %d bytes: or draw the picture, "
                         "and leave data out",
                         YCON_BMP_BYTES);

    uint8_t invert = file[FIRST_GREEN] > file[SECOND_GREEN] ? 0xFF : 0;

    start(bmp);
    for (size_t row = HEADER_BYTES; row < YCON_BMP_BYTES; row += ROW_BYTES) {
        for (size_t i = row; i < row + YCON_WIDTH / 8; i++)
            bmp[i] = file[i] ^ invert;
    }
    return true;
}
