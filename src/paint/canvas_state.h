/* The inside of a canvas, shared by canvas.c and render.c. */
#pragma once

#include "paint/render.h"

struct canvas {
    struct rendering *rendering;
    struct sheet *sheet;
    const struct device *device;
    struct point origin; /* of the surface, on the screen */
    struct rect clip;    /* on the screen; it may reach beyond the sheet */
    struct rect focus;
    struct rect needed; /* what the sheet must span to decide what is native in `focus` */
    bool may_scroll;
    bool shadowed; /* some tag is TAG_SHADOW */
};
