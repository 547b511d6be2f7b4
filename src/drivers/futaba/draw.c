/* The scene's operations as commands. A text mode is sent only when it changes. */
#include "drivers/futaba/state.h"
#include "drivers/sjis.h"

enum {
    PIXELS_PER_BYTE = 4,
    FULL_LEVEL = 3,
    SCROLL_TICK_MS = 18,
    SLOWEST_SCROLL = 15,
};

void futaba_forget_pen(struct futaba *futaba)
{
    futaba->pen = (struct futaba_pen){
        .color = FUTABA_UNKNOWN,
        .backing = FUTABA_UNKNOWN,
        .font = FUTABA_UNKNOWN,
        .scale = FUTABA_UNKNOWN,
        .cursor = {FUTABA_UNKNOWN, FUTABA_UNKNOWN},
    };
}

static struct packet *start(struct futaba *futaba, enum futaba_code code)
{
    packet_start(&futaba->packet, code);
    return &futaba->packet;
}

static void set_color(struct futaba *futaba, int color)
{
    if (futaba->pen.color == color)
        return;
    futaba->pen.color = color;
    packet_word(start(futaba, FUTABA_TEXT_COLOR), color);
    futaba_send(futaba, &futaba->packet);
}

static void set_backing(struct futaba *futaba, int backing, int background)
{
    struct futaba_pen *pen = &futaba->pen;

    if (pen->backing == backing && (backing != FUTABA_OPAQUE || pen->background == background))
        return;
    pen->backing = backing;
    pen->background = background;
    packet_byte(start(futaba, FUTABA_TEXT_BACKGROUND), backing);
    if (backing == FUTABA_OPAQUE)
        packet_word(&futaba->packet, background);
    futaba_send(futaba, &futaba->packet);
}

/* Sets the font that `size` is a multiple of, and returns how often it must be doubled. */
static int set_font(struct futaba *futaba, int size)
{
    int font = size % FUTABA_SMALL_FONT == 0 ? FUTABA_SMALL_FONT : FUTABA_LARGE_FONT;

    if (futaba->pen.font != font)
        futaba_send_byte(futaba, FUTABA_TEXT_SIZE, font == FUTABA_LARGE_FONT);
    futaba->pen.font = font;
    return size / font / 2;
}

static void set_scale(struct futaba *futaba, int doublings)
{
    if (futaba->pen.scale == doublings)
        return;
    futaba->pen.scale = doublings;
    packet_byte(start(futaba, FUTABA_TEXT_SCALE), doublings);
    packet_byte(&futaba->packet, doublings);
    futaba_send(futaba, &futaba->packet);
}

static void put_characters(struct futaba *futaba, const struct op *op)
{
    const uint32_t *codes = op->data;

    for (size_t i = 0; i < op->count; i++) {
        uint8_t bytes[2];

        packet_bytes(&futaba->packet, bytes, (size_t)sjis_encode(futaba->sjis, codes[i], bytes));
    }
}

static void build_text(struct futaba *futaba, const struct op *op)
{
    struct point *cursor = &futaba->pen.cursor;

    set_color(futaba, op->color);
    set_backing(futaba, op->transparent ? FUTABA_OVERTYPE : FUTABA_OPAQUE, op->background);
    set_scale(futaba, set_font(futaba, op->size));
    if (cursor->x != op->rect.x || cursor->y != op->rect.y) {
        packet_word(start(futaba, FUTABA_CURSOR), op->rect.x);
        packet_word(&futaba->packet, op->rect.y);
        futaba_send(futaba, &futaba->packet);
    }
    start(futaba, FUTABA_TEXT);
    put_characters(futaba, op);
    *cursor = (struct point){op->rect.x + (int)futaba->packet.size * op->size / 2, op->rect.y};
    /* With no room for another character the cursor may have gone to the next line. */
    if (cursor->x + op->size > FUTABA_WIDTH)
        cursor->x = FUTABA_UNKNOWN;
}

/* Columns from the left, each from the top, two bits a pixel. */
static void build_pattern(struct futaba *futaba, const struct op *op)
{
    const uint8_t *pixels = op->data;

    set_color(futaba, op->color);
    packet_rect(start(futaba, FUTABA_GRAPHIC), op->rect);
    for (int x = 0; x < op->rect.w; x++) {
        for (int top = 0; top < op->rect.h; top += PIXELS_PER_BYTE) {
            int byte = 0;

            for (int y = top; y < top + PIXELS_PER_BYTE; y++)
                byte = byte << 2 | (y < op->rect.h && pixels[y * op->rect.w + x] ? FULL_LEVEL : 0);
            packet_byte(&futaba->packet, byte);
        }
    }
}

static void build_line(struct futaba *futaba, const struct op *op)
{
    struct packet *packet = start(futaba, FUTABA_LINE);
    int top = op->rect.y, bottom = op->rect.y + op->rect.h - 1;

    packet_word(packet, op->rect.x);
    packet_word(packet, op->rising ? bottom : top);
    packet_word(packet, op->rect.x + op->rect.w - 1);
    packet_word(packet, op->rising ? top : bottom);
    packet_byte(packet, 0); /* one pixel wide */
    packet_word(packet, op->color);
}

