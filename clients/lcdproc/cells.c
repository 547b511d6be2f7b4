#include "lcdproc/cells.h"

#include "lcdproc/icons.h"
#include "render/font.h"

#define COLON 10
#define TITLE_SPEED 2
#define TITLE_REST 6 /* steps at each end */
#define HEART_TICKS 8

/* E-paper cannot scroll, so there what is too long turns a page this often. */
#define PAGE_TICKS 80

struct composer {
    struct cells *cells;
    int64_t start, ticks; /* when the screen came on view, and the time since */
    bool still;
};

/* The screen or a frame: where its cell (0, 0) lies, how large it is, and what of it shows. */
struct pane {
    struct point origin, size;
    struct rect clip;
};

/* How many periods have passed. It notes when the next one starts. */
static int64_t count_periods(struct composer *composer, int ticks)
{
    int64_t count = composer->ticks / ticks, next = composer->start + (count + 1) * ticks * TICK;

    composer->cells->changes_at = MIN(composer->cells->changes_at, next);
    return count;
}

/* A positive speed is ticks for each step, and a negative one steps in each tick. */
static int64_t count_steps(struct composer *composer, int speed)
{
    return speed > 0 ? count_periods(composer, speed) : count_periods(composer, 1) * -speed;
}

enum motion {
    MOTION_BOUNCE, /* to the end and back */
    MOTION_REPEAT, /* to the end, and then from the start */
    MOTION_CIRCLE, /* out at one side, and in again at the other */
};

/* How far `length` cells have moved through a window. A bounce waits `rest` steps at each end. */
static int scroll(struct composer *composer, enum motion motion, int length, int window, int speed,
                  int rest)
{
    int range = length - window;

    if (range <= 0 || speed == 0)
        return 0;
    if (composer->still) {
        int page = (int)(count_periods(composer, PAGE_TICKS) % ((length + window - 1) / window));

        return MIN(page * window, range);
    }
    int64_t steps = count_steps(composer, speed);

    if (motion != MOTION_BOUNCE)
        return (int)(steps % (motion == MOTION_REPEAT ? range + 1 : length));
    int leg = range + rest, phase = (int)(steps % (2 * leg));
    int travelled = MAX(phase % leg - rest, 0);

    return phase < leg ? travelled : range - travelled;
}

static void put(struct composer *composer, const struct pane *pane, int x, int y, struct cell cell)
{
    struct point at = {pane->origin.x + x, pane->origin.y + y};

    if (rect_has_point(pane->clip, at))
        composer->cells->at[at.y][at.x] = cell;
}

/* The part of `box` that shows, in the pane's own coordinates. */
static struct rect showing(const struct pane *pane, struct rect box)
{
    return rect_intersect(box, rect_move(pane->clip, -pane->origin.x, -pane->origin.y));
}

/* Fills `box` row by row with the text from `skip` on. With a `period` the text comes round. */
static void put_text(struct composer *composer, const struct pane *pane, struct rect box,
                     const struct text *text, int skip, int period)
{
    struct rect part = showing(pane, box);

    for (int y = part.y; y < part.y + part.h; y++) {
        for (int x = part.x; x < part.x + part.w; x++) {
            int index = skip + (y - box.y) * box.w + x - box.x;

            if (period)
                index %= period;
            if (index < text->length)
                put(composer, pane, x, y, (struct cell){CELL_TEXT, text->cells[index], NULL});
        }
    }
}

static void put_string(struct composer *composer, const struct pane *pane, int x, int y,
                       const struct text *text)
{
    put_text(composer, pane, (struct rect){x, y, text->length, 1}, text, 0, 0);
}

/* `amount` is in thousandths of a cell. */
static void put_bar(struct composer *composer, const struct pane *pane, const struct widget *widget,
                    enum cell_kind kind, struct rect box, int amount)
{
    struct rect part = showing(pane, box);

    for (int y = part.y; y < part.y + part.h; y++) {
        for (int x = part.x; x < part.x + part.w; x++) {
            int left = amount - CELL_FULL * (x - box.x + box.y + box.h - 1 - y);

            put(composer, pane, x, y,
                (struct cell){kind, (uint32_t)CLAMP(left, 0, CELL_FULL), widget});
        }
    }
}

