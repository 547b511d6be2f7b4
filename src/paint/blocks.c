/* Mends pixels by sending rectangles of them, joining neighbours only where that is cheaper. */
#include <stdlib.h>

#include "paint/work.h"

#define MAX_DEPTH 20

static struct rect line_of(struct rect rect, bool rows, int index)
{
    return rows ? (struct rect){rect.x, rect.y + index, rect.w, 1}
                : (struct rect){rect.x + index, rect.y, 1, rect.h};
}

/* One row or column of a rectangle. */
struct profile {
    int wrong;
    struct rect extent; /* of its wrong pixels */
    struct rect before; /* of the wrong pixels of all lines before it */
};

struct cut {
    struct rect first, second;
    int64_t saved; /* pixels that no longer have to be sent */
    int contrast;  /* decides when nothing is saved yet, as at the edge of an outline */
};

static void find_cut(const struct work *work, struct rect rect, bool rows, struct cut *best)
{
    int count = rows ? rect.h : rect.w;
    struct profile *lines = xcalloc((size_t)count, sizeof(*lines));
    struct rect after = {0};

    for (int i = 0; i < count; i++) {
        struct rect line = line_of(rect, rows, i);

        for (int y = line.y; y < line.y + line.h; y++) {
            for (int x = line.x; x < line.x + line.w; x++) {
                if (work->states[work_index(work, x, y)] != PIXEL_WRONG)
                    continue;
                lines[i].wrong++;
                lines[i].extent = rect_union(lines[i].extent, (struct rect){x, y, 1, 1});
            }
        }
        if (i > 0)
            lines[i].before = rect_union(lines[i - 1].before, lines[i - 1].extent);
    }
    for (int i = count - 1; i > 0; i--) {
        after = rect_union(after, lines[i].extent);

        struct cut cut = {lines[i].before, after,
                          rect_area(rect) - rect_area(lines[i].before) - rect_area(after),
                          abs(lines[i].wrong - lines[i - 1].wrong)};
        if (cut.saved > best->saved || (cut.saved == best->saved && cut.contrast > best->contrast))
            *best = cut;
    }
    free(lines);
}

static int count_wrong(const struct work *work, struct rect rect)
{
    int wrong = 0;

    for (int y = rect.y; y < rect.y + rect.h; y++) {
        for (int x = rect.x; x < rect.x + rect.w; x++)
            wrong += work->states[work_index(work, x, y)] == PIXEL_WRONG;
    }
    return wrong;
}

/* Adds `rect`, in pieces that the panel takes, with no pixels yet. */
static void add_whole(const struct device *device, struct rect rect, struct plan *plan)
{
    int width = MIN(rect.w, device->caps.max_pixels), height = device->caps.max_pixels / width;

    for (int y = rect.y; y < rect.y + rect.h; y += height) {
        for (int x = rect.x; x < rect.x + rect.w; x += width)
            plan_add(plan, device,
                     (struct op){.kind = OP_PIXELS,
                                 .rect = rect_intersect(rect, (struct rect){x, y, width, height})});
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): at most MAX_DEPTH deep */
static void divide(const struct work *work, struct rect rect, int depth, struct plan *plan)
{
    const struct device *device = work->device;
    struct plan whole = {0}, parts = {0};
    struct cut cut = {.saved = -1};
    /* No division does better than two transfers of nothing but the wrong pixels. */
    size_t floor = device_cost(device, OP_PIXELS, (struct rect){0, 0, count_wrong(work, rect), 1}) +
                   device_cost(device, OP_PIXELS, (struct rect){0, 0, 1, 1});

    add_whole(device, rect, &whole);
    if (depth < MAX_DEPTH && device_cost(device, OP_PIXELS, rect) > floor) {
        find_cut(work, rect, true, &cut);
        find_cut(work, rect, false, &cut);
        divide(work, cut.first, depth + 1, &parts);
        divide(work, cut.second, depth + 1, &parts);
        plan_keep_cheaper(&whole, &parts);
    }
    plan_append(plan, &whole);
}

void plan_blocks(struct work *work, struct plan *plan)
{
    struct rect extent = work_wrong_extent(work, work->area);
    size_t first = plan->count;

    if (!rect_empty(extent))
        divide(work, extent, 0, plan);
    for (size_t i = first; i < plan->count; i++)
        plan->steps[i].op.data = sheet_pixels(work->want, plan->steps[i].op.rect);
}
