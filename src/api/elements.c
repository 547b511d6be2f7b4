/* Between a draw method's parameters and an element. The stored scene uses the same form. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/internal.h"

enum field_type {
    FIELD_INT,
    FIELD_SIZE, /* an int for which 0 means that none was given */
    FIELD_COLOR,
    FIELD_STRING,
    FIELD_BOOL,
    FIELD_NUMBER,
    FIELD_ALIGN,
    FIELD_VALUES,
};

struct field {
    const char *name;
    enum field_type type;
    size_t offset;
};

#define FIELD(name, type, member)                                                                  \
    {                                                                                              \
        name, type, offsetof(struct element, member)                                               \
    }

static const struct field fields[] = {
    FIELD("x", FIELD_INT, x),
    FIELD("y", FIELD_INT, y),
    FIELD("text", FIELD_STRING, text),
    FIELD("color", FIELD_COLOR, color),
    FIELD("background", FIELD_COLOR, background),
    FIELD("size", FIELD_SIZE, size),
    FIELD("w", FIELD_SIZE, w),
    FIELD("h", FIELD_SIZE, h),
    FIELD("stroke", FIELD_COLOR, color),
    FIELD("fill", FIELD_COLOR, background),
    FIELD("x1", FIELD_INT, x),
    FIELD("y1", FIELD_INT, y),
    FIELD("x2", FIELD_INT, x2),
    FIELD("y2", FIELD_INT, y2),
    FIELD("width", FIELD_SIZE, size),
    FIELD("cx", FIELD_INT, x),
    FIELD("cy", FIELD_INT, y),
    FIELD("rx", FIELD_INT, w),
    FIELD("ry", FIELD_INT, h),
    FIELD("font", FIELD_STRING, font),
    FIELD("align", FIELD_ALIGN, align),
    FIELD("wrap", FIELD_BOOL, wrap),
    FIELD("beep", FIELD_BOOL, beep),
    FIELD("speed", FIELD_INT, speed),
    FIELD("value", FIELD_NUMBER, value),
    FIELD("min", FIELD_NUMBER, min),
    FIELD("max", FIELD_NUMBER, max),
    FIELD("values", FIELD_VALUES, values),
    FIELD("points", FIELD_SIZE, points),
};

const char *const align_names[] = {"left", "center", "right", NULL};

static const struct field *find_field(const char *name)
{
    for (size_t i = 0; i < ARRAY_SIZE(fields); i++) {
        if (strcmp(fields[i].name, name) == 0)
            return &fields[i];
    }
    return NULL;
}

double *values_from_json(const json_t *array, size_t *count)
{
    double *values = xcalloc(json_array_size(array), sizeof(*values));

    for (*count = 0; *count < json_array_size(array); (*count)++)
        values[*count] = json_number_value(json_array_get(array, *count));
    return values;
}

static void read_field(struct element *element, const struct field *field, const json_t *params,
                       const json_t *value)
{
    void *member = (char *)element + field->offset;

    switch (field->type) {
    case FIELD_INT:
    case FIELD_SIZE:
        *(int *)member = (int)json_number_value(value);
        break;
    case FIELD_COLOR:
        *(int *)member = param_color(params, field->name);
        break;
    case FIELD_STRING:
        *(char **)member = xstrdup(json_string_value(value));
        break;
    case FIELD_BOOL:
        *(bool *)member = json_is_true(value);
        break;
    case FIELD_NUMBER:
        *(double *)member = json_number_value(value);
        break;
    case FIELD_ALIGN:
        element->align = (enum align)param_choice(params, field->name, align_names);
        break;
    case FIELD_VALUES:
        element->values = values_from_json(value, &element->count);
        break;
    }
}

void element_from_params(struct element *element, enum element_kind kind, const json_t *params)
{
    const char *name;
    const json_t *value;

    *element = (struct element){.kind = kind, .color = COLOR_NONE, .background = COLOR_NONE};
    if (kind == ELEMENT_CHART)
        element->min = element->max = NAN;
    json_object_foreach((json_t *)params, name, value) {
        const struct field *field = find_field(name);

        if (field)
            read_field(element, field, params, value);
    }
}

json_t *color_to_json(uint16_t color)
{
    return json_sprintf("#%06x", (unsigned)color_to_rgb(color));
}

/* NULL where the client gave nothing. */
static json_t *write_field(const struct element *element, const struct field *field, bool required)
{
    const void *member = (const char *)element + field->offset;
    json_t *array;

    switch (field->type) {
    case FIELD_INT:
        return json_integer(*(const int *)member);
    case FIELD_SIZE:
        return *(const int *)member || required ? json_integer(*(const int *)member) : NULL;
    case FIELD_COLOR:
        return *(const int *)member == COLOR_NONE ? NULL
                                                  : color_to_json((uint16_t) * (const int *)member);
    case FIELD_STRING:
        return json_string(*(char *const *)member);
    case FIELD_BOOL:
        return json_boolean(*(const bool *)member);
    case FIELD_NUMBER:
        return json_real(*(const double *)member);
    case FIELD_ALIGN:
        return json_string(align_names[element->align]);
    case FIELD_VALUES:
        array = json_array();
        for (size_t i = 0; i < element->count; i++)
            json_array_append_new(array, json_real(element->values[i]));
        return array;
    }
    return NULL;
}

json_t *element_to_params(const struct element *element)
{
    json_t *params = json_object();

    for (const struct param *param = element_method(element->kind)->params[0]; param->name;
         param++) {
        const struct field *field = find_field(param->name);
        json_t *value = field ? write_field(element, field, param->required) : NULL;

        if (value)
            json_object_set_new_nocheck(params, param->name, value);
    }
    return params;
}
