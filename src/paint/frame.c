#include "paint/frame.h"

#include <stdlib.h>
#include <string.h>

struct frame *frame_create(struct rect area)
{
    struct frame *frame = xcalloc(1, sizeof(*frame));

    frame->area = area;
    frame->values = xcalloc((size_t)rect_area(area), sizeof(*frame->values));
    frame->tags = xcalloc((size_t)rect_area(area), sizeof(*frame->tags));
    return frame;
}

void frame_destroy(struct frame *frame)
{
    if (!frame)
        return;
    for (size_t i = 0; i < frame->mark_count; i++)
        free((void *)frame->marks[i].op.data);
    free(frame->marks);
    free(frame->values);
    free(frame->tags);
    free(frame);
}

void frame_fill(struct frame *frame, struct rect rect, uint32_t value)
{
    if (rect_empty(rect))
        return;
    uint32_t *first = &frame->values[frame_index(frame, rect.x, rect.y)];

    for (int x = 0; x < rect.w; x++)
        first[x] = value;
    for (int y = 1; y < rect.h; y++)
        memcpy(first + (size_t)y * (size_t)frame->area.w, first, (size_t)rect.w * sizeof(*first));
}

uint32_t frame_uniform(const struct frame *frame, struct rect rect)
{
    const uint32_t *first = &frame->values[frame_index(frame, rect.x, rect.y)];
    size_t row = (size_t)rect.w * sizeof(*first);

    if (memcmp(first, first + 1, row - sizeof(*first)) != 0)
        return VALUE_UNKNOWN;
    for (int y = 1; y < rect.h; y++) {
        if (memcmp(first + (size_t)y * (size_t)frame->area.w, first, row) != 0)
            return VALUE_UNKNOWN;
    }
    return *first;
}

bool frame_tags_below(const struct frame *frame, struct rect rect, unsigned tag)
{
    for (int y = rect.y; y < rect.y + rect.h; y++) {
        const uint16_t *tags = &frame->tags[frame_index(frame, rect.x, y)];

        for (int x = 0; x < rect.w; x++) {
            if (tags[x] >= tag)
                return false;
        }
    }
    return true;
}

static void set_tags(struct frame *frame, struct rect rect, uint16_t tag)
{
    for (int y = rect.y; y < rect.y + rect.h; y++) {
        uint16_t *tags = &frame->tags[frame_index(frame, rect.x, y)];

        for (int x = 0; x < rect.w; x++)
            tags[x] = tag;
    }
}

bool frame_add_mark(struct frame *frame, const struct op *op, uint32_t code)
{
    size_t index = frame->first_free ? frame->first_free - 1 : frame->mark_count;

    if (index + TAG_FIRST_MARK > UINT16_MAX)
        return false;
    if (frame->first_free) {
        frame->first_free = frame->marks[index].next_free;
    } else {
        frame->marks = array_reserve(frame->marks, frame->mark_count++, &frame->mark_capacity,
                                     sizeof(*frame->marks));
    }
    frame->marks[index] = (struct mark){.op = *op, .code = code};
    if (op->data)
        frame->marks[index].op.data = xmemdup(op->data, op_data_size(op));
    set_tags(frame, op->rect, (uint16_t)(index + TAG_FIRST_MARK));
    return true;
}

void frame_take_marks(struct frame *frame, struct rect rect, uint16_t tag,
                      void (*removed)(void *context, const struct mark *mark), void *context)
{
    for (int y = rect.y; frame->mark_count > 0 && y < rect.y + rect.h; y++) {
        size_t row = frame_index(frame, rect.x, y);

        for (size_t i = row; i < row + (size_t)rect.w; i++) {
            struct mark *entry = frame_mark_at(frame, i);

            if (!entry)
                continue;
            struct mark mark = *entry;

            *entry = (struct mark){.next_free = frame->first_free};
            frame->first_free = (size_t)(entry - frame->marks) + 1;
            set_tags(frame, mark.op.rect, tag);
            removed(context, &mark);
            free((void *)mark.op.data);
        }
    }
}

static struct rect enclose_line(const struct frame *frame, struct rect line, struct rect grown)
{
    for (int y = line.y; y < line.y + line.h; y++) {
        for (int x = line.x; x < line.x + line.w; x++) {
            const struct mark *mark = frame_mark_at(frame, frame_index(frame, x, y));

            if (mark)
                grown = rect_union(grown, mark->op.rect);
        }
    }
    return grown;
}

struct rect frame_enclose(const struct frame *frame, struct rect rect)
{
    struct rect grown = rect;

    /* A mark that sticks out must cross the border. */
    while (frame->mark_count > 0) {
        grown = enclose_line(frame, (struct rect){rect.x, rect.y, rect.w, 1}, grown);
        grown = enclose_line(frame, (struct rect){rect.x, rect.y + rect.h - 1, rect.w, 1}, grown);
        grown = enclose_line(frame, (struct rect){rect.x, rect.y, 1, rect.h}, grown);
        grown = enclose_line(frame, (struct rect){rect.x + rect.w - 1, rect.y, 1, rect.h}, grown);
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

uint16_t *frame_pixels(const struct frame *frame, struct rect rect)
{
    uint16_t *pixels = xreallocarray(NULL, (size_t)rect_area(rect), sizeof(*pixels));
    uint16_t *pixel = pixels;

    for (int y = rect.y; y < rect.y + rect.h; y++) {
        const uint32_t *values = &frame->values[frame_index(frame, rect.x, y)];

        for (int x = 0; x < rect.w; x++)
            *pixel++ = (uint16_t)values[x];
    }
    return pixels;
}
