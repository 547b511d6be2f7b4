/* An emulated panel's picture memory, and drawing on it. Everything is clipped to the frame. */
#pragma once

#include "base/geom.h"

/* RGB565. It takes no memory until it is drawn on. */
struct frame {
    int width, height;
    uint16_t *pixels; /* row by row; NULL while it is all `blank`, or all garbage */
    int blank;        /* a colour, or FRAME_GARBAGE */
    uint64_t changes; /* grows whenever a drawing call really changes a pixel */
};

/* What memory holds at power-on: a loud pattern that no host would paint. */
#define FRAME_GARBAGE (-1)

void frame_init(struct frame *frame, int width, int height, int blank);
/* Frees the pixels and makes it all `blank`. This is also how a frame is destroyed. */
void frame_reset(struct frame *frame, int blank);
struct rect frame_bounds(const struct frame *frame);

/* 0 outside the frame. */
uint16_t frame_get(const struct frame *frame, int x, int y);
/* The pixels of row `y`, which must exist, to read or write. It does not count as a change. */
uint16_t *frame_row(struct frame *frame, int y);

void frame_set(struct frame *frame, int x, int y, uint16_t color);
void frame_fill(struct frame *frame, struct rect rect, uint16_t color);
/* A one-pixel border inside `rect`. */
void frame_outline(struct frame *frame, struct rect rect, uint16_t color);
/* Both ends are drawn. */
void frame_line(struct frame *frame, struct point from, struct point to, uint16_t color);
/* It spans 2 * radius + 1 pixels each way. Either colour may be -1, for none. */
void frame_ellipse(struct frame *frame, struct point center, int rx, int ry, int stroke, int fill);
/* Copies `area` of `source`, which may be `frame` itself, as if through a spare buffer. */
void frame_copy(struct frame *frame, struct point to, const struct frame *source, struct rect area);
