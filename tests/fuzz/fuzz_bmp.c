/* The BMP parser, and the scaling behind it. A reserved byte of the file chooses the request. */
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "render/image.h"

#define RESERVED_AT 6
/* Larger pictures only take longer. */
#define MAX_PIXELS (1 << 20)

static bool is_slow(const uint8_t *data, size_t size)
{
    int32_t sides[2] = {0};

    if (size >= 26)
        memcpy(sides, data + 18, sizeof(sides));
    int64_t pixels = llabs((int64_t)sides[0] * sides[1]);

    return pixels > MAX_PIXELS && pixels <= IMAGE_MAX_PIXELS;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < RESERVED_AT + 4 || data[0] != 'B' || is_slow(data, size))
        return 0;
    const uint8_t *choice = data + RESERVED_AT;
    struct image_request request = {
        .w = choice[0],
        .h = choice[1],
        .fit = choice[2] & 3,
        .dither = choice[2] & 4,
        .mono = choice[2] & 8,
        .colors = choice[2] & 16 ? choice[3] % 8 : 0,
        .max_w = 48,
        .max_h = 32,
    };
    struct error error = {0};
    struct picture *picture = image_load(data, size, &request, NULL, &error);

    if (picture ? picture->width > request.max_w || picture->height > request.max_h : !error.code)
        abort();
    picture_unref(picture);
    return 0;
}
