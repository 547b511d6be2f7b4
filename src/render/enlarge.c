#include "render/enlarge.h"

#include <pixman.h>
#include <stdlib.h>

/* A picture with no more colours than this is taken for an icon or a diagram. */
#define ARTWORK_COLORS 32

static bool is_artwork(const uint32_t *pixels, size_t count)
{
    uint32_t seen[ARTWORK_COLORS];
    size_t colors = 0;

    for (size_t i = 0; i < count; i++) {
        size_t at = 0;

        while (at < colors && seen[at] != pixels[i])
            at++;
        if (at == ARTWORK_COLORS)
            return false;
        if (at == colors)
            seen[colors++] = pixels[i];
    }
    return true;
}

/* Interpolating without this would let the colour of transparent pixels bleed into edges. */
static void premultiply(uint32_t *pixels, size_t count, bool undo)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t alpha = pixels[i] >> 24, result = alpha << 24;
        uint32_t times = undo ? 255 : alpha, over = undo ? alpha : 255;

        if (alpha == 255)
            continue;
        for (int shift = 0; shift < 24 && alpha; shift += 8)
            result |= MIN(((pixels[i] >> shift & 0xFF) * times + over / 2) / over, 255) << shift;
        pixels[i] = result;
    }
}

static pixman_fixed_t to_fixed(double value)
{
    return (pixman_fixed_t)(value * pixman_fixed_1 + 0.5);
}

uint32_t *enlarge(uint32_t *pixels, struct stretch x, struct stretch y)
{
    size_t given = (size_t)x.from * (size_t)y.from, wanted = (size_t)x.to * (size_t)y.to;
    /* Artwork stays sharp, and gains no new colours for the wire to carry. */
    bool sharp = x.whole && y.whole && is_artwork(pixels, given);
    pixman_transform_t transform = {{
        {to_fixed(x.step), 0, to_fixed(x.origin)},
        {0, to_fixed(y.step), to_fixed(y.origin)},
        {0, 0, pixman_fixed_1},
    }};
    uint32_t *large = calloc(wanted, sizeof(*large));

    if (!large)
        return NULL;
    if (!sharp)
        premultiply(pixels, given, false);
    pixman_image_t *from =
        pixman_image_create_bits(PIXMAN_a8r8g8b8, x.from, y.from, pixels, x.from * 4);
    pixman_image_t *to = pixman_image_create_bits(PIXMAN_a8r8g8b8, x.to, y.to, large, x.to * 4);

    if (from && to && pixman_image_set_transform(from, &transform) &&
        pixman_image_set_filter(from, sharp ? PIXMAN_FILTER_NEAREST : PIXMAN_FILTER_BILINEAR, NULL,
                                0)) {
        pixman_image_set_repeat(from, PIXMAN_REPEAT_PAD);
        pixman_image_composite32(PIXMAN_OP_SRC, from, NULL, to, 0, 0, 0, 0, 0, 0, x.to, y.to);
        if (!sharp)
            premultiply(large, wanted, true);
    } else {
        free(large);
        large = NULL;
    }
    if (from)
        pixman_image_unref(from);
    if (to)
        pixman_image_unref(to);
    return large;
}
