/* The protocol's named icons, as pictures of 8 by 8 dots. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#define ICON_SIDE 8

/* Those that the bridge itself uses. */
enum {
    ICON_BLOCK,
    ICON_HEART_OPEN,
    ICON_HEART_FILLED,
};

/* Takes any letter case. Gives -1 for an unknown name. */
int icon_find(const char *name);

/* A BMP file in base64, which the caller owns. The colours are 0xRRGGBB. */
json_t *icon_picture(int icon, uint32_t ink, uint32_t ground);
