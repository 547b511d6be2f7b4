/*
 * Mends pixels with fills and one-bit patterns, one colour at a time.
 *
 * Colours go from the widest spread to the narrowest, and each may spill over pixels that a later
 * one will set. So a frame with an inside and a label is three steps, not a mosaic.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "paint/work.h"

/* Neighbouring wrong pixels in one row that want the same value. */
struct run {
    uint32_t value;
    int x, y, length;
};

struct layer {
    uint32_t value;
    const struct run *runs; /* in reading order */
    size_t count;
    struct rect extent;
};

static bool is_own(const struct work *work, const struct layer *layer, int x, int y)
{
    return work->states[work_index(work, x, y)] == PIXEL_WRONG &&
           *work_wanted(work, x, y) == layer->value;
}

static bool may_take(const struct work *work, uint32_t value, int x, int y)
{
    uint8_t state = work->states[work_index(work, x, y)];

    return state == PIXEL_RIGHT ? *work_wanted(work, x, y) == value : state != PIXEL_LOCKED;
}

static void set_runs(struct work *work, const struct layer *layer, enum pixel_state state)
{
    for (const struct run *run = layer->runs; run < layer->runs + layer->count; run++)
        memset(&work->states[work_index(work, run->x, run->y)], (int)state, (size_t)run->length);
}

/* Marks the layer's pixels in `rect` as taken, and returns the rectangle around them. */
static struct rect take(struct work *work, const struct layer *layer, struct rect rect)
{
    struct rect extent = {0};

    for (int y = rect.y; y < rect.y + rect.h; y++) {
        uint8_t *states = &work->states[work_index(work, rect.x, y)];
        const uint32_t *want = work_wanted(work, rect.x, y);
        int first = rect.w, last = -1;

        for (int x = 0; x < rect.w; x++) {
            if (states[x] == PIXEL_WRONG && want[x] == layer->value) {
                states[x] = PIXEL_TAKEN;
                first = MIN(first, x);
                last = x;
            }
        }
        extent = rect_union(extent, (struct rect){rect.x + first, y, last - first + 1, 1});
    }
    return extent;
}

/* Of the rectangles that have `seed` in their top row, the one with the most pixels to mend. */
static struct rect grow(const struct work *work, const struct layer *layer, struct point seed,
                        int *columns)
{
    struct rect limit = layer->extent, best = {0};
    int left = limit.x, right = limit.x + limit.w - 1, gain = 0, best_gain = 0;

    for (int y = seed.y; y < limit.y + limit.h && may_take(work, layer->value, seed.x, y); y++) {
        int from = seed.x, to = seed.x;

        while (from > left && may_take(work, layer->value, from - 1, y))
            from--;
        while (to < right && may_take(work, layer->value, to + 1, y))
            to++;
        if (y == seed.y) {
            left = from;
            right = to;
            memset(&columns[from - limit.x], 0, (size_t)(to - from + 1) * sizeof(*columns));
        }
        for (; left < from; left++)
            gain -= columns[left - limit.x];
        for (; right > to; right--)
            gain -= columns[right - limit.x];
        for (int x = left; x <= right; x++) {
            bool own = is_own(work, layer, x, y);

            columns[x - limit.x] += own;
            gain += own;
        }
        if (gain > best_gain) {
            best_gain = gain;
            best = (struct rect){left, seed.y, right - left + 1, y - seed.y + 1};
        }
    }
    return best;
}

static void plan_fills(struct work *work, const struct layer *layer, struct plan *plan)
{
    int *columns = xreallocarray(NULL, (size_t)layer->extent.w, sizeof(*columns));
    struct op op = {.kind = value_is_color(layer->value) ? OP_FILL : OP_REVEAL,
                    .color = (uint16_t)layer->value};

    for (const struct run *run = layer->runs; run < layer->runs + layer->count; run++) {
        const uint8_t *states = &work->states[work_index(work, run->x, run->y)], *next;

        while ((next = memchr(states, PIXEL_WRONG, (size_t)run->length))) {
            struct point seed = {run->x + (int)(next - states), run->y};

            op.rect = take(work, layer, grow(work, layer, seed, columns));
            plan_add(plan, work->device, op);
        }
    }
    free(columns);
    set_runs(work, layer, PIXEL_WRONG);
}

