/*
 * Shrinking averages the exact area that each pixel of the result covers, row by row. Enlarging
 * follows, from the few source pixels that were kept, and is left to pixman.
 */
#include "render/scaler.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "render/enlarge.h"
#include "render/reduce.h"

#define CHANNELS 4

/* One direction of the picture as it is to be seen. */
struct axis {
    int source;     /* pixels that the decoder gives */
    bool reversed;  /* the file stores them from the far end */
    int64_t scaled; /* the length of the whole picture at the result's scale */
    int64_t start;  /* the part of that which is kept */
    int length;
    int shrunk;       /* the lesser of `source` and `scaled` */
    int first, count; /* the part of that which is needed */
};

/* A row of the shrunk picture that still waits for source rows. */
struct pending_row {
    float *sums;
    uint64_t weight;
};

struct scaler {
    const struct image_request *request;
    struct axis x, y;
    struct axis *along, *across; /* `x` and `y`, by how they run to the file's rows */
    struct point offset;
    uint32_t *pixels; /* x.count by y.count */
    uint32_t *row_sums;
    struct pending_row *pending; /* NULL if nothing shrinks */
    bool out_of_memory;
};

bool image_no_memory(struct error *error)
{
    return error_set(error, ERROR_LIMIT, "image_memory",
                     "there is not enough memory for this picture; send a smaller one");
}

struct scaler *scaler_create(const struct image_request *request)
{
    struct scaler *scaler = xcalloc(1, sizeof(*scaler));

    scaler->request = request;
    return scaler;
}

void scaler_destroy(struct scaler *scaler)
{
    for (int i = 0; scaler->pending && i < scaler->across->count; i++)
        free(scaler->pending[i].sums);
    free(scaler->pending);
    free(scaler->row_sums);
    free(scaler->pixels);
    free(scaler);
}

bool scaler_check_size(int64_t width, int64_t height, struct error *error)
{
    if (width <= 0 || height <= 0)
        return error_set(error, ERROR_PARAMS, "data",
                         "the picture is damaged: its header gives it no size; save it again");
    if (width > IMAGE_MAX_PIXELS / height)
        return error_set(error, ERROR_LIMIT, "image_pixels",
                         "the picture is %" PRId64 "x%" PRId64 ", over the limit image_pixels of "
                         "%d megapixels; scale it down first",
                         width, height, IMAGE_MAX_PIXELS / 1000000);
    if (MAX(width, height) > IMAGE_MAX_SIDE)
        return error_set(error, ERROR_LIMIT, "image_side",
                         "the picture is %" PRId64 "x%" PRId64 ", over the limit image_side of %d "
                         "pixels; scale it down first",
                         width, height, IMAGE_MAX_SIDE);
    return true;
}

static int64_t in_proportion(int64_t length, int64_t to, int64_t from)
{
    return MAX((length * to + from / 2) / from, 1);
}

static void choose_scale(struct axis *x, struct axis *y, const struct image_request *request)
{
    int64_t w = request->w, h = request->h;
    enum fit fit = request->fit;

    if (request->shrink && !w && !h && fit != FIT_NONE &&
        (x->source > request->max_w || y->source > request->max_h)) {
        w = request->max_w;
        h = request->max_h;
        fit = FIT_CONTAIN;
    }
    if (fit == FIT_NONE || (!w && !h)) {
        w = x->source;
        h = y->source;
    } else if (!w || !h || fit != FIT_STRETCH) {
        bool wider_than_box = h * x->source > w * y->source;

        if (!h || (w && wider_than_box == (fit == FIT_CONTAIN)))
            h = in_proportion(y->source, w, x->source);
        else
            w = in_proportion(x->source, h, y->source);
    }
    x->scaled = w;
    y->scaled = h;
}

/* Decides which part is kept, and gives its place in the box. */
static int crop(struct axis *axis, int box, int most, bool centered)
{
    int64_t room = box ? box : axis->scaled, spare = centered ? room - axis->scaled : 0;

    axis->start = MAX(-spare, 0) / 2;
    axis->length = (int)MIN(MIN(room, axis->scaled), most > 0 ? most : INT32_MAX);
    return (int)(MAX(spare, 0) / 2);
}

