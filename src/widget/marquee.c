/*
 * One line that moves left through its box and comes round again. It moves by half a cell and shows
 * only whole characters, so that each step is a single text command on a panel with that font.
 */
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "widget/kinds.h"
#include "widget/style.h"
#include "widget/typeset.h"

/* Between the end of the text and its start, in steps. */
#define GAP_STEPS 6

static struct type type_of(const struct element *marquee, const struct look *look)
{
    return (struct type){look, marquee->font, marquee->size, .one_line = true};
}

static int step_of(const struct element *marquee)
{
    return MAX(marquee->size / 2, 1);
}

static bool moves(const struct element *marquee, const struct look *look, int width)
{
    return marquee->speed > 0 && !look->still && width > marquee->bounds.w;
}

bool marquee_prepare(struct element *marquee, const struct look *look, UNUSED struct error *error)
{
    if (!marquee->size)
        marquee->size = look->text_size;
    marquee->bounds = (struct rect){marquee->x, marquee->y, marquee->w, marquee->size};
    if (marquee->background != COLOR_NONE)
        marquee->solid = marquee->bounds;
    return true;
}

int64_t widget_marquee_period(const struct element *marquee, const struct look *look)
{
    struct type type = type_of(marquee, look);

    if (!moves(marquee, look, type_measure(&type, marquee->text).w))
        return 0;
    return MAX(INT64_C(1000000) * step_of(marquee) / marquee->speed, 1);
}

static bool offer_to_panel(const struct element *marquee, const struct type *type, uint16_t ink,
                           struct canvas *canvas)
{
    /* At worst each byte is invalid and becomes U+FFFD, which takes three. */
    char *plain = xcalloc(strlen(marquee->text) + 2, 3), *end = plain;
    const char *at = marquee->text;

    for (uint32_t code; (code = type_next(type, &at));)
        end += utf8_put(end, code);
    bool taken = canvas_scroll(canvas, marquee->bounds, plain, marquee->speed, ink);

    free(plain);
    return taken;
}

void marquee_draw(const struct element *marquee, const struct look *look, struct canvas *canvas)
{
    struct type type = type_of(marquee, look);
    uint16_t ink = style_begin(marquee, look, canvas);
    struct rect box = marquee->bounds;
    const char *text = marquee->text;
    struct text_line line;

    if (!type_next_line(&type, &text, &line))
        return;
    if (!moves(marquee, look, line.width)) {
        type_draw(&type, marquee->text, box, marquee->align, ink, canvas);
        return;
    }
    if (!marquee->font && offer_to_panel(marquee, &type, ink, canvas))
        return;
    int step = step_of(marquee), steps = (line.width + step - 1) / step + GAP_STEPS;
    int x = box.x - (int)((uint64_t)marquee->phase % (uint64_t)steps) * step;

    type_draw_line(&type, &line, x, box, ink, canvas);
    type_draw_line(&type, &line, x + steps * step, box, ink, canvas);
}
