/* Draws a busy row once, and doubles it by block copy over the equal rows below it. */
#include <string.h>

#include "paint/work.h"

static bool copyable(const struct work *work, struct rect row)
{
    return sheet_tags_below(work->want, row, TAG_FIRST_MARK);
}

/* How many rows from `row` on, above `bottom`, are equal to it. */
static int equal_rows(const struct work *work, struct rect row, int bottom)
{
    int count = 1;

    if (!copyable(work, row))
        return 1;
    while (row.y + count < bottom && copyable(work, rect_move(row, 0, count)) &&
           memcmp(work_wanted(work, row.x, row.y), work_wanted(work, row.x, row.y + count),
                  (size_t)row.w * sizeof(uint32_t)) == 0)
        count++;
    return count;
}

/* By a rough count: the row's stretches as tall fills or as patterns, against the copies. */
static bool worth_copying(const struct work *work, struct rect row, int count)
{
    const struct device *device = work->device;
    const uint32_t *want = work_wanted(work, row.x, row.y);
    const uint8_t *states = &work->states[work_index(work, row.x, row.y)];
    size_t edges = 0, copies = 0;

    for (int x = 0; x < row.w; x++) {
        if (!value_is_color(want[x]))
            return false;
        edges += x > 0 && want[x] != want[x - 1] &&
                 (states[x] == PIXEL_WRONG || states[x - 1] == PIXEL_WRONG);
    }
    for (int done = 1; done < count; done *= 2)
        copies += device_cost(device, OP_COPY, row);

    size_t fills = edges / 2 * device_cost(device, OP_FILL, row);
    size_t pattern = device_has(device, OP_PATTERN) ? device_cost(device, OP_PATTERN, row) : fills;
    return MIN(fills, pattern) + copies < MIN(fills, pattern * (size_t)count);
}

void plan_repeats(struct work *work, struct plan *plan)
{
    struct rect extent = work_wrong_extent(work, work->area);
    int bottom = extent.y + extent.h;

    for (int y = extent.y, count; y < bottom; y += count) {
        struct rect row = {extent.x, y, extent.w, 1};

        count = equal_rows(work, row, bottom);
        if (count == 1 || !worth_copying(work, row, count))
            continue;
        work_set_states(work, (struct rect){row.x, y + 1, row.w, count - 1}, PIXEL_FREE);
        for (int done = 1; done < count; done *= 2)
            plan_add(plan, work->device,
                     (struct op){.kind = OP_COPY,
                                 .rect = {row.x, y + done, row.w, MIN(done, count - done)},
                                 .from = {row.x, y}});
    }
}
