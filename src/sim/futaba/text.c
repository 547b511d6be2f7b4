/* The Futaba's text: its styles, both directions, and external characters. */
#include "base/color.h"
#include "base/utf8.h"
#include "sim/futaba/panel.h"

enum {
    DELETE = 0x7F,
    FIRST_EXTERNAL = 0xFEA1,
    STRIKE_COLOR = 0xF800,
};

/* One character on its way to a layer. Inside it, u runs along the text and v down the glyph. */
struct cell {
    struct frame *layer;
    struct point origin;
    bool vertical;
    int w, h;
};

static struct rect cell_rect(const struct cell *cell, int u, int v, int w, int h)
{
    if (cell->vertical)
        return (struct rect){cell->origin.x + v, cell->origin.y - u - w + 1, h, w};
    return (struct rect){cell->origin.x + u, cell->origin.y + v, w, h};
}

static void new_line(struct futaba_modes *modes, int height)
{
    if (modes->style.vertical)
        modes->cursor =
            (struct point){MIN(modes->cursor.x + height, FUTABA_WIDTH), FUTABA_HEIGHT - 1};
    else
        modes->cursor = (struct point){0, MIN(modes->cursor.y + height, FUTABA_HEIGHT)};
}

static int room_in_line(const struct futaba_modes *modes)
{
    return modes->style.vertical ? modes->cursor.y + 1 : FUTABA_WIDTH - modes->cursor.x;
}

/* Finds the place of the next character, and moves the cursor past it. */
static struct cell take_cell(struct futaba_sim *panel, int width, int height)
{
    struct futaba_modes *modes = &panel->modes;
    struct cell cell = {futaba_layer(panel), .vertical = modes->style.vertical,
                        .w = width * modes->style.scale_x, .h = height * modes->style.scale_y};

    if (room_in_line(modes) < cell.w) {
        new_line(modes, cell.h);
        modes->wraps++;
    }
    cell.origin = modes->cursor;
    if (cell.vertical)
        modes->cursor.y -= cell.w;
    else
        modes->cursor.x += cell.w;
    return cell;
}

static void draw_glyph(struct futaba_sim *panel, const struct cell *cell, uint32_t code)
{
    const struct futaba_style *style = &panel->modes.style;
    struct frame upright;

    if (!cell->vertical) {
        sim_glyph(panel->sim, cell->layer, cell_rect(cell, 0, 0, cell->w, cell->h), style->size,
                  code, style->color);
        return;
    }
    frame_init(&upright, cell->w, cell->h, COLOR_BLACK);
    sim_glyph(panel->sim, &upright, frame_bounds(&upright), style->size, code, COLOR_WHITE);
    for (int v = 0; v < cell->h; v++)
        for (int u = 0; u < cell->w; u++)
            if (frame_get(&upright, u, v))
                frame_fill(cell->layer, cell_rect(cell, u, v, 1, 1), style->color);
    frame_reset(&upright, COLOR_BLACK);
}

static void draw_external(const struct cell *cell, const struct futaba_character *character)
{
    int w = cell->w / character->width, h = cell->h / character->height;

    for (int i = 0; i < character->width * character->height; i++)
        if (!character->mask || character->mask[i / 8] & 0x80 >> i % 8)
            frame_fill(cell->layer,
                       cell_rect(cell, i % character->width * w, i / character->width * h, w, h),
                       (uint16_t)futaba_word(character->pixels + (size_t)2 * i));
}

static void draw_strike(const struct cell *cell, const struct futaba_style *style)
{
    int thickness = 2 * style->scale_y;

    for (int i = 1; i <= style->strike; i++) {
        int v = cell->h * i / (style->strike + 1) - thickness / 2;

        frame_fill(cell->layer, cell_rect(cell, 0, v, cell->w, thickness), STRIKE_COLOR);
    }
}

uint32_t futaba_decode(struct futaba_sim *panel, const uint8_t *bytes, size_t size)
{
    uint32_t code;

    /* The summary table allows 7Fh, though the font's table has no glyph for it. */
    if (bytes[0] == DELETE)
        return ' ';
    if (bytes[0] >= ' ' && sim_sjis(panel->sim, bytes, size, &code) == size)
        return code;
    return UTF8_REPLACEMENT;
}

