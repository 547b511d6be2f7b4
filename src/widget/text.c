#include "widget/kinds.h"
#include "widget/style.h"
#include "widget/typeset.h"

static struct type type_of(const struct element *text, const struct look *look)
{
    return (struct type){look, text->font, text->size, .wrap = text->wrap ? text->w : 0};
}

/* The room on each side for proportional glyphs that lean out, where no box limits them. */
static int overhang(const struct element *text)
{
    return text->font && !text->w ? text->size / 4 : 0;
}

bool text_prepare(struct element *text, const struct look *look, struct error *error)
{
    if (text->wrap && !text->w)
        return error_set(error, ERROR_PARAMS, "w", "\"wrap\" needs \"w\", the width to wrap at");
    if (!text->size)
        text->size = look->text_size;
    struct type type = type_of(text, look);
    struct rect extent = type_measure(&type, text->text);
    struct rect box = {text->x, text->y, text->w ? text->w : extent.w,
                       text->h ? text->h : extent.h};

    if (text->background != COLOR_NONE)
        text->solid = box;
    text->bounds = (struct rect){box.x - overhang(text), box.y, box.w + 2 * overhang(text), box.h};
    return true;
}

void text_draw(const struct element *text, const struct look *look, struct canvas *canvas)
{
    struct type type = type_of(text, look);
    struct rect box = {text->x, text->y, text->bounds.w - 2 * overhang(text), text->bounds.h};

    type_draw(&type, text->text, box, text->align, style_begin(text, look, canvas), canvas);
}
