/* Only the frame header tells baseline from extended sequential, and libjpeg hides which it saw. */
#include "drivers/futaba/jpeg.h"

#include "drivers/futaba/protocol.h"

enum {
    MARKER = 0xFF,
    BASELINE_FRAME = 0xC0,
    LAST_FRAME = 0xCF,
    HUFFMAN_TABLE = 0xC4,
    START_OF_IMAGE = 0xD8,
    START_OF_SCAN = 0xDA,
    FRAME_BYTES = 10, /* up to the count of components */
};

static int word_at(const uint8_t *bytes)
{
    return bytes[0] << 8 | bytes[1];
}

static const uint8_t *find_frame(const uint8_t *data, size_t size)
{
    if (size < 2 || data[0] != MARKER || data[1] != START_OF_IMAGE)
        return NULL;
    for (size_t at = 2; at + FRAME_BYTES <= size && data[at] == MARKER;) {
        int kind = data[at + 1];

        if (kind >= BASELINE_FRAME && kind <= LAST_FRAME && kind != HUFFMAN_TABLE)
            return data + at;
        if (kind == START_OF_SCAN)
            break;
        at += kind == MARKER ? 1 : 2 + (size_t)word_at(data + at + 2);
    }
    return NULL;
}

bool futaba_check_jpeg(const uint8_t *data, size_t size, size_t max_size, struct error *error)
{
    if (size > max_size)
        return error_set(error, ERROR_PARAMS, "data",
                         "data has %zu bytes and the slot holds %zu: asset.put makes it fit", size,
                         max_size);

    const uint8_t *frame = find_frame(data, size);

    if (!frame)
        return error_set(error, ERROR_PARAMS, "data",
                         "data is not a JPEG file: asset.put converts other pictures");

    int height = word_at(frame + 5), width = word_at(frame + 7), components = frame[9];

    if (frame[1] != BASELINE_FRAME || (components != 1 && components != 3))
        return error_set(error, ERROR_PARAMS, "data",
                         "data must be a baseline JPEG in grey or YCbCr: asset.put converts it");
    if (width < 1 || height < 1 || width > FUTABA_WIDTH || height > FUTABA_HEIGHT)
        return error_set(error, ERROR_PARAMS, "data",
                         "data is %dx%d and the screen %dx%d: asset.put scales it", width, height,
                         FUTABA_WIDTH, FUTABA_HEIGHT);
    return true;
}
