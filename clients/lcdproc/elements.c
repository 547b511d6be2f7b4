#include "lcdproc/elements.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lcdproc/icons.h"

#define BUTTON_PREFIX "button"
#define MAX_LABEL 16
#define UTF8_LONGEST 4

struct palette {
    uint32_t paper, ink, band, band_ink, bar, button, held_button;
};

static const struct palette in_color = {0x0B1220, 0xF1F5F9, 0x1D4ED8, 0xFFFFFF,
                                        0x38BDF8, 0x283548, 0xB45309};
static const struct palette in_mono = {0xFFFFFF, 0x000000, 0x000000, 0xFFFFFF,
                                       0x000000, 0xFFFFFF, 0x000000};

struct maker {
    const struct cells *cells;
    const struct layout *layout;
    const struct palette *palette;
    json_t *elements;
};

static const struct palette *palette_of(const struct layout *layout)
{
    return layout->mono ? &in_mono : &in_color;
}

static json_t *color(uint32_t rgb)
{
    return json_sprintf("#%06X", (unsigned)rgb);
}

json_t *elements_paper(const struct layout *layout)
{
    return color(palette_of(layout)->paper);
}

static bool in_band(const struct maker *maker, int y)
{
    return y == 0 && maker->cells->titled;
}

static uint32_t ink_of(const struct maker *maker, int y)
{
    return in_band(maker, y) ? maker->palette->band_ink : maker->palette->ink;
}

static uint32_t ground_of(const struct maker *maker, int y)
{
    return in_band(maker, y) ? maker->palette->band : maker->palette->paper;
}

static json_t *bar_color(const struct maker *maker, int y)
{
    return color(in_band(maker, y) ? maker->palette->band_ink : maker->palette->bar);
}

/* The pixels of `w` by `h` cells. */
static struct rect place(const struct maker *maker, int x, int y, int w, int h)
{
    struct rect cell = maker->layout->cell;

    return (struct rect){cell.x + x * cell.w, cell.y + y * cell.h, w * cell.w, h * cell.h};
}

static struct rect centred(struct rect box, int w, int h)
{
    return (struct rect){box.x + (box.w - w) / 2, box.y + (box.h - h) / 2, w, h};
}

/* The part of a row's cells that text takes. */
static struct rect line_at(const struct maker *maker, int x, int y, int count)
{
    struct rect box = place(maker, x, y, count, 1);

    return centred(box, box.w, maker->layout->text_size);
}

/* Takes over `params`. An empty `box` gives only the position. */
static void add(struct maker *maker, const char *key, const char *method, struct rect box,
                json_t *params)
{
    json_object_set_new(params, "x", json_integer(box.x));
    json_object_set_new(params, "y", json_integer(box.y));
    if (!rect_empty(box)) {
        json_object_set_new(params, "w", json_integer(box.w));
        json_object_set_new(params, "h", json_integer(box.h));
    }
    json_object_set_new(maker->elements, key, json_pack("[s, o]", method, params));
}

static void add_at(struct maker *maker, const char *kind, int x, int y, const char *method,
                   struct rect box, json_t *params)
{
    char key[32];

    snprintf(key, sizeof(key), "%s%d.%d", kind, y, x);
    add(maker, key, method, box, params);
}

static struct rect corner(struct rect box)
{
    return (struct rect){box.x, box.y, 0, 0};
}

static bool under_block(const struct cells *cells, int x, int y)
{
    /* The second cell of a full-width character goes with its first. */
    if (x + 1 < cells->columns && cells->at[y][x + 1].kind == CELL_TEXT &&
        cells->at[y][x + 1].value == TEXT_TAIL && cells->cursor_at.x == x + 1)
        x++;
    return cells->cursor == CURSOR_BLOCK && cells->cursor_at.x == x && cells->cursor_at.y == y;
}

/* Whether a cell's character can share an element with its neighbours. */
static bool is_plain(const struct cells *cells, int x, int y)
{
    const struct cell *cell = &cells->at[y][x];

    return cell->kind == CELL_TEXT &&
           (cell->value == TEXT_TAIL ||
            (!text_is_squeezed(cell->value) && !under_block(cells, x, y)));
}

static json_t *text_params(const struct maker *maker, const char *text, uint32_t ink)
{
    return json_pack("{s:s, s:i, s:o}", "text", text, "size", maker->layout->text_size, "color",
                     color(ink));
}

/* Each of these adds the element that starts at a cell, and returns how many columns it took. */

