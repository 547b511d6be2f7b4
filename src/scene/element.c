#include "scene/element.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void element_copy(struct element *copy, const struct element *element)
{
    *copy = *element;
    copy->text = xstrdup(element->text);
    copy->font = xstrdup(element->font);
    copy->asset = xstrdup(element->asset);
    copy->picture = picture_ref(element->picture);
    copy->values =
        element->count ? xmemdup(element->values, element->count * sizeof(double)) : NULL;
}

void element_clear(struct element *element)
{
    free(element->text);
    free(element->font);
    free(element->asset);
    free(element->values);
    picture_unref(element->picture);
    element->text = element->font = element->asset = NULL;
    element->values = NULL;
    element->count = 0;
    element->picture = NULL;
}

static bool same_number(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_values(const struct element *a, const struct element *b)
{
    if (a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (!same_number(a->values[i], b->values[i]))
            return false;
    return true;
}

static bool same_picture(const struct picture *a, const struct picture *b)
{
    if (a == b)
        return true;
    if (!a || !b || a->width != b->width || a->height != b->height || !a->alpha != !b->alpha)
        return false;
    size_t count = (size_t)a->width * (size_t)a->height;

    return memcmp(a->pixels, b->pixels, count * sizeof(*a->pixels)) == 0 &&
           (!a->alpha || memcmp(a->alpha, b->alpha, count) == 0);
}

bool element_equal(const struct element *a, const struct element *b)
{
    return a->kind == b->kind && a->x == b->x && a->y == b->y && a->w == b->w && a->h == b->h &&
           a->x2 == b->x2 && a->y2 == b->y2 && a->size == b->size && a->color == b->color &&
           a->background == b->background && a->align == b->align && a->wrap == b->wrap &&
           a->speed == b->speed && a->points == b->points && a->pressed == b->pressed &&
           a->phase == b->phase && same_number(a->value, b->value) && same_number(a->min, b->min) &&
           same_number(a->max, b->max) && streq(a->text, b->text) && streq(a->font, b->font) &&
           streq(a->asset, b->asset) && same_values(a, b) && same_picture(a->picture, b->picture) &&
           a->beep == b->beep;
}

static size_t string_bytes(const char *text)
{
    return text ? strlen(text) + 1 : 0;
}

size_t element_bytes(const struct element *element)
{
    return sizeof(*element) + string_bytes(element->text) + string_bytes(element->font) +
           string_bytes(element->asset) + element->count * sizeof(double) +
           picture_bytes(element->picture);
}

/* Rough costs in nanoseconds, as measured on one core of a PC. */
enum {
    WORK_ELEMENT = 500,
    WORK_SPAN = 40,
    WORK_VALUE = 300,
    WORK_ASCII_BYTE = 200,
    WORK_OTHER_BYTE = 1500, /* its glyph is less likely to be cached */
    WORK_BLENDED_PIXEL = 6,
    WORK_COPIED_PIXEL = 2,
    PLAIN_PIXELS_A_WORK = 2,
    SHADOWED_PIXELS_A_WORK = 8,
};

size_t element_work(const struct element *element, struct rect screen)
{
    size_t w = (size_t)MIN(element->bounds.w, screen.w);
    size_t h = (size_t)MIN(element->bounds.h, screen.h);
    size_t work = WORK_ELEMENT + element->count * WORK_VALUE;

    for (const char *byte = element->text; byte && *byte; byte++)
        work += *byte & 0x80 ? WORK_OTHER_BYTE : WORK_ASCII_BYTE;
    switch (element->kind) {
    case ELEMENT_LINE:
        return work + w * h / SHADOWED_PIXELS_A_WORK +
               MAX(w, h) * (WORK_SPAN + (size_t)element->size * WORK_BLENDED_PIXEL);
    case ELEMENT_IMAGE:
        return work + w * h * (element->picture->alpha ? WORK_BLENDED_PIXEL : WORK_COPIED_PIXEL);
    case ELEMENT_TEXT:
    case ELEMENT_MARQUEE:
    case ELEMENT_BUTTON:
        /* A glyph is made whole, however little of it shows. */
        return work + w * MAX(h, (size_t)element->size) * WORK_BLENDED_PIXEL;
    case ELEMENT_CHART:
    case ELEMENT_QR:
        return work + w * h * WORK_COPIED_PIXEL;
    default:
        return work + w * h / PLAIN_PIXELS_A_WORK + h * WORK_SPAN;
    }
}
