/* Seven-segment numbers. Each segment is one rectangle, so a new reading costs only a few. */
#include "base/utf8.h"
#include "widget/kinds.h"
#include "widget/style.h"

#define DEFAULT_SIZE 48
#define MIN_SIZE 6
#define MINUS_SIGN 0x2212

enum segment {
    TOP,
    UPPER_RIGHT,
    LOWER_RIGHT,
    BOTTOM,
    LOWER_LEFT,
    UPPER_LEFT,
    MIDDLE,
    UPRIGHT, /* of the plus sign */
    POINT,
    UPPER_DOT,
    LOWER_DOT,
    SEGMENTS,
};

#define NO_SUCH_CHARACTER (-1)

/* One bit for each segment that is lit. */
static int segments_of(uint32_t code)
{
    static const uint8_t numerals[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F};

    switch (code) {
    case ' ':
        return 0;
    case '-':
    case MINUS_SIGN:
        return 1 << MIDDLE;
    case '+':
        return 1 << MIDDLE | 1 << UPRIGHT;
    case '.':
        return 1 << POINT;
    case ':':
        return 1 << UPPER_DOT | 1 << LOWER_DOT;
    default:
        return code >= '0' && code <= '9' ? numerals[code - '0'] : NO_SUCH_CHARACTER;
    }
}

static int thickness(int size)
{
    return MAX((size + 2) / 9, 1);
}

static int advance(uint32_t code, int size)
{
    return code == '.' || code == ':' ? MAX(size / 4, 2) : MAX(size * 2 / 3, 4);
}

/* Places every segment within a character's cell. */
static void lay_out(int size, struct rect at[SEGMENTS])
{
    int t = thickness(size), gap = (size + 24) / 48, bevel = (t + 1) / 2;
    int spacing = MAX(size / 7, 1), left = spacing / 2;
    int width = advance('0', size) - spacing, right = left + width - t;
    int middle = (size - t) / 2, dot = (advance('.', size) - t) / 2;
    struct rect bar = {left + t + gap, 0, width - 2 * (t + gap), t};
    /* The uprights meet halfway down the middle bar. */
    int upper_end = middle + (t - gap) / 2, lower = upper_end + gap;

    if (size < 12)
        bevel = 0;
    at[TOP] = bar;
    at[MIDDLE] = rect_move(bar, 0, middle);
    at[BOTTOM] = rect_move(bar, 0, size - t);
    at[UPPER_LEFT] = (struct rect){left, bevel, t, upper_end - bevel};
    at[LOWER_LEFT] = (struct rect){left, lower, t, size - bevel - lower};
    at[UPPER_RIGHT] = rect_move(at[UPPER_LEFT], right - left, 0);
    at[LOWER_RIGHT] = rect_move(at[LOWER_LEFT], right - left, 0);
    int arm = MAX((bar.w - t) / 2, 1);

    at[UPRIGHT] = (struct rect){bar.x + (bar.w - t) / 2, middle - arm, t, t + 2 * arm};
    at[POINT] = (struct rect){dot, size - t, t, t};
    at[UPPER_DOT] = (struct rect){dot, middle - size / 5, t, t};
    at[LOWER_DOT] = (struct rect){dot, middle + size / 5, t, t};
}

static int measure(const struct element *digits)
{
    int width = 0;

    for (const char *at = digits->text; at && *at;)
        width += advance(utf8_next(&at), digits->size);
    return width;
}

bool digits_prepare(struct element *digits, UNUSED const struct look *look, struct error *error)
{
    for (const char *at = digits->text; at && *at;) {
        uint32_t code = utf8_next(&at);
        char shown[5] = {0};

        if (segments_of(code) != NO_SUCH_CHARACTER)
            continue;
        utf8_put(shown, font_columns(code) ? code : UTF8_REPLACEMENT);
        return error_set(error, ERROR_PARAMS, "text",
                         "\"text\" has \"%s\" (U+%04X), but seven segments show only 0 to 9, "
                         "+ - . : and space; use draw.text for the rest",
                         shown, (unsigned)code);
    }
    digits->size = digits->size ? MAX(digits->size, MIN_SIZE) : DEFAULT_SIZE;
    digits->bounds =
        (struct rect){digits->x, digits->y, digits->w ? digits->w : measure(digits), digits->size};
    if (digits->background != COLOR_NONE)
        digits->solid = digits->bounds;
    return true;
}

void digits_draw(const struct element *digits, const struct look *look, struct canvas *canvas)
{
    uint16_t ink = style_begin(digits, look, canvas);
    struct rect visible = canvas_visible(canvas), places[SEGMENTS];
    int x = digits->x + style_align(digits->align, digits->bounds.w, measure(digits));

    lay_out(digits->size, places);
    for (const char *at = digits->text; at && *at && x < visible.x + visible.w;) {
        uint32_t code = utf8_next(&at);
        int lit = segments_of(code), next = x + advance(code, digits->size);

        /* Part of a numeral would read as another, so one that `w` cuts is left out. */
        if (next > digits->x + digits->bounds.w)
            break;
        for (int segment = 0; segment < SEGMENTS && next > visible.x; segment++)
            if (lit & 1 << segment)
                canvas_fill(canvas, rect_move(places[segment], x, digits->y), ink);
        x = next;
    }
}
