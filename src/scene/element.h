/* One thing drawn on a surface, as plain data. */
#pragma once

#include "base/color.h"
#include "base/geom.h"
#include "scene/picture.h"

enum element_kind {
    ELEMENT_PIXEL,
    ELEMENT_LINE,
    ELEMENT_RECT,
    ELEMENT_ELLIPSE,
    ELEMENT_TEXT,
    ELEMENT_IMAGE,
    ELEMENT_DIGITS,
    ELEMENT_BAR,
    ELEMENT_CHART,
    ELEMENT_BUTTON,
    ELEMENT_MARQUEE,
    ELEMENT_QR,
    ELEMENT_KINDS,
};

enum align {
    ALIGN_LEFT,
    ALIGN_CENTER,
    ALIGN_RIGHT,
};

/*
 * Coordinates are relative to the surface. A kind uses the fields that its draw method has. A
 * size, `w` or `h` of 0 and a colour of COLOR_NONE mean that the client gave none.
 */
struct element {
    enum element_kind kind;
    int x, y;       /* the top left; a line's start; an ellipse's centre */
    int w, h;       /* an ellipse's radii */
    int x2, y2;     /* a line's end */
    int size;       /* the height of text and digits; the side of a QR code; the width of a line */
    int color;      /* the stroke of a rectangle or an ellipse */
    int background; /* the fill of a rectangle or an ellipse */

    char *text, *font;
    enum align align;
    bool wrap;
    bool beep; /* a button sounds when pressed */
    int speed; /* of a marquee, in pixels a second */

    double value, min, max; /* a chart's `min` and `max` are NAN to follow its values */
    double *values;         /* a chart's, oldest first, at most `points` */
    size_t count;
    int points;

    /* An image, at its final size with its top left at x, y. The daemon keeps a QR symbol here. */
    struct picture *picture;
    char *asset; /* the asset that `picture` shows unchanged, if any */

    /* Set by the daemon. */
    bool pressed;       /* a button */
    int64_t phase;      /* the steps that a marquee has taken */
    struct rect bounds; /* all that it may draw on */
    struct rect solid;  /* a part of which it sets every pixel, whatever lies below */
};

/* Makes `copy` own copies of all that `element` points to. */
void element_copy(struct element *copy, const struct element *element);
/* Frees what it points to. */
void element_clear(struct element *element);
/* Whether the two draw the same. */
bool element_equal(const struct element *a, const struct element *b);
/* The memory that it holds. */
size_t element_bytes(const struct element *element);
/* About how many nanoseconds a PC takes to render a prepared element on a screen of that size. */
size_t element_work(const struct element *element, struct rect screen);
