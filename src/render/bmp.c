/* Windows and OS/2 bitmaps. Every number in the file is little-endian, and none is trusted. */
#include <stdlib.h>

#include "render/formats.h"

#define FILE_HEADER_SIZE 14
#define PIXELS_OFFSET_AT 10

/* The sizes of the second header, by which its versions are told apart. */
#define CORE_HEADER_SIZE 12
#define INFO_HEADER_SIZE 40
#define ALPHA_HEADER_SIZE 56
#define OS2_HEADER_SIZE 64

enum compression {
    COMPRESSION_NONE = 0,
    COMPRESSION_RLE8 = 1,
    COMPRESSION_RLE4 = 2,
    COMPRESSION_BITFIELDS = 3,
    COMPRESSION_ALPHA_BITFIELDS = 6,
};

/* What follows a run length of 0. Any other value counts literal pixels. */
enum rle_escape {
    RLE_END_OF_LINE = 0,
    RLE_END_OF_BITMAP = 1,
    RLE_MOVE = 2,
};

/* Some writers encode a row's padding too. */
#define RLE_MAX_PADDING 7

struct bmp {
    const uint8_t *data;
    size_t size, pixels_at;
    uint32_t header_size, compression, colors;
    int64_t width, height;
    bool top_down;
    int depth;
    uint32_t masks[4]; /* red, green, blue and alpha */
    uint32_t palette[256];

    struct scaler *scaler;
    uint32_t *row;
    int x, y; /* the next pixel of a compressed picture */
};

/* The functions below give NULL, or what is wrong with the file. */

static uint32_t read_le(const uint8_t *data, int bytes)
{
    uint32_t value = 0;

    while (bytes-- > 0)
        value = value << 8 | data[bytes];
    return value;
}

static bool has_bytes(const struct bmp *bmp, uint64_t at, uint64_t count)
{
    return at + count <= bmp->size;
}

static const char *read_header(struct bmp *bmp)
{
    if (!has_bytes(bmp, FILE_HEADER_SIZE, CORE_HEADER_SIZE))
        return IMAGE_TRUNCATED;
    const uint8_t *header = bmp->data + FILE_HEADER_SIZE;

    bmp->pixels_at = read_le(bmp->data + PIXELS_OFFSET_AT, 4);
    bmp->header_size = read_le(header, 4);
    if (bmp->header_size == CORE_HEADER_SIZE) {
        bmp->width = read_le(header + 4, 2);
        bmp->height = read_le(header + 6, 2);
        bmp->depth = (int)read_le(header + 10, 2);
        return NULL;
    }
    if (bmp->header_size < INFO_HEADER_SIZE)
        return "its header is of an unknown kind";
    if (!has_bytes(bmp, FILE_HEADER_SIZE, bmp->header_size))
        return IMAGE_TRUNCATED;
    bmp->width = (int32_t)read_le(header + 4, 4);
    bmp->height = (int32_t)read_le(header + 8, 4);
    bmp->top_down = bmp->height < 0;
    bmp->height = llabs(bmp->height);
    bmp->depth = (int)read_le(header + 14, 2);
    bmp->compression = read_le(header + 16, 4);
    bmp->colors = read_le(header + 32, 4);
    return NULL;
}

static bool is_known_encoding(const struct bmp *bmp)
{
    int depth = bmp->depth;

    switch (bmp->compression) {
    case COMPRESSION_NONE:
        return depth == 1 || depth == 2 || depth == 4 || depth == 8 || depth == 16 || depth == 24 ||
               depth == 32;
    case COMPRESSION_RLE8:
        return depth == 8;
    case COMPRESSION_RLE4:
        return depth == 4;
    case COMPRESSION_BITFIELDS:
    case COMPRESSION_ALPHA_BITFIELDS:
        return (depth == 16 || depth == 32) && bmp->header_size != OS2_HEADER_SIZE;
    default:
        return false;
    }
}

static const char *read_palette(struct bmp *bmp)
{
    size_t at = FILE_HEADER_SIZE + (size_t)bmp->header_size;
    size_t entry = bmp->header_size == CORE_HEADER_SIZE ? 3 : 4;
    uint32_t most = 1U << bmp->depth;

    bmp->colors = bmp->colors ? MIN(bmp->colors, most) : most;
    bmp->colors = (uint32_t)MIN(bmp->colors, (bmp->pixels_at - at) / entry);
    if (!bmp->colors)
        return "it has no palette";
    for (size_t i = 0; i < bmp->colors; i++)
        bmp->palette[i] = ARGB_OPAQUE | read_le(bmp->data + at + i * entry, 3);
    return NULL;
}

static const char *read_masks(struct bmp *bmp)
{
    size_t at = FILE_HEADER_SIZE + INFO_HEADER_SIZE, count = 3;

    if (bmp->compression == COMPRESSION_NONE) {
        int bits = bmp->depth == 16 ? 5 : 8;

        for (int c = 0; c < 3; c++)
            bmp->masks[c] = ((1U << bits) - 1) << bits * (2 - c);
        return NULL;
    }
    if (bmp->compression == COMPRESSION_ALPHA_BITFIELDS || bmp->header_size >= ALPHA_HEADER_SIZE)
        count = 4;
    if (bmp->pixels_at < at + 4 * count)
        return "it has no colour masks";
    for (size_t c = 0; c < count; c++)
        bmp->masks[c] = read_le(bmp->data + at + 4 * c, 4);
    if (bmp->depth == 16)
        bmp->masks[3] &= 0xFFFF;
    return NULL;
}

static const char *read_colors(struct bmp *bmp)
{
    if (!is_known_encoding(bmp))
        return "its depth or its compression is unknown";
    if (bmp->pixels_at > bmp->size)
        return IMAGE_TRUNCATED;
    if (bmp->pixels_at < FILE_HEADER_SIZE + (size_t)bmp->header_size)
        return "its pixels overlap its header";
    return bmp->depth <= 8 ? read_palette(bmp) : read_masks(bmp);
}

