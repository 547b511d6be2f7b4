#include "lcdproc/text.h"

#include <string.h>

#include "base/utf8.h"
#include "render/font.h"

#define FIRST_AFTER_CONTROLS 0xA0
#define LAST_LATIN1 0xFF

bool text_is_squeezed(uint32_t code)
{
    return code <= LAST_LATIN1 && font_columns(code) == 2;
}

/* A mark with no room of its own joins the letter before it, if there is such a letter. */
static void join(struct text *text, uint32_t mark)
{
    if (text->length == 0)
        return;
    uint32_t *letter = &text->cells[text->length - 1];

    if (*letter == TEXT_TAIL)
        letter--;
    uint32_t joined = font_compose(*letter, mark);

    if (joined && font_columns(joined) == font_columns(*letter))
        *letter = joined;
}

struct text text_decode(const char *bytes)
{
    /* No character has more cells than bytes. */
    struct text text = {xcalloc(strlen(bytes), sizeof(*text.cells)), 0};
    bool utf8 = utf8_valid(bytes);

    while (*bytes) {
        uint32_t code = utf8 ? utf8_next(&bytes) : (unsigned char)*bytes++;
        int columns = font_columns(code);

        if (columns == 0 && code >= FIRST_AFTER_CONTROLS) {
            join(&text, code);
            continue;
        }
        text.cells[text.length++] = columns ? code : ' ';
        if (columns == 2 && !text_is_squeezed(code))
            text.cells[text.length++] = TEXT_TAIL;
    }
    text.cells = xreallocarray(text.cells, (size_t)text.length, sizeof(*text.cells));
    return text;
}

char *text_put(char *end, uint32_t code)
{
    if (code != TEXT_TAIL)
        end += utf8_put(end, code);
    *end = '\0';
    return end;
}
