#include "base/textfile.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"

#define UTF8_MARK "\xEF\xBB\xBF"
#define DOS_END_OF_FILE '\x1A'
/* No encoding that is read here grows more than this on its way to UTF-8. */
#define GROWTH 3

static bool starts_with(const uint8_t *bytes, size_t size, const char *prefix, size_t length)
{
    return size >= length && memcmp(bytes, prefix, length) == 0;
}

/* With no mark, the zero halves of the ASCII characters give UTF-16 and its byte order away. */
static const char *wide_encoding(const uint8_t *bytes, size_t size)
{
    size_t zeros[2] = {0};

    if (starts_with(bytes, size, "\xFF\xFE\0\0", 4) || starts_with(bytes, size, "\0\0\xFE\xFF", 4))
        return "UTF-32";
    if (starts_with(bytes, size, "\xFF\xFE", 2) || starts_with(bytes, size, "\xFE\xFF", 2))
        return "UTF-16";
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += bytes[i] == 0;
    size_t most = MAX(zeros[0], zeros[1]);

    if (most <= size / 16 || MIN(zeros[0], zeros[1]) > most / 2)
        return NULL;
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/*
 * Much Latin-1, EUC-JP or damaged UTF-8 is valid Shift-JIS by accident. This looks for what only
 * Japanese text has: kana, Japanese punctuation, or kanji that are not a curly quote and a letter.
 */
static bool looks_like_shift_jis(const char *text)
{
    bool evidence = false, after_pair = false;
    size_t run = 0;

    for (const char *at = text; *at && run < 3;) {
        uint32_t code = utf8_next(&at);

        run = code >= 0x3000 && code < 0xA000 ? run + 1 : 0;
    }
    if (run == 3)
        return false;
    for (const uint8_t *at = (const uint8_t *)text; at[0] && at[1]; at += 1 + after_pair) {
        bool low_lead = at[0] >= 0x81 && at[0] <= 0x9F;

        evidence |= low_lead && (at[0] <= 0x83 || at[1] >= 0x80 || after_pair);
        after_pair = low_lead || at[0] >= 0xE0;
    }
    return evidence;
}

/* `out` has room for GROWTH times `size`. On failure it holds what came before the fault. */
static bool convert(const char *encoding, const void *data, size_t size, char *out, size_t *length)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    char *from = (char *)data, *to = out;
    size_t room = size * GROWTH;

    *length = 0;
    if (converter == (iconv_t)-1)
        return false;
    bool converted = iconv(converter, &from, &size, &to, &room) != (size_t)-1;

    iconv_close(converter);
    *length = (size_t)(to - out);
    return converted;
}

/* Returns the number of the line at which it stopped: the last, or one with a NUL. */
static size_t tidy_lines(char *text, size_t length, bool *whole)
{
    const char *from = text, *end = text + length;
    char *to = text;
    size_t line = 1;

    while (end > text && (end[-1] == DOS_END_OF_FILE || end[-1] == '\0'))
        end--;
    while (from < end && *from) {
        /* Files that were joined have a mark at each join. */
        if ((to == text || to[-1] == '\n') &&
            starts_with((const uint8_t *)from, (size_t)(end - from), UTF8_MARK,
                        strlen(UTF8_MARK))) {
            from += strlen(UTF8_MARK);
        } else if (*from == '\r' && from + 1 < end && from[1] == '\n') {
            from++;
        } else {
            *to = (char)(*from == '\r' ? '\n' : *from);
            line += *to++ == '\n';
            from++;
        }
    }
    *whole = from == end;
    *to = '\0';
    return line;
}

char *textfile_decode(const char *name, const void *data, size_t size, struct error *error)
{
    const char *encoding = wide_encoding(data, size);
    char *text = size < SIZE_MAX / (GROWTH + 1) ? malloc(size * GROWTH + 1) : NULL;
    bool decoded = true, whole;
    size_t length = size;

    if (!text) {
        error_set(error, ERROR_INTERNAL, NULL, "%s: out of memory", name);
        return NULL;
    }
    memcpy(text, data, size);
    text[size] = '\0';
    if (encoding) {
        decoded = convert(encoding, data, size, text, &length);
    } else if (!utf8_valid(text) && looks_like_shift_jis(text) &&
               !convert("CP932", data, size, text, &length)) {
        memcpy(text, data, size);
        length = size;
    }
    size_t line = tidy_lines(text, length, &whole);

    if (decoded && whole)
        return text;
    error_set(error, ERROR_PARSE, NULL, "%s:%zu: %s; save the file as plain UTF-8 text", name, line,
              decoded ? "this line has a NUL byte" : "the file looks like UTF-16, but is damaged");
    free(text);
    return NULL;
}

const char *textfile_name(const char *path)
{
    return streq(path, "-") ? "standard input" : path;
}

/* Gives 0 or an errno value. The caller frees `data` either way. */
static int read_all(FILE *file, size_t max_size, char **data, size_t *size)
{
    for (size_t capacity = BUFSIZ;; capacity *= 2) {
        capacity = MIN(capacity, max_size + 1);
        char *larger = realloc(*data, capacity);

        if (!larger)
            return ENOMEM;
        *data = larger;
        *size += fread(larger + *size, 1, capacity - *size, file);
        if (*size > max_size)
            return EFBIG;
        if (*size < capacity)
            return ferror(file) ? errno : 0;
    }
}

char *textfile_read(const char *path, size_t max_size, struct error *error)
{
    const char *name = textfile_name(path);
    FILE *file = name == path ? fopen(path, "re") : stdin;
    char *data = NULL, *text = NULL;
    size_t size = 0;
    int failure = file ? read_all(file, max_size, &data, &size) : errno;

    if (failure == EFBIG)
        error_set(error, ERROR_LIMIT, NULL, "%s: it is over %zu bytes; is it the right file?", name,
                  max_size);
    else if (failure || !data)
        error_set(error, failure == ENOENT ? ERROR_NOT_FOUND : ERROR_INTERNAL, NULL,
                  "%s: cannot read it: %s", name, strerror(failure));
    else
        text = textfile_decode(name, data, size, error);
    if (file && file != stdin)
        fclose(file);
    free(data);
    return text;
}

size_t textfile_blank(const char *text)
{
    const char *next = text;
    uint32_t code = utf8_next(&next);
    bool blank = code == ' ' || code == '\t' || code == '\f' || code == 0x00A0 || code == 0x200B ||
                 code == 0x202F || code == 0x3000 || code == 0xFEFF;

    return blank ? (size_t)(next - text) : 0;
}

char *textfile_trim(char *text)
{
    size_t blank;

    while ((blank = textfile_blank(text)))
        text += blank;
    char *end = text;

    for (char *at = text; *at; at += MAX(blank, 1)) {
        blank = textfile_blank(at);
        if (!blank)
            end = at + 1;
    }
    *end = '\0';
    return text;
}
