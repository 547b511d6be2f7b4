#include "paint/work.h"

#include <stdlib.h>
#include <string.h>

static void set_have(struct work *work, struct rect rect, uint32_t value)
{
    for (int y = rect.y; y < rect.y + rect.h; y++) {
        uint32_t *have = &work->have[work_index(work, rect.x, y)];

        for (int x = 0; x < rect.w; x++)
            have[x] = value;
    }
}

static bool same_ground(const struct work *work, struct rect rect)
{
    for (int y = rect.y; y < rect.y + rect.h; y++) {
        if (memcmp(&work->have[work_index(work, rect.x, y)], work_wanted(work, rect.x, y),
                   (size_t)rect.w * sizeof(uint32_t)) != 0)
            return false;
    }
    return true;
}

static void judge_mark(struct work *work, const struct mark *shown)
{
    struct rect rect = shown->op.rect;
    const struct mark *wanted = sheet_mark_at(work->want, sheet_index(work->want, rect.x, rect.y));

    if (wanted && mark_equal(wanted, shown) && same_ground(work, rect))
        work->kept[wanted - work->want->marks] = true;
    else
        set_have(work, rect, VALUE_STALE);
}

void work_init(struct work *work, const struct device *device, const struct sheet *want,
               const struct glass *glass, struct rect area)
{
    const struct sheet *shown = glass->sheet;
    size_t pixels = (size_t)rect_area(area);

    *work = (struct work){.device = device,
                          .want = want,
                          .area = area,
                          .backdrop = glass->backdrop,
                          .have = xreallocarray(NULL, pixels, sizeof(uint32_t)),
                          .states = xreallocarray(NULL, pixels, 1),
                          .kept = xcalloc(want->mark_count, sizeof(bool))};
    for (int y = area.y; y < area.y + area.h; y++)
        memcpy(&work->have[work_index(work, area.x, y)],
               &shown->values[sheet_index(shown, area.x, y)], (size_t)area.w * sizeof(uint32_t));

    for (int y = area.y; shown->mark_count > 0 && y < area.y + area.h; y++) {
        for (int x = area.x; x < area.x + area.w; x++) {
            const struct mark *mark = sheet_mark_at(shown, sheet_index(shown, x, y));

            if (!mark)
                continue;
            if (mark->op.rect.y == y)
                judge_mark(work, mark);
            x += mark->op.rect.w - 1;
        }
    }
}

void work_clear(struct work *work)
{
    free(work->have);
    free(work->states);
    free(work->kept);
}

void work_suppose_fill(struct work *work, struct rect rect, uint16_t color)
{
    for (size_t i = 0; i < work->want->mark_count; i++) {
        struct rect place = work->want->marks[i].op.rect;

        if (work->kept[i] && rect_overlaps(place, rect)) {
            work->kept[i] = false;
            set_have(work, place, VALUE_STALE);
        }
    }
    set_have(work, rect, color);
}

const struct mark *work_missing_mark(const struct work *work, size_t index)
{
    const struct mark *mark = &work->want->marks[index];

    return !work->kept[index] && rect_overlaps(mark->op.rect, work->area) ? mark : NULL;
}

size_t work_compare(struct work *work)
{
    struct rect area = work->area;
    size_t wrong = 0;

    for (int y = area.y; y < area.y + area.h; y++) {
        size_t row = work_index(work, area.x, y);
        const uint32_t *want = work_wanted(work, area.x, y), *have = &work->have[row];
        uint8_t *states = &work->states[row];

        if (memcmp(want, have, (size_t)area.w * sizeof(*want)) == 0) {
            memset(states, PIXEL_RIGHT, (size_t)area.w);
            continue;
        }
        for (int x = 0; x < area.w; x++) {
            states[x] = want[x] == have[x] ? PIXEL_RIGHT : PIXEL_WRONG;
            wrong += want[x] != have[x];
        }
    }
    for (size_t i = 0; i < work->want->mark_count; i++) {
        if (work->kept[i])
            work_set_states(work, work->want->marks[i].op.rect, PIXEL_LOCKED);
    }
    return wrong;
}

void work_set_states(struct work *work, struct rect rect, enum pixel_state state)
{
    for (int y = rect.y; y < rect.y + rect.h; y++)
        memset(&work->states[work_index(work, rect.x, y)], (int)state, (size_t)rect.w);
}

struct rect work_wrong_extent(const struct work *work, struct rect rect)
{
    struct rect extent = {0};

    for (int y = rect.y; y < rect.y + rect.h; y++) {
        const uint8_t *row = &work->states[work_index(work, rect.x, y)];
        const uint8_t *first = memchr(row, PIXEL_WRONG, (size_t)rect.w);

        if (!first)
            continue;
        const uint8_t *last = memrchr(row, PIXEL_WRONG, (size_t)rect.w);
        extent = rect_union(
            extent, (struct rect){rect.x + (int)(first - row), y, (int)(last - first) + 1, 1});
    }
    return extent;
}
