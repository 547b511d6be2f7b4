#include "daemon/inifile.h"

#include <ctype.h>
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/textfile.h"
#include "base/utf8.h"

#define FULL_WIDTH_FIRST 0xFF01
#define FULL_WIDTH_LAST 0xFF5E
#define FULL_WIDTH_OFFSET (FULL_WIDTH_FIRST - '!')
/* Far more than any real file has. It keeps the searches for duplicates short. */
#define MAX_ITEMS 256
/* inih cuts a title short, without a word, at 49 bytes. */
#define MAX_TITLE 48

/*
 * inih is given one line at a time, and only up to its value. That way the line's number is
 * known, a value can be of any length, and an indented key does not continue the one above.
 */
struct parser {
    struct ini_file *file;
    char *place;
    const char *value; /* NULL on a section's line */
    struct error *error;
    bool handled, failed;
};

/* Reads one character as its ASCII twin, if it has one. Any other byte is left as it is. */
static char next_narrow(const char **text)
{
    const char *next = *text;
    uint32_t code = utf8_next(&next);
    char narrow = **text;

    if (textfile_blank(*text))
        narrow = ' ';
    else if (code >= FULL_WIDTH_FIRST && code <= FULL_WIDTH_LAST)
        narrow = (char)(code - FULL_WIDTH_OFFSET);
    else
        next = *text + (narrow != '\0');
    *text = next;
    return narrow;
}

static char peek_narrow(const char *text)
{
    return next_narrow(&text);
}

void ini_narrow(char *text)
{
    char *to = text;

    for (const char *from = text; *from;) {
        char c = next_narrow(&from);

        if (c != ' ' || (to > text && to[-1] != ' '))
            *to++ = c;
    }
    to -= to > text && to[-1] == ' ';
    *to = '\0';
}

struct ini_section *ini_file_add(struct ini_file *file, const char *title, const char *place)
{
    file->sections =
        array_reserve(file->sections, file->count, &file->capacity, sizeof(*file->sections));
    file->sections[file->count] = (struct ini_section){xstrdup(title), xstrdup(place)};
    return &file->sections[file->count++];
}

const struct ini_entry *ini_section_find(const struct ini_section *section, const char *key)
{
    for (size_t i = 0; i < section->count; i++) {
        if (streq(section->entries[i].key, key))
            return &section->entries[i];
    }
    return NULL;
}

bool ini_section_add(struct ini_section *section, const char *key, const char *value,
                     const char *place, struct error *error)
{
    char *name = xstrdup(key);

    ini_narrow(name);
    for (char *at = name; *at; at++)
        *at = (char)(*at == '-' || *at == ' ' ? '_' : tolower((unsigned char)*at));
    const struct ini_entry *earlier = ini_section_find(section, name);

    if (earlier) {
        free(name);
        return streq(earlier->value, value) ||
               error_set(error, ERROR_PARSE, NULL,
                         "%s: \"%s\" is already set to another value, at %s; keep one of the two",
                         place, earlier->key, earlier->place);
    }
    section->entries = array_reserve(section->entries, section->count, &section->capacity,
                                     sizeof(*section->entries));
    section->entries[section->count++] = (struct ini_entry){name, xstrdup(value), xstrdup(place)};
    return true;
}

void ini_file_clear(struct ini_file *file)
{
    for (size_t i = 0; i < file->count; i++) {
        struct ini_section *section = &file->sections[i];

        for (size_t j = 0; j < section->count; j++) {
            free(section->entries[j].key);
            free(section->entries[j].value);
            free(section->entries[j].place);
        }
        free(section->entries);
        free(section->title);
        free(section->place);
    }
    free(file->sections);
    *file = (struct ini_file){0};
}

static bool fail(struct parser *parser, const char *cause)
{
    parser->failed = true;
    return error_set(parser->error, ERROR_PARSE, NULL, "%s: %s", parser->place, cause);
}

static bool is_comment(const char *text)
{
    return peek_narrow(text) == '#' || peek_narrow(text) == ';' || strncmp(text, "//", 2) == 0;
}

