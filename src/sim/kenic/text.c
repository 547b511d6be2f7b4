/* Text and seven-segment digits. */
#include <string.h>

#include "base/utf8.h"
#include "sim/kenic/panel.h"

#define FONT_24_DOT 1 /* bits of the font's kind */
#define FONT_TRANSPARENT 2
#define SIZE_TALL 1 /* bits of its size */
#define SIZE_WIDE 2
#define DEL 0x7F

/* The manual gives no size for the digits. */
#define DIGIT_WIDTH 24
#define DIGIT_HEIGHT 40

static struct ksim_char next_utf8(const uint8_t *bytes, size_t size)
{
    char copy[5] = "";
    const char *end = copy;

    memcpy(copy, bytes, MIN(size, sizeof(copy) - 1));
    uint32_t code = utf8_next(&end);
    size_t used = MAX((size_t)(end - copy), 1);
    bool narrow = code < 0x80 || (code >= 0xFF61 && code <= 0xFF9F);

    return (struct ksim_char){code, used, narrow || used == 1 ? 1 : 2,
                              code == UTF8_REPLACEMENT && used == 1};
}

struct ksim_char ksim_next_char(struct ksim *panel, const uint8_t *bytes, size_t size)
{
    uint32_t code = 0;

    if (panel->modes.utf8)
        return next_utf8(bytes, size);
    size_t used = sim_sjis(panel->sim, bytes, size, &code);

    if (!used)
        return (struct ksim_char){UTF8_REPLACEMENT, 1, 1, true};
    return (struct ksim_char){code, used, (int)used, false};
}

/* Reports what is wrong with a character, and returns whether it did. */
static bool object_to(struct ksim *panel, struct ksim_char c, const uint8_t *bytes)
{
    if (c.broken)
        sim_violation(panel->sim, "bad_encoding", "F: the text is not %s at byte %02Xh",
                      panel->modes.utf8 ? "UTF-8" : "Shift-JIS", bytes[0]);
    else if (c.code < ' ' || c.code == DEL)
        sim_violation(panel->sim, "control_character", "F: the text holds %02Xh", bytes[0]);
    else if (c.code == UTF8_REPLACEMENT)
        sim_violation(panel->sim, "missing_glyph",
                      "F: the character %02X%02Xh is not in JIS X 0208", bytes[0], bytes[1]);
    else
        return false;
    return true;
}

enum ksim_outcome ksim_text(struct ksim *panel, const struct ksim_request *request)
{
    const int *v = request->value;
    int font = v[0], dots = font & FONT_24_DOT ? 24 : 16;
    int height = v[1] & SIZE_TALL ? 2 * dots : dots, half = v[1] & SIZE_WIDE ? dots : dots / 2;
    struct rect area = {v[2], v[3] - height + 1, 0, height};
    struct frame *frame = ksim_target(panel);
    bool blank_font = font & FONT_24_DOT && !panel->settings.font24, objected = false;

    if (area.y < 0) {
        sim_violation(panel->sim, "off_screen", "F: y=%d is the bottom row of text %d high", v[3],
                      height);
        return ksim_fail(panel, "F: y is below its lower limit");
    }
    if (blank_font)
        sim_violation(panel->sim, "font_missing",
                      "F: the 24-dot font is not in the flash (the setting font24)");
    for (size_t at = 0; at < request->tail_size;) {
        struct ksim_char c = ksim_next_char(panel, request->tail + at, request->tail_size - at);
        struct rect cell = {area.x + area.w, area.y, c.columns * half, height};

        objected = objected || object_to(panel, c, request->tail + at);
        if (!(font & FONT_TRANSPARENT))
            frame_fill(frame, cell, (uint16_t)v[5]);
        if (blank_font) /* erased flash reads as all ones */
            frame_fill(frame, cell, (uint16_t)v[4]);
        else
            sim_glyph(panel->sim, frame, cell, dots, c.code, (uint16_t)v[4]);
        area.w += cell.w;
        at += c.size;
    }
    ksim_check_spill(panel, "F: text", area);
    ksim_spend(panel, rect_area(area), KSIM_PLOT_NS);
    return KSIM_DONE;
}

enum ksim_outcome ksim_digits(struct ksim *panel, const struct ksim_request *request)
{
    static const uint8_t lit[10] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F};
    static const struct rect segments[] = {
        {6, 2, 12, 4},  {18, 6, 4, 12}, {18, 22, 4, 12}, {6, 34, 12, 4},
        {2, 22, 4, 12}, {2, 6, 4, 12},  {6, 18, 12, 4},
    };
    const int *v = request->value;
    int count = v[1];
    struct rect area = {v[2], v[3], count * DIGIT_WIDTH, DIGIT_HEIGHT};
    struct frame *frame = ksim_target(panel);

    if (request->tail_size != (size_t)count)
        return ksim_fail(panel, "S: the count differs from the number of digits");
    for (int i = 0; i < count; i++) {
        if (request->tail[i] < '0' || request->tail[i] > '9')
            return ksim_fail(panel, "S: a character other than 0-9");
    }
    ksim_check_spill(panel, "S: digits", area);
    frame_fill(frame, area, (uint16_t)v[5]);
    for (int i = 0; i < count; i++) {
        for (size_t s = 0; s < ARRAY_SIZE(segments); s++) {
            if (lit[request->tail[i] - '0'] >> s & 1)
                frame_fill(frame, rect_move(segments[s], area.x + i * DIGIT_WIDTH, area.y),
                           (uint16_t)v[4]);
        }
    }
    ksim_spend(panel, rect_area(area), KSIM_PLOT_NS);
    return KSIM_DONE;
}
