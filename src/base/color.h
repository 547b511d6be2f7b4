/* Colours are RGB565 everywhere. Where one is optional it is an int, and may be COLOR_NONE. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define COLOR_NONE (-1)
#define COLOR_BLACK 0x0000
#define COLOR_WHITE 0xFFFF

/* Reduces 0xRRGGBB by dropping the low bits. */
#define COLOR_RGB(rgb) ((((rgb) >> 8) & 0xF800) | (((rgb) >> 5) & 0x07E0) | (((rgb) >> 3) & 0x001F))

/* Expands to 0xRRGGBB, repeating the high bits so that white stays white. */
static inline uint32_t color_to_rgb(uint16_t color)
{
    uint32_t r = color >> 11, g = (color >> 5) & 0x3F, b = color & 0x1F;

    return (r << 3 | r >> 2) << 16 | (g << 2 | g >> 4) << 8 | (b << 3 | b >> 2);
}

/* Brightness, from 0 to 255. */
static inline int color_luma(uint16_t color)
{
    uint32_t rgb = color_to_rgb(color);

    return (int)(77 * (rgb >> 16) + 150 * ((rgb >> 8) & 0xFF) + 29 * (rgb & 0xFF)) >> 8;
}

/* `over` laid on `under` with an opacity from 0 to 255. */
static inline uint16_t color_blend(uint16_t under, uint16_t over, unsigned alpha)
{
    uint32_t a = color_to_rgb(under), b = color_to_rgb(over), rgb = 0;

    for (int shift = 0; shift < 24; shift += 8)
        rgb |= (((a >> shift & 0xFF) * (255 - alpha) + (b >> shift & 0xFF) * alpha + 127) / 255)
               << shift;
    return (uint16_t)COLOR_RGB(rgb);
}

/* Reads #RRGGBB, #RGB or a CSS name, in any letter case, as 0xRRGGBB. */
bool color_parse(const char *text, uint32_t *rgb);
