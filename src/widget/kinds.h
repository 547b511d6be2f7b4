/* The two halves of widget_prepare() and widget_draw() for each kind. Private to src/widget. */
#pragma once

#include "widget/widget.h"

bool pixel_prepare(struct element *pixel, const struct look *look, struct error *error);
void pixel_draw(const struct element *pixel, const struct look *look, struct canvas *canvas);

bool line_prepare(struct element *line, const struct look *look, struct error *error);
void line_draw(const struct element *line, const struct look *look, struct canvas *canvas);

bool rect_prepare(struct element *rect, const struct look *look, struct error *error);
void rect_draw(const struct element *rect, const struct look *look, struct canvas *canvas);

bool ellipse_prepare(struct element *ellipse, const struct look *look, struct error *error);
void ellipse_draw(const struct element *ellipse, const struct look *look, struct canvas *canvas);

bool image_prepare(struct element *image, const struct look *look, struct error *error);
void image_draw(const struct element *image, const struct look *look, struct canvas *canvas);

bool text_prepare(struct element *text, const struct look *look, struct error *error);
void text_draw(const struct element *text, const struct look *look, struct canvas *canvas);

bool digits_prepare(struct element *digits, const struct look *look, struct error *error);
void digits_draw(const struct element *digits, const struct look *look, struct canvas *canvas);

bool bar_prepare(struct element *bar, const struct look *look, struct error *error);
void bar_draw(const struct element *bar, const struct look *look, struct canvas *canvas);

bool chart_prepare(struct element *chart, const struct look *look, struct error *error);
void chart_draw(const struct element *chart, const struct look *look, struct canvas *canvas);

bool button_prepare(struct element *button, const struct look *look, struct error *error);
void button_draw(const struct element *button, const struct look *look, struct canvas *canvas);

bool marquee_prepare(struct element *marquee, const struct look *look, struct error *error);
void marquee_draw(const struct element *marquee, const struct look *look, struct canvas *canvas);

bool qr_prepare(struct element *qr, const struct look *look, struct error *error);
void qr_draw(const struct element *qr, const struct look *look, struct canvas *canvas);

/* The element's x, y, w and h. */
static inline struct rect element_box(const struct element *element)
{
    return (struct rect){element->x, element->y, element->w, element->h};
}
