/* Checking and reading values. Every request comes through here, so only failures format text. */
#include "base/param.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/base64.h"
#include "base/color.h"
#include "base/suggest.h"
#include "base/textfile.h"

/* Up to here a double holds every whole number. */
#define EXACT_MAX 9007199254740992.0
/* Declarations beyond this many are looked up rather than remembered as seen. */
#define SEEN_BITS 64
#define KEYWORD_MAX 64

static const struct param *find(const struct param *const *lists, const char *name, size_t *index)
{
    for (*index = 0; *lists; lists++) {
        for (const struct param *param = *lists; param->name; param++, (*index)++) {
            if (param->name[0] == name[0] && strcmp(param->name, name) == 0)
                return param;
        }
    }
    return NULL;
}

const struct param *param_find(const struct param *const *lists, const char *name)
{
    size_t index;

    return find(lists, name, &index);
}

static int choice_index(const char *const *choices, const char *text)
{
    for (int i = 0; text && choices[i]; i++) {
        if (strcmp(choices[i], text) == 0)
            return i;
    }
    return -1;
}

static bool within(const struct param *param, double value)
{
    return !param_has_bounds(param) || (value >= param->min && value <= param->max);
}

static bool is_text(const json_t *value)
{
    return json_is_string(value) && strlen(json_string_value(value)) == json_string_length(value);
}

/* Whether the value itself suits, leaving aside what an array or an object holds. */
static bool suits(const struct param *param, const json_t *value)
{
    uint32_t rgb;
    size_t size;

    switch (param->type) {
    case PARAM_INT: {
        double number = json_number_value(value);

        return json_is_number(value) && within(param, number) && fabs(number) <= EXACT_MAX &&
               (json_is_integer(value) || number == trunc(number));
    }
    case PARAM_NUMBER:
        return json_is_number(value) && within(param, json_number_value(value));
    case PARAM_BOOL:
        return json_is_boolean(value);
    case PARAM_STRING:
        return is_text(value) && within(param, (double)json_string_length(value));
    case PARAM_CHOICE:
        return is_text(value) && choice_index(param->choices, json_string_value(value)) >= 0;
    case PARAM_COLOR:
        return is_text(value) && color_parse(json_string_value(value), &rgb);
    case PARAM_BYTES:
        return json_is_string(value) &&
               base64_decode(json_string_value(value), json_string_length(value), NULL, &size) &&
               within(param, (double)size);
    case PARAM_ARRAY:
        return json_is_array(value) && within(param, (double)json_array_size(value));
    case PARAM_OBJECT:
        return json_is_object(value);
    }
    return false;
}

/* A keyword in another letter case or between spaces can mean only one thing. */
static bool respell(const struct param *param, json_t *value)
{
    if ((param->type != PARAM_CHOICE && param->type != PARAM_COLOR) || !is_text(value) ||
        json_string_length(value) > KEYWORD_MAX)
        return false;
    char *copy = xstrdup(json_string_value(value));
    const char *word = textfile_trim(copy), *match = NULL;
    uint32_t rgb;

    if (param->type == PARAM_COLOR && color_parse(word, &rgb))
        match = word;
    for (size_t i = 0; param->type == PARAM_CHOICE && param->choices[i] && !match; i++)
        match = strcasecmp(param->choices[i], word) == 0 ? param->choices[i] : NULL;
    bool respelt = match && json_string_set(value, match) == 0;

    free(copy);
    return respelt;
}

static void describe_value(const struct param *param, const json_t *value, char *text, size_t size)
{
    const char *string = json_string_value(value);
    size_t length = json_string_length(value);

    if (string && param->type == PARAM_BYTES && base64_decode(string, length, NULL, &length))
        snprintf(text, size, "%zu bytes", length);
    else if (string && !is_text(value))
        snprintf(text, size, "text with a NUL character");
    else if (string && length + sizeof("\"\"") <= size)
        snprintf(text, size, "\"%s\"", string);
    else if (string)
        snprintf(text, size, "%zu bytes of %stext", length,
                 param->type == PARAM_STRING ? "" : "other ");
    else if (json_is_number(value))
        snprintf(text, size, "%.15g", json_number_value(value));
    else if (json_is_array(value))
        snprintf(text, size, "a list of %zu", json_array_size(value));
    else if (json_is_object(value))
        snprintf(text, size, "an object");
    else
        snprintf(text, size, "%s",
                 json_is_null(value)   ? "null"
                 : json_is_true(value) ? "true"
                                       : "false");
}

static bool refuse(const struct param *param, const char *name, const json_t *value,
                   struct error *error)
{
    char wanted[256], given[64];

    describe_value(param, value, given, sizeof(given));
    return error_set(error, ERROR_PARAMS, name, "\"%s\" must be %s, not %s", name,
                     param_describe(param, wanted, sizeof(wanted)), given);
}

/* Whole numbers are stored as integers, so that readers need not care how they were written. */
static bool is_written_as_real(const struct param *param, const json_t *value)
{
    return param->type == PARAM_INT && json_is_real(value);
}

