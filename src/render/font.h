/* Glyphs from the host's fonts. For use on one thread. */
#pragma once

#include "base/error.h"

/* Coverage from 0 to 255, row by row. */
struct mask {
    int left, top; /* from the top left of the character's place in the line */
    int width, height;
    int advance;
    const uint8_t *coverage;
};

struct fonts;

/* Cheap: fontconfig and FreeType start when the first glyph is needed. */
struct fonts *fonts_create(void);
void fonts_destroy(struct fonts *fonts);

/*
 * Fails with ERROR_NOT_FOUND, for the parameter "font", unless the host has this family. A style
 * may follow the name, as in "DejaVu Sans Bold", and "sans-serif", "serif" and "monospace" work.
 */
bool fonts_check_family(struct fonts *fonts, const char *family, struct error *error);

/* The half-cells that a character takes: 1, 2 if it is full-width, 0 if it is never drawn. */
int font_columns(uint32_t code);

/* The one character for a Latin, Cyrillic or kana letter with a combining mark, or 0 if none. */
uint32_t font_compose(uint32_t letter, uint32_t mark);

/*
 * A character for a line `size` pixels high. Without `family` it lies inside its fixed cell.
 * Without `smooth` its coverage is only 0 or 255. A character that no font has comes as a hollow
 * box. The mask is valid until the next call.
 */
const struct mask *fonts_glyph(struct fonts *fonts, const char *family, int size, uint32_t code,
                               bool smooth);

/* The `advance` that fonts_glyph() would give, without the cost of drawing the character. */
int fonts_advance(struct fonts *fonts, const char *family, int size, uint32_t code, bool smooth);
