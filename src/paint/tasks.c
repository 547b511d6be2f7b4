#include "paint/tasks.h"

#include <stdlib.h>
#include <string.h>

/* The bytes that a lane may send ahead of the others: 22 ms at 115200 baud. */
#define QUANTUM 256
#define LEVELS 3
/* Beyond these, changes that nobody waits for join the last task of their lane. */
#define MAX_LANE_TASKS 4096
#define MAX_TASKS 16384
#define MAX_PIECES 8
#define MAX_SETTLED_RECTS 256

struct lane {
    uint64_t clock;
    uint64_t turn_ends;
    int level;
    struct task_queue tasks;
    size_t count;
    TAILQ_ENTRY(lane) in_tasks;
    struct table_entry by_owner;
};

static int level_for(size_t spent)
{
    return spent < QUANTUM ? 0 : spent < (size_t)QUANTUM * 32 ? 1 : 2;
}

static struct lane *find_lane(struct tasks *tasks, uint64_t owner, int level)
{
    uint64_t key = owner * LEVELS + (uint64_t)level;
    struct table_entry *entry = table_first(&tasks->lanes_by_owner, key);

    if (entry)
        return CONTAINER_OF(entry, struct lane, by_owner);

    struct lane *lane = xcalloc(1, sizeof(*lane));
    lane->level = level;
    TAILQ_INIT(&lane->tasks);
    TAILQ_INSERT_HEAD(&tasks->lanes, lane, in_tasks);
    table_insert(&tasks->lanes_by_owner, &lane->by_owner, key);
    return lane;
}

static void free_lane(struct tasks *tasks, struct lane *lane)
{
    if (tasks->turn == lane)
        tasks->turn = NULL;
    TAILQ_REMOVE(&tasks->lanes, lane, in_tasks);
    table_remove(&tasks->lanes_by_owner, &lane->by_owner);
    free(lane);
}

static void enqueue(struct tasks *tasks, struct task *task, int level)
{
    struct lane *lane = find_lane(tasks, task->owner, level);

    if (lane->count++ == 0) {
        lane->clock = MAX(lane->clock, tasks->clock);
        if (level == 0)
            tasks->turn = NULL;
    } else {
        task_drop_plan(task);
    }
    task->lane = lane;
    TAILQ_INSERT_TAIL(&lane->tasks, task, in_line);
}

static void dequeue(struct tasks *tasks, struct task *task)
{
    struct task_queue *queue = task->lane ? &task->lane->tasks : &tasks->sent;

    TAILQ_REMOVE(queue, task, in_line);
    if (task->lane)
        task->lane->count--;
    task->lane = NULL;
}

void tasks_init(struct tasks *tasks)
{
    *tasks = (struct tasks){0};
    TAILQ_INIT(&tasks->all);
    TAILQ_INIT(&tasks->sent);
    TAILQ_INIT(&tasks->lanes);
    pixman_region32_init(&tasks->settled);
}

void tasks_clear(struct tasks *tasks, enum outcome outcome)
{
    for (struct task *task = TAILQ_FIRST(&tasks->all), *next; task; task = next) {
        next = TAILQ_NEXT(task, in_all);
        tasks_end(tasks, task, outcome);
    }
    for (struct lane *lane = TAILQ_FIRST(&tasks->lanes), *next; lane; lane = next) {
        next = TAILQ_NEXT(lane, in_tasks);
        free_lane(tasks, lane);
    }
    pixman_region32_clear(&tasks->settled);
    table_clear(&tasks->subjects);
    table_clear(&tasks->lanes_by_owner);
}

static struct task *create(struct tasks *tasks, uint64_t owner, int level, int64_t now)
{
    struct task *task = xcalloc(1, sizeof(*task));

    task->owner = owner;
    task->created = now;
    tasks->count++;
    enqueue(tasks, task, level);
    return task;
}

static bool has_begun(const struct task *task)
{
    return !task->lane || task->spent > 0 || task->progressed;
}

/*
 * Finds a task for `subject` that has not begun. Failing that, `level` becomes that of the one
 * under way: its successor waits behind it, or a subject could start tasks without end.
 */
