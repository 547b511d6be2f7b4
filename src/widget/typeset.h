/* Turns a client's text into lines of characters, and draws them. */
#pragma once

#include "widget/widget.h"

struct type {
    const struct look *look;
    const char *family; /* NULL for fixed cells */
    int size;
    int wrap;      /* the width to wrap lines at, or 0 */
    bool one_line; /* line ends become spaces */
};

struct text_line {
    const char *start, *end;
    int width;
};

/*
 * Reads the next character that takes room, with its accents, and moves past it. A tab gives a
 * space, every kind of line end gives '\n', and the end gives 0.
 */
uint32_t type_next(const struct type *type, const char **text);

/* Reads one line and moves past it. False at the end. `*text` may be NULL. */
bool type_next_line(const struct type *type, const char **text, struct text_line *line);

/* The size of the whole text, which is at least one line high. */
struct rect type_measure(const struct type *type, const char *text);

/* Draws from `x` those characters that lie wholly between the sides of `row`. */
void type_draw_line(const struct type *type, const struct text_line *line, int x, struct rect row,
                    uint16_t color, struct canvas *canvas);

/* Draws from the top of `box`. */
void type_draw(const struct type *type, const char *text, struct rect box, enum align align,
               uint16_t color, struct canvas *canvas);
