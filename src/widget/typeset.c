#include "widget/typeset.h"

#include <string.h>

#include "base/utf8.h"
#include "widget/style.h"

#define LINE_SEPARATOR 0x2028
#define PARAGRAPH_SEPARATOR 0x2029
#define FIRST_IDEOGRAPHIC 0x2E80

static bool ends_line(uint32_t code)
{
    return code == '\n' || code == '\r' || code == LINE_SEPARATOR || code == PARAGRAPH_SEPARATOR;
}

uint32_t type_next(const struct type *type, const char **text)
{
    uint32_t code;

    do {
        if (!**text)
            return 0;
        code = utf8_next(text);
        if (code == '\r' && **text == '\n')
            ++*text;
        if (ends_line(code))
            return type->one_line ? ' ' : '\n';
        if (code == '\t')
            return ' ';
    } while (font_columns(code) == 0);

    if (**text & 0x80) {
        const char *after = *text;
        uint32_t composed = font_compose(code, utf8_next(&after));

        if (composed) {
            *text = after;
            return composed;
        }
    }
    return code;
}

static int advance(const struct type *type, uint32_t code)
{
    return fonts_advance(type->look->fonts, type->family, type->size, code, type->look->smooth);
}

static bool is_among(uint32_t code, const char *set)
{
    char text[5] = {0};

    utf8_put(text, code);
    return strstr(set, text) != NULL;
}

/* Japanese breaks anywhere, except before closing marks and small kana or after opening marks. */
static bool may_break(uint32_t before, uint32_t after)
{
    static const char closing[] = ",.:;!?)]}%、。，．・：；！？）］｝」』】〕〉》ー々〜～…"
                                  "ぁぃぅぇぉっゃゅょァィゥェォッャュョ｡､｣ｰﾞﾟ";
    static const char opening[] = "([{（［｛「『【〔〈《｢";

    if (before == ' ')
        return true;
    if (before == '-' && after >= 'A')
        return true;
    if (before < FIRST_IDEOGRAPHIC && after < FIRST_IDEOGRAPHIC)
        return false;
    return !is_among(after, closing) && !is_among(before, opening);
}

bool type_next_line(const struct type *type, const char **text, struct text_line *line)
{
    const char *at = *text, *resume = NULL;

    if (!at || !*at)
        return false;
    /* `inked` is the line without its trailing spaces, and `broken` that at the last break. */
    struct text_line inked = {at, at, 0}, broken = inked;

    *line = inked;
    for (uint32_t before = 0, code; (code = type_next(type, &at)) && code != '\n'; before = code) {
        int width = line->width + advance(type, code);

        if (type->wrap && code != ' ') {
            if (inked.width > 0 && may_break(before, code)) {
                broken = inked;
                resume = line->end;
            }
            if (width > type->wrap && line->width > 0) {
                *text = resume ? resume : line->end;
                *line = resume ? broken : inked;
                return true;
            }
        }
        line->end = at;
        line->width = width;
        if (code != ' ')
            inked = *line;
    }
    *text = at;
    return true;
}

struct rect type_measure(const struct type *type, const char *text)
{
    struct rect extent = {0};

    for (struct text_line line; type_next_line(type, &text, &line); extent.h += type->size)
        extent.w = MAX(extent.w, line.width);
    extent.h = MAX(extent.h, type->size);
    return extent;
}

void type_draw_line(const struct type *type, const struct text_line *line, int x, struct rect row,
                    uint16_t color, struct canvas *canvas)
{
    const struct look *look = type->look;
    /* A proportional glyph may reach beyond its own place. */
    struct rect visible = rect_inset(canvas_visible(canvas), type->family ? -type->size : 0);

    for (const char *at = line->start; at < line->end && x < visible.x + visible.w;) {
        uint32_t code = type_next(type, &at);
        struct rect place = {x, row.y, advance(type, code), type->size};

        x += place.w;
        if (place.x < row.x || x > row.x + row.w || !rect_overlaps(place, visible))
            continue;
        if (type->family)
            canvas_mask(canvas, place.x, place.y,
                        fonts_glyph(look->fonts, type->family, type->size, code, look->smooth),
                        color);
        else
            canvas_cell(canvas, place.x, place.y, type->size, code, color);
    }
}

void type_draw(const struct type *type, const char *text, struct rect box, enum align align,
               uint16_t color, struct canvas *canvas)
{
    struct rect visible = canvas_visible(canvas), row = {box.x, box.y, box.w, type->size};
    struct text_line line;

    for (; row.y < visible.y + visible.h && type_next_line(type, &text, &line); row.y += row.h)
        if (row.y + row.h > visible.y)
            type_draw_line(type, &line, box.x + style_align(align, box.w, line.width), row, color,
                           canvas);
}
