#include "script.h"

#include <stdlib.h>

#include "base/base64.h"

enum {
    PICK_MIN = 254,
    PICK_MAX = 255,
    FIRST_LARGE = 200,
};

uint8_t script_byte(struct script *script)
{
    if (script->size == 0)
        return 0;
    script->size--;
    return *script->data++;
}

struct script script_bytes(struct script *script)
{
    size_t size = script_byte(script);

    if (size == UINT8_MAX) {
        size = (size_t)script_byte(script) << 8;
        size += script_byte(script);
    }

    struct script bytes = {script->data, MIN(size, script->size)};

    script->data += bytes.size;
    script->size -= bytes.size;
    return bytes;
}

/* Small numbers and the bounds take one byte, and others three. */
static double read_number(struct script *script, const struct param *param)
{
    int first = script_byte(script);
    double number = first;

    if (first >= PICK_MIN)
        return first == PICK_MAX ? param->max : param->min;
    if (first >= FIRST_LARGE) {
        number = (int8_t)script_byte(script) * (UINT8_MAX + 1);
        number += script_byte(script);
    }
    return param_has_bounds(param) ? CLAMP(number, param->min, param->max) : number;
}

static json_t *read_value(struct script *script, const struct param *param);

static json_t *read_object(struct script *script, const struct param *list)
{
    json_t *object = json_object();

    for (const struct param *param = list; param && param->name; param++) {
        if (param->required || script_byte(script) % 2)
            json_object_set_new(object, param->name, read_value(script, param));
    }
    return object;
}

static json_t *read_array(struct script *script, const struct param *param)
{
    json_t *array = json_array();

    for (int left = (int)read_number(script, param); left > 0 && script->size > 0; left--)
        json_array_append_new(array, read_value(script, param->items));
    return array;
}

static json_t *read_choice(struct script *script, const struct param *param)
{
    size_t count = 1;

    while (param->choices[count])
        count++;
    return json_string(param->choices[script_byte(script) % count]);
}

static json_t *read_base64(struct script *script)
{
    struct script bytes = script_bytes(script);
    char *text = base64_encode(bytes.data, bytes.size);
    json_t *value = json_string(text);

    free(text);
    return value;
}

static json_t *read_value(struct script *script, const struct param *param)
{
    struct script text;

    switch (param->type) {
    case PARAM_INT:
        return json_integer((json_int_t)read_number(script, param));
    case PARAM_NUMBER:
        return json_real(read_number(script, param));
    case PARAM_BOOL:
        return json_boolean(script_byte(script) % 2);
    case PARAM_STRING:
        text = script_bytes(script);
        return json_stringn((const char *)text.data, text.size);
    case PARAM_CHOICE:
        return read_choice(script, param);
    case PARAM_COLOR:
        return json_sprintf("#%03x", script_byte(script) * 0xFFF / UINT8_MAX);
    case PARAM_BYTES:
        return read_base64(script);
    case PARAM_ARRAY:
        return read_array(script, param);
    default:
        return read_object(script, param->items);
    }
}

json_t *script_params(struct script *script, const struct param *list)
{
    json_t *params = read_object(script, list);
    struct error error;

    if (param_check(params, (const struct param *const[]){list, NULL}, &error))
        return params;
    json_decref(params);
    return NULL;
}
