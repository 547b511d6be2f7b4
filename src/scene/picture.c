#include "scene/picture.h"

#include <stdlib.h>

struct picture *picture_create(int width, int height, bool with_alpha)
{
    size_t depth = sizeof(uint16_t) + with_alpha;

    if (width < 0 || height < 0 || (uint64_t)width * (uint64_t)height > INT32_MAX / depth)
        return NULL;
    size_t count = (size_t)width * (size_t)height;
    struct picture *picture = calloc(1, sizeof(*picture) + count * depth);

    if (!picture)
        return NULL;
    picture->references = 1;
    picture->width = width;
    picture->height = height;
    picture->pixels = (uint16_t *)(picture + 1);
    picture->alpha = with_alpha ? (uint8_t *)(picture->pixels + count) : NULL;
    return picture;
}

struct picture *picture_ref(struct picture *picture)
{
    if (picture)
        picture->references++;
    return picture;
}

void picture_unref(struct picture *picture)
{
    if (picture && --picture->references == 0)
        free(picture);
}

size_t picture_bytes(const struct picture *picture)
{
    if (!picture)
        return 0;
    size_t count = (size_t)picture->width * (size_t)picture->height;

    return sizeof(*picture) + count * (sizeof(uint16_t) + (picture->alpha != NULL));
}
