/* The inside of a painter, shared by painter.c, which paints, and repair.c, which recovers. */
#pragma once

#include "paint/flight.h"
#include "paint/pages.h"
#include "paint/painter.h"
#include "paint/tasks.h"

struct painter {
    struct scene *scene;
    struct device *device;
    const char *name;
    size_t patience;
    bool active;

    struct tasks tasks;
    struct flight flight;
    struct pages pages;
    struct waiter *barriers, **last_barrier; /* those who wait in painter_sync() */
    struct op current;
    bool yielded;

    bool rearranged;   /* the choice of page is out of date */
    struct task *flip; /* paints a page that is not on view, and then shows it */

    /* What a new surface hides is kept ready on a spare page, so that closing it is one flip. */
    struct {
        uint64_t omit; /* the surface, or 0 when there is nothing to do */
        int page;      /* -1 until it is begun */
        struct rect todo;
        struct plan plan;
        size_t next_step, spent;
        uint64_t serial; /* of its last operation */
    } spare;

    /* E-paper. */
    int64_t frame_due; /* changes are gathered until then */
    bool frame_differs;

    /* What the panel can do when it refuses nothing, and when to try that again. */
    unsigned all_ops;
    int all_pages;
    int64_t retry_at;
    bool incomplete; /* an area was given up until then */

    struct painter_stats stats;
};

void painter_drop_spare(struct painter *painter);
/* Answers everyone who waits in painter_sync() for a task up to `number`. */
void painter_release(struct painter *painter, uint64_t number, enum outcome outcome);
/* Lets the panel be asked for everything again, if `retry_at` has come. */
void painter_retry(struct painter *painter, int64_t now);
