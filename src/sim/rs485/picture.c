/* What reaches the RS-485 unit's screen: direct transfers, stored images and their palette. */
#include "base/color.h"
#include "sim/rs485/unit.h"

#include <stdlib.h>
#include <string.h>

enum {
    REPLY_PALETTE = 0x0A,
    PIXELS_PER_USEC = 2, /* assumed */
};

static uint16_t reduce(const uint8_t *rgb)
{
    return (uint16_t)COLOR_RGB(rgb[0] << 16 | rgb[1] << 8 | rgb[2]);
}

uint16_t unit_palette_color(const struct unit *unit, int entry)
{
    return reduce(unit->ram.palette[entry]);
}

static bool on_screen(struct unit *unit, struct rect box)
{
    if (rect_empty(box))
        return UNIT_FORBID(unit, "bad_parameter", "a picture of %dx%d is empty", box.w, box.h);
    return rect_contains(frame_bounds(&unit->vram), box) ||
           UNIT_FORBID(unit, "off_screen", "a picture of %dx%d at %d,%d runs off the screen", box.w,
                       box.h, box.x, box.y);
}

bool unit_do_screen_data(struct unit *unit, const struct unit_call *call)
{
    struct unit_ram *ram = &unit->ram;
    struct rect box = ram->target;
    uint64_t changes = unit->vram.changes;
    int count = (int)(call->size / 3);

    if (!unit_transfer_takes(unit, &ram->screen, call, call->size))
        return false;
    if (call->size % 3) {
        ram->screen.open = false;
        return UNIT_FORBID(unit, "transfer_size", "%s ends in the middle of a pixel", call->name);
    }
    for (int i = 0, at = (int)(ram->screen.done / 3); i < count; i++, at++)
        frame_set(&unit->vram, box.x + at % box.w,
                  box.y + (ram->bottom_up ? box.h - 1 - at / box.w : at / box.w),
                  reduce(call->args + (size_t)3 * i));
    ram->screen.done += (uint32_t)call->size;
    unit->pixels += (unsigned)count;
    if (unit->vram.changes != changes)
        sim_changed(unit->sim);
    sim_busy(unit->sim, count / PIXELS_PER_USEC);
    return true;
}

bool unit_do_screen_start(struct unit *unit, const struct unit_call *call)
{
    struct unit_ram *ram = &unit->ram;
    int height = (int16_t)unit_word(call->args + 6);
    struct rect box = {unit_word(call->args), unit_word(call->args + 2), unit_word(call->args + 4),
                       abs(height)};

    ram->screen.open = false;
    if (!on_screen(unit, box))
        return false;
    ram->target = box;
    ram->bottom_up = height > 0;
    unit_transfer_open(&ram->screen, (uint32_t)rect_area(box) * 3);
    return unit_do_screen_data(unit,
                               &(struct unit_call){call->name, call->args + 8, call->size - 8});
}

bool unit_do_screen_end(struct unit *unit, const struct unit_call *call)
{
    if (!unit_transfer_close(unit, &unit->ram.screen, call))
        return false;
    unit->transfers++;
    return true;
}

void unit_draw_image(struct unit *unit, const struct unit_image *image, struct point at)
{
    const uint8_t *pixel = image->data;
    int rows = abs(image->height);

    for (int row = 0; row < rows; row++) {
        int y = at.y + (image->height > 0 ? rows - 1 - row : row);

        for (int x = at.x; x < at.x + image->width; x++, pixel += image->depth) {
            if (image->depth == 3)
                frame_set(&unit->vram, x, y, reduce(pixel));
            else if (*pixel < UNIT_TRANSPARENT)
                frame_set(&unit->vram, x, y, unit_palette_color(unit, *pixel));
        }
    }
    sim_changed(unit->sim);
}

bool unit_do_show_image(struct unit *unit, const struct unit_call *call)
{
    const struct unit_image *image = unit_find_image(unit, unit_word(call->args));

    if (!image)
        return UNIT_DECLINE(unit, "there is no image %d", unit_word(call->args));
    struct rect box = {unit_word(call->args + 2), unit_word(call->args + 4), image->width,
                       abs(image->height)};

    if (!on_screen(unit, box))
        return false;
    unit_draw_image(unit, image, (struct point){box.x, box.y});
    sim_busy(unit->sim, rect_area(box) / PIXELS_PER_USEC);
    return true;
}

/* Gives the first entry, and the size of the colours from there to the last. */
static bool palette_range(struct unit *unit, const struct unit_call *call, size_t *top,
                          size_t *size)
{
    size_t end = (size_t)unit_word(call->args + 2);

    *top = (size_t)unit_word(call->args);
    *size = (end - *top + 1) * 3;
    return (*top <= end && end < UNIT_COLORS) ||
           UNIT_FORBID(unit, "bad_parameter", "the palette has no entries %zu to %zu", *top, end);
}

bool unit_do_read_palette(struct unit *unit, const struct unit_call *call)
{
    size_t top, size;

    if (!palette_range(unit, call, &top, &size))
        return false;
    if (size > unit_reply_room(unit))
        return UNIT_DECLINE(unit, "%zu colours do not fit in a frame of this layout", size / 3);
    unit_reply(unit, REPLY_PALETTE, (const uint8_t *)unit->ram.palette + 3 * top, size);
    return true;
}

bool unit_do_set_palette(struct unit *unit, const struct unit_call *call)
{
    size_t top, size;

    if (!palette_range(unit, call, &top, &size))
        return false;
    if (call->size - 4 != size)
        return UNIT_FORBID(unit, "bad_length", "%zu colours came in %zu bytes", size / 3,
                           call->size - 4);
    for (size_t i = 0; i < size / 3 && top + i < UNIT_TRANSPARENT; i++)
        memcpy(unit->ram.palette[top + i], call->args + 4 + 3 * i, 3);
    if (unit->ram.clock.mode)
        sim_changed(unit->sim);
    return true;
}
