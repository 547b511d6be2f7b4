/* Where the grid of cells and the row of buttons lie on a display. */
#pragma once

#include <jansson.h>

#include "base/error.h"
#include "base/geom.h"

/* What the user asked for. Zeros leave the choice to the layout. */
struct layout_wish {
    struct rect region;
    int columns, rows;
    int text_size;
    bool no_keys;
};

struct layout {
    struct rect region; /* on the screen; all else is within it */
    bool mono;
    int columns, rows;
    int text_size;
    struct rect cell; /* the first one. Its text is centred in its height. */
    struct rect keys; /* empty without buttons */
    int key_text_size;
};

/* `info` is the result of display.info. Fails if the wish does not fit that display. */
bool layout_make(struct layout *layout, const struct layout_wish *wish, const json_t *info,
                 struct error *error);
