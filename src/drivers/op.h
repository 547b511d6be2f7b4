/* The drawing operations that paint asks of a driver, and what a driver says that it can do. */
#pragma once

#include "base/geom.h"

enum op_kind {
    OP_FILL,    /* `rect` in `color` */
    OP_PATTERN, /* `data` is w*h bytes, row by row. 1 takes `color`; for 0 see `caps.pattern` */
    OP_PIXELS,  /* `data` is w*h RGB565 values, row by row from the top */
    OP_COPY,    /* from `from` to `rect`. If they overlap, the move is leftward or upward */
    OP_TEXT,    /* `data` is `count` uint32_t characters in cells of height `size` */
    OP_LINE,    /* 1 px from corner to corner of `rect`; from the bottom left if `rising` */
    OP_ELLIPSE, /* inside `rect`, whose sides are odd and at least 3: rim `color`, `background` */
    OP_GRAPH,   /* a line `size` px wide through `count` int16_t heights, see below */
    OP_SCROLL,  /* text as for OP_TEXT that moves through `rect` at `speed` px/s, see below */
    OP_PICTURE, /* the whole picture in flash slot `slot` */
    OP_REVEAL,  /* makes `rect` show the backdrop again */
    OP_SHOW,    /* puts `page` on view */
    OP_KINDS,
};

#define OP_BIT(kind) (1u << (kind))

/*
 * One operation. `rect` is never empty and always inside the screen, and no pixel outside it may
 * change. `data` belongs to the caller.
 *
 * OP_GRAPH spreads `slots` evenly from the left edge to the right and fills the first `count`, at
 * least 2. Heights run from 0, the bottom of `rect`, to h - 1. It leaves the rest as it is.
 *
 * OP_SCROLL goes on by itself. The driver stops it before any later operation that overlaps it.
 */
struct op {
    enum op_kind kind;
    struct rect rect;
    int page; /* the page to draw on; the driver selects it */
    uint16_t color, background;
    bool transparent; /* OP_TEXT: `background` is not drawn */
    bool rising;
    bool backdrop; /* OP_PICTURE: see struct slot_plan */
    struct point from;
    int size, speed, slot, slots;
    const void *data;
    size_t count;
};

enum touch_kind {
    TOUCH_NONE,
    TOUCH_RAW,   /* readings from 0 to `caps.touch_max`, which the host calibrates */
    TOUCH_ZONES, /* only which of the rectangles that the host set was pressed */
};

struct caps {
    int width, height;
    bool mono;     /* black and white only */
    bool epaper;   /* takes only whole frames, as one OP_PIXELS, and must not be animated */
    bool acks;     /* drawing is acknowledged, so a reply says `shown` rather than `sent` */
    unsigned ops;  /* OP_BIT of each kind that it takes */
    int pages;     /* at least 1 */
    int text_size; /* the default for draw.text */

    struct {
        int sizes[8];        /* heights of the panel's fonts, ending with 0 */
        int max_bytes;       /* in one OP_TEXT or OP_SCROLL, counted by `glyph_bytes` */
        bool transparent;    /* OP_TEXT can leave the background alone */
        int scroll_sizes[4]; /* heights that OP_SCROLL has, ending with 0 */
    } text;
    struct {
        int max_width, max_height;
        bool reveals; /* a 0 shows the backdrop; otherwise it leaves the pixel alone */
    } pattern;
    int max_pixels; /* in one OP_PIXELS */

    bool backlight, buzzer;
    enum touch_kind touch;
    int touch_max;          /* TOUCH_RAW */
    int64_t touch_interval; /* TOUCH_RAW: time between reports while pressed */
    int touch_zones;        /* TOUCH_ZONES: how many the host may set */
    bool calibrates;        /* it has its own calibration: COMMAND_CALIBRATE */
};
