#include <stdlib.h>
#include <string.h>

#include "paint/painter_state.h"
#include "paint/render.h"
#include "scene/hit.h"

/* The pixels that one call may compare without finding anything to send. Each task counts too. */
#define EFFORT 400000
#define TASK_EFFORT 2000
#define WORK_A_PIXEL 4
/* Effort counts against a client's share too, as the bytes that the wire could carry meanwhile. */
#define EFFORT_A_BYTE 20000
/* E-paper waits this long after a change, since the rest of the screen usually follows. */
#define GATHER (100 * MSEC)

struct painter *painter_create(struct scene *scene, struct device *device, size_t patience,
                               const char *name)
{
    struct painter *painter = xcalloc(1, sizeof(*painter));

    painter->scene = scene;
    painter->device = device;
    painter->pages.device = device;
    painter->name = name;
    painter->patience = patience;
    painter->last_barrier = &painter->barriers;
    painter->all_ops = device->caps.ops;
    painter->all_pages = device->caps.pages;
    painter->retry_at = NEVER;
    tasks_init(&painter->tasks);
    return painter;
}

void painter_destroy(struct painter *painter)
{
    painter_suspend(painter);
    free((void *)painter->current.data);
    free(painter);
}

void painter_drop_spare(struct painter *painter)
{
    plan_clear(&painter->spare.plan);
    memset(&painter->spare, 0, sizeof(painter->spare));
}

void painter_release(struct painter *painter, uint64_t number, enum outcome outcome)
{
    while (painter->barriers && painter->barriers->number <= number) {
        struct waiter *waiter = painter->barriers;

        painter->barriers = waiter->next;
        if (!painter->barriers)
            painter->last_barrier = &painter->barriers;
        waiter->done(waiter, outcome);
    }
}

static enum outcome success(const struct painter *painter, bool changed)
{
    const struct device *device = painter->device;
    bool blind = device->driver->is_blind && device->driver->is_blind(device->panel);

    return !blind && (device->caps.acks || !changed) ? OUTCOME_SHOWN : OUTCOME_SENT;
}

/* Answers those whose operations are all confirmed. */
static void settle(struct painter *painter, int64_t now)
{
    struct painter_stats *stats = &painter->stats;
    struct task *task;

    while ((task = TAILQ_FIRST(&painter->tasks.sent)) &&
           flight_landed(&painter->flight, task->serial)) {
        if (task->number > 0) {
            stats->completed++;
            stats->latency_last = now - task->created;
            stats->latency_max = MAX(stats->latency_max, stats->latency_last);
            stats->latency_sum += stats->latency_last;
        }
        tasks_end(&painter->tasks, task, success(painter, task->first_serial <= task->serial));
    }

    /* With nothing else to do, a sync also waits for the spare page, so that the wire is quiet. */
    task = TAILQ_FIRST(&painter->tasks.all);
    if (painter->incomplete)
        painter_release(painter, UINT64_MAX, OUTCOME_REFUSED);
    else if (task && task->number > 0)
        painter_release(painter, task->number - 1, success(painter, true));
    else if (!task && painter->active && !painter->spare.omit &&
             flight_landed(&painter->flight, painter->spare.serial))
        painter_release(painter, UINT64_MAX, success(painter, true));
}

static void answer_out_of_view(struct painter *painter)
{
    struct task *task;

    TAILQ_FOREACH(task, &painter->tasks.all, in_all) {
        if (!task->waiters || !task->surface)
            continue;
        const struct surface *surface = scene_find_id(painter->scene, task->surface);

        if (!surface || !scene_on_view(painter->scene, surface))
            task_answer(task, surface ? OUTCOME_QUEUED : OUTCOME_SUPERSEDED);
    }
}

void painter_change(struct painter *painter, const struct change *change, uint64_t owner,
                    struct waiter *waiter, int64_t now)
{
    struct task *oldest = TAILQ_FIRST(&painter->tasks.all);
    bool merged, idle = !oldest || !TAILQ_LAST(&painter->tasks.all, task_queue)->lane;

    if (change->rearranged) {
        painter->rearranged = true;
        answer_out_of_view(painter);
    }
    if (change->appeared && painter->device->caps.pages > 1) {
        painter_drop_spare(painter);
        painter->spare.omit = change->surface;
        painter->spare.page = -1;
    }
    if (!waiter && rect_empty(change->before) && rect_empty(change->after))
        return;

    struct task *task = tasks_take(&painter->tasks, change, owner, waiter != NULL, now, &merged);
    painter->stats.coalesced += merged;
    if (!merged)
        task->first_serial = flight_oldest(&painter->flight);
    if (waiter) {
        waiter->outdated = false;
        waiter->next = task->waiters;
        task->waiters = waiter;
    }
    painter->frame_differs = false;
    if (idle)
        painter->frame_due = now + GATHER;
}

void painter_retire(struct painter *painter, uint64_t subject)
{
    tasks_retire(&painter->tasks, subject);
}

