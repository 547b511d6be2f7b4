/* Chooses among the ways to mend a rectangle. */
#include <stdlib.h>

#include "paint/render.h"
#include "paint/work.h"

/* How much one plan takes on: corners of wrong areas, or wrong pixels where there are no fills. */
#define MAX_CORNERS 6000
#define MAX_BLOCK_PIXELS 16384
/* A plan of no more steps than this is not worth a second attempt. */
#define FEW_STEPS 6
/* A copy or a picture from flash is sent only if it mends more pixels than this. */
#define MIN_GAIN 8
/* One mark can lead to the next all over the screen, which is then rendered once and for all. */
#define MAX_ROUNDS 3

static struct rect enclose(const struct sheet *want, const struct glass *glass, struct rect rect)
{
    struct rect former;

    do {
        former = rect;
        rect = sheet_enclose(want, sheet_enclose(glass->sheet, rect));
    } while (!rect_equal(rect, former));
    return rect;
}

/* Renders `rect`, grown until it cuts no mark, wanted or shown. */
static struct rect render_enclosed(struct rendering *rendering, const struct scene *scene,
                                   const struct device *device, const struct glass *glass,
                                   struct rect rect, uint64_t omit)
{
    for (int round = 0; round < MAX_ROUNDS; round++) {
        rect = sheet_enclose(glass->sheet, rect);
        render_scene(rendering, scene, device, rect, omit);

        struct rect grown = sheet_enclose(rendering->sheet, rect);
        if (rect_equal(grown, rect))
            return rect;
        rect = grown;
        rendering_clear(rendering);
    }
    render_scene(rendering, scene, device, scene->area, omit);
    return enclose(rendering->sheet, glass, rect);
}

/* Whether some pixel of `rect` should show a picture from flash, and can only get it whole. */
static bool lacks_picture(const struct work *work, struct rect rect, uint32_t value)
{
    rect = rect_intersect(rect, work->area);
    for (int y = rect.y; value != work->backdrop && y < rect.y + rect.h; y++) {
        for (int x = rect.x; x < rect.x + rect.w; x++) {
            if (*work_wanted(work, x, y) == value && work->have[work_index(work, x, y)] != value)
                return true;
        }
    }
    return false;
}

/* Whether `op` lies in the work's area, and would leave clearly fewer pixels wrong there. */
static bool helps(struct work *work, const struct glass *glass, const struct op *op)
{
    size_t before = rect_contains(work->area, op->rect) ? work_compare(work) : 0;

    if (before <= MIN_GAIN || rect_empty(work_wrong_extent(work, op->rect)))
        return false;

    struct glass after = {sheet_crop(glass->sheet, work->area), glass->backdrop};
    struct work trial;

    glass_apply(&after, op, work->device);
    work_init(&trial, work->device, work->want, &after, work->area);

    size_t left = work_compare(&trial);
    work_clear(&trial);
    sheet_destroy(after.sheet);
    return left + MIN_GAIN < before;
}

/* Finds an operation that moves or draws a large block at once. It may reach beyond the work. */
static bool find_lead(struct work *work, const struct glass *glass,
                      const struct rendering *rendering, const struct plan_request *request,
                      struct op *op)
{
    struct rect moved = request->shifted;

    *op = (struct op){.kind = OP_COPY,
                      .rect = {moved.x, moved.y, moved.w - request->shift, moved.h},
                      .from = {moved.x + request->shift, moved.y}};
    if (request->shift > 0 && request->shift < moved.w && device_has(work->device, OP_COPY) &&
        rect_contains(work->area, moved) && helps(work, glass, op))
        return true;

    for (size_t i = 0; i < rendering->picture_count; i++) {
        *op = rendering->pictures[i];
        if (op->data ? helps(work, glass, op)
                     : lacks_picture(work, op->rect, value_of_picture(op->slot, op->rect)))
            return true;
    }
    return false;
}

/* The rows from the top that one plan can take. */
static int affordable_rows(const struct work *work)
{
    struct rect area = work->area;
    bool blocks = device_has(work->device, OP_PIXELS);
    size_t load = 0;

    for (int y = 0; y < area.h; y++) {
        const uint8_t *states = &work->states[work_index(work, area.x, area.y + y)];
        const uint32_t *want = work_wanted(work, area.x, area.y + y);
        const uint32_t *above = y > 0 ? want - work->want->area.w : NULL;

        for (int x = 0; x < area.w; x++) {
            if (states[x] != PIXEL_WRONG)
                continue;
            bool as_left = x > 0 && want[x] == want[x - 1] && states[x - 1] == PIXEL_WRONG;
            bool as_above = above && want[x] == above[x] && states[x - area.w] == PIXEL_WRONG;

            load += blocks || (!as_left && !as_above);
        }
        if (load > (blocks ? MAX_BLOCK_PIXELS : MAX_CORNERS))
            return y + 1;
    }
    return area.h;
}