bool scaler_plan(struct scaler *scaler, int64_t width, int64_t height, int orientation,
                 struct error *error)
{
    const struct image_request *request = scaler->request;
    struct axis *x = &scaler->x, *y = &scaler->y;
    bool transposed = orientation >= 5 && orientation <= 8;

    if (!scaler_check_size(width, height, error))
        return false;
    scaler->along = transposed ? y : x;
    scaler->across = transposed ? x : y;
    scaler->along->source = (int)width;
    scaler->across->source = (int)height;
    x->reversed = orientation == 2 || orientation == 3 || orientation == 6 || orientation == 7;
    y->reversed = orientation == 3 || orientation == 4 || orientation == 7 || orientation == 8;

    choose_scale(x, y, request);
    scaler->offset.x = crop(x, request->w, request->max_w, request->fit != FIT_NONE);
    scaler->offset.y = crop(y, request->h, request->max_h, request->fit != FIT_NONE);
    if ((int64_t)x->length * y->length > IMAGE_MAX_RESULT_PIXELS ||
        MAX(x->length, y->length) > IMAGE_MAX_RESULT_SIDE)
        return error_set(error, ERROR_LIMIT, "picture_pixels",
                         "the picture would be drawn at %dx%d, over the limit picture_pixels of "
                         "%d, or %d on a side; give a smaller \"w\" and \"h\"",
                         x->length, y->length, IMAGE_MAX_RESULT_PIXELS, IMAGE_MAX_RESULT_SIDE);
    return true;
}

int scaler_slack(const struct scaler *scaler)
{
    int64_t times = MIN(scaler->x.source / scaler->x.scaled, scaler->y.source / scaler->y.scaled);

    return (int)MAX(times / 2, 1);
}

static void find_needed(struct axis *axis)
{
    axis->shrunk = (int)MIN(axis->source, axis->scaled);
    if (axis->shrunk == axis->scaled) {
        axis->first = (int)axis->start;
        axis->count = axis->length;
        return;
    }
    /* Interpolation looks at a neighbour on each side. */
    int64_t end = (axis->start + axis->length) * axis->source / axis->scaled + 2;

    axis->first = (int)MAX(axis->start * axis->source / axis->scaled - 1, 0);
    axis->count = (int)MIN(end, axis->source) - axis->first;
}

bool scaler_start(struct scaler *scaler, int width, int height, struct error *error)
{
    struct axis *along = scaler->along, *across = scaler->across;

    along->source = width;
    across->source = height;
    find_needed(along);
    find_needed(across);
    scaler->pixels = calloc((size_t)along->count * (size_t)across->count, sizeof(uint32_t));
    if (!scaler->pixels)
        return image_no_memory(error);
    if (along->shrunk < width || across->shrunk < height) {
        scaler->row_sums = xcalloc((size_t)along->count * CHANNELS, sizeof(uint32_t));
        scaler->pending = xcalloc((size_t)across->count, sizeof(*scaler->pending));
    }
    return true;
}

/* Where a source pixel falls: `weight` of it in kept pixel `index`, and `rest` in the next. */
struct share {
    int index;
    uint32_t weight, rest;
};

/* The weights in one shrunk pixel add up to `axis->source`. */
static struct share share_of(const struct axis *axis, int stored)
{
    uint32_t source = (uint32_t)axis->source, shrunk = (uint32_t)axis->shrunk;
    uint32_t begin = (uint32_t)(axis->reversed ? axis->source - 1 - stored : stored) * shrunk;
    uint32_t weight = MIN(source - begin % source, shrunk);

    return (struct share){(int)(begin / source) - axis->first, weight, shrunk - weight};
}

static bool is_kept(const struct axis *axis, int index)
{
    return index >= 0 && index < axis->count;
}

static uint32_t *pixel_at(const struct scaler *scaler, int along, int across)
{
    bool upright = scaler->along == &scaler->x;

    return scaler->pixels + (ptrdiff_t)(upright ? across : along) * scaler->x.count +
           (upright ? along : across);
}

