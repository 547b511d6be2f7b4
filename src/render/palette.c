/* The box of colours with the most error is cut in two until there are enough, then refined. */
#include "render/palette.h"

#include <stdlib.h>

#include "base/color.h"
#include "render/image.h"

#define RGB565_COLORS 65536
#define REFINEMENTS 3

/* How much the eye minds an error in red, green and blue. */
static const int emphasis[3] = {3, 4, 2};

struct shade {
    uint32_t uses;
    uint16_t color;
};

struct tally {
    double uses, sums[3], squares[3];
    struct shade commonest;
};

struct box {
    struct shade *shades;
    size_t count;
    struct tally tally;
};

struct palette {
    uint16_t colors[IMAGE_MAX_COLORS];
    int count;
    bool exact;
    uint16_t nearest[RGB565_COLORS]; /* an index plus 1, or 0 until it is asked for */
};

static int channel(uint16_t color, int index)
{
    return (int)(color_to_rgb(color) >> (16 - 8 * index) & 0xFF);
}

static void tally_add(struct tally *tally, struct shade shade)
{
    tally->uses += shade.uses;
    for (int c = 0; c < 3; c++) {
        double value = channel(shade.color, c);

        tally->sums[c] += shade.uses * value;
        tally->squares[c] += shade.uses * value * value;
    }
    if (shade.uses > tally->commonest.uses)
        tally->commonest = shade;
}

static double tally_error(const struct tally *tally, int c)
{
    return emphasis[c] * (tally->squares[c] - tally->sums[c] * tally->sums[c] / tally->uses);
}

/* A flat area keeps its exact colour, so that it still matches what is drawn around it. */
static uint16_t tally_color(const struct tally *tally)
{
    uint32_t rgb = 0;

    if (2.0 * tally->commonest.uses > tally->uses)
        return tally->commonest.color;
    for (int c = 0; c < 3; c++)
        rgb = rgb << 8 | (uint32_t)(tally->sums[c] / tally->uses + 0.5);
    return (uint16_t)COLOR_RGB(rgb);
}

static struct box box_of(struct shade *shades, size_t count)
{
    struct box box = {shades, count};

    for (size_t i = 0; i < count; i++)
        tally_add(&box.tally, shades[i]);
    return box;
}

/* Cuts the worst box at its mean. There must be more shades than boxes. */
static void split(struct box *boxes, int count)
{
    struct box *worst = boxes;
    double most = -1;
    int c = 0;

    for (int i = 0; i < count * 3; i++) {
        if (boxes[i / 3].count > 1 && tally_error(&boxes[i / 3].tally, i % 3) > most) {
            worst = &boxes[i / 3];
            c = i % 3;
            most = tally_error(&worst->tally, c);
        }
    }
    struct shade *shades = worst->shades;
    double mean = worst->tally.sums[c] / worst->tally.uses;
    size_t below = 0;

    for (size_t i = 0; i < worst->count; i++) {
        struct shade shade = shades[i];

        if (channel(shade.color, c) < mean) {
            shades[i] = shades[below];
            shades[below++] = shade;
        }
    }
    boxes[count] = box_of(shades + below, worst->count - below);
    *worst = box_of(shades, below);
}

static int find_nearest(const struct palette *palette, uint16_t color)
{
    int best = 0, least = INT32_MAX;

    for (int i = 0; i < palette->count; i++) {
        int distance = 0;

        for (int c = 0; c < 3; c++) {
            int difference = channel(color, c) - channel(palette->colors[i], c);

            distance += emphasis[c] * difference * difference;
        }
        if (distance < least) {
            least = distance;
            best = i;
        }
    }
    return best;
}

/* Moves each colour to the middle of the shades that are nearest to it. */
static void refine(struct palette *palette, const struct shade *shades, size_t count)
{
    struct tally *tallies = xcalloc((size_t)palette->count, sizeof(*tallies));

    for (size_t i = 0; i < count; i++)
        tally_add(&tallies[find_nearest(palette, shades[i].color)], shades[i]);
    for (int i = 0; i < palette->count; i++)
        if (tallies[i].uses > 0)
            palette->colors[i] = tally_color(&tallies[i]);
    free(tallies);
}

static void choose_colors(struct palette *palette, struct shade *shades, size_t count)
{
    struct box *boxes = xcalloc((size_t)palette->count, sizeof(*boxes));

    boxes[0] = box_of(shades, count);
    for (int i = 1; i < palette->count; i++)
        split(boxes, i);
    for (int i = 0; i < palette->count; i++)
        palette->colors[i] = tally_color(&boxes[i].tally);
    free(boxes);
    for (int i = 0; i < REFINEMENTS && !palette->exact; i++)
        refine(palette, shades, count);
}

struct palette *palette_create(const uint32_t *pixels, size_t count, int colors)
{
    struct palette *palette = xcalloc(1, sizeof(*palette));
    struct shade *shades = xcalloc(RGB565_COLORS, sizeof(*shades));
    size_t distinct = 0;

    for (size_t i = 0; i < count; i++)
        shades[COLOR_RGB(pixels[i])].uses += pixels[i] >> 24 != 0;
    for (size_t color = 0; color < RGB565_COLORS; color++)
        if (shades[color].uses)
            shades[distinct++] = (struct shade){shades[color].uses, (uint16_t)color};
    palette->count = MIN(CLAMP(colors, 1, IMAGE_MAX_COLORS), (int)distinct);
    palette->exact = (size_t)palette->count == distinct;
    if (distinct)
        choose_colors(palette, shades, distinct);
    free(shades);
    return palette;
}

void palette_destroy(struct palette *palette)
{
    free(palette);
}

bool palette_is_exact(const struct palette *palette)
{
    return palette->exact;
}

uint16_t palette_nearest(struct palette *palette, uint16_t color)
{
    if (!palette->nearest[color])
        palette->nearest[color] = (uint16_t)(find_nearest(palette, color) + 1);
    return palette->colors[palette->nearest[color] - 1];
}
