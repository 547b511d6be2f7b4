/*
 * A picture as the host can know it. The same form holds what the scene asks for and what the
 * glass shows, so the two can be compared.
 *
 * Each pixel has a value. What the panel draws with its own pixels (a character, a slanted line)
 * is a *mark*, known only by its rectangle; the values inside it are what lies beneath. Marks
 * never overlap.
 */
#pragma once

#include "drivers/op.h"

/* A value is an RGB565 colour, or one of these, or a pixel of a picture in the panel's flash. */
#define VALUE_UNKNOWN 0x10000u
#define VALUE_STALE 0x10001u /* unknown, because a mark that is no longer wanted is there */
#define VALUE_PICTURE 0x80000000u

static inline bool value_is_color(uint32_t value)
{
    return value <= UINT16_MAX;
}

/* VALUE_UNKNOWN where the place is too far out to be told apart. */
static inline uint32_t value_of_picture(int slot, struct rect rect)
{
    if (rect.x >= 1 << 10 || rect.y >= 1 << 9)
        return VALUE_UNKNOWN;
    return VALUE_PICTURE | (uint32_t)slot << 19 | (uint32_t)rect.x << 9 | (uint32_t)rect.y;
}

enum {
    TAG_PLAIN,
    TAG_SHADOW,     /* inside something that might have been a mark; see canvas.c */
    TAG_FIRST_MARK, /* and above: the index of the mark there, plus this */
};

/* For OP_TEXT it is one character, in `code`. A free entry has an empty rectangle. */
struct mark {
    struct op op; /* owns its data */
    uint32_t code;
    size_t next_free;
};

struct sheet {
    struct rect area; /* in screen pixels, as are all arguments */
    uint32_t *values;
    uint16_t *tags;
    struct mark *marks;
    size_t mark_count, mark_capacity;
    size_t first_free; /* an index plus 1, or 0 */
};

/* Every pixel starts as plain black. */
struct sheet *sheet_create(struct rect area);
/* A copy of `area`. Where that cuts a mark, it has VALUE_UNKNOWN. */
struct sheet *sheet_crop(const struct sheet *sheet, struct rect area);
void sheet_destroy(struct sheet *sheet);

static inline size_t sheet_index(const struct sheet *sheet, int x, int y)
{
    return (size_t)(y - sheet->area.y) * (size_t)sheet->area.w + (size_t)(x - sheet->area.x);
}

static inline struct mark *sheet_mark_at(const struct sheet *sheet, size_t index)
{
    unsigned tag = sheet->tags[index];

    return tag >= TAG_FIRST_MARK ? &sheet->marks[tag - TAG_FIRST_MARK] : NULL;
}

/* Sets the values of `rect`, which holds no mark. */
void sheet_fill(struct sheet *sheet, struct rect rect, uint32_t value);
/* The value that all of `rect` has, or VALUE_UNKNOWN. */
uint32_t sheet_uniform(const struct sheet *sheet, struct rect rect);
/* The colours of `rect`, row by row. The caller frees them. */
uint16_t *sheet_pixels(const struct sheet *sheet, struct rect rect);
/* Whether every tag in `rect` is below `tag`. */
bool sheet_tags_below(const struct sheet *sheet, struct rect rect, uint16_t tag);
void sheet_retag(struct sheet *sheet, struct rect rect, uint16_t from, uint16_t to);

/* Copies `op` and its data. Its rectangle must hold no mark. False if the sheet has no room. */
bool sheet_add_mark(struct sheet *sheet, const struct op *op, uint32_t code);
/* Removes each mark that meets `rect`, leaving `tag`, and then shows it to `removed`. */
void sheet_take_marks(struct sheet *sheet, struct rect rect, uint16_t tag,
                      void (*removed)(void *context, const struct mark *mark), void *context);
/* The smallest rectangle around `rect` that cuts no mark. */
struct rect sheet_enclose(const struct sheet *sheet, struct rect rect);

bool mark_equal(const struct mark *a, const struct mark *b);

/* The size in bytes of what `op->data` points to. */
size_t op_data_size(const struct op *op);