/* Colours are weighted by their alpha. The sums fit: 255 * 255 * IMAGE_MAX_SIDE is below 2^32. */
static void add_pixel(struct scaler *scaler, int index, uint32_t weight, uint32_t pixel)
{
    if (!weight || !is_kept(scaler->along, index))
        return;
    uint32_t *sums = scaler->row_sums + (ptrdiff_t)index * CHANNELS;

    weight *= pixel >> 24;
    sums[0] += weight;
    sums[1] += weight * (pixel >> 16 & 0xFF);
    sums[2] += weight * (pixel >> 8 & 0xFF);
    sums[3] += weight * (pixel & 0xFF);
}

static uint32_t average(float sum, float weight)
{
    return (uint32_t)MIN(sum / weight + 0.5F, 255);
}

static void add_row(struct scaler *scaler, int index, uint32_t weight, int pixel_count)
{
    if (!weight || !is_kept(scaler->across, index))
        return;
    struct pending_row *row = &scaler->pending[index];
    size_t count = (size_t)scaler->along->count * CHANNELS;
    uint64_t whole = (uint64_t)scaler->x.source * (uint64_t)scaler->y.source;

    if (!row->sums && !(row->sums = calloc(count, sizeof(float)))) {
        scaler->out_of_memory = true;
        return;
    }
    for (size_t i = 0; i < count; i++)
        row->sums[i] += (float)scaler->row_sums[i] * (float)weight;
    row->weight += (uint64_t)weight * (uint64_t)pixel_count;
    if (row->weight < whole)
        return;

    for (int i = 0; i < scaler->along->count; i++) {
        const float *sums = row->sums + (ptrdiff_t)i * CHANNELS;

        if (sums[0] > 0)
            *pixel_at(scaler, i, index) =
                ARGB(average(sums[0], (float)whole), average(sums[1], sums[0]),
                     average(sums[2], sums[0]), average(sums[3], sums[0]));
    }
    free(row->sums);
    row->sums = NULL;
}

void scaler_put(struct scaler *scaler, int y, int x, int stride, const uint32_t *pixels)
{
    const struct axis *along = scaler->along;
    struct share row = share_of(scaler->across, y);
    int count = 0;

    if (!is_kept(scaler->across, row.index) && !(row.rest && row.index == -1))
        return;
    if (!scaler->pending) {
        for (; x < along->source; x += stride, pixels++) {
            int index = (along->reversed ? along->source - 1 - x : x) - along->first;

            if (is_kept(along, index))
                *pixel_at(scaler, index, row.index) = *pixels;
        }
        return;
    }
    memset(scaler->row_sums, 0, (size_t)along->count * CHANNELS * sizeof(uint32_t));
    for (; x < along->source; x += stride, count++) {
        struct share column = share_of(along, x);

        add_pixel(scaler, column.index, column.weight, pixels[count]);
        add_pixel(scaler, column.index + 1, column.rest, pixels[count]);
    }
    add_row(scaler, row.index, row.weight, count);
    add_row(scaler, row.index + 1, row.rest, count);
}

static struct stretch stretch_of(const struct axis *axis)
{
    double step = axis->shrunk / (double)axis->scaled;

    return (struct stretch){axis->count, axis->length, (double)axis->start * step - axis->first,
                            step, axis->scaled % axis->shrunk == 0};
}

struct picture *scaler_finish(struct scaler *scaler, struct point *offset, struct error *error)
{
    const struct axis *x = &scaler->x, *y = &scaler->y;
    struct picture *picture = NULL;

    if (!scaler->out_of_memory && (x->shrunk < x->scaled || y->shrunk < y->scaled)) {
        uint32_t *large = enlarge(scaler->pixels, stretch_of(x), stretch_of(y));

        free(scaler->pixels);
        scaler->pixels = large;
    }
    if (!scaler->out_of_memory && scaler->pixels)
        picture = reduce(scaler->pixels, x->length, y->length, scaler->request);
    if (!picture)
        image_no_memory(error);
    else if (offset)
        *offset = scaler->offset;
    return picture;
}
