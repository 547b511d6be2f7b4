#include "paint/glass.h"

#include <stdlib.h>
#include <string.h>

struct glass *glass_create(struct rect area)
{
    struct glass *glass = xcalloc(1, sizeof(*glass));

    glass->frame = frame_create(area);
    glass->backdrop = COLOR_BLACK;
    frame_fill(glass->frame, area, VALUE_UNKNOWN);
    return glass;
}

void glass_destroy(struct glass *glass)
{
    if (glass)
        frame_destroy(glass->frame);
    free(glass);
}

struct breakage {
    struct frame *frame;
    struct rect extent;
};

static void mark_broken(void *context, const struct mark *mark)
{
    struct breakage *breakage = context;

    frame_fill(breakage->frame, mark->op.rect, VALUE_UNKNOWN);
    breakage->extent = rect_union(breakage->extent, mark->op.rect);
}

/* What is left of a mark that is partly drawn over cannot be known. */
static struct rect break_marks(struct frame *frame, struct rect rect)
{
    struct breakage breakage = {frame, rect};

    frame_take_marks(frame, rect, TAG_PLAIN, mark_broken, &breakage);
    return breakage.extent;
}

static void fill(struct frame *frame, struct rect rect, uint32_t value)
{
    break_marks(frame, rect);
    frame_fill(frame, rect, value);
}

static void add_mark(struct frame *frame, struct op op, uint32_t code)
{
    op.page = 0;
    break_marks(frame, op.rect);
    if (!frame_add_mark(frame, &op, code))
        frame_fill(frame, op.rect, VALUE_UNKNOWN);
}

static void apply_text(struct frame *frame, const struct op *op, const struct device *device)
{
    const uint32_t *codes = op->data;
    struct op cell = *op;

    cell.data = NULL;
    cell.count = 0;
    for (size_t i = 0; i < op->count; i++, cell.rect.x += cell.rect.w) {
        cell.rect.w = device_glyph(device, codes[i]) * op->size / 2;
        if (!op->transparent)
            fill(frame, cell.rect, op->background);
        if (codes[i] != ' ')
            add_mark(frame, cell, codes[i]);
    }
}

static void apply_pattern(struct glass *glass, const struct op *op, bool reveals)
{
    const uint8_t *bits = op->data;

    for (int y = op->rect.y; y < op->rect.y + op->rect.h; y++) {
        for (int x = op->rect.x; x < op->rect.x + op->rect.w; x++, bits++) {
            size_t index = frame_index(glass->frame, x, y);

            if (!*bits && !reveals)
                continue;
            if (glass->frame->tags[index] != TAG_PLAIN)
                break_marks(glass->frame, (struct rect){x, y, 1, 1});
            glass->frame->values[index] = *bits ? op->color : glass->backdrop;
        }
    }
}

static void apply_pixels(struct frame *frame, const struct op *op)
{
    const uint16_t *pixels = op->data;

    break_marks(frame, op->rect);
    for (int y = op->rect.y; y < op->rect.y + op->rect.h; y++) {
        uint32_t *values = &frame->values[frame_index(frame, op->rect.x, y)];

        for (int x = 0; x < op->rect.w; x++)
            values[x] = *pixels++;
    }
}

/* Row by row from the top, which is right for every overlap that an operation may have. */
static void apply_copy(struct frame *frame, const struct op *op)
{
    break_marks(frame, op->rect);
    for (int y = 0; y < op->rect.h; y++) {
        size_t from = frame_index(frame, op->from.x, op->from.y + y);
        uint32_t *to = &frame->values[frame_index(frame, op->rect.x, op->rect.y + y)];

        for (size_t x = 0; x < (size_t)op->rect.w; x++) {
            uint32_t value = frame->values[from + x];
            bool known = frame->tags[from + x] == TAG_PLAIN && value_is_color(value);

            to[x] = known ? value : VALUE_UNKNOWN;
        }
    }
}

void glass_apply(struct glass *glass, const struct op *op, const struct device *device)
{
    struct frame *frame = glass->frame;

    switch (op->kind) {
    case OP_FILL:
        fill(frame, op->rect, op->color);
        break;
    case OP_REVEAL:
        fill(frame, op->rect, glass->backdrop);
        break;
    case OP_PATTERN:
        apply_pattern(glass, op, device->caps.pattern.reveals);
        break;
    case OP_PIXELS:
        apply_pixels(frame, op);
        break;
    case OP_COPY:
        apply_copy(frame, op);
        break;
    case OP_TEXT:
        apply_text(frame, op, device);
        break;
    case OP_PICTURE:
        if (op->data)
            apply_pixels(frame, op);
        else
            fill(frame, op->rect, value_of_picture(op->slot, op->rect));
        if (op->backdrop)
            glass->backdrop = value_of_picture(op->slot, op->rect);
        break;
    case OP_LINE:
    case OP_ELLIPSE:
    case OP_GRAPH:
    case OP_SCROLL:
        add_mark(frame, *op, 0);
        break;
    case OP_SHOW:
    case OP_KINDS:
        break;
    }
}

struct rect glass_forget(struct glass *glass, struct rect rect)
{
    rect = rect_intersect(rect, glass->frame->area);

    struct rect extent = break_marks(glass->frame, rect);
    frame_fill(glass->frame, rect, VALUE_UNKNOWN);
    return extent;
}