void painter_sync(struct painter *painter, struct waiter *waiter)
{
    waiter->number = painter->tasks.last_number;
    waiter->next = NULL;
    *painter->last_barrier = waiter;
    painter->last_barrier = &waiter->next;
}

/* Records an operation as sent. Takes over its data. */
static const struct op *emit(struct painter *painter, struct op op, int page, uint64_t *serial)
{
    free((void *)painter->current.data);
    op.page = page;
    painter->current = op;
    glass_apply(pages_glass(&painter->pages, page), &op, painter->device);
    *serial = flight_add(&painter->flight, &op);
    painter->stats.operations++;
    return &painter->current;
}

static const struct op *emit_step(struct painter *painter, struct step *step, int page,
                                  uint64_t *serial)
{
    struct op op = step->op;

    step->op.data = NULL;
    return emit(painter, op, page, serial);
}

static bool out_of_view(const struct painter *painter)
{
    return painter->pages.shown != painter->pages.current;
}

/* Moves a task on after one of its steps, or after a plan that had none. */
static void advance(struct painter *painter, struct task *task)
{
    if (task->next_step == task->plan.count) {
        plan_clear(&task->plan);
        task->next_step = 0;
    }
    if (task->plan.count > 0 || task->todo_count > 0) {
        tasks_sink(&painter->tasks, task);
    } else if (task != painter->flip || !out_of_view(painter)) {
        tasks_mark_sent(&painter->tasks, task, painter->flight.last_serial);
        if (task == painter->flip)
            painter->flip = NULL;
    }
}

/* Plans the top of the task's stack. Returns the effort that it took. */
static int64_t make_plan(struct painter *painter, struct task *task)
{
    struct plan_request request = {
        .rect = tasks_pop(&painter->tasks, task), .shifted = task->shifted, .shift = task->shift};
    struct task *other;

    task->progressed = true;
    task->shift = 0;
    if (rect_empty(request.rect))
        return 0;
    plan_make(&task->plan, painter->scene, painter->device,
              pages_glass(&painter->pages, painter->pages.current), &request);
    tasks_note_plan(&painter->tasks, &task->plan);
    task_push(task, task->plan.rest);
    /* Even a plan with no steps counts on the glass staying as it is. */
    while ((other = tasks_planning(&painter->tasks, task, task->plan.area)))
        task_drop_plan(other);
    return rect_area(task->plan.area) + (int64_t)task->plan.work / WORK_A_PIXEL;
}

/*
 * Two plans may not overlap. A smaller task displaces a larger one's plan; a larger one spends its
 * turn on finishing the smaller one's, or each would keep throwing the other's away.
 */
static struct task *task_to_serve(struct painter *painter, struct task *task)
{
    if (task->plan.count > 0 || task->todo_count == 0 || out_of_view(painter))
        return task;

    struct task *other = tasks_planning(&painter->tasks, task, task->todo[task->todo_count - 1]);
    return other && rect_area(other->whole) <= rect_area(task->whole) ? other : task;
}

static void choose_page(struct painter *painter, int64_t now)
{
    if (painter->rearranged && pages_choose(&painter->pages, painter->scene)) {
        painter_drop_spare(painter);
        tasks_restart(&painter->tasks, false);
        if (!painter->flip)
            painter->flip = tasks_add_repair(&painter->tasks, now);
        painter->flip->spent = painter->flip->todo_count = 0;
        task_push(painter->flip, painter->scene->area);
    }
    painter->rearranged = false;
    if (out_of_view(painter) && !painter->flip)
        painter->flip = tasks_add_repair(&painter->tasks, now);
}

static const struct op *show_page(struct painter *painter, uint64_t *serial)
{
    const struct op *op = emit(painter, (struct op){.kind = OP_SHOW, .rect = painter->scene->area},
                               painter->pages.current, serial);

    painter->pages.shown = painter->pages.current;
    /* While it had the wire to itself it need not have been at the head of its lane. */
    task_drop_plan(painter->flip);
    advance(painter, painter->flip);
    return op;
}

static const struct op *next_for_spare(struct painter *painter, uint64_t *serial)
{
    const struct surface *surface = scene_find_id(painter->scene, painter->spare.omit);
    struct plan *plan = &painter->spare.plan;

    if (painter->spare.page < 0 && surface && scene_on_view(painter->scene, surface) &&
        scene_hides_elements(painter->scene, surface)) {
        painter->spare.page = pages_take_spare(&painter->pages);
        painter->spare.todo = painter->scene->area;
    }
    while (surface && painter->spare.page >= 0 && painter->spare.spent < painter->patience) {
        if (painter->spare.next_step < plan->count) {
            struct step *step = &plan->steps[painter->spare.next_step++];
            const struct op *op = emit_step(painter, step, painter->spare.page, serial);

            painter->spare.spent += step->cost;
            painter->spare.serial = *serial;
            return op;
        }
        if (rect_empty(painter->spare.todo))
            break;
        plan_clear(plan);
        plan_make(plan, painter->scene, painter->device,
                  pages_glass(&painter->pages, painter->spare.page),
                  &(struct plan_request){.rect = painter->spare.todo, .omit = surface->id});
        painter->spare.todo = plan->rest;
        painter->spare.next_step = 0;
        if (painter->spare.spent + plan->cost > painter->patience)
            break;
    }

    uint64_t last = painter->spare.serial;
    painter_drop_spare(painter);
    painter->spare.serial = last;
    return NULL;
}