static struct task *find_waiting(const struct tasks *tasks, uint64_t subject, int *level)
{
    struct table_entry *entry = subject ? table_first(&tasks->subjects, subject) : NULL;

    for (; entry; entry = table_next(entry)) {
        struct task *task = CONTAINER_OF(entry, struct task, by_subject);

        if (!has_begun(task))
            return task;
        if (task->lane)
            *level = MAX(*level, task->lane->level);
    }
    return NULL;
}

static struct task *find_overflow(struct tasks *tasks, uint64_t owner, int level)
{
    struct lane *lane = find_lane(tasks, owner, level);
    struct task *last = TAILQ_LAST(&lane->tasks, task_queue);
    bool full = lane->count >= MAX_LANE_TASKS || tasks->count >= MAX_TASKS;

    return full && last && !has_begun(last) ? last : NULL;
}

static void set_settled(struct tasks *tasks, struct rect rect, bool settled)
{
    if (pixman_region32_n_rects(&tasks->settled) > MAX_SETTLED_RECTS)
        pixman_region32_clear(&tasks->settled);
    (settled ? region_add : region_subtract)(&tasks->settled, rect);
}

struct task *tasks_take(struct tasks *tasks, const struct change *change, uint64_t owner,
                        bool awaited, int64_t now, bool *merged)
{
    int level = 0;
    struct task *task = find_waiting(tasks, change->subject, &level);

    if (task)
        task->surface = change->surface;
    else if (!awaited)
        task = find_overflow(tasks, owner, level);
    *merged = task != NULL;
    if (!task) {
        task = create(tasks, owner, level, now);
        task->number = ++tasks->last_number;
        task->subject = change->subject;
        task->surface = change->surface;
        TAILQ_INSERT_TAIL(&tasks->all, task, in_all);
        if (task->subject)
            table_insert(&tasks->subjects, &task->by_subject, task->subject);
    }

    set_settled(tasks, change->before, false);
    set_settled(tasks, change->after, false);
    task_include(task, change->before);
    task_include(task, change->after);
    if (change->shift) {
        int earlier = rect_equal(task->shifted, change->shifted) ? task->shift : 0;

        task->shift = MIN(earlier + change->shift, change->shifted.w);
        task->shifted = change->shifted;
    }
    return task;
}

struct task *tasks_add_repair(struct tasks *tasks, int64_t now)
{
    struct task *task = create(tasks, 0, 0, now);

    TAILQ_INSERT_HEAD(&tasks->all, task, in_all);
    return task;
}

void tasks_retire(struct tasks *tasks, uint64_t subject)
{
    struct table_entry *entry = table_first(&tasks->subjects, subject);

    for (; entry; entry = table_next(entry)) {
        struct task *task = CONTAINER_OF(entry, struct task, by_subject);

        if (task->lane)
            task_answer(task, OUTCOME_SUPERSEDED);
        for (struct waiter *waiter = task->waiters; waiter; waiter = waiter->next)
            waiter->outdated = true;
    }
}

struct task *tasks_pick(struct tasks *tasks)
{
    struct lane *best = tasks->turn;

    if (best && best->count > 0 && best->clock < best->turn_ends)
        return TAILQ_FIRST(&best->tasks);

    best = NULL;
    for (struct lane *lane = TAILQ_FIRST(&tasks->lanes), *next; lane; lane = next) {
        next = TAILQ_NEXT(lane, in_tasks);
        /* An empty lane is kept while it is ahead, so that pausing earns a client nothing. */
        if (lane->count == 0 && (lane->clock <= tasks->clock || tasks->count == 0))
            free_lane(tasks, lane);
        else if (lane->count > 0 && (!best || lane->clock < best->clock ||
                                     (lane->clock == best->clock && lane->level < best->level)))
            best = lane;
    }
    tasks->turn = best;
    if (!best)
        return NULL;
    tasks->clock = best->clock;
    best->turn_ends = best->clock + QUANTUM;
    return TAILQ_FIRST(&best->tasks);
}

struct task *tasks_planning(const struct tasks *tasks, const struct task *task, struct rect rect)
{
    const struct lane *lane;

