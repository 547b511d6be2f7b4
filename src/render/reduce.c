#include "render/reduce.h"

#include <stdlib.h>
#include <string.h>

#include "base/color.h"
#include "render/palette.h"

/* With a palette, each level of alpha multiplies the colours on the screen. */
#define MAX_ALPHA_LEVELS 8
#define COARSE_ALPHA_STEPS 4

/* Floyd-Steinberg errors are kept in sixteenths. */
#define ERROR_UNIT 16

struct target {
    bool mono;
    struct palette *palette; /* or NULL for all of RGB565 */
};

static uint32_t luma(uint32_t rgb)
{
    return (77 * (rgb >> 16 & 0xFF) + 150 * (rgb >> 8 & 0xFF) + 29 * (rgb & 0xFF)) >> 8;
}

static uint16_t quantize(const struct target *target, uint32_t rgb)
{
    if (target->mono)
        return luma(rgb) >= 128 ? COLOR_WHITE : COLOR_BLACK;
    uint16_t color = (uint16_t)COLOR_RGB(rgb);

    return target->palette ? palette_nearest(target->palette, color) : color;
}

/* `here` and `below` point at a pixel's three errors in its row and the next. */
static uint16_t diffuse(const struct target *target, uint32_t rgb, int *here, int *below,
                        ptrdiff_t ahead)
{
    uint32_t wanted = 0;

    if (target->mono)
        rgb = luma(rgb) * 0x010101;
    for (int c = 0; c < 3; c++) {
        int value = (int)(rgb >> 8 * c & 0xFF) + here[c] / ERROR_UNIT;

        wanted |= (uint32_t)CLAMP(value, 0, 255) << 8 * c;
    }
    uint16_t color = quantize(target, wanted);

    for (int c = 0; c < 3; c++) {
        int error = (int)(wanted >> 8 * c & 0xFF) - (int)(color_to_rgb(color) >> 8 * c & 0xFF);

        here[c + ahead] += 7 * error;
        below[c - ahead] += 3 * error;
        below[c] += 5 * error;
        below[c + ahead] += error;
    }
    return color;
}

/* Rows run in alternate directions, which avoids diagonal streaks. */
static void dither(const struct target *target, const uint32_t *pixels, struct picture *picture)
{
    size_t stride = ((size_t)picture->width + 2) * 3;
    int *errors = xcalloc(2 * stride, sizeof(*errors));

    for (int y = 0; y < picture->height; y++) {
        int *here = errors + y % 2 * stride, *below = errors + (y + 1) % 2 * stride;

        memset(below, 0, stride * sizeof(*below));
        for (int i = 0; i < picture->width; i++) {
            ptrdiff_t x = y % 2 ? picture->width - 1 - i : i;
            ptrdiff_t at = (ptrdiff_t)y * picture->width + x;

            if (!picture->alpha || picture->alpha[at])
                picture->pixels[at] = diffuse(target, pixels[at], here + (x + 1) * 3,
                                              below + (x + 1) * 3, y % 2 ? -3 : 3);
        }
    }
    free(errors);
}

/* Fills in what each alpha becomes, and tells whether any pixel is then less than opaque. */
static bool map_alpha(const uint32_t *pixels, size_t count, const struct image_request *request,
                      uint8_t map[256])
{
    bool used[256] = {0}, translucent = false;
    int levels = 0, steps = 255;

    for (size_t i = 0; i < count; i++)
        used[pixels[i] >> 24] = true;
    for (int alpha = 0; alpha < 256; alpha++)
        levels += used[alpha];
    if (request->mono)
        steps = 1;
    else if (request->colors && levels > MAX_ALPHA_LEVELS)
        steps = COARSE_ALPHA_STEPS;
    for (int alpha = 0; alpha < 256; alpha++) {
        map[alpha] = (uint8_t)((alpha * steps + 127) / 255 * 255 / steps);
        translucent |= used[alpha] && map[alpha] != 255;
    }
    return translucent;
}

struct picture *reduce(const uint32_t *pixels, int width, int height,
                       const struct image_request *request)
{
    size_t count = (size_t)width * (size_t)height;
    uint8_t alphas[256];
    struct picture *picture =
        picture_create(width, height, map_alpha(pixels, count, request, alphas));
    struct target target = {.mono = request->mono};

    if (!picture)
        return NULL;
    for (size_t i = 0; picture->alpha && i < count; i++)
        picture->alpha[i] = alphas[pixels[i] >> 24];
    if (request->colors && !request->mono)
        target.palette = palette_create(pixels, count, request->colors);

    if (request->dither && !(target.palette && palette_is_exact(target.palette)))
        dither(&target, pixels, picture);
    else
        for (size_t i = 0; i < count; i++)
            picture->pixels[i] = quantize(&target, pixels[i]);
    palette_destroy(target.palette);
    return picture;
}