static int add_text(struct maker *maker, int x, int y, int ordinal)
{
    const struct cells *cells = maker->cells;
    char text[MAX_COLUMNS * UTF8_LONGEST + 1], *end = text;
    int count = 0;

    for (; x + count < cells->columns && is_plain(cells, x + count, y); count++)
        end = text_put(end, cells->at[y][x + count].value);
    while (end > text && end[-1] == ' ')
        *--end = '\0';
    add_at(maker, "text", ordinal, y, "draw.text", corner(line_at(maker, x, y, 1)),
           text_params(maker, text, ink_of(maker, y)));
    return count;
}

static int add_character(struct maker *maker, int x, int y)
{
    uint32_t code = maker->cells->at[y][x].value;
    bool inverted = under_block(maker->cells, x, y);
    char text[UTF8_LONGEST + 1];

    text_put(text, code);
    json_t *params = text_params(maker, text, inverted ? ground_of(maker, y) : ink_of(maker, y));

    if (inverted)
        json_object_set_new(params, "background", color(ink_of(maker, y)));
    if (text_is_squeezed(code))
        json_object_set_new(params, "font", json_string("monospace"));
    add_at(maker, "character", x, y, "draw.text", corner(line_at(maker, x, y, 1)), params);
    return 1;
}

static bool same_bar(const struct cell *a, const struct cell *b)
{
    return a->kind == b->kind && a->widget == b->widget;
}

static int add_hbar(struct maker *maker, int x, int y)
{
    const struct cell *first = &maker->cells->at[y][x];
    int count = 0, amount = 0, size = maker->layout->text_size;

    for (; x + count < maker->cells->columns && same_bar(first, first + count); count++)
        amount += (int)first[count].value;
    struct rect box = place(maker, x, y, count, 1);

    box = centred(box, box.w, size - size / 8 * 2);
    /* draw.bar would take a box that is higher than wide for an upright bar. */
    if (first->kind == CELL_PBAR && box.w >= box.h) {
        add_at(maker, "pbar", x, y, "draw.bar", box,
               json_pack("{s:i, s:i, s:o}", "value", amount, "max", count * CELL_FULL, "color",
                         bar_color(maker, y)));
    } else if (amount > 0) {
        box.w = MAX(amount * maker->layout->cell.w / CELL_FULL, 1);
        add_at(maker, "hbar", x, y, "draw.rect", box,
               json_pack("{s:o}", "fill", bar_color(maker, y)));
    }
    return count;
}

/* A bar is added at its foot. The part of one in the title bar has another colour. */
static int add_vbar(struct maker *maker, int x, int y)
{
    const struct cells *cells = maker->cells;
    const struct cell *foot = &cells->at[y][x];
    int amount = (int)foot->value;

    if (!in_band(maker, y) && y + 1 < cells->rows && same_bar(foot, &cells->at[y + 1][x]))
        return 1;
    for (int up = y - 1; up >= 0 && !in_band(maker, up) && same_bar(foot, &cells->at[up][x]); up--)
        amount += (int)cells->at[up][x].value;
    struct rect box = place(maker, x, y, 1, 1);
    int height = MAX(amount * box.h / CELL_FULL, 1), gap = MAX(box.w / 8, 1);

    add_at(maker, "vbar", x, y, "draw.rect",
           (struct rect){box.x, box.y + box.h - height, box.w - gap, height},
           json_pack("{s:o}", "fill", bar_color(maker, y)));
    return 1;
}

static int add_icon(struct maker *maker, int x, int y)
{
    int icon = (int)maker->cells->at[y][x].value;
    struct rect box = line_at(maker, x, y, 1);
    /* Whole multiples stay sharp. */
    int side = box.w < ICON_SIDE ? box.w : box.w / ICON_SIDE * ICON_SIDE;

    if (icon == ICON_BLOCK)
        add_at(maker, "icon", x, y, "draw.rect", box,
               json_pack("{s:o}", "fill", color(ink_of(maker, y))));
    else
        add_at(maker, "icon", x, y, "draw.image", centred(box, side, side),
               json_pack("{s:o, s:b}", "data",
                         icon_picture(icon, ink_of(maker, y), ground_of(maker, y)), "dither", 0));
    return 1;
}