void futaba_do_character(struct futaba_sim *panel, const struct futaba_call *call)
{
    const struct futaba_style *style = &panel->modes.style;
    int sjis = call->size == 2 ? futaba_word(call->args) : call->args[0];
    int index = sjis - FIRST_EXTERNAL;
    bool is_external = index >= 0 && index < FUTABA_CHARACTERS;
    const struct futaba_character *external = is_external && index < panel->flash.character_count
                                                  ? &panel->flash.characters[index]
                                                  : NULL;
    uint32_t code = is_external ? ' ' : futaba_decode(panel, call->args, call->size);
    char utf8[5] = "";

    utf8_put(utf8, code);
    if (!FUTABA_BEGIN(panel, call, "%s %02X \"%s\" at %d,%d",
                      is_external ? "external character" : "character", sjis, utf8,
                      panel->modes.cursor.x, panel->modes.cursor.y))
        return;
    if (panel->modes.upper && style->mode != FUTABA_OVERTYPE) {
        futaba_forbid(panel, "upper_layer", "text on the upper layer needs overtyping (1B 34 02)");
        return;
    }
    if (code == UTF8_REPLACEMENT)
        futaba_forbid(panel, "bad_character", "the font has no character %02Xh", sjis);
    if (is_external && !external)
        sim_error(panel->sim, "external character %04X is not registered", sjis);

    struct cell cell = external ? take_cell(panel, external->width, external->height)
                                : take_cell(panel, style->size / 2 * (int)call->size, style->size);
    struct rect box = cell_rect(&cell, 0, 0, cell.w, cell.h);

    futaba_on_screen(panel, "a character", box);
    if (style->mode == FUTABA_TRANSPARENT)
        futaba_uncover(panel, cell.layer, box);
    else if (style->mode == FUTABA_OPAQUE)
        frame_fill(cell.layer, box, style->background);
    if (external)
        draw_external(&cell, external);
    else
        draw_glyph(panel, &cell, code);
    draw_strike(&cell, style);
    futaba_drew(panel, rect_area(box));
}

void futaba_do_horizontal(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "write rightward"))
        return;
    panel->modes.style.vertical = false;
    panel->modes.cursor = (struct point){0, 0};
}

void futaba_do_vertical(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "write upward"))
        return;
    panel->modes.style.vertical = true;
    panel->modes.cursor = (struct point){0, FUTABA_HEIGHT - 1};
}

void futaba_do_cursor(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct point at = futaba_point(call->args);

    if (FUTABA_BEGIN(panel, call, "cursor to %d,%d", at.x, at.y) &&
        futaba_on_screen(panel, "the cursor", (struct rect){at.x, at.y, 1, 1}))
        panel->modes.cursor = at;
}

void futaba_do_scale(struct futaba_sim *panel, const struct futaba_call *call)
{
    int x = call->args[0], y = call->args[1];

    if (!FUTABA_BEGIN(panel, call, "double the text's width %d times and its height %d", x, y) ||
        !futaba_in_range(panel, "the width's doubling", x, 0, 2) ||
        !futaba_in_range(panel, "the height's doubling", y, 0, 2))
        return;
    panel->modes.style.scale_x = 1 << x;
    panel->modes.style.scale_y = 1 << y;
}

void futaba_do_size(struct futaba_sim *panel, const struct futaba_call *call)
{
    int size = call->args[0] ? 32 : 24;

    if (FUTABA_BEGIN(panel, call, "text size %d", size) &&
        futaba_in_range(panel, "the font", call->args[0], 0, 1))
        panel->modes.style.size = size;
}

void futaba_do_color(struct futaba_sim *panel, const struct futaba_call *call)
{
    uint16_t color = (uint16_t)futaba_word(call->args);

    if (FUTABA_BEGIN(panel, call, "text colour %04X", color))
        panel->modes.style.color = color;
}

void futaba_do_text_background(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct futaba_style *style = &panel->modes.style;
    int mode = call->args[0];

    if (mode == FUTABA_OPAQUE) {
        if (!FUTABA_BEGIN(panel, call, "text background %04X", futaba_word(call->args + 1)))
            return;
        style->background = (uint16_t)futaba_word(call->args + 1);
    } else if (!FUTABA_BEGIN(panel, call, "%s text", mode ? "overtyped" : "transparent") ||
               !futaba_in_range(panel, "the text background's mode", mode, 0, FUTABA_OVERTYPE)) {
        return;
    }
    style->mode = mode;
}

void futaba_do_strike(struct futaba_sim *panel, const struct futaba_call *call)
{
    int lines = call->args[0];

    if (FUTABA_BEGIN(panel, call, "strike text through with %d lines", lines) &&
        futaba_in_range(panel, "the ornament", lines, 0, 2))
        panel->modes.style.strike = lines;
}
