/*
 * Declarations of named values: a method's parameters and a display's settings. Validation, the
 * OpenRPC document, panelctl's help and the reference pages all come from them.
 */
#pragma once

#include <jansson.h>

#include "base/error.h"

enum param_type {
    PARAM_INT,    /* min..max; 3.0 counts as 3 */
    PARAM_NUMBER, /* min..max */
    PARAM_BOOL,
    PARAM_STRING, /* min..max bytes of text, with no NUL */
    PARAM_CHOICE, /* one of `choices`; the check mends its letter case */
    PARAM_COLOR,  /* #RRGGBB, #RGB or a CSS name */
    PARAM_BYTES,  /* base64 of min..max bytes */
    PARAM_ARRAY,  /* min..max values, each as `items` declares */
    PARAM_OBJECT, /* with the members that the list `items` declares */
};

/* A list of these ends with an entry whose name is NULL. `min` and `max` both 0 set no bounds. */
struct param {
    const char *name;
    enum param_type type;
    const char *summary;
    double min, max;
    bool required;        /* panelctl takes the required ones as bare arguments, in this order */
    const char *fallback; /* the default, written as in a configuration file; or NULL */
    const char *const *choices; /* ends with NULL */
    const struct param *items;
};

#define CHOICES(...) ((const char *const[]){__VA_ARGS__, NULL})

/*
 * Checks the object `values` against `lists` (lists of declarations, ending with NULL), removes
 * members that are null and adds the fallbacks of absent ones. Where two lists declare a name, the
 * first counts. An unknown name is an error that suggests the nearest one.
 */
bool param_check(json_t *values, const struct param *const *lists, struct error *error);

/* Checks one value. A whole number that is written as 3.0 stays as it is. */
bool param_check_value(const struct param *param, json_t *value, struct error *error);

/* The declaration of `name`, or NULL. */
const struct param *param_find(const struct param *const *lists, const char *name);

/* Reads and checks a value as people write it in a file ("yes", "0x40"). The caller owns it. */
json_t *param_parse(const struct param *param, const char *text, struct error *error);

/* The JSON Schema of one declaration. The caller owns it. */
json_t *param_schema(const struct param *param);

/* What `param` takes, in words: "a whole number from 0 to 100". Returns `text`. */
const char *param_describe(const struct param *param, char *text, size_t size);

static inline bool param_has_bounds(const struct param *param)
{
    return param->min != 0 || param->max != 0;
}

/* Readers for checked values. An absent one gives `absent`, false, NULL, -1 or COLOR_NONE. */
int param_int(const json_t *values, const char *name, int absent);
double param_number(const json_t *values, const char *name, double absent);
bool param_bool(const json_t *values, const char *name);
const char *param_string(const json_t *values, const char *name);
int param_choice(const json_t *values, const char *name, const char *const *choices);
int param_color(const json_t *values, const char *name); /* RGB565 */
/* The decoded bytes, which the caller frees. NULL if absent or if memory ran out. */
uint8_t *param_bytes(const json_t *values, const char *name, size_t *size);
