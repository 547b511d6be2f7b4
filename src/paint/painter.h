/*
 * Brings the panel to the scene, one operation at a time, as the link asks for them.
 *
 * It is told of each change and of what became of each operation, and it answers those who wait.
 * It has no clock of its own.
 */
#pragma once

#include "paint/device.h"
#include "paint/waiter.h"
#include "scene/scene.h"

struct painter;

struct painter_stats {
    uint64_t operations;
    uint64_t coalesced; /* changes that joined one that was still waiting */
    uint64_t completed;
    int64_t latency_last, latency_max, latency_sum; /* from a change to its confirmation */
    size_t pending;
};

struct painter_progress {
    bool repair; /* the daemon's own repaint, not a client's drawing */
    int64_t since;
    int64_t done, total; /* in pixels */
};

/*
 * `scene` and `device` must outlive it. It takes operations out of `device->caps` while the panel
 * refuses them. `patience` is the number of bytes that may be spent out of view before a new screen
 * is shown unfinished. `name` is for the log.
 */
struct painter *painter_create(struct scene *scene, struct device *device, size_t patience,
                               const char *name);
/* Answers everyone with OUTCOME_QUEUED, as does painter_suspend(). */
void painter_destroy(struct painter *painter);

/* `owner` is the client whose share of the wire it takes. `waiter` may be NULL. */
void painter_change(struct painter *painter, const struct change *change, uint64_t owner,
                    struct waiter *waiter, int64_t now);
/* For `scene->retired`. */
void painter_retire(struct painter *painter, uint64_t subject);
/* Waits for every change so far. */
void painter_sync(struct painter *painter, struct waiter *waiter);

/* The next operation, valid until the next call; NULL if there is none for now. */
const struct op *painter_next(struct painter *painter, int64_t now, uint64_t *serial);
/* Does what needs no wire. Returns when to call it, and then painter_next(), again. */
int64_t painter_run(struct painter *painter, int64_t now);
/* Whether painter_next() gave NULL only to let others have the processor. */
bool painter_yielded(const struct painter *painter);

void painter_confirm(struct painter *painter, uint64_t serial, int64_t now);
/* See `doubt` in struct driver_host. */
void painter_doubt(struct painter *painter, uint64_t refused, int64_t now);
/* The panel's picture is unknown and page 0 is on view: paint everything. */
void painter_reset(struct painter *painter, int64_t now);
/* Drops all work. Nothing is painted until the next painter_reset(). */
void painter_suspend(struct painter *painter);
/* Paints everything again, in case the panel has lost something without our knowing. */
void painter_heal(struct painter *painter, int64_t now);
/* Compares all of the scene with the glass again, as after a change in `device`. */
void painter_review(struct painter *painter, int64_t now);

struct painter_stats painter_stats(const struct painter *painter);
/* The oldest work that is under way. False if there is none. */
bool painter_progress(const struct painter *painter, struct painter_progress *progress);