/* The masked bits, scaled to 0..255. */
static uint32_t extract(uint32_t pixel, uint32_t mask, uint32_t absent)
{
    if (!mask)
        return absent;
    int shift = __builtin_ctz(mask);
    uint32_t value = (pixel & mask) >> shift, most = mask >> shift;

    return most == 255 ? value : (uint32_t)(((uint64_t)value * 255 + most / 2) / most);
}

/* Pixel `x` of packed indices, of which the first is in the high bits. */
static uint32_t index_at(const uint8_t *packed, int x, int depth)
{
    int bit = x * depth;

    return packed[bit / 8] >> (8 - depth - bit % 8) & ((1U << depth) - 1);
}

static const char *set_indexed(struct bmp *bmp, int x, uint32_t index)
{
    if (index >= bmp->colors)
        return "a pixel is outside its palette";
    bmp->row[x] = bmp->palette[index];
    return NULL;
}

static void put_row(struct bmp *bmp, int stored)
{
    scaler_put(bmp->scaler, bmp->top_down ? stored : (int)bmp->height - 1 - stored, 0, 1, bmp->row);
}

static const char *read_plain(struct bmp *bmp)
{
    size_t used = ((size_t)bmp->width * (size_t)bmp->depth + 7) / 8, stride = (used + 3) / 4 * 4;
    const uint32_t *masks = bmp->masks;
    const char *fault = NULL;

    /* The last row's padding is often left out. */
    if (!has_bytes(bmp, bmp->pixels_at, (uint64_t)(bmp->height - 1) * stride + used))
        return IMAGE_TRUNCATED;
    for (int y = 0; y < bmp->height && !fault; y++) {
        const uint8_t *line = bmp->data + bmp->pixels_at + (size_t)y * stride;

        for (int x = 0; x < bmp->width && !fault; x++) {
            if (bmp->depth <= 8) {
                fault = set_indexed(bmp, x, index_at(line, x, bmp->depth));
                continue;
            }
            uint32_t pixel = read_le(line + (ptrdiff_t)x * (bmp->depth / 8), bmp->depth / 8);

            bmp->row[x] = ARGB(extract(pixel, masks[3], 255), extract(pixel, masks[0], 0),
                               extract(pixel, masks[1], 0), extract(pixel, masks[2], 0));
        }
        put_row(bmp, y);
    }
    return fault;
}

/* Moves on to `x` in row `y`. The pixels passed over take the first colour. */
static void rle_skip(struct bmp *bmp, int x, int y)
{
    for (; bmp->y < bmp->height; bmp->y++, bmp->x = 0) {
        for (int end = (int)(bmp->y < y ? bmp->width : MIN(x, bmp->width)); bmp->x < end; bmp->x++)
            bmp->row[bmp->x] = bmp->palette[0];
        if (bmp->y == y)
            return;
        put_row(bmp, bmp->y);
    }
}

/* Unless `literal`, the pixels in the first byte repeat. */
static const char *rle_run(struct bmp *bmp, const uint8_t *packed, int count, bool literal)
{
    const char *fault = NULL;

    if (bmp->x + count > bmp->width + RLE_MAX_PADDING)
        return "a run passes the end of its row";
    for (int i = 0; i < count && !fault; i++, bmp->x++)
        if (bmp->x < bmp->width)
            fault = set_indexed(bmp, bmp->x,
                                index_at(packed, literal ? i : i % (8 / bmp->depth), bmp->depth));
    return fault;
}

static const char *read_rle(struct bmp *bmp)
{
    const char *fault = NULL;

    for (size_t at = bmp->pixels_at; bmp->y < bmp->height && !fault;) {
        if (!has_bytes(bmp, at, 2))
            return IMAGE_TRUNCATED;
        const uint8_t *code = bmp->data + at;

        at += 2;
        if (code[0] > 0) {
            fault = rle_run(bmp, code + 1, code[0], false);
        } else if (code[1] == RLE_END_OF_LINE) {
            rle_skip(bmp, 0, bmp->y + 1);
        } else if (code[1] == RLE_END_OF_BITMAP) {
            rle_skip(bmp, 0, (int)bmp->height);
        } else {
            size_t operands =
                code[1] == RLE_MOVE ? 2 : (size_t)(code[1] * bmp->depth + 15) / 16 * 2;

            if (!has_bytes(bmp, at, operands))
                return IMAGE_TRUNCATED;
            at += operands;
            if (code[1] == RLE_MOVE)
                rle_skip(bmp, bmp->x + code[2], bmp->y + code[3]);
            else
                fault = rle_run(bmp, code + 2, code[1], true);
        }
    }
    return fault;
}

bool decode_bmp(const uint8_t *data, size_t size, struct scaler *scaler, struct error *error)
{
    struct bmp bmp = {.data = data, .size = size, .scaler = scaler};
    const char *fault = read_header(&bmp);

    if (!fault && !scaler_plan(scaler, bmp.width, bmp.height, ORIENTATION_UPRIGHT, error))
        return false;
    if (!fault)
        fault = read_colors(&bmp);
    if (!fault) {
        bool rle = bmp.compression == COMPRESSION_RLE8 || bmp.compression == COMPRESSION_RLE4;

        if (!scaler_start(scaler, (int)bmp.width, (int)bmp.height, error))
            return false;
        bmp.row = xcalloc((size_t)bmp.width, sizeof(*bmp.row));
        fault = rle ? read_rle(&bmp) : read_plain(&bmp);
        free(bmp.row);
    }
    return !fault || image_damaged(error, "BMP", fault);
}
