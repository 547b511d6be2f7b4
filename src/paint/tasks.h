/*
 * The changes that are not on the panel yet, and whose turn it is.
 *
 * Each client has three lanes. A task starts in the first and sinks as it uses up bytes, so small
 * changes overtake large ones. The lanes share the wire equally, by start-time fair queuing.
 */
#pragma once

#include "base/region.h"
#include "paint/plan.h"
#include "paint/waiter.h"

struct lane;

struct task {
    uint64_t number;  /* rises with age of arrival; 0 for a repair, which counts as oldest */
    uint64_t subject; /* as in struct change */
    uint64_t surface;
    int64_t created;
    struct waiter *waiters;

    struct rect whole; /* around everything that it was given */
    struct rect *todo; /* a stack */
    size_t todo_count, todo_capacity;
    struct rect shifted;
    int shift;

    struct plan plan; /* only the head of a lane has one */
    size_t next_step;
    bool progressed;       /* something has come off the stack */
    size_t spent;          /* bytes */
    uint64_t first_serial; /* the oldest operation that was not confirmed when it arrived */
    uint64_t serial;       /* once sent: the operation whose confirmation completes it */

    uint64_t owner;
    struct lane *lane; /* NULL once sent */
    TAILQ_ENTRY(task) in_all, in_line;
    struct table_entry by_subject;
};

TAILQ_HEAD(task_queue, task);

struct tasks {
    struct task_queue all;  /* by number */
    struct task_queue sent; /* by serial */
    size_t count;
    uint64_t last_number;
    struct table subjects, lanes_by_owner;
    TAILQ_HEAD(, lane) lanes;
    struct lane *turn;
    uint64_t clock; /* in bytes served to one lane */
    /*
     * Where a plan has found the glass right, with no change since. Without it, each of a
     * thousand overlapping changes would render all the others again.
     */
    pixman_region32_t settled;
};

void tasks_init(struct tasks *tasks);
/* Ends every task. */
void tasks_clear(struct tasks *tasks, enum outcome outcome);

/* The task that will paint `change`: a new one, or one that has not begun. */
struct task *tasks_take(struct tasks *tasks, const struct change *change, uint64_t owner,
                        bool awaited, int64_t now, bool *merged);
/* A task of the daemon's own, with nothing to do yet. */
struct task *tasks_add_repair(struct tasks *tasks, int64_t now);
/* Tells those who wait for `subject` that it was replaced, unless it is already on its way. */
void tasks_retire(struct tasks *tasks, uint64_t subject);

/* Whose turn it is, or NULL if everything is sent. */
struct task *tasks_pick(struct tasks *tasks);
/* A task other than `task` whose plan meets `rect`, or NULL. */
struct task *tasks_planning(const struct tasks *tasks, const struct task *task, struct rect rect);
/* Takes the top of the task's stack, less what is settled. It may be empty. */
struct rect tasks_pop(const struct tasks *tasks, struct task *task);
/* Notes what a new plan has found out. */
void tasks_note_plan(struct tasks *tasks, const struct plan *plan);
/* Counts `cost` against the lane of `task`. */
void task_charge(struct task *task, size_t cost);
/* Moves a task that has more to do to the lane that fits what it has used. */
void tasks_sink(struct tasks *tasks, struct task *task);

void tasks_mark_sent(struct tasks *tasks, struct task *task, uint64_t serial);
/* Has every task that has begun look at all of its area again. */
void tasks_restart(struct tasks *tasks, bool sent_too);
void tasks_end(struct tasks *tasks, struct task *task, enum outcome outcome);

void task_push(struct task *task, struct rect rect);
/* Like task_push(), but joins it to what is there, to keep the stack short. */
void task_include(struct task *task, struct rect rect);
void task_answer(struct task *task, enum outcome outcome);
/* Gives up the plan, whose area goes back on the stack. */
void task_drop_plan(struct task *task);
