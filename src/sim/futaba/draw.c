/* Shapes, two-bit graphics and stored pictures, on the Futaba's three layers. */
#include "base/color.h"
#include "sim/futaba/jpeg.h"
#include "sim/futaba/panel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The manual gives no drawing times. These make a full fill take 10 ms and a full JPEG 100 ms. */
enum {
    COMMAND_USEC = 5,
    PIXELS_PER_USEC = 40,
    JPEG_SLOWDOWN = 10,
};

void futaba_drew(struct futaba_sim *panel, int64_t pixels)
{
    sim_changed(panel->sim);
    sim_busy(panel->sim, COMMAND_USEC + pixels / PIXELS_PER_USEC);
}

void futaba_uncover(struct futaba_sim *panel, struct frame *frame, struct rect rect)
{
    rect = rect_intersect(rect, FUTABA_SCREEN);
    if (panel->lower.pixels)
        frame_copy(frame, (struct point){rect.x, rect.y}, &panel->lower, rect);
    else
        frame_fill(frame, rect, COLOR_BLACK);
}

void futaba_stroke(struct frame *frame, struct rect clip, struct point from, struct point to,
                   int width, uint16_t color)
{
    int dx = to.x - from.x, dy = to.y - from.y, steps = MAX(1, MAX(abs(dx), abs(dy)));

    for (int i = 0; i <= steps; i++) {
        struct rect brush = {from.x + (int)lround((double)dx * i / steps) - (width - 1) / 2,
                             from.y + (int)lround((double)dy * i / steps) - (width - 1) / 2, width,
                             width};

        frame_fill(frame, rect_intersect(brush, clip), color);
    }
}

void futaba_do_clear(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "clear the middle layer"))
        return;
    futaba_uncover(panel, &panel->middle, FUTABA_SCREEN);
    futaba_drew(panel, rect_area(FUTABA_SCREEN));
}

void futaba_do_clear_part(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct rect box = futaba_rect(call->args);

    if (!FUTABA_BEGIN(panel, call, "clear %dx%d at %d,%d", box.w, box.h, box.x, box.y) ||
        !futaba_on_screen(panel, "a cleared area", box))
        return;
    futaba_uncover(panel, &panel->middle, box);
    futaba_drew(panel, rect_area(box));
}

void futaba_do_fill(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct rect box = futaba_rect(call->args);
    uint16_t color = (uint16_t)futaba_word(call->args + 8);

    if (!FUTABA_BEGIN(panel, call, "fill %dx%d at %d,%d with %04X", box.w, box.h, box.x, box.y,
                      color) ||
        !futaba_on_screen(panel, "a fill", box))
        return;
    frame_fill(futaba_layer(panel), box, color);
    futaba_drew(panel, rect_area(box));
}

void futaba_do_line(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct point from = futaba_point(call->args), to = futaba_point(call->args + 4);
    struct rect span =
        rect_union((struct rect){from.x, from.y, 1, 1}, (struct rect){to.x, to.y, 1, 1});
    int width = call->args[8] + 1;
    uint16_t color = (uint16_t)futaba_word(call->args + 9);

    if (!FUTABA_BEGIN(panel, call, "line from %d,%d to %d,%d, %d wide, in %04X", from.x, from.y,
                      to.x, to.y, width, color) ||
        !futaba_in_range(panel, "the line's width", width, 1, 16) ||
        !futaba_on_screen(panel, "a line", span))
        return;
    futaba_stroke(futaba_layer(panel), FUTABA_SCREEN, from, to, width, color);
    futaba_drew(panel, (int64_t)MAX(span.w, span.h) * width);
}

void futaba_do_graphic(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct rect box = futaba_rect(call->args);
    const uint8_t *data = call->args + 8;
    uint16_t color = panel->modes.style.color;
    int column_bytes = (box.h + 3) / 4;

    if (!FUTABA_BEGIN(panel, call, "graphic of %dx%d at %d,%d", box.w, box.h, box.x, box.y) ||
        !futaba_on_screen(panel, "a graphic", box))
        return;
    futaba_uncover(panel, &panel->middle, box);
    for (int y = 0; y < box.h; y++) {
        uint16_t *row = frame_row(&panel->middle, box.y + y) + box.x;

        for (int x = 0; x < box.w; x++) {
            unsigned level = data[x * column_bytes + y / 4] >> (6 - y % 4 * 2) & 3;

            if (level)
                row[x] = level == 3 ? color : color_blend(row[x], color, level * 255 / 3);
        }
    }
    futaba_drew(panel, rect_area(box));
}

static void draw_slot(struct futaba_sim *panel, struct frame *frame, const struct futaba_slot *slot,
                      struct point at)
{
    struct sim_jpeg jpeg;

    if (!slot->width ||
        sim_jpeg_decode(slot->data, slot->size, FUTABA_WIDTH, FUTABA_HEIGHT, &jpeg)) {
        sim_error(panel->sim, "that slot holds no picture that can be shown");
        return;
    }
    struct frame picture = {.width = jpeg.width, .height = jpeg.height, .pixels = jpeg.pixels};

    frame_copy(frame, at, &picture, frame_bounds(&picture));
    futaba_drew(panel, rect_area(frame_bounds(&picture)) * JPEG_SLOWDOWN);
    free(jpeg.pixels);
}

static bool draw_background(struct futaba_sim *panel, const struct futaba_call *call,
                            struct frame *frame, const char *layer)
{
    int slot = call->args[0];

    if (!FUTABA_BEGIN(panel, call, "show background %d on the %s layer", slot, layer) ||
        !futaba_in_range(panel, "the background's slot", slot, 0, FUTABA_BACKGROUNDS - 1))
        return false;
    frame_reset(frame, COLOR_BLACK);
    draw_slot(panel, frame, &panel->flash.backgrounds[slot], (struct point){0, 0});
    futaba_drew(panel, rect_area(FUTABA_SCREEN));
    return true;
}

void futaba_do_background(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!draw_background(panel, call, &panel->lower, "lower"))
        return;
    panel->modes.background = call->args[0];
    futaba_uncover(panel, &panel->middle, FUTABA_SCREEN);
}

void futaba_do_upper_background(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!draw_background(panel, call, &panel->upper, "upper"))
        return;
    panel->modes.upper = true;
    panel->modes.upper_background = call->args[0];
    futaba_scroll_changed(panel);
}

void futaba_do_upper_clear(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "remove the upper layer") || !panel->modes.upper)
        return;
    panel->modes.upper = false;
    panel->modes.upper_background = -1;
    frame_reset(&panel->upper, COLOR_BLACK);
    futaba_scroll_changed(panel);
}

void futaba_do_part(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct point at = futaba_point(call->args);
    int number = call->args[4];

    if (!FUTABA_BEGIN(panel, call, "show part %d at %d,%d", number, at.x, at.y) ||
        !futaba_in_range(panel, "the part's slot", number, 0, FUTABA_PARTS - 1))
        return;
    const struct futaba_slot *slot = &panel->flash.parts[number];
    struct rect box = {at.x, at.y, MAX(slot->width, 1), MAX(slot->height, 1)};

    if (futaba_on_screen(panel, "a part", box))
        draw_slot(panel, futaba_layer(panel), slot, at);
}

void futaba_do_upper_part(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (panel->modes.upper)
        futaba_do_part(panel, call);
    else
        futaba_forbid(panel, "upper_layer", "%s works only while the upper layer is shown",
                      call->name);
}