/* A comment follows a blank. At the very start, "#fff" is a colour and "//x" a path. */
static char *strip_comment(char *text)
{
    bool after_blank = !text[0] || !text[1] || *text == ';' || textfile_blank(text + 1);

    for (const char *at = text; *at;) {
        if (after_blank && is_comment(at))
            text[at - text] = '\0';
        else
            after_blank = next_narrow(&at) == ' ';
    }
    return textfile_trim(text);
}

/* What stands between quotes is taken as it is, with no escapes. */
static bool read_value(struct parser *parser, char *text)
{
    static const char *const quotes[][2] = {
        {"\"", "\""}, {"'", "'"}, {"“", "”"}, {"”", "”"}, {"‘", "’"}, {"＂", "＂"},
    };

    for (size_t i = 0; i < ARRAY_SIZE(quotes); i++) {
        size_t length = strlen(quotes[i][0]);

        if (strncmp(text, quotes[i][0], length) != 0)
            continue;
        char *close = strstr(text + length, quotes[i][1]);

        if (!close)
            return fail(parser, "the value's closing quote is missing");
        const char *rest = textfile_trim(close + strlen(quotes[i][1]));

        *close = '\0';
        parser->value = text + length;
        return !*rest || is_comment(rest) ||
               fail(parser, "there is text after the closing quote; start a comment with #");
    }
    parser->value = strip_comment(text);
    return true;
}

static int on_pair(void *context, const char *title, const char *key, const char *value UNUSED)
{
    struct parser *parser = context;
    struct ini_file *file = parser->file;

    parser->handled = true;
    if (!parser->value && file->count == MAX_ITEMS)
        return fail(parser, "the file has too many sections");
    if (!parser->value) {
        ini_narrow(ini_file_add(file, title, parser->place)->title);
        return true;
    }
    if (!file->count)
        return fail(parser, "this key is in no section; put [display NAME] or [paneld] above it");
    struct ini_section *section = &file->sections[file->count - 1];

    if (section->count == MAX_ITEMS)
        return fail(parser, "the section has too many keys");
    parser->failed = !ini_section_add(section, key, parser->value, parser->place, parser->error);
    return !parser->failed;
}

static bool parse_title(struct parser *parser, char *line)
{
    ini_narrow(line);
    char *close = strchr(line, ']');

    if (!close)
        return fail(parser, "the section's title has no closing ]");
    const char *rest = textfile_trim(close + 1);

    if (*rest && !is_comment(rest))
        return fail(parser, "there is text after the section's title; give each key its own line");
    if (close - line - 1 > MAX_TITLE)
        return fail(parser, "the section's title is too long; shorten the name");
    close[1] = '\0';
    parser->value = NULL;
    return true;
}

/* Leaves only the key in `line`. */
static bool parse_pair(struct parser *parser, char *line)
{
    for (const char *at = line, *next = line; *at; at = next) {
        char c = next_narrow(&next);

        if ((c == '=' || c == ':') && at > line) {
            line[at - line] = '\0';
            return read_value(parser, textfile_trim(line + (next - line)));
        }
    }
    return fail(parser, "expected KEY = VALUE, a [section] or a # comment");
}

static bool parse_line(struct parser *parser, char *line)
{
    bool is_title = peek_narrow(line) == '[';
    char head[128];

    if (is_title ? !parse_title(parser, line) : !parse_pair(parser, line))
        return false;
    if (!utf8_valid(line) || (parser->value && !utf8_valid(parser->value)))
        return fail(parser, TEXTFILE_NOT_UTF8);
    /* inih reports a section only with a key, so an empty one would go unnoticed. */
    snprintf(head, sizeof(head), "%.100s%s", line, is_title ? "\nkey=" : "=");
    parser->handled = false;
    if (ini_parse_string(head, on_pair, parser) == 0 && parser->handled)
        return true;
    return !parser->failed && fail(parser, "expected KEY = VALUE, a [section] or a # comment");
}

bool ini_file_parse(struct ini_file *file, const char *name, char *text, struct error *error)
{
    struct parser parser = {.file = file, .error = error};
    bool parsed = true;

    for (size_t number = 1; parsed && text; number++) {
        char *line = textfile_trim(strsep(&text, "\n"));

        if (!*line || is_comment(line))
            continue;
        parser.place = xasprintf("%s:%zu", name, number);
        parsed = parse_line(&parser, line);
        free(parser.place);
    }
    return parsed;
}
