#include "widget/widget.h"

#include "widget/kinds.h"

static const struct {
    bool (*prepare)(struct element *element, const struct look *look, struct error *error);
    void (*draw)(const struct element *element, const struct look *look, struct canvas *canvas);
} kinds[ELEMENT_KINDS] = {
    [ELEMENT_PIXEL] = {pixel_prepare, pixel_draw},
    [ELEMENT_LINE] = {line_prepare, line_draw},
    [ELEMENT_RECT] = {rect_prepare, rect_draw},
    [ELEMENT_ELLIPSE] = {ellipse_prepare, ellipse_draw},
    [ELEMENT_TEXT] = {text_prepare, text_draw},
    [ELEMENT_IMAGE] = {image_prepare, image_draw},
    [ELEMENT_DIGITS] = {digits_prepare, digits_draw},
    [ELEMENT_BAR] = {bar_prepare, bar_draw},
    [ELEMENT_CHART] = {chart_prepare, chart_draw},
    [ELEMENT_BUTTON] = {button_prepare, button_draw},
    [ELEMENT_MARQUEE] = {marquee_prepare, marquee_draw},
    [ELEMENT_QR] = {qr_prepare, qr_draw},
};

bool widget_prepare(struct element *element, const struct look *look, struct error *error)
{
    element->bounds = element->solid = (struct rect){0};
    if (element->font && !fonts_check_family(look->fonts, element->font, error))
        return false;
    return kinds[element->kind].prepare(element, look, error);
}

void widget_draw(const struct element *element, const struct look *look, struct canvas *canvas)
{
    struct rect former = canvas_clip(canvas, element->bounds);

    if (!rect_empty(canvas_visible(canvas)))
        kinds[element->kind].draw(element, look, canvas);
    canvas_unclip(canvas, former);
}