/* One way to finish: plain pixels first, then the copies of rows, then the marks on top. */
static void finish(struct work *work, struct plan *plan, bool repeats)
{
    struct plan copies = {0}, marks = {0};

    size_t wrong = work_compare(work);

    plan_marks(work, &marks);
    if (repeats)
        plan_repeats(work, &copies);
    if (wrong > 0 && device_has(work->device, OP_PIXELS))
        plan_blocks(work, plan);
    else if (wrong > 0)
        plan_cover(work, plan);
    plan_append(plan, &copies);
    plan_append(plan, &marks);
}

/* The colour that most of `rect` wants, if any has half; VALUE_UNKNOWN if it holds a picture. */
static uint32_t main_color(const struct work *work, struct rect rect)
{
    uint32_t leader = VALUE_UNKNOWN;
    size_t lead = 0;

    for (int y = rect.y; y < rect.y + rect.h; y++) {
        const uint32_t *want = work_wanted(work, rect.x, y);

        for (int x = 0; x < rect.w; x++) {
            if (!value_is_color(want[x]))
                return VALUE_UNKNOWN;
            if (lead == 0)
                leader = want[x];
            lead = want[x] == leader ? lead + 1 : lead - 1;
        }
    }
    return leader;
}

/* Wiping first also destroys what was right, and so flickers. It has to save a quarter. */
static void try_wiping(struct work *work, struct plan *best, bool repeats)
{
    struct plan other = {0};

    work_compare(work);

    struct rect extent = work_wrong_extent(work, work->area);
    if (rect_empty(extent))
        return;
    extent = sheet_enclose(work->want, extent);

    uint32_t color = main_color(work, extent);
    if (color == VALUE_UNKNOWN)
        return;
    work_suppose_fill(work, extent, (uint16_t)color);
    plan_add(&other, work->device,
             (struct op){.kind = OP_FILL, .rect = extent, .color = (uint16_t)color});
    finish(work, &other, repeats);
    if (other.cost < best->cost - best->cost / 4)
        plan_keep_cheaper(best, &other);
    plan_clear(&other);
}

static void plan_best(struct work *work, struct plan *plan)
{
    struct plan other = {0};
    bool repeats = false;

    finish(work, plan, false);
    if (plan->count <= FEW_STEPS)
        return;
    if (device_has(work->device, OP_COPY)) {
        finish(work, &other, true);
        repeats = other.cost < plan->cost;
        plan_keep_cheaper(plan, &other);
    }
    if (device_has(work->device, OP_FILL))
        try_wiping(work, plan, repeats);
}

/* Narrows the work to its top `rows`, or to a little more if that would cut a mark. */
static void narrow(struct work *work, const struct glass *glass, int rows)
{
    struct work whole = *work;
    struct rect top = {whole.area.x, whole.area.y, whole.area.w, rows};

    work_init(work, whole.device, whole.want, glass, enclose(whole.want, glass, top));
    work_clear(&whole);
}

void plan_make(struct plan *plan, const struct scene *scene, const struct device *device,
               const struct glass *glass, const struct plan_request *request)
{
    struct rendering rendering;
    struct work work;
    struct op lead;
    bool leads;

    *plan = (struct plan){0};
    for (struct rect area = request->rect;;) {
        area = render_enclosed(&rendering, scene, device, glass, area, request->omit);
        work_init(&work, device, rendering.sheet, glass, area);
        leads = find_lead(&work, glass, &rendering, request, &lead);
        if (!leads || rect_contains(area, lead.rect))
            break;
        area = rect_union(area, lead.rect);
        work_clear(&work);
        rendering_clear(&rendering);
    }

    /* After a leading step the rest is planned afresh, against the glass as that leaves it. */
    struct rect rest = work.area;
    if (leads) {
        lead.data = lead.data ? xmemdup(lead.data, op_data_size(&lead)) : NULL;
        plan_add(plan, device, lead);
    } else {
        bool small = rect_area(rest) <= MAX_CORNERS;
        int rows = small || work_compare(&work) == 0 ? rest.h : affordable_rows(&work);

        if (rows < rest.h)
            narrow(&work, glass, rows);
        plan_best(&work, plan);
        rest.y += work.area.h;
        rest.h -= work.area.h;
    }
    plan->area = work.area;
    plan->rest = rest;
    plan->work = rendering.work;
    work_clear(&work);
    rendering_clear(&rendering);
}
