/* The Futaba's scrolling text. Its position follows from the time, so it needs no timer. */
#include "base/color.h"
#include "base/utf8.h"
#include "sim/describe.h"
#include "sim/futaba/panel.h"

#define STEP_TIME (18 * MSEC)

enum {
    CODE_COLOR = 0x33,
    CODE_BACKGROUND = 0x34,
    SLOWEST = 15,
};

void futaba_scroll_changed(struct futaba_sim *panel)
{
    sim_set_animated(panel->sim, panel->modes.scroll.running && !panel->modes.upper &&
                                     !panel->settings.freeze_scroll);
    sim_changed(panel->sim);
}

/* The text is part of the middle layer, so whatever else was in its box does not come back. */
static void wipe_box(struct futaba_sim *panel)
{
    if (panel->modes.scroll.running)
        futaba_uncover(panel, &panel->middle, panel->modes.scroll.box);
}

static void restart(struct futaba_sim *panel)
{
    struct futaba_scroll *scroll = &panel->modes.scroll;

    scroll->started = sim_now(panel->sim);
    if (scroll->running)
        futaba_on_screen(panel, "the scroll box", scroll->box);
    futaba_scroll_changed(panel);
}

void futaba_do_scroll_box(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct futaba_scroll *scroll = &panel->modes.scroll;
    struct point at = futaba_point(call->args);
    int width = futaba_word(call->args + 4) + 1, speed = call->args[6];

    if (!FUTABA_BEGIN(panel, call, "scroll box %d wide at %d,%d, speed %d", width, at.x, at.y,
                      speed) ||
        !futaba_on_screen(panel, "the scroll box", (struct rect){at.x, at.y, width, 1}) ||
        !futaba_in_range(panel, "the scrolling speed", speed, 0, SLOWEST))
        return;
    wipe_box(panel);
    scroll->box = (struct rect){at.x, at.y, width, scroll->box.h};
    scroll->speed = speed;
    restart(panel);
}

/* Reads a colour command inside the text into `pen`. Gives its length, or 0 if it is not one. */
static size_t read_pen(const uint8_t *text, size_t size, struct futaba_scroll_cell *pen)
{
    if (size >= 4 && text[1] == CODE_COLOR) {
        pen->color = (uint16_t)futaba_word(text + 2);
        return 4;
    }
    if (size >= 3 && text[1] == CODE_BACKGROUND && text[2] == FUTABA_TRANSPARENT) {
        pen->background = COLOR_NONE;
        return 3;
    }
    if (size >= 5 && text[1] == CODE_BACKGROUND && text[2] == FUTABA_OPAQUE) {
        pen->background = futaba_word(text + 3);
        return 5;
    }
    return 0;
}

void futaba_do_scroll_text(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct futaba_scroll *scroll = &panel->modes.scroll;
    struct futaba_scroll_cell pen = {.color = COLOR_WHITE, .background = COLOR_NONE};
    const uint8_t *text = call->args + 1, *end = call->args + call->size;

    if (!FUTABA_BEGIN(panel, call, "scroll text of %zu bytes", call->size - 1))
        return;
    scroll->count = 0;
    scroll->width = 0;
    while (text < end) {
        size_t left = (size_t)(end - text);
        size_t used = *text == FUTABA_ESC ? read_pen(text, left, &pen) : 0;

        if (!used) {
            used = futaba_is_lead_byte(*text) && left > 1 ? 2 : 1;
            pen.code = futaba_decode(panel, text, used);
            pen.half_cells = (int)used;
            if (pen.code == UTF8_REPLACEMENT) {
                futaba_forbid(panel, "bad_character",
                              "%02Xh in scroll text starts no character or colour", *text);
                break;
            }
            scroll->cells[scroll->count++] = pen;
            scroll->width += pen.half_cells;
        }
        text += used;
    }
    restart(panel);
}

void futaba_do_scroll_start(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "start scrolling"))
        return;
    wipe_box(panel);
    panel->modes.scroll.running = true;
    panel->modes.scroll.box.h = panel->modes.style.size;
    restart(panel);
}

void futaba_do_scroll_stop(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "stop scrolling"))
        return;
    wipe_box(panel);
    panel->modes.scroll.running = false;
    futaba_scroll_changed(panel);
}

/* Where the text starts, from the left of its box. It enters at the right and leaves entirely. */
static int text_offset(const struct futaba_sim *panel)
{
    const struct futaba_scroll *scroll = &panel->modes.scroll;
    int64_t steps = (sim_now(panel->sim) - scroll->started) / STEP_TIME;
    int64_t moved = scroll->speed ? steps / scroll->speed : steps * 2;

    if (!scroll->running || panel->settings.freeze_scroll)
        return 0;
    return scroll->box.w - (int)(moved % (scroll->box.w + scroll->width * scroll->box.h / 2));
}

void futaba_scroll_render(struct futaba_sim *panel, struct frame *glass)
{
    const struct futaba_scroll *scroll = &panel->modes.scroll;
    struct rect box = rect_intersect(scroll->box, FUTABA_SCREEN);
    struct rect cell = {text_offset(panel), 0, 0, scroll->box.h};
    struct frame strip;

    if (!scroll->running)
        return;
    frame_init(&strip, box.w, box.h, COLOR_BLACK);
    frame_copy(&strip, (struct point){0, 0}, &panel->lower, box);
    for (size_t i = 0; i < scroll->count && cell.x < box.w; i++, cell.x += cell.w) {
        const struct futaba_scroll_cell *pen = &scroll->cells[i];

        cell.w = pen->half_cells * cell.h / 2;
        if (cell.x + cell.w <= 0)
            continue;
        if (pen->background != COLOR_NONE)
            frame_fill(&strip, cell, (uint16_t)pen->background);
        sim_glyph(panel->sim, &strip, cell, cell.h, pen->code, pen->color);
    }
    frame_copy(glass, (struct point){box.x, box.y}, &strip, frame_bounds(&strip));
    frame_reset(&strip, COLOR_BLACK);
}

json_t *futaba_scroll_state(const struct futaba_sim *panel)
{
    const struct futaba_scroll *scroll = &panel->modes.scroll;
    char text[4 * FUTABA_SCROLL_BYTES];
    size_t length = 0;

    for (size_t i = 0; i < scroll->count; i++)
        length += utf8_put(text + length, scroll->cells[i].code);
    return describe_rect(scroll->box, json_pack("{sb si ss% si}", "running", scroll->running,
                                                "speed", scroll->speed, "text", text, length,
                                                "offset", text_offset(panel)));
}
