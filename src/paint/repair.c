/* What the painter does when the glass can no longer be trusted. */
#include "base/log.h"
#include "base/region.h"
#include "paint/painter_state.h"

/* How long a refused kind of operation is avoided, and how long a refused area is left alone. */
#define AVOID (600 * SEC)
#define LEAVE (5 * SEC)
/* A healing repaint goes in bands, so that only one is ever wiped at a time. */
#define HEAL_BAND 48
/* Ordering a repaint by elements is not worth more rectangles than this. */
#define MAX_ORDERED 256

/* Pictures take longest, and where there are no fills so does the empty background. */
static void find_urgent(const struct painter *painter, pixman_region32_t *urgent)
{
    const struct scene *scene = painter->scene;
    bool fills = device_has(painter->device, OP_FILL);
    const struct item *item;
    int count = 0;

    region_init(urgent, fills ? scene->area : (struct rect){0});
    for (size_t i = 0; i < scene->count; i++) {
        TAILQ_FOREACH(item, &scene->surfaces[i]->items, in_surface) {
            struct rect place = scene_place(scene, item->surface, item->element.bounds);
            bool slow = item->element.kind == ELEMENT_IMAGE ||
                        (!fills && rect_area(place) > rect_area(scene->area) / 8);

            if (rect_empty(place) || slow != fills || ++count > MAX_ORDERED)
                continue;
            if (fills)
                region_subtract(urgent, place);
            else
                region_add(urgent, place);
        }
    }
}

static void repaint(struct painter *painter, int64_t now)
{
    struct task *task = tasks_add_repair(&painter->tasks, now);
    pixman_region32_t urgent;

    task_push(task, painter->scene->area);
    find_urgent(painter, &urgent);
    for (int i = pixman_region32_n_rects(&urgent); i-- > 0;) {
        if (!rect_equal(region_rect(&urgent, i), painter->scene->area))
            task_push(task, region_rect(&urgent, i));
    }
    pixman_region32_fini(&urgent);
}

/* A repair that has been overtaken by a larger one has nothing left to add. */
static void drop_repairs(struct painter *painter)
{
    struct task *task;

    while ((task = TAILQ_FIRST(&painter->tasks.all)) && task->number == 0)
        tasks_end(&painter->tasks, task, OUTCOME_QUEUED);
    painter->flip = NULL;
}

static void allow_everything(struct painter *painter)
{
    painter->device->caps.ops = painter->all_ops;
    painter->device->caps.pages = painter->all_pages;
    painter->retry_at = NEVER;
    painter->incomplete = false;
}

void painter_reset(struct painter *painter, int64_t now)
{
    flight_clear(&painter->flight);
    allow_everything(painter);
    painter_drop_spare(painter);
    drop_repairs(painter);
    tasks_restart(&painter->tasks, true);
    pages_reset(&painter->pages);
    repaint(painter, now);
    painter->active = painter->rearranged = true;
    painter->frame_differs = false;
}

void painter_suspend(struct painter *painter)
{
    painter->active = false;
    painter->flip = NULL;
    painter_drop_spare(painter);
    tasks_clear(&painter->tasks, OUTCOME_QUEUED);
    painter_release(painter, UINT64_MAX, OUTCOME_QUEUED);
    flight_clear(&painter->flight);
    pages_clear(&painter->pages);
}

void painter_review(struct painter *painter, int64_t now)
{
    if (!painter->active)
        return;
    painter_drop_spare(painter);
    tasks_restart(&painter->tasks, false);
    task_push(painter->flip ? painter->flip : tasks_add_repair(&painter->tasks, now),
              painter->scene->area);
    painter->frame_differs = false;
}

static void forget_backdrop(struct painter *painter)
{
    struct glass *glass = pages_glass(&painter->pages, painter->pages.current);

    if (glass->backdrop != COLOR_BLACK)
        glass->backdrop = VALUE_UNKNOWN;
}

