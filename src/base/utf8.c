#include "base/utf8.h"

uint32_t utf8_next(const char **text)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)*text;
    uint32_t code = bytes[0];

    if (code == 0)
        return 0;
    (*text)++;
    if (code < 0x80)
        return code;
    if (code < 0xC0 || code > 0xF4)
        return UTF8_REPLACEMENT;

    int more = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
    code &= 0x3Fu >> more;
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return UTF8_REPLACEMENT;
        code = code << 6 | (bytes[i] & 0x3Fu);
    }
    if (code < smallest[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return UTF8_REPLACEMENT;
    *text += more;
    return code;
}

size_t utf8_put(char out[4], uint32_t code)
{
    static const uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;

    for (size_t i = more; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3F));
    out[0] = (char)(lead[more] | code);
    return more + 1;
}

void utf8_repair(char *text)
{
    while (*text) {
        const char *next = text;

        if (utf8_next(&next) == UTF8_REPLACEMENT && next == text + 1)
            *text = '?';
        text += next - text;
    }
}

bool utf8_valid(const char *text)
{
    for (const char *next = text; *text; text = next) {
        if (utf8_next(&next) == UTF8_REPLACEMENT && next == text + 1)
            return false;
    }
    return true;
}
