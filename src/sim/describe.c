#include "sim/describe.h"

#include "base/color.h"

#include <stdio.h>
#include <stdlib.h>

json_t *describe_color(uint16_t color)
{
    return json_sprintf("#%06x", (unsigned)color_to_rgb(color));
}

json_t *describe_hex(const uint8_t *bytes, size_t size)
{
    char *text = xcalloc(size + 1, 2);

    for (size_t i = 0; i < size; i++)
        snprintf(text + 2 * i, 3, "%02x", bytes[i]);
    json_t *result = json_string(text);

    free(text);
    return result;
}

json_t *describe_rect(struct rect rect, json_t *object)
{
    json_object_update_new(
        object, json_pack("{si si si si}", "x", rect.x, "y", rect.y, "w", rect.w, "h", rect.h));
    return object;
}
