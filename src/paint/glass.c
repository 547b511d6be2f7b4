#include "paint/glass.h"

#include <stdlib.h>
#include <string.h>

struct glass *glass_create(struct rect area)
{
    struct glass *glass = xcalloc(1, sizeof(*glass));

    glass->sheet = sheet_create(area);
    glass->backdrop = COLOR_BLACK;
    sheet_fill(glass->sheet, area, VALUE_UNKNOWN);
    return glass;
}

void glass_destroy(struct glass *glass)
{
    if (glass)
        sheet_destroy(glass->sheet);
    free(glass);
}

struct breakage {
    struct sheet *sheet;
    struct rect extent;
};

static void mark_broken(void *context, const struct mark *mark)
{
    struct breakage *breakage = context;

    sheet_fill(breakage->sheet, mark->op.rect, VALUE_UNKNOWN);
    breakage->extent = rect_union(breakage->extent, mark->op.rect);
}

/* What is left of a mark that is partly drawn over cannot be known. */
static struct rect break_marks(struct sheet *sheet, struct rect rect)
{
    struct breakage breakage = {sheet, rect};

    sheet_take_marks(sheet, rect, TAG_PLAIN, mark_broken, &breakage);
    return breakage.extent;
}

static void fill(struct sheet *sheet, struct rect rect, uint32_t value)
{
    break_marks(sheet, rect);
    sheet_fill(sheet, rect, value);
}

static void add_mark(struct sheet *sheet, struct op op, uint32_t code)
{
    op.page = 0;
    break_marks(sheet, op.rect);
    if (!sheet_add_mark(sheet, &op, code))
        sheet_fill(sheet, op.rect, VALUE_UNKNOWN);
}

static void apply_text(struct sheet *sheet, const struct op *op, const struct device *device)
{
    const uint32_t *codes = op->data;
    struct op cell = *op;

    cell.data = NULL;
    cell.count = 0;
    for (size_t i = 0; i < op->count; i++, cell.rect.x += cell.rect.w) {
        cell.rect.w = device_glyph(device, codes[i]) * op->size / 2;
        if (!op->transparent)
            fill(sheet, cell.rect, op->background);
        if (codes[i] != ' ')
            add_mark(sheet, cell, codes[i]);
    }
}

static void apply_pattern(struct glass *glass, const struct op *op, bool reveals)
{
    const uint8_t *bits = op->data;

    for (int y = op->rect.y; y < op->rect.y + op->rect.h; y++) {
        for (int x = op->rect.x; x < op->rect.x + op->rect.w; x++, bits++) {
            size_t index = sheet_index(glass->sheet, x, y);

            if (!*bits && !reveals)
                continue;
            if (glass->sheet->tags[index] != TAG_PLAIN)
                break_marks(glass->sheet, (struct rect){x, y, 1, 1});
            glass->sheet->values[index] = *bits ? op->color : glass->backdrop;
        }
    }
}

static void apply_pixels(struct sheet *sheet, const struct op *op)
{
    const uint16_t *pixels = op->data;

    break_marks(sheet, op->rect);
    for (int y = op->rect.y; y < op->rect.y + op->rect.h; y++) {
        uint32_t *values = &sheet->values[sheet_index(sheet, op->rect.x, y)];

        for (int x = 0; x < op->rect.w; x++)
            values[x] = *pixels++;
    }
}

static void apply_copy(struct sheet *sheet, const struct op *op)
{
    struct rect to = op->rect;
    struct sheet *source = sheet_crop(sheet, (struct rect){op->from.x, op->from.y, to.w, to.h});
    const uint32_t *value = source->values;

    break_marks(sheet, to);
    for (int y = to.y; y < to.y + to.h; y++) {
        uint32_t *row = &sheet->values[sheet_index(sheet, to.x, y)];

        /* A pixel of a picture from flash is known only by its place. */
        for (int x = 0; x < to.w; x++, value++)
            row[x] = value_is_color(*value) ? *value : VALUE_UNKNOWN;
    }
    for (size_t i = 0; i < source->mark_count; i++) {
        struct mark mark = source->marks[i];

        mark.op.rect = rect_move(mark.op.rect, to.x - op->from.x, to.y - op->from.y);
        if (mark.op.kind == OP_SCROLL)
            sheet_fill(sheet, mark.op.rect, VALUE_UNKNOWN);
        else
            add_mark(sheet, mark.op, mark.code);
    }
    sheet_destroy(source);
}

void glass_apply(struct glass *glass, const struct op *op, const struct device *device)
{
    struct sheet *sheet = glass->sheet;

    switch (op->kind) {
    case OP_FILL:
        fill(sheet, op->rect, op->color);
        break;
    case OP_REVEAL:
        fill(sheet, op->rect, glass->backdrop);
        break;
    case OP_PATTERN:
        apply_pattern(glass, op, device->caps.pattern.reveals);
        break;
    case OP_PIXELS:
        apply_pixels(sheet, op);
        break;
    case OP_COPY:
        apply_copy(sheet, op);
        break;
    case OP_TEXT:
        apply_text(sheet, op, device);
        break;
    case OP_PICTURE:
        if (op->data)
            apply_pixels(sheet, op);
        else
            fill(sheet, op->rect, value_of_picture(op->slot, op->rect));
        if (op->backdrop)
            glass->backdrop = value_of_picture(op->slot, op->rect);
        break;
    case OP_LINE:
    case OP_ELLIPSE:
    case OP_GRAPH:
    case OP_SCROLL:
        add_mark(sheet, *op, 0);
        break;
    case OP_SHOW:
    case OP_KINDS:
        break;
    }
}

struct rect glass_forget(struct glass *glass, struct rect rect)
{
    rect = rect_intersect(rect, glass->sheet->area);

    struct rect extent = break_marks(glass->sheet, rect);
    sheet_fill(glass->sheet, rect, VALUE_UNKNOWN);
    return extent;
}
