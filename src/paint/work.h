/* The planner's view of one rectangle: what is wanted there, what is there, and what to send. */
#pragma once

#include "paint/glass.h"
#include "paint/plan.h"

enum pixel_state {
    PIXEL_RIGHT,
    PIXEL_WRONG,
    PIXEL_FREE,   /* something later sets it, so anything may be drawn there first */
    PIXEL_LOCKED, /* part of a mark that stays */
    PIXEL_TAKEN,  /* wrong, and inside a rectangle that cover.c is considering */
};

struct work {
    const struct device *device;
    const struct sheet *want;
    struct rect area; /* it cuts no mark of `want` or of the glass */
    uint32_t backdrop;
    uint32_t *have; /* for each pixel of `area` */
    uint8_t *states;
    bool *kept; /* for each mark of `want`: the glass has it already */
};

static inline size_t work_index(const struct work *work, int x, int y)
{
    return (size_t)(y - work->area.y) * (size_t)work->area.w + (size_t)(x - work->area.x);
}

static inline const uint32_t *work_wanted(const struct work *work, int x, int y)
{
    return &work->want->values[sheet_index(work->want, x, y)];
}

void work_init(struct work *work, const struct device *device, const struct sheet *want,
               const struct glass *glass, struct rect area);
void work_clear(struct work *work);

/* Supposes that a fill inside the area has been sent. */
void work_suppose_fill(struct work *work, struct rect rect, uint16_t color);

/* The wanted mark at `index`, if it lies in the area and has to be drawn; otherwise NULL. */
const struct mark *work_missing_mark(const struct work *work, size_t index);

/* Sets `states` from `have` and `kept`. Returns the number of wrong pixels. */
size_t work_compare(struct work *work);
void work_set_states(struct work *work, struct rect rect, enum pixel_state state);
/* The rectangle around the wrong pixels in `rect`. */
struct rect work_wrong_extent(const struct work *work, struct rect rect);

/* Each of these appends to `plan`. */

/* marks.c: draws the missing marks, and frees the pixels that opaque text will set. */
void plan_marks(struct work *work, struct plan *plan);
/* cover.c: mends the wrong pixels with fills and one-bit patterns. */
void plan_cover(struct work *work, struct plan *plan);
/* blocks.c: mends the wrong pixels by sending rectangles of pixels. */
void plan_blocks(struct work *work, struct plan *plan);
/* repeats.c: frees rows that equal the row above where copying them is cheaper, and copies them. */
void plan_repeats(struct work *work, struct plan *plan);
