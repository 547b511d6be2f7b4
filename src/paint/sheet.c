#include "paint/sheet.h"

#include <stdlib.h>
#include <string.h>
#include <wchar.h>

/* Tags are gone through in blocks of a fixed size, which compilers make vector code of at -O2. */
#define BLOCK 16

struct sheet *sheet_create(struct rect area)
{
    struct sheet *sheet = xcalloc(1, sizeof(*sheet));

    sheet->area = area;
    sheet->values = xcalloc((size_t)rect_area(area), sizeof(*sheet->values));
    sheet->tags = xcalloc((size_t)rect_area(area), sizeof(*sheet->tags));
    return sheet;
}

struct sheet *sheet_crop(const struct sheet *sheet, struct rect area)
{
    struct sheet *copy = sheet_create(area);

    for (int y = area.y; y < area.y + area.h; y++)
        memcpy(&copy->values[sheet_index(copy, area.x, y)],
               &sheet->values[sheet_index(sheet, area.x, y)], (size_t)area.w * sizeof(uint32_t));
    for (size_t i = 0; i < sheet->mark_count; i++) {
        const struct mark *mark = &sheet->marks[i];
        struct rect part = rect_intersect(mark->op.rect, area);

        if (!rect_empty(part) &&
            !(rect_equal(part, mark->op.rect) && sheet_add_mark(copy, &mark->op, mark->code)))
            sheet_fill(copy, part, VALUE_UNKNOWN);
    }
    return copy;
}

void sheet_destroy(struct sheet *sheet)
{
    if (!sheet)
        return;
    for (size_t i = 0; i < sheet->mark_count; i++)
        free((void *)sheet->marks[i].op.data);
    free(sheet->marks);
    free(sheet->values);
    free(sheet->tags);
    free(sheet);
}

void sheet_fill(struct sheet *sheet, struct rect rect, uint32_t value)
{
    if (rect_empty(rect))
        return;
    uint32_t *first = &sheet->values[sheet_index(sheet, rect.x, rect.y)];

    _Static_assert(sizeof(wchar_t) == sizeof(value), "wmemset is the C library's fill of 32 bits");
    wmemset((wchar_t *)first, (wchar_t)value, (size_t)rect.w);
    for (int y = 1; y < rect.h; y++)
        memcpy(first + (size_t)y * (size_t)sheet->area.w, first, (size_t)rect.w * sizeof(*first));
}

uint32_t sheet_uniform(const struct sheet *sheet, struct rect rect)
{
    const uint32_t *first = &sheet->values[sheet_index(sheet, rect.x, rect.y)];
    size_t row = (size_t)rect.w * sizeof(*first);

    if (memcmp(first, first + 1, row - sizeof(*first)) != 0)
        return VALUE_UNKNOWN;
    for (int y = 1; y < rect.h; y++) {
        if (memcmp(first + (size_t)y * (size_t)sheet->area.w, first, row) != 0)
            return VALUE_UNKNOWN;
    }
    return *first;
}

static bool row_below(const uint16_t *tags, int count, uint16_t tag)
{
    uint16_t found = 0;

    for (; count >= BLOCK; count -= BLOCK, tags += BLOCK) {
        for (int x = 0; x < BLOCK; x++)
            found |= tags[x] >= tag;
    }
    for (int x = 0; x < count; x++)
        found |= tags[x] >= tag;
    return !found;
}

bool sheet_tags_below(const struct sheet *sheet, struct rect rect, uint16_t tag)
{
    for (int y = rect.y; y < rect.y + rect.h; y++) {
        if (!row_below(&sheet->tags[sheet_index(sheet, rect.x, y)], rect.w, tag))
            return false;
    }
    return true;
}

void sheet_retag(struct sheet *sheet, struct rect rect, uint16_t from, uint16_t to)
{
    for (int y = rect.y; y < rect.y + rect.h; y++) {
        uint16_t *tags = &sheet->tags[sheet_index(sheet, rect.x, y)];
        int count = rect.w;

        for (; count >= BLOCK; count -= BLOCK, tags += BLOCK) {
            for (int x = 0; x < BLOCK; x++)
                tags[x] ^= tags[x] == from ? from ^ to : 0;
        }
        for (int x = 0; x < count; x++)
            tags[x] ^= tags[x] == from ? from ^ to : 0;
    }
}

static void set_tags(struct sheet *sheet, struct rect rect, uint16_t tag)
{
    for (int y = rect.y; y < rect.y + rect.h; y++) {
        uint16_t *tags = &sheet->tags[sheet_index(sheet, rect.x, y)];

        for (int x = 0; x < rect.w; x++)
            tags[x] = tag;
    }
}