static void put_length(struct composer *composer, const struct pane *pane,
                       const struct widget *widget)
{
    bool upright = widget->type == WIDGET_VBAR;
    int amount = widget->value * CELL_FULL / (upright ? CELL_HEIGHT : CELL_WIDTH);
    int count = (amount + CELL_FULL - 1) / CELL_FULL;
    struct rect box = widget->box;

    if (upright)
        box = (struct rect){box.x, box.y + 1 - count, 1, count};
    else
        box.w = count;
    put_bar(composer, pane, widget, upright ? CELL_VBAR : CELL_HBAR, box, amount);
}

static void put_progress(struct composer *composer, const struct pane *pane,
                         const struct widget *widget)
{
    struct rect box = widget->box;

    box.x += widget->text.length;
    box.w = MAX(box.w - widget->text.length - widget->end_text.length, 0);
    put_string(composer, pane, widget->box.x, box.y, &widget->text);
    put_bar(composer, pane, widget, CELL_PBAR, box, box.w * MIN(widget->value, CELL_FULL));
    put_string(composer, pane, box.x + box.w, box.y, &widget->end_text);
}

static void put_title(struct composer *composer, const struct pane *pane,
                      const struct widget *widget)
{
    struct rect box = {0, 0, pane->size.x, 1};
    int length = widget->text.length;

    /* Clients pad a title to wipe the one before. */
    while (length > 0 && widget->text.cells[length - 1] == ' ')
        length--;
    if (!widget->frame && pane->origin.y == 0)
        composer->cells->titled = true;
    int speed = composer->still ? 0 : TITLE_SPEED;

    put_text(composer, pane, box, &widget->text,
             scroll(composer, MOTION_BOUNCE, length, box.w, speed, TITLE_REST), 0);
}

static void put_scroller(struct composer *composer, const struct pane *pane,
                         const struct widget *widget)
{
    struct rect box = widget->box;
    int length = widget->text.length, skip, period = 0;

    if (widget->direction != 'v')
        box.h = 1;
    if (rect_empty(showing(pane, box)))
        return;
    if (widget->direction == 'v') {
        int lines = (length + box.w - 1) / box.w;

        skip = box.w * scroll(composer, MOTION_BOUNCE, lines, box.h, widget->speed, 1);
    } else if (widget->direction == 'm' && length > box.w && !composer->still) {
        period = length + (box.w + 1) / 2;
        skip = scroll(composer, MOTION_CIRCLE, period, box.w, widget->speed, 0);
    } else {
        skip = scroll(composer, MOTION_BOUNCE, length, box.w, widget->speed, 1);
    }
    put_text(composer, pane, box, &widget->text, skip, period);
}

static void put_digit(struct composer *composer, const struct pane *pane,
                      const struct widget *widget)
{
    int rows = MIN(DIGIT_ROWS, composer->cells->rows);
    struct rect box = {widget->box.x, (pane->size.y - rows) / 2,
                       widget->value == COLON ? 1 : DIGIT_COLUMNS, rows};

    /* Part of a digit would read as another. */
    if (widget->value > COLON || !rect_equal(showing(pane, box), box))
        return;
    for (int i = 0; i < box.w * box.h; i++)
        put(composer, pane, box.x + i % box.w, box.y + i / box.w,
            (struct cell){CELL_TEXT, ' ', NULL});
    put(composer, pane, box.x, box.y,
        (struct cell){CELL_DIGIT, widget->value == COLON ? ':' : '0' + (uint32_t)widget->value,
                      widget});
}

static void put_widgets(struct composer *composer, const struct pane *pane,
                        const struct widget_list *list);

