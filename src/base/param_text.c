/* Values as people write them, and declarations as people and tools read them. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/param.h"

static json_t *parse_number(const struct param *param, const char *text)
{
    char *end;
    /* Never octal: nobody who writes 010 means eight. */
    long long whole = strtoll(text, &end, strpbrk(text, "xX") ? 16 : 10);

    if (end != text && !*end)
        return json_integer(whole);
    double number = strtod(text, &end);

    if (end == text || *end || !isfinite(number))
        return NULL;
    if (param->type == PARAM_INT && number == trunc(number) && fabs(number) < 1e15)
        return json_integer((json_int_t)number);
    return json_real(number);
}

static json_t *parse_bool(const char *text)
{
    static const char *const words[][2] = {
        {"false", "true"}, {"no", "yes"}, {"off", "on"}, {"0", "1"}, {"disabled", "enabled"},
    };

    for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
        for (int truth = 1; truth >= 0; truth--) {
            if (strcasecmp(text, words[i][truth]) == 0)
                return json_boolean(truth);
        }
    }
    return NULL;
}

static json_t *read_value(const struct param *param, const char *text);

/* Items stand between commas or spaces. */
static json_t *parse_list(const struct param *param, const char *text)
{
    json_t *list = json_array();
    char *copy = xstrdup(text), *rest;

    for (char *word = strtok_r(copy, ", \t", &rest); word; word = strtok_r(NULL, ", \t", &rest))
        json_array_append_new(list,
                              param->items ? read_value(param->items, word) : json_string(word));
    free(copy);
    return list;
}

/* What cannot be read as its type stays text, so that the check refuses it in its usual words. */
static json_t *read_value(const struct param *param, const char *text)
{
    json_t *value = NULL;

    if (param->type == PARAM_INT || param->type == PARAM_NUMBER)
        value = parse_number(param, text);
    else if (param->type == PARAM_BOOL)
        value = parse_bool(text);
    else if (param->type == PARAM_ARRAY && *text != '[')
        value = parse_list(param, text);
    else if (param->type == PARAM_ARRAY || param->type == PARAM_OBJECT)
        value = json_loads(text, 0, NULL);
    return value ? value : json_string(text);
}

json_t *param_parse(const struct param *param, const char *text, struct error *error)
{
    json_t *value = read_value(param, text);

    if (!value)
        error_set(error, ERROR_PARAMS, param->name, "\"%s\" must be UTF-8 text", param->name);
    else if (param_check_value(param, value, error))
        return value;
    json_decref(value);
    return NULL;
}

static void describe_choices(const char *const *choices, char *text, size_t size)
{
    size_t length = 0;

    *text = '\0';
    for (size_t i = 0; choices[i] && length < size; i++) {
        const char *joint = i == 0 ? "" : choices[i + 1] ? ", " : " or ";

        length += (size_t)snprintf(text + length, size - length, "%s\"%s\"", joint, choices[i]);
    }
}

const char *param_describe(const struct param *param, char *text, size_t size)
{
    static const struct {
        const char *kind, *unit;
    } words[] = {
        [PARAM_INT] = {"a whole number"},
        [PARAM_NUMBER] = {"a number"},
        [PARAM_BOOL] = {"true or false"},
        [PARAM_STRING] = {"text", "bytes"},
        [PARAM_COLOR] = {"a colour (#RRGGBB, #RGB or a CSS name)"},
        [PARAM_BYTES] = {"base64", "bytes"},
        [PARAM_ARRAY] = {"a list", "values"},
        [PARAM_OBJECT] = {"an object"},
    };
    const char *kind = words[param->type].kind, *unit = words[param->type].unit;

    if (param->type == PARAM_CHOICE)
        describe_choices(param->choices, text, size);
    else if (!param_has_bounds(param) || (!unit && param->type > PARAM_NUMBER))
        snprintf(text, size, "%s", kind);
    else if (!unit)
        snprintf(text, size, "%s from %.15g to %.15g", kind, param->min, param->max);
    else if (param->min == param->max)
        snprintf(text, size, "%s of %.15g %s", kind, param->max, unit);
    else
        snprintf(text, size, "%s of %.15g to %.15g %s", kind, param->min, param->max, unit);
    return text;
}

static void set_bound(json_t *schema, const char *key, double bound)
{
    bool whole = bound == trunc(bound) && fabs(bound) < 1e18;

    /* An infinite bound makes no value, and so is left out. */
    json_object_set_new(schema, key, whole ? json_integer((json_int_t)bound) : json_real(bound));
}

static void add_bounds(json_t *schema, const struct param *param, const char *low, const char *high)
{
    if (param_has_bounds(param)) {
        set_bound(schema, low, param->min);
        set_bound(schema, high, param->max);
    }
}

static void add_members(json_t *schema, const struct param *members)
{
    json_t *properties = json_object(), *required = json_array();

    for (const struct param *member = members; member->name; member++) {
        json_object_set_new(properties, member->name, param_schema(member));
        if (member->required)
            json_array_append_new(required, json_string(member->name));
    }
    json_object_set_new(schema, "properties", properties);
    if (json_array_size(required))
        json_object_set(schema, "required", required);
    json_decref(required);
}

json_t *param_schema(const struct param *param)
{
    static const char *const types[] = {
        [PARAM_INT] = "integer",   [PARAM_NUMBER] = "number", [PARAM_BOOL] = "boolean",
        [PARAM_STRING] = "string", [PARAM_CHOICE] = "string", [PARAM_COLOR] = "string",
        [PARAM_BYTES] = "string",  [PARAM_ARRAY] = "array",   [PARAM_OBJECT] = "object",
    };
    json_t *schema =
        json_pack("{s:s, s:s*}", "type", types[param->type], "description", param->summary);

    switch (param->type) {
    case PARAM_INT:
    case PARAM_NUMBER:
        add_bounds(schema, param, "minimum", "maximum");
        break;
    case PARAM_BOOL:
        break;
    case PARAM_STRING:
        add_bounds(schema, param, "minLength", "maxLength");
        break;
    case PARAM_CHOICE:
        json_object_set_new(schema, "enum", json_array());
        for (const char *const *choice = param->choices; *choice; choice++)
            json_array_append_new(json_object_get(schema, "enum"), json_string(*choice));
        break;
    case PARAM_COLOR:
        json_object_set_new(schema, "format", json_string("color"));
        break;
    case PARAM_BYTES:
        json_object_set_new(schema, "contentEncoding", json_string("base64"));
        add_bounds(schema, param, "x-minBytes", "x-maxBytes");
        break;
    case PARAM_ARRAY:
        add_bounds(schema, param, "minItems", "maxItems");
        if (param->items)
            json_object_set_new(schema, "items", param_schema(param->items));
        break;
    case PARAM_OBJECT:
        if (param->items)
            add_members(schema, param->items);
        break;
    }
    if (param->fallback)
        json_object_set_new(schema, "default", param_parse(param, param->fallback, NULL));
    return schema;
}
