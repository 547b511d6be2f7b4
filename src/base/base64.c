#include "base/base64.h"

#include <stdlib.h>

char *base64_encode(const void *data, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const uint8_t *bytes = data;
    char *text = size < SIZE_MAX / 2 ? malloc((size + 2) / 3 * 4 + 1) : NULL;
    char *out = text;

    if (!text)
        return NULL;
    for (size_t i = 0; i < size; i += 3) {
        size_t count = MIN(size - i, 3);
        uint32_t group = 0;

        for (size_t j = 0; j < count; j++)
            group |= (uint32_t)bytes[i + j] << (16 - 8 * j);
        for (size_t j = 0; j < 4; j++)
            *out++ = (char)(j <= count ? digits[group >> (18 - 6 * j) & 0x3F] : '=');
    }
    *out = '\0';
    return text;
}

enum {
    INVALID,
    SPACE,
    PADDING,
    FIRST_DIGIT,
};

#define RUN2(c, value) [c] = FIRST_DIGIT + (value), [(c) + 1] = FIRST_DIGIT + (value) + 1
#define RUN8(c, v)                                                                                 \
    RUN2(c, v), RUN2((c) + 2, (v) + 2), RUN2((c) + 4, (v) + 4), RUN2((c) + 6, (v) + 6)
#define RUN26(c, v)                                                                                \
    RUN8(c, v), RUN8((c) + 8, (v) + 8), RUN8((c) + 16, (v) + 16), RUN2((c) + 24, (v) + 24)

/* A table, because pictures are megabytes of digits that no branch predictor can guess. */
static const uint8_t classes[256] = {
    RUN26('A', 0),  RUN26('a', 26),           RUN8('0', 52),
    RUN2('8', 60),  ['+'] = FIRST_DIGIT + 62, ['/'] = FIRST_DIGIT + 63,
    [' '] = SPACE,  ['\t'] = SPACE,           ['\r'] = SPACE,
    ['\n'] = SPACE, ['='] = PADDING,
};

bool base64_decode(const char *text, size_t length, uint8_t *out, size_t *size)
{
    size_t count = 0, padding = 0;
    uint32_t group = 0;
    unsigned bits = 0;

    for (size_t i = 0; i < length; i++) {
        unsigned class = classes[(unsigned char)text[i]];

        if (class >= FIRST_DIGIT && !padding) {
            group = group << 6 | (class - FIRST_DIGIT);
            bits += 6;
            if (bits < 8)
                continue;
            bits -= 8;
            if (out)
                out[count] = (uint8_t)(group >> bits);
            count++;
        } else if (class == PADDING) {
            padding++;
        } else if (class != SPACE) {
            return false;
        }
    }
    if (size)
        *size = count;
    /* A lone digit holds no byte, and each padding character stands for two spare bits. */
    return bits != 6 && padding <= bits / 2;
}