static void put_frame(struct composer *composer, const struct pane *outer,
                      const struct widget *frame)
{
    struct rect box = rect_move(frame->box, outer->origin.x, outer->origin.y);
    struct pane pane = {{box.x, box.y}, frame->content, rect_intersect(box, outer->clip)};

    if (rect_empty(pane.clip) || pane.size.x == 0 || pane.size.y == 0)
        return;
    if (frame->direction == 'v')
        pane.origin.y -= scroll(composer, MOTION_REPEAT, pane.size.y, box.h, frame->speed, 0);
    else
        pane.origin.x -= scroll(composer, MOTION_REPEAT, pane.size.x, box.w, frame->speed, 0);
    put_widgets(composer, &pane, &frame->children);
}

static void put_widgets(struct composer *composer, const struct pane *pane,
                        const struct widget_list *list)
{
    const struct widget *widget;

    TAILQ_FOREACH(widget, list, link) {
        if (!widget->set)
            continue;
        switch (widget->type) {
        case WIDGET_STRING:
            put_string(composer, pane, widget->box.x, widget->box.y, &widget->text);
            break;
        case WIDGET_TITLE:
            put_title(composer, pane, widget);
            break;
        case WIDGET_HBAR:
        case WIDGET_VBAR:
            put_length(composer, pane, widget);
            break;
        case WIDGET_PBAR:
            put_progress(composer, pane, widget);
            break;
        case WIDGET_ICON:
            put(composer, pane, widget->box.x, widget->box.y,
                (struct cell){CELL_ICON, (uint32_t)widget->value, widget});
            break;
        case WIDGET_SCROLLER:
            put_scroller(composer, pane, widget);
            break;
        case WIDGET_FRAME:
            put_frame(composer, pane, widget);
            break;
        case WIDGET_NUM:
            put_digit(composer, pane, widget);
            break;
        }
    }
}

static bool is_head(const struct cell *cell)
{
    return cell->kind == CELL_TEXT && font_columns(cell->value) == 2 &&
           !text_is_squeezed(cell->value);
}

static bool is_tail(const struct cell *cell)
{
    return cell->kind == CELL_TEXT && cell->value == TEXT_TAIL;
}

/* Blanks what clipping and overwriting have left of full-width characters. */
static void drop_halves(struct cell *row, int columns)
{
    for (int x = 0; x < columns; x++) {
        if (is_head(&row[x]) && x + 1 < columns && is_tail(&row[x + 1]))
            x++;
        else if (is_head(&row[x]) || is_tail(&row[x]))
            row[x].value = ' ';
    }
}

static void put_screen(struct composer *composer, const struct server *server)
{
    const struct screen *screen = server->current;
    struct cells *cells = composer->cells;
    struct rect all = {0, 0, cells->columns, cells->rows};
    struct pane pane = {{0, 0}, {all.w, MAX(screen->height, all.h)}, all};
    /* A screen that is higher than the display goes by once in its turn. */
    int64_t speed = rotation_duration(server, screen) / TICK / (pane.size.y - all.h + 1);

    pane.origin.y = -scroll(composer, MOTION_REPEAT, pane.size.y, all.h, (int)MAX(speed, 1), 0);
    put_widgets(composer, &pane, &screen->widgets);
    if (screen->heartbeat && !composer->still) {
        bool open = count_periods(composer, HEART_TICKS) % 2;

        cells->at[0][all.w - 1] =
            (struct cell){CELL_ICON, open ? ICON_HEART_OPEN : ICON_HEART_FILLED, NULL};
    }
    cells->cursor_at = (struct point){screen->cursor_at.x, screen->cursor_at.y + pane.origin.y};
    if (rect_has_point(all, cells->cursor_at))
        cells->cursor = screen->cursor;
}

void cells_compose(struct cells *cells, const struct server *server, int64_t now)
{
    struct composer composer = {cells, server->shown_at, (now - server->shown_at) / TICK,
                                server->still};

    cells->columns = server->columns;
    cells->rows = server->rows;
    cells->titled = false;
    cells->cursor = CURSOR_OFF;
    cells->changes_at = NEVER;
    for (int y = 0; y < cells->rows; y++) {
        for (int x = 0; x < cells->columns; x++)
            cells->at[y][x] = (struct cell){CELL_TEXT, ' ', NULL};
    }
    if (server->current)
        put_screen(&composer, server);
    for (int y = 0; y < cells->rows; y++)
        drop_halves(cells->at[y], cells->columns);
}
