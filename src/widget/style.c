#include "widget/style.h"

#define ACCENT_ON_DARK COLOR_RGB(0x38BDF8)
#define ACCENT_ON_LIGHT COLOR_RGB(0x1D64D8)

/* A one-bit panel shows white from the middle up. In colour, white ink works a little longer. */
#define MONO_WHITE_LUMA 128
#define LIGHT_LUMA 140

static bool is_light(const struct look *look, uint16_t color)
{
    return color_luma(color) >= (look->mono ? MONO_WHITE_LUMA : LIGHT_LUMA);
}

uint16_t style_contrast(const struct look *look, uint16_t ground)
{
    return is_light(look, ground) ? COLOR_BLACK : COLOR_WHITE;
}

uint16_t style_accent(const struct look *look, uint16_t ground)
{
    int luma = color_luma(ground);

    if (look->mono || (luma > 90 && luma < 170))
        return style_contrast(look, ground);
    return is_light(look, ground) ? ACCENT_ON_LIGHT : ACCENT_ON_DARK;
}

uint16_t style_tint(const struct look *look, uint16_t ground, unsigned amount)
{
    /* Slate rather than grey, which RGB565 turns greenish. */
    uint16_t towards = is_light(look, ground) ? COLOR_RGB(0x203050) : COLOR_RGB(0xC0D4FF);

    return look->mono ? ground : color_blend(ground, towards, amount);
}

uint16_t style_visible(const struct look *look, uint16_t color, uint16_t ground)
{
    if (look->mono && color != ground && is_light(look, color) == is_light(look, ground))
        return style_contrast(look, ground);
    return color;
}

uint16_t style_begin(const struct element *element, const struct look *look, struct canvas *canvas)
{
    uint16_t ground = style_or(element->background, look->paper);
    uint16_t ink = style_or(element->color, style_contrast(look, ground));

    if (element->background == COLOR_NONE)
        return ink;
    canvas_fill(canvas, element->solid, ground);
    return style_visible(look, ink, ground);
}

void style_outline(struct canvas *canvas, struct rect rect, uint16_t color)
{
    if (rect.w <= 2 || rect.h <= 2) {
        canvas_fill(canvas, rect, color);
        return;
    }
    canvas_fill(canvas, (struct rect){rect.x, rect.y, rect.w, 1}, color);
    canvas_fill(canvas, (struct rect){rect.x, rect.y + rect.h - 1, rect.w, 1}, color);
    canvas_fill(canvas, (struct rect){rect.x, rect.y + 1, 1, rect.h - 2}, color);
    canvas_fill(canvas, (struct rect){rect.x + rect.w - 1, rect.y + 1, 1, rect.h - 2}, color);
}

int style_align(enum align align, int room, int width)
{
    int spare = MAX(room - width, 0);

    if (align == ALIGN_CENTER)
        return spare / 2;
    return align == ALIGN_RIGHT ? spare : 0;
}