    TAILQ_FOREACH(lane, &tasks->lanes, in_tasks) {
        struct task *head = TAILQ_FIRST(&lane->tasks);

        if (head && head != task && head->plan.count > 0 && rect_overlaps(head->plan.area, rect))
            return head;
    }
    return NULL;
}

struct rect tasks_pop(const struct tasks *tasks, struct task *task)
{
    pixman_region32_t open;

    region_init(&open, task->todo[--task->todo_count]);
    pixman_region32_subtract(&open, &open, &tasks->settled);

    struct rect rect = region_extent(&open);
    pixman_region32_fini(&open);
    return rect;
}

void tasks_note_plan(struct tasks *tasks, const struct plan *plan)
{
    set_settled(tasks, plan->rest, false);
    set_settled(tasks, plan->area, plan->count == 0);
}

void task_charge(struct task *task, size_t cost)
{
    task->lane->clock += cost;
}

void tasks_sink(struct tasks *tasks, struct task *task)
{
    int level = level_for(task->spent);

    if (level <= task->lane->level)
        return;
    dequeue(tasks, task);
    enqueue(tasks, task, level);
}

void tasks_mark_sent(struct tasks *tasks, struct task *task, uint64_t serial)
{
    dequeue(tasks, task);
    task->serial = serial;
    TAILQ_INSERT_TAIL(&tasks->sent, task, in_line);
}

static void answer_outdated(struct task *task)
{
    for (struct waiter **link = &task->waiters, *waiter; (waiter = *link);) {
        if (waiter->outdated) {
            *link = waiter->next;
            waiter->done(waiter, OUTCOME_SUPERSEDED);
        } else {
            link = &waiter->next;
        }
    }
}

void tasks_restart(struct tasks *tasks, bool sent_too)
{
    struct task *task;

    pixman_region32_clear(&tasks->settled);

    TAILQ_FOREACH(task, &tasks->all, in_all) {
        if (!task->lane && !sent_too)
            continue;
        task_drop_plan(task);
        if (!task->lane) {
            answer_outdated(task);
            dequeue(tasks, task);
            enqueue(tasks, task, level_for(task->spent));
        }
        /* It goes to the bottom of the stack, so that what was left keeps its order. */
        if (task->progressed && !rect_empty(task->whole) &&
            (task->todo_count == 0 || !rect_equal(task->todo[0], task->whole))) {
            task_push(task, task->whole);
            memmove(&task->todo[1], task->todo, (task->todo_count - 1) * sizeof(*task->todo));
            task->todo[0] = task->whole;
        }
        task->progressed = false;
    }
}

void tasks_end(struct tasks *tasks, struct task *task, enum outcome outcome)
{
    task_answer(task, outcome);
    dequeue(tasks, task);
    TAILQ_REMOVE(&tasks->all, task, in_all);
    if (task->subject)
        table_remove(&tasks->subjects, &task->by_subject);
    tasks->count--;
    plan_clear(&task->plan);
    free(task->todo);
    free(task);
}

void task_push(struct task *task, struct rect rect)
{
    if (rect_empty(rect))
        return;
    task->todo = array_reserve(task->todo, task->todo_count, &task->todo_capacity, sizeof(rect));
    task->todo[task->todo_count++] = rect;
    task->whole = rect_union(task->whole, rect);
}

void task_include(struct task *task, struct rect rect)
{
    for (size_t i = 0; i < task->todo_count && !rect_empty(rect); i++) {
        if (rect_overlaps(task->todo[i], rect) || i + 1 == MAX_PIECES) {
            task->todo[i] = rect_union(task->todo[i], rect);
            task->whole = rect_union(task->whole, rect);
            return;
        }
    }
    task_push(task, rect);
}

void task_answer(struct task *task, enum outcome outcome)
{
    while (task->waiters) {
        struct waiter *waiter = task->waiters;

        task->waiters = waiter->next;
        waiter->done(waiter, outcome);
    }
}

void task_drop_plan(struct task *task)
{
    if (task->plan.count > 0)
        task_push(task, task->plan.area);
    plan_clear(&task->plan);
    task->next_step = 0;
}