static void build_graph(struct futaba *futaba, const struct op *op)
{
    const int16_t *heights = op->data;
    int slots = CLAMP(op->slots, 2, FUTABA_GRAPH_POINTS), count = MIN((int)op->count, slots);
    struct packet *packet = start(futaba, FUTABA_GRAPH);

    packet_rect(packet, op->rect);
    packet_word(packet, slots);
    packet_word(packet, 0);
    packet_word(packet, MAX(op->rect.h - 1, 1)); /* equal limits would void the command */
    packet_byte(packet, 0);                      /* no frame */
    packet_word(packet, op->color);
    futaba_send(futaba, packet);

    start(futaba, FUTABA_GRAPH_DATA);
    packet_byte(packet, CLAMP(op->size, 1, FUTABA_LINE_WIDTH) - 1); /* and no markers */
    packet_word(packet, count);
    packet_word(packet, op->color);
    for (int i = 0; i < count; i++)
        packet_word(packet, heights[i]);
}

/* Speed 0 moves two pixels a tick, and speed n one pixel in n ticks. */
static int scroll_speed(int pixels_per_second)
{
    int per_tick = MAX(pixels_per_second, 1) * SCROLL_TICK_MS; /* in thousandths of a pixel */

    return per_tick >= 1500 ? 0 : CLAMP((1000 + per_tick / 2) / per_tick, 1, SLOWEST_SCROLL);
}

static void build_scroll(struct futaba *futaba, const struct op *op)
{
    set_font(futaba, op->size);

    struct packet *packet = start(futaba, FUTABA_SCROLL_BOX);

    packet_word(packet, op->rect.x);
    packet_word(packet, op->rect.y);
    packet_word(packet, op->rect.w - 1);
    packet_byte(packet, scroll_speed(op->speed));
    futaba_send(futaba, packet);

    /* The manual wants the colours given again inside the text. */
    packet_byte(start(futaba, FUTABA_SCROLL_TEXT), 0);
    size_t header = packet->size;

    packet_word(packet, FUTABA_TEXT_COLOR);
    packet_word(packet, op->color);
    packet_word(packet, FUTABA_TEXT_BACKGROUND);
    packet_byte(packet, FUTABA_OPAQUE);
    packet_word(packet, op->background);
    put_characters(futaba, op);
    packet->bytes[header - 1] = (uint8_t)(packet->size - header - 1);
    futaba_send(futaba, packet);

    start(futaba, FUTABA_SCROLL_START);
    futaba->scroll = op->rect;
    futaba->pen.color = futaba->pen.backing = FUTABA_UNKNOWN;
}

static void build_picture(struct futaba *futaba, const struct op *op)
{
    if (op->slot < FUTABA_FIRST_PART_SLOT) {
        packet_byte(start(futaba, FUTABA_BACKGROUND), op->slot);
        return;
    }
    packet_word(start(futaba, FUTABA_PART), op->rect.x);
    packet_word(&futaba->packet, op->rect.y);
    packet_byte(&futaba->packet, op->slot - FUTABA_FIRST_PART_SLOT);
}

/* Sends what must come first, and leaves the operation's last command in `futaba->packet`. */
static void build(struct futaba *futaba, const struct op *op)
{
    switch (op->kind) {
    case OP_FILL:
        packet_rect(start(futaba, FUTABA_FILL), op->rect);
        packet_word(&futaba->packet, op->color);
        break;
    case OP_REVEAL:
        packet_rect(start(futaba, FUTABA_CLEAR_AREA), op->rect);
        break;
    case OP_PATTERN:
        build_pattern(futaba, op);
        break;
    case OP_TEXT:
        build_text(futaba, op);
        break;
    case OP_LINE:
        build_line(futaba, op);
        break;
    case OP_GRAPH:
        build_graph(futaba, op);
        break;
    case OP_SCROLL:
        build_scroll(futaba, op);
        break;
    case OP_PICTURE:
        build_picture(futaba, op);
        break;
    default:
        start(futaba, FUTABA_TEXT);
        break;
    }
}

void futaba_draw(struct panel *panel, const struct op *op, uint64_t serial, UNUSED int64_t now)
{
    struct futaba *futaba = (struct futaba *)panel;

    futaba_send_settings(futaba);
    /* Nothing can be drawn over scrolling text, and the panel has only one box for it. */
    if (!rect_empty(futaba->scroll) &&
        (op->kind == OP_SCROLL || rect_overlaps(futaba->scroll, op->rect))) {
        futaba_send_code(futaba, FUTABA_SCROLL_STOP);
        futaba->scroll = (struct rect){0};
    }
    build(futaba, op);
    if (futaba->packet.size > 0)
        futaba_send(futaba, &futaba->packet);
    futaba_mark(futaba, serial, NULL);
}

size_t futaba_cost(UNUSED const struct panel *panel, const struct op *op)
{
    /* The bytes of each operation's commands, without their data. */
    static const uint8_t overhead[OP_KINDS] = {
        [OP_FILL] = 12, [OP_REVEAL] = 10, [OP_PATTERN] = 10, [OP_TEXT] = 6,
        [OP_LINE] = 13, [OP_GRAPH] = 26,  [OP_SCROLL] = 23,  [OP_PICTURE] = 7,
    };
    size_t cost = overhead[op->kind];

    if (op->kind == OP_PATTERN)
        cost += (size_t)op->rect.w * (size_t)((op->rect.h + PIXELS_PER_BYTE - 1) / PIXELS_PER_BYTE);
    else if (op->kind == OP_TEXT || op->kind == OP_SCROLL)
        cost += op->count;
    else if (op->kind == OP_GRAPH)
        cost += 2 * op->count;
    else if (op->kind == OP_PICTURE && op->slot < FUTABA_FIRST_PART_SLOT)
        cost = 3;
    return cost;
}