/* Patterns are planned in bands of rows as high as the panel's, from the layer's top. */

static int band_height(const struct work *work)
{
    return work->device->caps.pattern.max_height;
}

static size_t band_of(const struct work *work, const struct layer *layer, int y)
{
    return (size_t)((y - layer->extent.y) / band_height(work));
}

enum column {
    COLUMN_EMPTY,
    COLUMN_NEEDED,
    COLUMN_BLOCKED,    /* a pattern would spoil it */
    COLUMN_IMPOSSIBLE, /* both */
};

static enum column judge_column(const struct work *work, const struct layer *layer, int x,
                                struct rect band)
{
    bool reveals = work->device->caps.pattern.reveals, needed = false, blocked = false;

    for (int y = band.y; y < band.y + band.h; y++) {
        needed |= is_own(work, layer, x, y);
        blocked |=
            reveals && !may_take(work, layer->value, x, y) && !may_take(work, work->backdrop, x, y);
    }
    return (needed ? COLUMN_NEEDED : 0) | (blocked ? COLUMN_BLOCKED : 0);
}

static void add_pattern(const struct work *work, const struct layer *layer, struct rect rect,
                        struct plan *plan)
{
    if (rect_empty(rect))
        return;
    uint8_t *bits = xreallocarray(NULL, (size_t)rect_area(rect), 1), *bit = bits;

    for (int y = rect.y; y < rect.y + rect.h; y++) {
        for (int x = rect.x; x < rect.x + rect.w; x++)
            *bit++ = *work_wanted(work, x, y) == layer->value &&
                     work->states[work_index(work, x, y)] != PIXEL_LOCKED;
    }
    plan_add(plan, work->device,
             (struct op){
                 .kind = OP_PATTERN, .rect = rect, .color = (uint16_t)layer->value, .data = bits});
}

static bool plan_band(const struct work *work, const struct layer *layer, struct rect band,
                      struct plan *plan)
{
    const struct device *device = work->device;
    size_t fresh = device_cost(device, OP_PATTERN, (struct rect){0, 0, 1, band.h});
    struct rect piece = {0};

    for (int x = band.x; x < band.x + band.w; x++) {
        enum column column = judge_column(work, layer, x, band);
        struct rect strip = {x, band.y, 1, band.h}, longer = rect_union(piece, strip);

        if (column == COLUMN_IMPOSSIBLE)
            return false;
        if (column == COLUMN_EMPTY)
            continue;
        bool joins =
            column == COLUMN_NEEDED && longer.w <= device->caps.pattern.max_width &&
            (longer.w == piece.w + 1 || device_cost(device, OP_PATTERN, longer) <=
                                            device_cost(device, OP_PATTERN, piece) + fresh);
        if (!joins)
            add_pattern(work, layer, piece, plan);
        piece = joins ? longer : column == COLUMN_NEEDED ? strip : (struct rect){0};
    }
    add_pattern(work, layer, piece, plan);
    return true;
}

/*
 * Draws the layer's wrong pixels as patterns, and notes in `costs`, if given, what each band took.
 * False if a band cannot be drawn so.
 */
static bool plan_patterns(const struct work *work, const struct layer *layer, struct plan *plan,
                          double *costs)
{
    const struct run *run = layer->runs, *end = run + layer->count;
    bool possible = true;

    while (run < end) {
        size_t index = band_of(work, layer, run->y), before = plan->cost;
        struct rect band = {0};

        for (; run < end && band_of(work, layer, run->y) == index; run++)
            band = rect_union(band, (struct rect){run->x, run->y, run->length, 1});

        bool done = plan_band(work, layer, band, plan);
        if (costs)
            costs[index] = done ? (double)(plan->cost - before) : INFINITY;
        possible &= done;
    }
    return possible;
}

/* Keeps the fills that reach into a band where fills are cheaper, and leaves the rest to patterns.
 */
static bool plan_mixture(struct work *work, const struct layer *layer, const struct plan *fills,
                         double *margins, struct plan *plan)
{
    for (const struct step *step = fills->steps; step < fills->steps + fills->count; step++) {
        struct rect rect = step->op.rect;

        for (int y = rect.y; y < rect.y + rect.h; y++)
            margins[band_of(work, layer, y)] -= (double)step->cost / rect.h;
    }
    for (const struct step *step = fills->steps; step < fills->steps + fills->count; step++) {
        struct rect rect = step->op.rect;
        bool keep = false;

        for (int y = rect.y; y < rect.y + rect.h; y++)
            keep |= margins[band_of(work, layer, y)] >= 0;
        if (keep) {
            take(work, layer, rect);
            plan_add(plan, work->device, step->op);
        }
    }
    return plan_patterns(work, layer, plan, NULL);
}

