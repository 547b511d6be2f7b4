/* Stand-ins for the character ROMs, whose shapes no manual gives. */
#include "base/utf8.h"
#include "render/font.h"
#include "sim/core.h"

#define IDEOGRAPHIC_SPACE 0x3000
#define YEN_SIGN 0x00A5
#define OVERLINE 0x203E
#define HALFWIDTH_KATAKANA 0xFF61

/* An 8 by 8 pattern that differs from one character to the next. */
static void draw_hash(struct frame *frame, struct rect cell, uint32_t code, uint16_t color)
{
    uint64_t bits = (code * UINT64_C(0x9e3779b97f4a7c15)) | 1;

    for (int y = 0; y < cell.h; y++) {
        unsigned row = (unsigned)(bits >> y * 8 / cell.h * 8);

        for (int x = 0; x < cell.w; x++) {
            if (row >> x * 8 / cell.w & 1)
                frame_set(frame, cell.x + x, cell.y + y, color);
        }
    }
}

void sim_glyph(struct sim *sim, struct frame *frame, struct rect cell, int size, uint32_t code,
               uint16_t color)
{
    if (code == ' ' || code == IDEOGRAPHIC_SPACE || !rect_overlaps(cell, frame_bounds(frame)))
        return;
    if (sim->options.hash_glyphs) {
        draw_hash(frame, cell, code, color);
        return;
    }
    if (!sim->fonts)
        sim->fonts = fonts_create();
    const struct mask *mask = fonts_glyph(sim->fonts, NULL, size, code, false);
    int width = MAX(font_columns(code), 1) * size / 2;

    for (int y = 0; y < cell.h; y++) {
        int row = y * size / cell.h - mask->top;

        for (int x = 0; x < cell.w && row >= 0 && row < mask->height; x++) {
            int column = x * width / cell.w - mask->left;

            if (column >= 0 && column < mask->width && mask->coverage[row * mask->width + column])
                frame_set(frame, cell.x + x, cell.y + y, color);
        }
    }
}

static uint32_t decode_pair(struct sim *sim, const uint8_t *pair)
{
    char in[2] = {(char)pair[0], (char)pair[1]}, out[8] = "";
    char *from = in, *to = out;
    const char *text = out;
    size_t left = sizeof(in), room = sizeof(out) - 1;

    if (!sim->sjis_tried) {
        sim->sjis = iconv_open("UTF-8", "SHIFT_JIS");
        sim->sjis_open = (intptr_t)sim->sjis != -1;
        sim->sjis_tried = true;
    }
    if (!sim->sjis_open || iconv(sim->sjis, &from, &left, &to, &room) == (size_t)-1)
        return UTF8_REPLACEMENT;
    return utf8_next(&text);
}

size_t sim_sjis(struct sim *sim, const uint8_t *bytes, size_t size, uint32_t *code)
{
    uint8_t first = bytes[0];

    if (first < 0x80) {
        /* JIS X 0201 differs from ASCII in two places. */
        *code = first == '\\' ? YEN_SIGN : first == '~' ? OVERLINE : first;
        return 1;
    }
    if (first >= 0xA1 && first <= 0xDF) {
        *code = HALFWIDTH_KATAKANA + first - 0xA1u;
        return 1;
    }
    if (first == 0x80 || first == 0xA0 || first > 0xFC || size < 2 || bytes[1] < 0x40 ||
        bytes[1] == 0x7F || bytes[1] > 0xFC)
        return 0;
    *code = decode_pair(sim, bytes);
    return 2;
}

void glyph_free(struct sim *sim)
{
    if (sim->fonts)
        fonts_destroy(sim->fonts);
    if (sim->sjis_open)
        iconv_close(sim->sjis);
}
