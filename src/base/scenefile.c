#include "base/scenefile.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "base/textfile.h"

#define MAX_SIZE ((size_t)64 << 20)
#define EXAMPLE "{\"method\": \"draw.clear\", \"params\": {\"color\": \"navy\"}}"

struct reader {
    const char *name;
    const char *at, *end, *line_start;
    size_t line;
    struct error *error;
};

/* From an opening quote to just past the closing one, or to the end of the line. */
static char *skip_string(char *at)
{
    for (at++; *at && *at != '"' && *at != '\n'; at++)
        at += *at == '\\' && at[1];
    return at + (*at == '"');
}

static size_t comment_length(const char *at, bool *unclosed)
{
    if (*at == '#' || (at[0] == '/' && at[1] == '/'))
        return strcspn(at, "\n");
    if (at[0] != '/' || at[1] != '*' || *unclosed)
        return 0;
    const char *close = strstr(at + 2, "*/");

    *unclosed = !close;
    return close ? (size_t)(close + 2 - at) : 0;
}

/* Overwrites with spaces what people add to JSON, so that every line keeps its number. */
static void blank_extras(char *at)
{
    char *comma = NULL;
    bool unclosed = false;

    while (*at) {
        size_t extra = textfile_blank(at);

        if (!extra)
            extra = *at == '\n' ? 1 : comment_length(at, &unclosed);
        if (extra) {
            for (; extra; extra--, at++)
                *at = *at == '\n' ? '\n' : ' ';
            continue;
        }
        if (comma && (*at == ']' || *at == '}'))
            *comma = ' ';
        comma = *at == ',' ? at : NULL;
        at = *at == '"' ? skip_string(at) : at + 1;
    }
}

static void advance(struct reader *reader, size_t count)
{
    for (; count; count--) {
        if (*reader->at++ == '\n') {
            reader->line++;
            reader->line_start = reader->at;
        }
    }
}

static bool fail(const struct reader *reader, const char *cause)
{
    return error_set(reader->error, ERROR_PARSE, NULL, "%s:%zu: %s", reader->name, reader->line,
                     cause);
}

/* Every name in the interface is in lower case, so no other spelling can mean anything else. */
static char *tidy_name(char *name)
{
    for (char *at = name; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return textfile_trim(name);
}

/* A copy with tidy names. Of two that become the same, one stays as it is, to be refused later. */
static json_t *tidy_members(json_t *object)
{
    json_t *copy = json_object(), *value;
    const char *key;

    json_object_foreach(object, key, value) {
        char *scratch = xstrdup(key);
        const char *name = tidy_name(scratch);
        bool taken = json_object_get(object, name) || json_object_get(copy, name);

        json_object_set(copy, taken ? key : name, value);
        free(scratch);
    }
    return copy;
}

static bool check_call(const struct reader *reader, json_t *call)
{
    static const char *const members[] = {"method", "params", "jsonrpc", "id"};
    const json_t *params = json_object_get(call, "params");
    const char *key;
    json_t *value;

    json_object_foreach(call, key, value) {
        struct suggestion suggestion = {.wrong = key};

        for (size_t i = 0; i < ARRAY_SIZE(members); i++)
            suggestion_offer(&suggestion, members[i]);
        if (streq(suggestion.best, key))
            continue;
        if (suggestion.best)
            return error_set(reader->error, ERROR_PARSE, NULL,
                             "%s:%zu: unknown member \"%s\"; did you mean \"%s\"?", reader->name,
                             reader->line, key, suggestion.best);
        return error_set(reader->error, ERROR_PARSE, NULL,
                         "%s:%zu: unknown member \"%.60s\"; parameters belong inside \"params\"",
                         reader->name, reader->line, key);
    }
    if (!json_is_string(json_object_get(call, "method")))
        return fail(reader, "a call needs a \"method\", as in " EXAMPLE);
    if (params && !json_is_object(params) && !json_is_null(params) &&
        !(json_is_array(params) && json_array_size(params) == 0))
        return fail(reader, "\"params\" must be an object, as in " EXAMPLE);
    return true;
}

static bool add_request(const struct reader *reader, json_t *call, json_t *requests)
{
    char *method = xstrdup(json_string_value(json_object_get(call, "method")));
    json_t *request = json_pack(
        "{s:s, s:o, s:s, s:o}", "jsonrpc", "2.0", "id",
        json_sprintf("%zu:%td", reader->line, reader->at - reader->line_start + 1), "method",
        tidy_name(method), "params", tidy_members(json_object_get(call, "params")));

    free(method);
    return json_array_append_new(requests, request) == 0 || fail(reader, "out of memory");
}

static bool read_call(struct reader *reader, json_t *requests)
{
    json_error_t failure;

    if (*reader->at != '{')
        return fail(reader, "expected a call, such as " EXAMPLE);
    json_t *value = json_loadb(reader->at, (size_t)(reader->end - reader->at),
                               JSON_DISABLE_EOF_CHECK | JSON_REJECT_DUPLICATES, &failure);

    if (!value && json_error_code(&failure) == json_error_premature_end_of_input)
        return fail(reader, "the call that starts here is not closed; is the file cut short?");
    if (!value) {
        reader->line += (size_t)MAX(failure.line, 1) - 1;
        if (json_error_code(&failure) == json_error_invalid_utf8)
            return fail(reader, TEXTFILE_NOT_UTF8);
        if (json_error_code(&failure) == json_error_null_character)
            return fail(reader, "text cannot hold the character \\u0000; remove it");
        return error_set(reader->error, ERROR_PARSE, NULL, "%s:%zu: this is not valid JSON: %s",
                         reader->name, reader->line, failure.text);
    }
    json_t *call = tidy_members(value);
    bool added = check_call(reader, call) && add_request(reader, call, requests);

    json_decref(call);
    json_decref(value);
    advance(reader, (size_t)failure.position);
    return added;
}

/* The outer arrays are read here rather than by jansson, so that each call's place is known. */
static bool read_calls(struct reader *reader, json_t *requests)
{
    size_t opened_at = 0;

    while (*reader->at) {
        if (*reader->at == (opened_at ? ']' : '[')) {
            opened_at = opened_at ? 0 : reader->line;
            advance(reader, 1);
        } else if (strchr(" \n,", *reader->at)) {
            advance(reader, 1);
        } else if (!read_call(reader, requests)) {
            return false;
        }
    }
    reader->line = opened_at;
    return !opened_at ||
           fail(reader, "the list that starts here is not closed; is the file cut short?");
}

json_t *scenefile_parse(const char *name, char *text, struct error *error)
{
    struct reader reader = {name, text, text + strlen(text), text, 1, error};

    /* A failed copy leaves this. Whoever wants nothing shown writes a comment or an empty list. */
    if (!text[strspn(text, " \t\n")]) {
        fail(&reader, "the file is empty; write a call in it, such as " EXAMPLE);
        return NULL;
    }

    json_t *requests = json_array();
    blank_extras(text);
    if (requests ? read_calls(&reader, requests) : fail(&reader, "out of memory"))
        return requests;
    json_decref(requests);
    return NULL;
}

json_t *scenefile_read(const char *path, struct error *error)
{
    char *text = textfile_read(path, MAX_SIZE, error);
    json_t *requests = text ? scenefile_parse(textfile_name(path), text, error) : NULL;

    free(text);
    return requests;
}
