/* The one BMP form that the Y-Con P020 takes, and the pictures that it is shipped with. */
#include "sim/ycon/module.h"

#include <string.h>

enum {
    PALETTE_AT = 54,
    PIXELS_AT = 62,
    ROW_BYTES = 28,
};

static const uint8_t header[PALETTE_AT] = {
    'B',  'M',  0xBE, 0x0A, 0, 0, 0, 0, 0, 0, 0x3E, 0, 0, 0, /* the file header */
    0x28, 0,    0,    0,                                     /* the size of the next one */
    0xC8, 0,    0,    0,                                     /* width */
    0x60, 0,    0,    0,                                     /* height */
    1,    0,    1,    0,                                     /* planes and bits */
    0,    0,    0,    0,                                     /* no compression */
    0x80, 0x0A, 0,    0,                                     /* bytes of pixels; then zeros */
};

bool paper_is_probe(uint8_t byte)
{
    static const uint8_t probes[] = {0x00, 0xFF, ' ', '+', '\r', '\n', '\b', PAPER_QUIT};

    return memchr(probes, byte, sizeof(probes)) != NULL;
}

/* The value that the manual fixes for a byte of the file, or -1 for pixels. */
static int fixed_value(size_t at, bool white_first)
{
    if (at < PALETTE_AT)
        return header[at];
    if (at < PIXELS_AT) {
        size_t place = at - PALETTE_AT;

        return place % 4 < 3 && (place < 4) == white_first ? 0xFF : 0;
    }
    return (at - PIXELS_AT) % ROW_BYTES < PAPER_WIDTH / 8 ? -1 : 0;
}

/* Whether the file is, from `at` on, what a host sends when it meets half a picture. */
static bool is_filled_up(const uint8_t *file, size_t at)
{
    for (; at < PAPER_FILE_BYTES; at++)
        if (!paper_is_probe(file[at]) && !strchr("EXIT", file[at]))
            return false;
    return true;
}

bool paper_read_file(struct paper *paper, const uint8_t *file, struct paper_image *image)
{
    bool white_first = file[PALETTE_AT] != 0;

    for (size_t at = 0; at < PAPER_FILE_BYTES; at++) {
        int value = fixed_value(at, white_first);

        if (value < 0 || value == file[at])
            continue;
        if (is_filled_up(file, at))
            sim_out_of_step(paper->sim);
        sim_violation(paper->sim, "bad_picture", "byte %zu of the picture is %02Xh, not %02Xh", at,
                      file[at], value);
        if (at < PIXELS_AT)
            return false;
        break;
    }
    for (size_t y = 0; y < PAPER_HEIGHT; y++)
        for (size_t x = 0; x < PAPER_WIDTH / 8; x++)
            image->rows[PAPER_HEIGHT - 1 - y][x] =
                file[PIXELS_AT + y * ROW_BYTES + x] ^ (white_first ? 0xFF : 0);
    return true;
}

/* The real ones are not in the manual. This is a border around one block for each page number. */
void paper_factory_page(struct paper_image *image, int page)
{
    memset(image, 0xFF, sizeof(*image));
    for (int y = 0; y < PAPER_HEIGHT; y++) {
        uint8_t *row = image->rows[y];

        if (y < 4 || y >= PAPER_HEIGHT - 4)
            memset(row, 0, sizeof(image->rows[y]));
        row[0] &= 0x0F;
        row[PAPER_WIDTH / 8 - 1] &= 0xF0;
        for (int block = 0; block < page && y >= 40 && y < 56; block++)
            row[4 + 3 * block] = row[5 + 3 * block] = 0;
    }
}