void painter_heal(struct painter *painter, int64_t now)
{
    struct rect area = painter->scene->area;

    if (!painter->active)
        return;
    painter_drop_spare(painter);
    drop_repairs(painter);
    tasks_restart(&painter->tasks, false);
    pages_forget(&painter->pages, area);
    forget_backdrop(painter);
    painter->frame_differs = false;
    if (!device_has(painter->device, OP_FILL)) {
        repaint(painter, now);
        return;
    }

    struct task *task = tasks_add_repair(&painter->tasks, now);
    for (int y = (area.h - 1) / HEAL_BAND * HEAL_BAND; y >= 0; y -= HEAL_BAND)
        task_push(task, rect_intersect(area, (struct rect){0, y, area.w, HEAL_BAND}));
}

void painter_retry(struct painter *painter, int64_t now)
{
    /* Some flip that was in doubt may have happened after all. */
    if (painter->device->caps.pages != painter->all_pages)
        painter->pages.shown = -1;
    allow_everything(painter);
    painter_review(painter, now);
}

/* Whether the scene can be drawn without this kind of operation. */
static bool dispensable(const struct device *device, enum op_kind kind)
{
    if (kind == OP_FILL)
        return device_has(device, OP_PATTERN) && !device->caps.pattern.reveals;
    if (kind == OP_PATTERN)
        return device_has(device, OP_FILL);
    return kind != OP_PIXELS && kind != OP_REVEAL;
}

static void avoid(struct painter *painter, enum op_kind kind, int64_t now)
{
    log_warning(painter->name, "the panel keeps refusing one of its drawing commands; "
                               "drawing by slower means for ten minutes");
    painter->device->caps.ops &= ~OP_BIT(kind);
    painter->retry_at = MIN(painter->retry_at, now + AVOID);
    if (kind == OP_SHOW) {
        painter->device->caps.pages = 1;
        painter->pages.current = painter->pages.shown = painter->flight.shown_page;
    }
    painter_review(painter, now);
}

static void give_up(struct painter *painter, struct rect rect, int64_t now)
{
    log_warning(painter->name, "the panel keeps refusing to draw; trying again in a few seconds");
    for (struct task *task = TAILQ_FIRST(&painter->tasks.all), *next; task; task = next) {
        next = TAILQ_NEXT(task, in_all);
        if (!rect_overlaps(task->whole, rect))
            continue;
        if (task == painter->flip)
            painter->flip = NULL;
        tasks_end(&painter->tasks, task, OUTCOME_REFUSED);
    }
    painter->incomplete = true;
    painter->retry_at = MIN(painter->retry_at, now + LEAVE);
}

/* The repair that has not begun, so that one fault after another adds up to one task. */
static struct task *pending_repair(struct painter *painter, int64_t now)
{
    struct task *task;

    TAILQ_FOREACH(task, &painter->tasks.all, in_all) {
        if (task->number == 0 && task->lane)
            return task;
        if (task->number > 0)
            break;
    }
    return tasks_add_repair(&painter->tasks, now);
}

static void forget(struct painter *painter, const struct flown *op, struct task *repair)
{
    struct rect rect = op->rect;

    if (op->kind == OP_SHOW) {
        painter->pages.shown = -1;
        return;
    }
    /* Text that ran into the next command is longer, and may spill into the next row. */
    if (op->kind == OP_TEXT)
        rect = (struct rect){0, rect.y, painter->scene->area.w, rect.h + 1};
    if (op->backdrop)
        forget_backdrop(painter);
    /* The command that chose its page may be the one that was lost. */
    task_include(repair, pages_forget(&painter->pages, rect));
}

void painter_doubt(struct painter *painter, uint64_t refused, int64_t now)
{
    struct flight *flight = &painter->flight;

    if (!painter->active || flight->first == flight->count)
        return;

    const struct flown *hopeless = flight_refuse(flight, refused);
    struct flown culprit = hopeless ? *hopeless : (struct flown){0};

    painter_drop_spare(painter);
    tasks_restart(&painter->tasks, true);

    struct task *repair = pending_repair(painter, now);
    for (size_t i = flight->first; i < flight->count; i++)
        forget(painter, &flight->ops[i], repair);
    flight_abandon(flight);
    painter->frame_differs = false;

    if (hopeless && dispensable(painter->device, culprit.kind))
        avoid(painter, culprit.kind, now);
    else if (hopeless)
        give_up(painter, culprit.rect, now);
}
