/* The colours and strokes that elements share when the client gives none. */
#pragma once

#include "widget/widget.h"

/* `color`, unless it is COLOR_NONE. */
static inline uint16_t style_or(int color, uint16_t otherwise)
{
    return color == COLOR_NONE ? otherwise : (uint16_t)color;
}

/* White or black, whichever reads better on `ground`. */
uint16_t style_contrast(const struct look *look, uint16_t ground);
/* The colour of data on `ground`. */
uint16_t style_accent(const struct look *look, uint16_t ground);
/* `ground`, moved `amount` 255ths of the way towards its contrast. Unchanged on one bit. */
uint16_t style_tint(const struct look *look, uint16_t ground, unsigned amount);
/* `color`, unless a one-bit panel would lose it in a different `ground` that lies under it. */
uint16_t style_visible(const struct look *look, uint16_t color, uint16_t ground);

/* Fills the element's `solid` with its background, if it has one, and gives the colour of ink. */
uint16_t style_begin(const struct element *element, const struct look *look, struct canvas *canvas);
/* One pixel wide, inside `rect`. */
void style_outline(struct canvas *canvas, struct rect rect, uint16_t color);
/* How far to move something `width` wide inside `room`. What does not fit shows its start. */
int style_align(enum align align, int room, int width);