static void try_patterns(struct work *work, const struct layer *layer, struct plan *best)
{
    double *costs = xcalloc((size_t)layer->extent.h, sizeof(*costs));
    struct plan patterns = {0}, mixture = {0};
    /* Choosing the colour takes about as much as a short pattern. */
    size_t setup = device_cost(work->device, OP_PATTERN, (struct rect){0, 0, 1, 1});

    bool all = plan_patterns(work, layer, &patterns, costs);
    bool mixed = plan_mixture(work, layer, best, costs, &mixture);

    if (mixed && (!all || mixture.cost < patterns.cost)) {
        plan_clear(&patterns);
        patterns = mixture;
    } else {
        plan_clear(&mixture);
    }
    if ((all || mixed) && patterns.cost + setup < best->cost)
        plan_keep_cheaper(best, &patterns);
    plan_clear(&patterns);
    free(costs);
}

static void plan_layer(struct work *work, const struct layer *layer, struct plan *plan)
{
    const struct device *device = work->device;
    bool patterns = device_has(device, OP_PATTERN) && value_is_color(layer->value) &&
                    !(device->caps.pattern.reveals && work->backdrop == VALUE_UNKNOWN);
    struct plan own = {0};

    if (patterns && !device_has(device, OP_FILL)) {
        plan_patterns(work, layer, &own, NULL);
    } else {
        plan_fills(work, layer, &own);
        if (patterns && own.count > 1)
            try_patterns(work, layer, &own);
    }
    set_runs(work, layer, PIXEL_RIGHT);
    plan_append(plan, &own);
}

static int by_value_then_place(const void *a, const void *b)
{
    const struct run *first = a, *second = b;

    if (first->value != second->value)
        return first->value < second->value ? -1 : 1;
    return first->y != second->y ? first->y - second->y : first->x - second->x;
}

static int by_spread(const void *a, const void *b)
{
    const struct layer *first = a, *second = b;
    int64_t more = rect_area(second->extent) - rect_area(first->extent);

    if (more != 0)
        return more < 0 ? -1 : 1;
    return first->value < second->value ? -1 : 1;
}

static struct run *find_runs(const struct work *work, size_t *count)
{
    struct rect area = work->area;
    struct run *runs = NULL;
    size_t capacity = 0;

    *count = 0;
    for (int y = area.y; y < area.y + area.h; y++) {
        const uint8_t *states = &work->states[work_index(work, area.x, y)], *next;
        const uint32_t *want = work_wanted(work, area.x, y);

        for (int x = 0; (next = memchr(states + x, PIXEL_WRONG, (size_t)(area.w - x)));) {
            int start = (int)(next - states);

            for (x = start; x < area.w && states[x] == PIXEL_WRONG && want[x] == want[start];)
                x++;
            runs = array_reserve(runs, *count, &capacity, sizeof(*runs));
            runs[(*count)++] = (struct run){want[start], area.x + start, y, x - start};
        }
    }
    return runs;
}

void plan_cover(struct work *work, struct plan *plan)
{
    size_t run_count, count = 0, capacity = 0;
    struct run *runs = find_runs(work, &run_count);
    struct layer *layers = NULL;

    if (!runs)
        return;
    qsort(runs, run_count, sizeof(*runs), by_value_then_place);
    for (const struct run *run = runs; run < runs + run_count; run++) {
        if (count == 0 || layers[count - 1].value != run->value) {
            layers = array_reserve(layers, count, &capacity, sizeof(*layers));
            layers[count++] = (struct layer){.value = run->value, .runs = run};
        }
        struct layer *layer = &layers[count - 1];

        layer->count++;
        layer->extent = rect_union(layer->extent, (struct rect){run->x, run->y, run->length, 1});
    }
    qsort(layers, count, sizeof(*layers), by_spread);
    for (size_t i = 0; i < count; i++)
        plan_layer(work, &layers[i], plan);
    free(layers);
    free(runs);
}
