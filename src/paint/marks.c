/* Plans the missing marks, joining characters into as few text commands as pays. */
#include <stdlib.h>

#include "paint/work.h"

/* One place that a run of text could take in next. */
struct cell {
    uint32_t code; /* 0 if the run cannot go there */
    int width, bytes;
    bool needed;
    const struct mark *mark;
};

struct runs {
    struct work *work;
    bool *drawn; /* for each wanted mark */
    int header;  /* the cost of starting a text command */
};

static bool has_stale(const struct work *work, struct rect rect)
{
    for (int y = rect.y; y < rect.y + rect.h; y++) {
        for (int x = rect.x; x < rect.x + rect.w; x++) {
            if (work->have[work_index(work, x, y)] == VALUE_STALE)
                return true;
        }
    }
    return false;
}

static bool same_style(const struct op *a, const struct op *b)
{
    return a->kind == b->kind && a->rect.y == b->rect.y && a->size == b->size &&
           a->color == b->color && a->background == b->background &&
           a->transparent == b->transparent;
}

/* A space is needed where it wipes an old character, which spares a fill. */
static struct cell space_at(const struct runs *runs, const struct op *style, int x)
{
    const struct work *work = runs->work;
    struct rect rect = {x, style->rect.y, style->size / 2, style->size};

    if (!rect_contains(work->area, rect) || !sheet_tags_below(work->want, rect, TAG_FIRST_MARK) ||
        (!style->transparent && sheet_uniform(work->want, rect) != style->background))
        return (struct cell){0};
    return (struct cell){' ', rect.w, 1, !style->transparent && has_stale(work, rect)};
}

static struct cell cell_at(const struct runs *runs, const struct op *style, int x)
{
    const struct work *work = runs->work;

    if (x >= work->area.x + work->area.w)
        return (struct cell){0};

    const struct mark *mark = sheet_mark_at(work->want, sheet_index(work->want, x, style->rect.y));
    if (!mark)
        return space_at(runs, style, x);

    size_t index = (size_t)(mark - work->want->marks);
    bool needed = !work->kept[index];
    /* Only opaque text can be drawn again over itself. */
    if (mark->op.rect.x != x || !same_style(&mark->op, style) || runs->drawn[index] ||
        (!needed && style->transparent))
        return (struct cell){0};
    return (struct cell){mark->code, mark->op.rect.w, device_glyph(work->device, mark->code),
                         needed, mark};
}

/* Where the run that holds `first` begins: before it, if old characters there need wiping. */
static int run_start(const struct runs *runs, const struct op *first, int most)
{
    int x = first->rect.x, half = first->size / 2;

    for (int spaces = 0; spaces < MIN(runs->header, most); spaces++) {
        if (!space_at(runs, first, x - half).needed)
            break;
        x -= half;
    }
    return x;
}

static void plan_run(struct runs *runs, const struct mark *first, struct plan *plan)
{
    struct work *work = runs->work;
    int most = work->device->caps.text.max_bytes, bytes = 0, idle = 0, spaces = 0;
    struct cell *cells = xcalloc((size_t)most, sizeof(*cells));
    struct op op = first->op;
    size_t count = 0;

    op.rect.x = run_start(runs, &first->op, most - 2);
    /* Cells that are right already are sent again while that is cheaper than a new command. */
    for (int x = op.rect.x; idle <= runs->header && spaces <= 2 * runs->header;) {
        struct cell cell = cell_at(runs, &first->op, x);

        if (!cell.code || (bytes += cell.bytes) > most)
            break;
        cells[count++] = cell;
        x += cell.width;
        idle = cell.needed ? 0 : idle + cell.bytes;
        spaces = cell.mark ? 0 : spaces + 1;
        if (cell.needed) {
            op.count = count;
            op.rect.w = x - op.rect.x;
        }
    }

    uint32_t *codes = xcalloc(op.count, sizeof(*codes));
    for (size_t i = 0; i < op.count; i++) {
        codes[i] = cells[i].code;
        if (cells[i].mark)
            runs->drawn[cells[i].mark - work->want->marks] = true;
    }
    op.data = codes;
    if (!op.transparent)
        work_set_states(work, op.rect, PIXEL_FREE);
    plan_add(plan, work->device, op);
    free(cells);
}

static int in_reading_order(const void *a, const void *b)
{
    struct rect first = (*(const struct mark *const *)a)->op.rect;
    struct rect second = (*(const struct mark *const *)b)->op.rect;

    return first.y != second.y ? first.y - second.y : first.x - second.x;
}

void plan_marks(struct work *work, struct plan *plan)
{
    const struct sheet *want = work->want;
    size_t count = 0;

    if (want->mark_count == 0)
        return;

    const struct mark **missing = xcalloc(want->mark_count, sizeof(const struct mark *));
    struct runs runs = {work, xcalloc(want->mark_count, sizeof(bool)),
                        (int)device_cost(work->device, OP_TEXT, work->area)};

    for (size_t i = 0; i < want->mark_count; i++) {
        missing[count] = work_missing_mark(work, i);
        count += missing[count] != NULL;
    }
    qsort(missing, count, sizeof(const struct mark *), in_reading_order);
    for (size_t i = 0; i < count; i++) {
        struct op op = missing[i]->op;

        if (op.kind != OP_TEXT) {
            op.data = op.data ? xmemdup(op.data, op_data_size(&op)) : NULL;
            plan_add(plan, work->device, op);
        } else if (!runs.drawn[missing[i] - want->marks]) {
            plan_run(&runs, missing[i], plan);
        }
    }
    free(runs.drawn);
    free(missing);
}
