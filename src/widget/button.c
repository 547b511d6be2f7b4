#include "widget/kinds.h"
#include "widget/style.h"
#include "widget/typeset.h"

#define DEFAULT_FACE COLOR_RGB(0x2563EB)
#define LIP_SHADE 80
#define PRESSED_SHADE 96
#define MIN_LABEL_SIZE 8

bool button_prepare(struct element *button, const struct look *look, UNUSED struct error *error)
{
    if (!button->size)
        button->size = look->text_size;
    button->bounds = button->solid = element_box(button);
    return true;
}

/* From 16 up it keeps to multiples of 8, the sizes that panels draw by themselves. */
static int next_smaller(int size)
{
    return size > 16 ? (size - 1) / 8 * 8 : (size - 1) / 2 * 2;
}

static void draw_label(const struct element *button, const struct look *look, struct rect room,
                       uint16_t color, struct canvas *canvas)
{
    struct type type = {look, button->font, button->size};
    struct rect extent;

    /* No taller size could fit, and each try costs a pass over the text. */
    while (type.size > MAX(room.h, MIN_LABEL_SIZE))
        type.size = next_smaller(type.size);
    for (;; type.size = next_smaller(type.size)) {
        extent = type_measure(&type, button->text);
        if ((extent.w <= room.w && extent.h <= room.h) || type.size <= MIN_LABEL_SIZE)
            break;
    }
    room.y += style_align(ALIGN_CENTER, room.h, extent.h);
    type_draw(&type, button->text, room, ALIGN_CENTER, color, canvas);
}

static uint16_t pressed_face(const struct look *look, uint16_t face)
{
    if (look->mono)
        return style_contrast(look, face);
    return color_blend(face, color_luma(face) < 64 ? COLOR_WHITE : COLOR_BLACK, PRESSED_SHADE);
}

void button_draw(const struct element *button, const struct look *look, struct canvas *canvas)
{
    struct rect box = button->bounds;
    uint16_t face = style_or(button->background, look->mono ? look->paper : DEFAULT_FACE);
    uint16_t ink = style_or(button->color, style_contrast(look, face));
    /* A darker lip along the bottom makes it look raised, for the price of one rectangle. */
    int lip = box.h >= 20 ? MIN(box.h / 12, 4) : 0;
    uint16_t edge =
        look->mono ? style_contrast(look, look->paper) : color_blend(face, COLOR_BLACK, LIP_SHADE);
    bool outlined = look->mono || face == look->paper;

    if (face == look->paper && !look->mono)
        edge = style_tint(look, face, 128);
    if (button->pressed)
        face = pressed_face(look, face);
    canvas_fill(canvas, box, face);
    if (lip && !button->pressed)
        canvas_fill(canvas, (struct rect){box.x, box.y + box.h - lip, box.w, lip}, edge);
    if (outlined)
        style_outline(canvas, box, edge);

    struct rect room = {box.x + 2, box.y + 1, box.w - 4, box.h - 1 - MAX(lip, 1)};

    draw_label(button, look, room, style_visible(look, ink, face), canvas);
}
