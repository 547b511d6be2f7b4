/* The scene's operations as commands. */
#include "drivers/kenic/state.h"
#include "drivers/sjis.h"

/* Lengths without the trailer. */
#define DOT_SIZE 11
#define CORNERS_SIZE 18
#define CIRCLE_SIZE 25
#define COPY_SIZE 19
#define PATTERN_HEAD 10
#define PAGE_SIZE 2

enum font_bits {
    FONT_24 = 1,
    FONT_TRANSPARENT = 2,
};

enum scale {
    SCALE_NORMAL = 0,
    SCALE_DOUBLE = 3,
};

static struct kenic_command encode_text(const struct kenic *kenic, const struct op *op)
{
    const uint32_t *codes = op->data;
    int font = (op->size % 24 == 0 ? FONT_24 : 0) | (op->transparent ? FONT_TRANSPARENT : 0);
    struct kenic_command command = kenic_format(
        KENIC_TEXT, "%d%d%03X%03X%04X%04X", font, op->size > 24 ? SCALE_DOUBLE : SCALE_NORMAL,
        op->rect.x, op->rect.y + op->size - 1, op->color, op->background);

    for (size_t i = 0; i < op->count; i++) {
        uint8_t bytes[2];
        int size = sjis_encode(kenic->sjis, codes[i], bytes);

        kenic_append(&command, bytes, (size_t)size);
    }
    return command;
}

static struct kenic_command encode_pattern(const struct op *op)
{
    struct kenic_command command =
        kenic_format(KENIC_PATTERN, "%03X%03X%03X", op->rect.x, op->rect.y, op->rect.w);

    kenic_append_pixels(&command, op->data, (size_t)op->rect.w);
    return command;
}

static struct kenic_command encode_op(const struct kenic *kenic, const struct op *op)
{
    struct rect r = op->rect;
    int right = r.x + r.w - 1, bottom = r.y + r.h - 1;

    switch (op->kind) {
    case OP_TEXT:
        return encode_text(kenic, op);
    case OP_PATTERN:
        return encode_pattern(op);
    case OP_LINE:
        return kenic_format(KENIC_LINE, "0%03X%03X%03X%03X%04X", r.x, op->rising ? bottom : r.y,
                            right, op->rising ? r.y : bottom, op->color);
    case OP_ELLIPSE:
        return kenic_format(KENIC_CIRCLE, "0%03X%03X%03X%03X000%04X%04X", r.x + r.w / 2,
                            r.y + r.h / 2, r.w / 2, r.h / 2, op->color, op->background);
    case OP_COPY:
        return kenic_format(KENIC_COPY, "%03X%03X%03X%03X%03X%03X", op->from.x, op->from.y, r.w,
                            r.h, r.x, r.y);
    case OP_SHOW:
        return kenic_format(KENIC_SHOW_PAGE, "%d", op->page);
    default:
        if (rect_area(r) == 1)
            return kenic_format(KENIC_DOT, "%03X%03X%04X", r.x, r.y, op->color);
        return kenic_format(KENIC_BOX, "0%03X%03X%03X%03X%04X", r.x, r.y, right, bottom, op->color);
    }
}

void kenic_queue_op(struct kenic *kenic, const struct op *op, uint64_t serial)
{
    struct kenic_modes *modes = &kenic->modes;
    const struct entry prefix = {.serial = serial, .flags = ENTRY_PREFIX};

    modes->scene_chose_page = true;
    if (op->kind != OP_SHOW && op->page != modes->write_page) {
        modes->write_page = op->page;
        kenic_queue(kenic, kenic_restate(kenic, KENIC_WRITE_PAGE), prefix);
    }
    if (op->kind == OP_PATTERN && op->color != modes->pattern_color) {
        modes->pattern_color = op->color;
        kenic_queue(kenic, kenic_format(KENIC_PATTERN_COLORS, "1%04X0000", op->color), prefix);
    }
    kenic_queue(kenic, encode_op(kenic, op), (struct entry){.serial = serial});
}

static size_t command_size(const struct op *op)
{
    switch (op->kind) {
    case OP_TEXT:
        return KENIC_TEXT_HEAD + op->count;
    case OP_PATTERN:
        return PATTERN_HEAD + ((size_t)op->rect.w + 3) / 4;
    case OP_ELLIPSE:
        return CIRCLE_SIZE;
    case OP_COPY:
        return COPY_SIZE;
    case OP_SHOW:
        return PAGE_SIZE;
    default:
        return op->kind == OP_FILL && rect_area(op->rect) == 1 ? DOT_SIZE : CORNERS_SIZE;
    }
}

size_t kenic_cost(const struct panel *panel UNUSED, const struct op *op)
{
    return command_size(op) + KENIC_TRAILER;
}