bool sheet_add_mark(struct sheet *sheet, const struct op *op, uint32_t code)
{
    size_t index = sheet->first_free ? sheet->first_free - 1 : sheet->mark_count;

    if (index + TAG_FIRST_MARK > UINT16_MAX)
        return false;
    if (sheet->first_free) {
        sheet->first_free = sheet->marks[index].next_free;
    } else {
        sheet->marks = array_reserve(sheet->marks, sheet->mark_count++, &sheet->mark_capacity,
                                     sizeof(*sheet->marks));
    }
    sheet->marks[index] = (struct mark){.op = *op, .code = code};
    if (op->data)
        sheet->marks[index].op.data = xmemdup(op->data, op_data_size(op));
    set_tags(sheet, op->rect, (uint16_t)(index + TAG_FIRST_MARK));
    return true;
}

void sheet_take_marks(struct sheet *sheet, struct rect rect, uint16_t tag,
                      void (*removed)(void *context, const struct mark *mark), void *context)
{
    for (int y = rect.y; sheet->mark_count > 0 && y < rect.y + rect.h; y++) {
        size_t row = sheet_index(sheet, rect.x, y);

        if (row_below(&sheet->tags[row], rect.w, TAG_FIRST_MARK))
            continue;
        for (size_t i = row; i < row + (size_t)rect.w; i++) {
            struct mark *entry = sheet_mark_at(sheet, i);

            if (!entry)
                continue;
            struct mark mark = *entry;

            *entry = (struct mark){.next_free = sheet->first_free};
            sheet->first_free = (size_t)(entry - sheet->marks) + 1;
            set_tags(sheet, mark.op.rect, tag);
            removed(context, &mark);
            free((void *)mark.op.data);
        }
    }
}

static struct rect enclose_line(const struct sheet *sheet, struct rect line, struct rect grown)
{
    for (int y = line.y; y < line.y + line.h; y++) {
        for (int x = line.x; x < line.x + line.w; x++) {
            const struct mark *mark = sheet_mark_at(sheet, sheet_index(sheet, x, y));

            if (mark)
                grown = rect_union(grown, mark->op.rect);
        }
    }
    return grown;
}

struct rect sheet_enclose(const struct sheet *sheet, struct rect rect)
{
    struct rect grown = rect;

    /* A mark that sticks out must cross the border. */
    while (sheet->mark_count > 0) {
        grown = enclose_line(sheet, (struct rect){rect.x, rect.y, rect.w, 1}, grown);
        grown = enclose_line(sheet, (struct rect){rect.x, rect.y + rect.h - 1, rect.w, 1}, grown);
        grown = enclose_line(sheet, (struct rect){rect.x, rect.y, 1, rect.h}, grown);
        grown = enclose_line(sheet, (struct rect){rect.x + rect.w - 1, rect.y, 1, rect.h}, grown);
        if (rect_equal(grown, rect))
            break;
        rect = grown;
    }
    return rect;
}

bool mark_equal(const struct mark *a, const struct mark *b)
{
    const struct op *p = &a->op, *q = &b->op;

    return a->code == b->code && p->kind == q->kind && rect_equal(p->rect, q->rect) &&
           p->color == q->color && p->background == q->background &&
           p->transparent == q->transparent && p->rising == q->rising && p->size == q->size &&
           p->speed == q->speed && p->slots == q->slots && p->count == q->count &&
           (!p->data || memcmp(p->data, q->data, op_data_size(p)) == 0);
}

size_t op_data_size(const struct op *op)
{
    switch (op->kind) {
    case OP_PATTERN:
        return (size_t)rect_area(op->rect);
    case OP_PIXELS:
    case OP_PICTURE:
        return (size_t)rect_area(op->rect) * sizeof(uint16_t);
    case OP_TEXT:
    case OP_SCROLL:
        return op->count * sizeof(uint32_t);
    case OP_GRAPH:
        return op->count * sizeof(int16_t);
    default:
        return 0;
    }
}

uint16_t *sheet_pixels(const struct sheet *sheet, struct rect rect)
{
    uint16_t *pixels = xreallocarray(NULL, (size_t)rect_area(rect), sizeof(*pixels));
    uint16_t *pixel = pixels;

    for (int y = rect.y; y < rect.y + rect.h; y++) {
        const uint32_t *values = &sheet->values[sheet_index(sheet, rect.x, y)];

        for (int x = 0; x < rect.w; x++)
            *pixel++ = (uint16_t)values[x];
    }
    return pixels;
}
