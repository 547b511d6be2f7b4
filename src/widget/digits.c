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
    SIGN_BAR,
    SIGN_UPRIGHT,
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
        return 1 << SIGN_BAR;
    case '+':
        return 1 << SIGN_BAR | 1 << SIGN_UPRIGHT;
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
    return MAX((size + 3) / 8, 1);
}

static int advance(uint32_t code, int size)
{
    return code == '.' || code == ':' ? MAX(size / 4, 2) : MAX(size * 2 / 3, 4);
}

static bool has(int lit, enum segment segment)
{
    return lit & 1 << segment;
}

/* Trims a bar at each end where an upright that it would meet is lit. */
static struct rect between(struct rect bar, bool left, bool right, int trim)
{
    return (struct rect){bar.x + left * trim, bar.y, bar.w - (left + right) * trim, bar.h};
}

/*
 * Places every segment within a character's cell. A segment takes the corners that its unlit
 * neighbours leave, so that each numeral is a whole square figure with hairline joints.
 */
static void lay_out(int size, int lit, struct rect at[SEGMENTS])
{
    int t = thickness(size), gap = (size + 20) / 48, spacing = MAX(size / 6, 1);
    int middle = (size - t) / 2, dot = (advance('.', size) - t) / 2;
    struct rect bar = {spacing / 2, 0, advance('0', size) - spacing, t};

    at[TOP] = between(bar, has(lit, UPPER_LEFT), has(lit, UPPER_RIGHT), t + gap);
    at[BOTTOM] =
        between(rect_move(bar, 0, size - t), has(lit, LOWER_LEFT), has(lit, LOWER_RIGHT), t + gap);
    at[MIDDLE] = between(rect_move(bar, 0, middle), has(lit, UPPER_LEFT) || has(lit, LOWER_LEFT),
                         has(lit, UPPER_RIGHT) || has(lit, LOWER_RIGHT), t + gap);
    for (int right = 0; right < 2; right++) {
        enum segment upper = right ? UPPER_RIGHT : UPPER_LEFT;
        enum segment lower = right ? LOWER_RIGHT : LOWER_LEFT;
        int x = bar.x + right * (bar.w - t), joint = middle + (t - gap) / 2;
        int lower_top = has(lit, upper) ? joint + gap : middle;

        at[upper] = (struct rect){x, 0, t, has(lit, lower) ? joint : middle + t};
        at[lower] = (struct rect){x, lower_top, t, size - lower_top};
    }

    int arm = MAX((bar.w - t) / 2 - t / 2, 1);

    at[SIGN_BAR] = (struct rect){bar.x + (bar.w - t) / 2 - arm, middle, t + 2 * arm, t};
    at[SIGN_UPRIGHT] = (struct rect){at[SIGN_BAR].x + arm, middle - arm, t, t + 2 * arm};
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

    for (const char *at = digits->text; at && *at && x < visible.x + visible.w;) {
        uint32_t code = utf8_next(&at);
        int lit = segments_of(code), next = x + advance(code, digits->size);

        /* Part of a numeral would read as another, so one that `w` cuts is left out. */
        if (next > digits->x + digits->bounds.w)
            break;
        lay_out(digits->size, lit, places);
        for (enum segment segment = 0; segment < SEGMENTS && next > visible.x; segment++)
            if (has(lit, segment))
                canvas_fill(canvas, rect_move(places[segment], x, digits->y), ink);
        x = next;
    }
}