static json_t *as_integer(const json_t *value)
{
    return json_integer((json_int_t)json_real_value(value));
}

static bool check_value(const struct param *param, const char *name, json_t *value,
                        struct error *error)
{
    json_t *item;
    size_t i;

    if (!suits(param, value) && !respell(param, value))
        return refuse(param, name, value, error);
    if (!param->items)
        return true;
    if (param->type == PARAM_OBJECT &&
        !param_check(value, (const struct param *const[]){param->items, NULL}, error))
        return error && error_set(error, error->code, name, "in \"%s\": %s", name, error->message);
    json_array_foreach(value, i, item) {
        if (!check_value(param->items, name, item, error))
            return error &&
                   error_set(error, error->code, name, "at index %zu, %s", i, error->message);
        if (is_written_as_real(param->items, item))
            json_array_set_new(value, i, as_integer(item));
    }
    return true;
}

bool param_check_value(const struct param *param, json_t *value, struct error *error)
{
    return check_value(param, param->name ? param->name : "value", value, error);
}

static bool refuse_unknown(const struct param *const *lists, const char *name, struct error *error)
{
    struct suggestion suggestion = {.wrong = name};
    char known[256] = "";
    size_t length = 0;

    for (const struct param *const *list = lists; *list; list++) {
        for (const struct param *param = *list; param->name; param++) {
            suggestion_offer(&suggestion, param->name);
            if (length < sizeof(known) && param_find(lists, param->name) == param)
                length += (size_t)snprintf(known + length, sizeof(known) - length, "%s%s",
                                           length ? ", " : "", param->name);
        }
    }
    if (suggestion.best)
        return error_set(error, ERROR_PARAMS, name,
                         "unknown parameter \"%.60s\"; did you mean \"%s\"?", name,
                         suggestion.best);
    return error_set(error, ERROR_PARAMS, name, "unknown parameter \"%.60s\"; %s%s", name,
                     length ? "the known ones are " : "none is taken here", known);
}

static bool fill_in(json_t *values, const struct param *param, struct error *error)
{
    char wanted[256];

    if (!param->fallback)
        return error_set(error, ERROR_PARAMS, param->name, "\"%s\" is missing; give %s",
                         param->name, param_describe(param, wanted, sizeof(wanted)));
    json_t *value = param_parse(param, param->fallback, error);

    return value && (json_object_set_new_nocheck(values, param->name, value) == 0 ||
                     error_set(error, ERROR_INTERNAL, NULL, "out of memory"));
}

bool param_check(json_t *values, const struct param *const *lists, struct error *error)
{
    uint64_t seen = 0;
    size_t index;

    for (void *at = json_object_iter(values), *next; at; at = next) {
        const char *name = json_object_iter_key(at);
        json_t *value = json_object_iter_value(at);
        const struct param *param = find(lists, name, &index);

        next = json_object_iter_next(values, at);
        if (!param)
            return refuse_unknown(lists, name, error);
        if (json_is_null(value)) {
            json_object_del(values, param->name);
            continue;
        }
        if (!check_value(param, name, value, error))
            return false;
        if (is_written_as_real(param, value))
            json_object_iter_set_new(values, at, as_integer(value));
        if (index < SEEN_BITS)
            seen |= UINT64_C(1) << index;
    }

    index = 0;
    for (const struct param *const *list = lists; *list; list++) {
        for (const struct param *param = *list; param->name; param++, index++) {
            if (!param->required && !param->fallback)
                continue;
            if (index < SEEN_BITS ? seen >> index & 1 : !!json_object_get(values, param->name))
                continue;
            if (param_find(lists, param->name) == param && !fill_in(values, param, error))
                return false;
        }
    }
    return true;
}

int param_int(const json_t *values, const char *name, int absent)
{
    double number = param_number(values, name, absent);

    return (int)CLAMP(number, INT_MIN, INT_MAX);
}

double param_number(const json_t *values, const char *name, double absent)
{
    const json_t *value = json_object_get(values, name);

    return json_is_number(value) ? json_number_value(value) : absent;
}

bool param_bool(const json_t *values, const char *name)
{
    const json_t *value = json_object_get(values, name);

    return json_is_true(value);
}

const char *param_string(const json_t *values, const char *name)
{
    return json_string_value(json_object_get(values, name));
}

int param_choice(const json_t *values, const char *name, const char *const *choices)
{
    return choice_index(choices, param_string(values, name));
}

int param_color(const json_t *values, const char *name)
{
    const char *text = param_string(values, name);
    uint32_t rgb;

    return text && color_parse(text, &rgb) ? (int)COLOR_RGB(rgb) : COLOR_NONE;
}

uint8_t *param_bytes(const json_t *values, const char *name, size_t *size)
{
    const json_t *value = json_object_get(values, name);
    size_t length = json_string_length(value);
    uint8_t *bytes = json_is_string(value) ? malloc(length / 4 * 3 + 2) : NULL;

    if (bytes && base64_decode(json_string_value(value), length, bytes, size))
        return bytes;
    free(bytes);
    *size = 0;
    return NULL;
}
