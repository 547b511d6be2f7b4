#include "drivers/sjis.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"

/* JIS X 0201 has these two where ASCII has the backslash and the tilde. */
#define YEN_SIGN 0x00A5
#define OVERLINE 0x203E

#define HALF_KANA_FIRST 0xFF61
#define HALF_KANA_LAST 0xFF9F
#define HALF_KANA_BYTE 0xA1
#define FIRST_PRINTABLE_LATIN1 0xA0
#define CACHE_SIZE 512

struct cached {
    uint16_t code;
    uint16_t bytes; /* 0 if the ROM lacks it */
};

struct sjis {
    /* Opened for the first character that needs it, since it maps a module of tables. */
    enum {
        CONVERTER_UNOPENED,
        CONVERTER_OPEN,
        CONVERTER_MISSING,
    } state;
    iconv_t converter;
    struct cached cache[CACHE_SIZE];
};

struct sjis *sjis_create(void)
{
    return xcalloc(1, sizeof(struct sjis));
}

void sjis_destroy(struct sjis *sjis)
{
    if (sjis && sjis->state == CONVERTER_OPEN)
        iconv_close(sjis->converter);
    free(sjis);
}

/* Windows and the JIS standard give different code points to the same few glyphs. */
static uint16_t jis_spelling(uint16_t code)
{
    static const uint16_t spellings[][2] = {
        {0xFF5E, 0x301C}, /* wave dash */
        {0xFF0D, 0x2212}, /* minus */
        {0x2225, 0x2016}, /* double bar */
        {0x2014, 0x2015}, /* long dash */
        {0xFFE0, 0x00A2}, /* cent */
        {0xFFE1, 0x00A3}, /* pound */
        {0xFFE2, 0x00AC}, /* not */
    };

    for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
        if (spellings[i][0] == code)
            return spellings[i][1];
    }
    return code;
}

static bool open_converter(struct sjis *sjis)
{
    if (sjis->state == CONVERTER_UNOPENED) {
        sjis->converter = iconv_open("SHIFT_JIS", "UCS-2BE");
        sjis->state = (intptr_t)sjis->converter == -1 ? CONVERTER_MISSING : CONVERTER_OPEN;
        if (sjis->state == CONVERTER_MISSING)
            log_warning(NULL,
                        "iconv has no SHIFT_JIS (%s), so the host draws Japanese text, which is "
                        "slower: install the C library's gconv modules",
                        strerror(errno));
    }
    return sjis->state == CONVERTER_OPEN;
}

/* The two bytes of a JIS X 0208 character, or 0. */
static uint16_t convert(struct sjis *sjis, uint16_t code)
{
    uint8_t in[2] = {(uint8_t)(code >> 8), (uint8_t)code}, out[2] = {0};
    char *from = (char *)in, *to = (char *)out;
    size_t in_left = sizeof(in), out_left = sizeof(out);

    if (!open_converter(sjis) || iconv(sjis->converter, &from, &in_left, &to, &out_left) != 0 ||
        out_left != 0)
        return 0;
    return (uint16_t)(out[0] << 8 | out[1]);
}

static uint8_t half_width(uint32_t code)
{
    if (code >= ' ' && code < '~' && code != '\\')
        return (uint8_t)code;
    if (code >= HALF_KANA_FIRST && code <= HALF_KANA_LAST)
        return (uint8_t)(code - HALF_KANA_FIRST + HALF_KANA_BYTE);
    if (code == YEN_SIGN)
        return '\\';
    return code == OVERLINE ? '~' : 0;
}

int sjis_encode(struct sjis *sjis, uint32_t code, uint8_t out[2])
{
    out[0] = half_width(code);
    if (out[0])
        return 1;
    if (code < FIRST_PRINTABLE_LATIN1 || code > UINT16_MAX)
        return 0;

    struct cached *cached = &sjis->cache[code % CACHE_SIZE];

    if (cached->code != code)
        *cached = (struct cached){(uint16_t)code, convert(sjis, jis_spelling((uint16_t)code))};
    out[0] = (uint8_t)(cached->bytes >> 8);
    out[1] = (uint8_t)cached->bytes;
    return cached->bytes ? 2 : 0;
}
