/* The screen on view as a character display would hold it: a later widget replaces an earlier. */
#pragma once

#include "lcdproc/server.h"

#define CELL_FULL 1000

enum cell_kind {
    CELL_TEXT,
    CELL_HBAR,
    CELL_VBAR,
    CELL_PBAR,
    CELL_ICON,
    CELL_DIGIT, /* the top left cell of a big digit or colon */
};

#define DIGIT_COLUMNS 3
#define DIGIT_ROWS 4

struct cell {
    enum cell_kind kind;
    uint32_t value; /* a character, an icon, or how full a bar's cell is */
    const struct widget *widget;
};

struct cells {
    int columns, rows;
    struct cell at[MAX_ROWS][MAX_COLUMNS];
    bool titled; /* the first row is a title bar */
    enum cursor cursor;
    struct point cursor_at;
    int64_t changes_at; /* when something moves next, or NEVER */
};

void cells_compose(struct cells *cells, const struct server *server, int64_t now);