static int add_digit(struct maker *maker, int x, int y)
{
    char text[] = {(char)maker->cells->at[y][x].value, '\0'};
    bool colon = text[0] == ':';
    struct rect box =
        place(maker, x, y, colon ? 1 : DIGIT_COLUMNS, MIN(DIGIT_ROWS, maker->cells->rows));
    /* draw.digits makes a digit two thirds as wide as it is high, and a colon a quarter. */
    int size = MIN(DIGIT_COLUMNS * maker->layout->cell.w * 3 / 2, box.h);

    add_at(maker, "digit", x, y, "draw.digits",
           corner(centred(box, colon ? size / 4 : size * 2 / 3, size)),
           json_pack("{s:s, s:i, s:o}", "text", text, "size", size, "color",
                     color(maker->palette->bar)));
    return 1;
}

static void add_row(struct maker *maker, int y)
{
    for (int x = 0, texts = 0; x < maker->cells->columns;) {
        const struct cell *cell = &maker->cells->at[y][x];

        switch (cell->kind) {
        case CELL_TEXT:
            if (!is_plain(maker->cells, x, y))
                x += add_character(maker, x, y);
            else if (cell->value == ' ' || cell->value == TEXT_TAIL)
                x++;
            else
                x += add_text(maker, x, y, texts++);
            break;
        case CELL_HBAR:
        case CELL_PBAR:
            x += add_hbar(maker, x, y);
            break;
        case CELL_VBAR:
            x += add_vbar(maker, x, y);
            break;
        case CELL_ICON:
            x += add_icon(maker, x, y);
            break;
        case CELL_DIGIT:
            x += add_digit(maker, x, y);
            break;
        }
    }
}

static void add_underline(struct maker *maker)
{
    struct point at = maker->cells->cursor_at;
    struct rect box = line_at(maker, at.x, at.y, 1);
    int thickness = MAX(box.h / 12, 1);

    add(maker, "cursor", "draw.rect",
        (struct rect){box.x, box.y + box.h - thickness, box.w, thickness},
        json_pack("{s:o}", "fill", color(ink_of(maker, at.y))));
}

static json_t *label_of(const char *key)
{
    static const char *const names[] = {"Left", "Right", "Up", "Down"};
    static const char *const arrows[] = {"←", "→", "↑", "↓"};
    int found = word_find(key, names, ARRAY_SIZE(names));
    struct text text = text_decode(found < 0 ? key : arrows[found]);
    char label[MAX_LABEL * UTF8_LONGEST + 1] = "", *end = label;

    for (int i = 0; i < MIN(text.length, MAX_LABEL); i++)
        end = text_put(end, text.cells[i]);
    free(text.cells);
    return json_string(label);
}

static void add_buttons(struct maker *maker, const struct buttons *buttons, bool held)
{
    const struct palette *palette = maker->palette;
    int gap = maker->layout->keys.h / 16;
    struct rect row = rect_inset(maker->layout->keys, gap);

    for (int i = 0; i < buttons->count; i++) {
        int left = row.w * i / buttons->count, right = row.w * (i + 1) / buttons->count;
        struct rect box = rect_inset((struct rect){row.x + left, row.y, right - left, row.h}, gap);
        bool lit = held && streq(buttons->keys[i], KEY_HOLD);
        char key[32];

        snprintf(key, sizeof(key), BUTTON_PREFIX "%d", i);
        if (!rect_empty(box))
            add(maker, key, "draw.button", box,
                json_pack("{s:o, s:i, s:o}", "text", label_of(buttons->keys[i]), "size",
                          maker->layout->key_text_size, "background",
                          color(lit ? palette->held_button : palette->button)));
    }
}

int elements_button(const char *key)
{
    size_t length = strlen(BUTTON_PREFIX);

    return key && strncmp(key, BUTTON_PREFIX, length) == 0 ? word_number(key + length) : -1;
}

json_t *elements_make(const struct cells *cells, const struct layout *layout,
                      const struct buttons *buttons, bool held)
{
    struct maker maker = {cells, layout, palette_of(layout), json_object()};

    add(&maker, "band", "draw.rect",
        (struct rect){0, layout->cell.y, layout->region.w, layout->cell.h},
        json_pack("{s:o}", "fill", color(ground_of(&maker, 0))));
    for (int y = 0; y < cells->rows; y++)
        add_row(&maker, y);
    if (cells->cursor != CURSOR_OFF &&
        (cells->cursor != CURSOR_BLOCK ||
         cells->at[cells->cursor_at.y][cells->cursor_at.x].kind != CELL_TEXT))
        add_underline(&maker);
    if (!rect_empty(layout->keys))
        add_buttons(&maker, buttons, held);
    return maker.elements;
}
