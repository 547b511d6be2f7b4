/* Typed forms of the commonest calls. */
#include <stdlib.h>

#include "base/base64.h"
#include "client.h"

json_t *paneld_bytes(const void *bytes, size_t size)
{
    char *text = base64_encode(bytes, size);
    json_t *value = text ? json_string_nocheck(text) : NULL;

    free(text);
    return value;
}

int paneld_create_surface(struct paneld *panel, const char *name, int x, int y, int w, int h, int z,
                          const char *background)
{
    int code = paneld_set_surface(panel, name);

    if (code < 0)
        return code;
    return paneld_callf(panel, "surface.create", NULL, "{s:s, s:i, s:i, s:i, s:i, s:i, s:s*}",
                        "name", name, "x", x, "y", y, "w", w, "h", h, "z", z, "background",
                        background);
}

int paneld_clear(struct paneld *panel, const char *color)
{
    return paneld_callf(panel, "draw.clear", NULL, "{s:s*}", "color", color);
}

int paneld_remove(struct paneld *panel, const char *key)
{
    return paneld_callf(panel, "draw.remove", NULL, "{s:s}", "key", key);
}

int paneld_draw_text(struct paneld *panel, const char *key, int x, int y, const char *text,
                     int size, const char *color)
{
    return paneld_callf(panel, "draw.text", NULL, "{s:s*, s:i, s:i, s:s, s:o*, s:s*}", "key", key,
                        "x", x, "y", y, "text", text, "size", size ? json_integer(size) : NULL,
                        "color", color);
}

int paneld_draw_line(struct paneld *panel, const char *key, int x1, int y1, int x2, int y2,
                     const char *color)
{
    return paneld_callf(panel, "draw.line", NULL, "{s:s*, s:i, s:i, s:i, s:i, s:s*}", "key", key,
                        "x1", x1, "y1", y1, "x2", x2, "y2", y2, "color", color);
}

int paneld_draw_rect(struct paneld *panel, const char *key, int x, int y, int w, int h,
                     const char *fill, const char *stroke)
{
    return paneld_callf(panel, "draw.rect", NULL, "{s:s*, s:i, s:i, s:i, s:i, s:s*, s:s*}", "key",
                        key, "x", x, "y", y, "w", w, "h", h, "fill", fill, "stroke", stroke);
}

int paneld_draw_bar(struct paneld *panel, const char *key, int x, int y, int w, int h,
                    double percent, const char *color)
{
    return paneld_callf(panel, "draw.bar", NULL, "{s:s*, s:i, s:i, s:i, s:i, s:f, s:s*}", "key",
                        key, "x", x, "y", y, "w", w, "h", h, "value", percent, "color", color);
}

int paneld_draw_button(struct paneld *panel, const char *key, int x, int y, int w, int h,
                       const char *text)
{
    return paneld_callf(panel, "draw.button", NULL, "{s:s*, s:i, s:i, s:i, s:i, s:s}", "key", key,
                        "x", x, "y", y, "w", w, "h", h, "text", text);
}

int paneld_draw_image(struct paneld *panel, const char *key, int x, int y, const void *file,
                      size_t size)
{
    return paneld_callf(panel, "draw.image", NULL, "{s:o, s:s*, s:i, s:i}", "data",
                        paneld_bytes(file, size), "key", key, "x", x, "y", y);
}

int paneld_update_text(struct paneld *panel, const char *key, const char *text)
{
    return paneld_callf(panel, "draw.update", NULL, "{s:s, s:s}", "key", key, "text", text);
}

int paneld_update_value(struct paneld *panel, const char *key, double value)
{
    return paneld_callf(panel, "draw.update", NULL, "{s:s, s:f}", "key", key, "value", value);
}