static const struct op *next_step(struct painter *painter, int64_t now, uint64_t *serial)
{
    choose_page(painter, now);
    for (int64_t effort = 0; effort < EFFORT; effort += TASK_EFFORT) {
        struct task *payer = out_of_view(painter) ? painter->flip : tasks_pick(&painter->tasks);

        if (!payer)
            return painter->spare.omit ? next_for_spare(painter, serial) : NULL;

        struct task *task = task_to_serve(painter, payer);
        bool exhausted = task->plan.count == 0 && task->todo_count == 0;

        if (out_of_view(painter) && (exhausted || task->spent > painter->patience))
            return show_page(painter, serial);
        if (task->plan.count == 0 && !exhausted) {
            int64_t taken = make_plan(painter, task);

            task_charge(payer, (size_t)taken / EFFORT_A_BYTE);
            effort += taken;
        }
        if (task->plan.count == 0) {
            advance(painter, task);
            continue;
        }

        struct step *step = &task->plan.steps[task->next_step++];
        const struct op *op = emit_step(painter, step, painter->pages.current, serial);

        task_charge(payer, step->cost);
        task->spent += step->cost;
        advance(painter, task);
        return op;
    }
    painter->yielded = true;
    return NULL;
}

/* E-paper takes all waiting changes as one frame, and none if the frame would be the same. */
static const struct op *next_frame(struct painter *painter, bool may_send, uint64_t *serial)
{
    struct rect area = painter->scene->area;
    const struct op *op = NULL;
    struct rendering rendering;
    struct task *task;

    if (!tasks_pick(&painter->tasks) || (painter->frame_differs && !may_send))
        return NULL;
    render_scene(&rendering, painter->scene, painter->device, area, 0);
    painter->frame_differs =
        memcmp(rendering.sheet->values, pages_glass(&painter->pages, 0)->sheet->values,
               (size_t)rect_area(area) * sizeof(uint32_t)) != 0;
    if (painter->frame_differs && may_send) {
        struct op whole = {
            .kind = OP_PIXELS, .rect = area, .data = sheet_pixels(rendering.sheet, area)};

        op = emit(painter, whole, 0, serial);
        painter->frame_differs = false;
    }
    rendering_clear(&rendering);
    while (!painter->frame_differs && (task = tasks_pick(&painter->tasks))) {
        task->todo_count = 0;
        tasks_mark_sent(&painter->tasks, task, painter->flight.last_serial);
    }
    return op;
}

const struct op *painter_next(struct painter *painter, int64_t now, uint64_t *serial)
{
    painter->yielded = false;
    if (!painter->active)
        return NULL;
    if (painter->device->caps.epaper)
        return now >= painter->frame_due ? next_frame(painter, true, serial) : NULL;
    return next_step(painter, now, serial);
}

bool painter_yielded(const struct painter *painter)
{
    return painter->yielded;
}

int64_t painter_run(struct painter *painter, int64_t now)
{
    bool gathering = painter->device->caps.epaper && painter->active && now < painter->frame_due;

    if (painter->active && painter->device->caps.epaper && !gathering)
        next_frame(painter, false, NULL);
    settle(painter, now);
    if (painter->active && now >= painter->retry_at) {
        painter_retry(painter, now);
        return now;
    }
    return MIN(painter->active ? painter->retry_at : NEVER, gathering ? painter->frame_due : NEVER);
}

void painter_confirm(struct painter *painter, uint64_t serial, int64_t now)
{
    flight_confirm(&painter->flight, serial);
    settle(painter, now);
}

struct painter_stats painter_stats(const struct painter *painter)
{
    struct painter_stats stats = painter->stats;

    stats.pending = painter->tasks.count;
    return stats;
}

bool painter_progress(const struct painter *painter, struct painter_progress *progress)
{
    const struct task *task = TAILQ_FIRST(&painter->tasks.all);

    if (!task || !painter->active)
        return false;

    const struct plan *plan = &task->plan;
    int64_t left = 0, total = rect_area(task->whole);

    if (plan->count > 0)
        left =
            rect_area(plan->area) * (int64_t)(plan->count - task->next_step) / (int64_t)plan->count;
    for (size_t i = 0; i < task->todo_count; i++)
        left += rect_area(task->todo[i]);
    *progress =
        (struct painter_progress){task->number == 0, task->created, MAX(total - left, 0), total};
    return true;
}
