/* The cheapest operations that turn a part of the glass into what the scene shows. */
#pragma once

#include "paint/glass.h"
#include "scene/scene.h"

struct step {
    struct op op; /* owns its data */
    size_t cost;
};

/* All zero is an empty plan. */
struct plan {
    struct step *steps;
    size_t count, capacity;
    size_t cost;
    size_t work;      /* that its rendering took */
    struct rect area; /* no step touches anything else, or depends on it */
    struct rect rest; /* what is left of the request once the steps are sent */
};

struct plan_request {
    struct rect rect;
    uint64_t omit;       /* a surface to leave out, or 0 */
    struct rect shifted; /* the hint of struct change */
    int shift;
};

/* The work of one call is bounded: it plans only the top of a busy rectangle. */
void plan_make(struct plan *plan, const struct scene *scene, const struct device *device,
               const struct glass *glass, const struct plan_request *request);
void plan_clear(struct plan *plan);

/* Appends `op`, and takes over its data. */
void plan_add(struct plan *plan, const struct device *device, struct op op);
/* Moves all steps of `tail` to the end of `plan`. */
void plan_append(struct plan *plan, struct plan *tail);
/* Drops the steps from `count` on. */
void plan_truncate(struct plan *plan, size_t count);
/* Keeps in `best` the cheaper of the two, and clears the other. */
void plan_keep_cheaper(struct plan *best, struct plan *other);
