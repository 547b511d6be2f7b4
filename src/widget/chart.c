/*
 * A line chart whose newest value is on the right. Only the line lies inside the plot, so that
 * appending a value is one block copy and one new segment.
 */
#include <stdlib.h>

#include "widget/kinds.h"
#include "widget/scale.h"
#include "widget/style.h"
#include "widget/typeset.h"

#define DEFAULT_STEP 4

/* Every panel with a font has this size. */
#define LABEL_SIZE 16
#define LABEL_WIDTH (SCALE_LABEL_LENGTH * LABEL_SIZE / 2)
#define LABEL_GAP 6
#define MIN_LABELLED_WIDTH 240
#define MIN_LABELLED_HEIGHT 80

#define CARD_TINT 24
#define RULE_TINT 56
#define LABEL_TINT 176

static bool has_labels(const struct element *chart)
{
    return chart->w >= MIN_LABELLED_WIDTH && chart->h >= MIN_LABELLED_HEIGHT;
}

/* The room for the line. */
static struct rect field_of(const struct element *chart)
{
    struct rect box = element_box(chart);
    int margin = LABEL_SIZE / 2 + 4, gutter = LABEL_WIDTH + LABEL_GAP + 2;

    if (has_labels(chart))
        return (struct rect){box.x + gutter, box.y + margin, box.w - gutter - margin,
                             box.h - 2 * margin};
    return rect_inset(box, MIN(MIN(box.w, box.h) / 8, 3));
}

struct rect widget_chart_plot(const struct element *chart, int *step)
{
    struct rect field = field_of(chart);
    int segments = MAX(MIN(chart->points, field.w) - 1, 1);

    *step = MAX((field.w - 1) / segments, 1);
    int width = MIN(segments * *step + 1, field.w);

    return (struct rect){field.x + field.w - width, field.y, width, field.h};
}

bool chart_prepare(struct element *chart, UNUSED const struct look *look, struct error *error)
{
    if (!chart->points) {
        int width = field_of(chart).w, given = (int)MIN(chart->count, (size_t)width);

        chart->points = MAX(MAX((width - 1) / DEFAULT_STEP + 1, given), 2);
    }
    chart->bounds = chart->solid = element_box(chart);
    return scale_check((struct scale){chart->min, chart->max}, error);
}

/* A rule across the field at `y`, with its value in the gutter. */
static void draw_limit(const struct element *chart, const struct look *look, uint16_t card, int y,
                       double value, struct canvas *canvas)
{
    struct rect field = field_of(chart);
    struct rect box = {field.x - LABEL_GAP - LABEL_WIDTH, y - LABEL_SIZE / 2, LABEL_WIDTH,
                       LABEL_SIZE};
    struct type type = {look, .size = LABEL_SIZE};
    uint16_t ink = style_contrast(look, card);
    char label[SCALE_LABEL_LENGTH + 1];

    canvas_fill(canvas, (struct rect){field.x, y, field.w, 1},
                look->mono ? ink : style_tint(look, card, RULE_TINT));
    scale_label(value, label);
    type_draw(&type, label, box, ALIGN_RIGHT, look->mono ? ink : style_tint(look, card, LABEL_TINT),
              canvas);
}

void chart_draw(const struct element *chart, const struct look *look, struct canvas *canvas)
{
    uint16_t card = style_or(chart->background, style_tint(look, look->paper, CARD_TINT));
    uint16_t color = style_visible(look, style_or(chart->color, style_accent(look, card)), card);
    int step;
    struct rect plot = widget_chart_plot(chart, &step);
    size_t count = MIN(chart->count, (size_t)((plot.w - 1) / step + 1));
    const double *values = count ? chart->values + (chart->count - count) : NULL;
    struct scale scale = scale_fit((struct scale){chart->min, chart->max}, values, count);

    canvas_fill(canvas, chart->bounds, card);
    if (has_labels(chart)) {
        draw_limit(chart, look, card, plot.y - 1, scale.max, canvas);
        draw_limit(chart, look, card, plot.y + plot.h, scale.min, canvas);
    } else if (look->mono && chart->background == COLOR_NONE && plot.y > chart->y) {
        style_outline(canvas, chart->bounds, style_contrast(look, card));
    }
    if (!count || !rect_overlaps(plot, canvas_visible(canvas)))
        return;
    int16_t *heights = xcalloc(count, sizeof(*heights));

    for (size_t i = 0; i < count; i++)
        heights[i] = (int16_t)scale_position(scale, values[i], MIN(plot.h - 1, INT16_MAX));
    canvas_graph(canvas, plot, step, heights, count, color);
    free(heights);
}
