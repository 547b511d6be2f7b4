/*
 * What elements draw on. Coordinates are the surface's, and everything is clipped.
 *
 * The canvas decides what the panel will draw with its own commands: a character cell, a line, an
 * ellipse, a graph or scrolling text stays native if the panel has it, it is not clipped, and
 * nothing is drawn over it later. Otherwise the host's pixels stand in for it.
 */
#pragma once

#include "base/geom.h"
#include "render/font.h"
#include "scene/picture.h"

struct canvas;

/* The part that can still be drawn on, to skip work outside it. */
struct rect canvas_visible(const struct canvas *canvas);
/* Narrows the clip, and returns the former one for canvas_unclip(). */
struct rect canvas_clip(struct canvas *canvas, struct rect rect);
void canvas_unclip(struct canvas *canvas, struct rect former);

void canvas_fill(struct canvas *canvas, struct rect rect, uint16_t color);
/* A character in its fixed cell, whose top left is x, y. The background is left as it is. */
void canvas_cell(struct canvas *canvas, int x, int y, int size, uint32_t code, uint16_t color);
/* x, y is the top left of the character's place in the line. */
void canvas_mask(struct canvas *canvas, int x, int y, const struct mask *mask, uint16_t color);
/* Both ends are drawn. It stays within width / 2 of the box that they span. */
void canvas_line(struct canvas *canvas, struct point from, struct point to, int width,
                 uint16_t color);
/* It spans 2 * radius + 1 pixels each way. Either colour may be COLOR_NONE. */
void canvas_ellipse(struct canvas *canvas, struct point center, int rx, int ry, int stroke,
                    int fill);
/* `asset` may be NULL; if the panel's flash holds it, the panel draws it from there. */
void canvas_picture(struct canvas *canvas, int x, int y, const struct picture *picture,
                    const char *asset);
/*
 * A line through `count` heights, from 0 at the bottom of `rect` to h - 1. The last lies on the
 * right edge and each earlier one `step` pixels further left, so that the line scrolls unchanged.
 * There is at least one, and all fit.
 */
void canvas_graph(struct canvas *canvas, struct rect rect, int step, const int16_t *heights,
                  size_t count, uint16_t color);
/*
 * Offers the panel a line of cell text to scroll through `rect` by itself, over the plain colour
 * already there. If it gives false, draw the text at its present phase.
 */
bool canvas_scroll(struct canvas *canvas, struct rect rect, const char *text, int speed,
                   uint16_t color);
