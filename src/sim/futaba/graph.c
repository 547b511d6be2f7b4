/* The Futaba's line graphs. */
#include "sim/futaba/panel.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    FRAME_ON = 0x80,
    FRAME_GRID = 0x40,
    FRAME_ZERO = 0x20,
    FRAME_LABELS = 0x10,
    WIDTH_BITS = 0x0F,
    LABEL_SIZE = 24,
    LABEL_MARGIN = 82,
    OVERSHOOT = 32, /* further outside the box than any brush reaches back */
};

enum marker {
    MARKER_NONE,
    MARKER_CIRCLE,
    MARKER_DIAMOND,
    MARKER_SQUARE,
    MARKER_UP,
    MARKER_DOWN,
    MARKER_CROSS,
    MARKER_STAR,
};

static int signed_word(const uint8_t *bytes)
{
    return (int16_t)futaba_word(bytes);
}

static int graph_x(const struct futaba_graph *graph, int index)
{
    return graph->box.x + index * (graph->box.w - 1) / (graph->points - 1);
}

static int graph_y(const struct futaba_graph *graph, int value)
{
    double rise = (double)(value - graph->min) * (graph->box.h - 1) / (graph->max - graph->min);

    return graph->box.y + graph->box.h - 1 - (int)lround(rise);
}

static void draw_label(struct futaba_sim *panel, int value, int y)
{
    const struct futaba_graph *graph = &panel->modes.graph;
    char text[8];
    int length = snprintf(text, sizeof(text), "%6d", value);

    for (int i = 0; i < length; i++)
        sim_glyph(panel->sim, futaba_layer(panel),
                  (struct rect){graph->box.x - LABEL_MARGIN + i * LABEL_SIZE / 2, y, LABEL_SIZE / 2,
                                LABEL_SIZE},
                  LABEL_SIZE, (uint8_t)text[i], graph->color);
}

static void draw_frame(struct futaba_sim *panel)
{
    const struct futaba_graph *graph = &panel->modes.graph;
    struct frame *layer = futaba_layer(panel);
    struct rect box = graph->box;
    int width = (graph->frame & WIDTH_BITS) + 1, thin = MAX(1, width / 2);

    for (int i = 0; i < width && !rect_empty(rect_inset(box, i)); i++)
        frame_outline(layer, rect_inset(box, i), graph->color);
    for (int i = 1; graph->frame & FRAME_GRID && i < graph->points - 1; i++) {
        struct rect rule = {graph_x(graph, i) - (thin - 1) / 2, box.y, thin, box.h};

        frame_fill(layer, rect_intersect(rule, box), graph->color);
    }
    if (graph->frame & FRAME_ZERO && graph->min * graph->max <= 0) {
        struct rect rule = {box.x, graph_y(graph, 0) - (thin - 1) / 2, box.w, thin};

        frame_fill(layer, rect_intersect(rule, box), graph->color);
    }
    if (graph->frame & FRAME_LABELS && box.x >= LABEL_MARGIN && box.h >= 2 * LABEL_SIZE) {
        draw_label(panel, graph->max, box.y);
        draw_label(panel, graph->min, box.y + box.h - LABEL_SIZE);
    }
    futaba_drew(panel, (int64_t)2 * (box.w + box.h) * width);
}

void futaba_do_graph(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct futaba_graph graph = {
        .box = futaba_rect(call->args),
        .points = futaba_word(call->args + 8),
        .min = signed_word(call->args + 10),
        .max = signed_word(call->args + 12),
        .frame = call->args[14],
        .color = (uint16_t)futaba_word(call->args + 15),
    };

    if (!FUTABA_BEGIN(panel, call, "graph of %dx%d at %d,%d, %d points from %d to %d, frame %02X",
                      graph.box.w, graph.box.h, graph.box.x, graph.box.y, graph.points, graph.min,
                      graph.max, graph.frame) ||
        !futaba_on_screen(panel, "a graph", graph.box) ||
        !futaba_in_range(panel, "the graph's resolution", graph.points, 2, FUTABA_GRAPH_POINTS))
        return;
    if (graph.min == graph.max) {
        futaba_forbid(panel, "bad_parameter", "the graph's minimum and maximum are both %d",
                      graph.min);
        return;
    }
    panel->modes.graph = graph;
    if (graph.frame & FRAME_ON)
        draw_frame(panel);
}

/* Whether the pixel at x, y from the centre belongs to a marker of radius r. */
static bool marker_covers(enum marker marker, int x, int y, int r)
{
    switch (marker) {
    case MARKER_CIRCLE:
        return x * x + y * y <= r * r + r / 2;
    case MARKER_DIAMOND:
        return abs(x) + abs(y) <= r;
    case MARKER_UP:
        return 2 * abs(x) <= r + y;
    case MARKER_DOWN:
        return 2 * abs(x) <= r - y;
    case MARKER_CROSS:
        return abs(abs(x) - abs(y)) <= r / 4;
    case MARKER_STAR:
        return hypot(x, y) <= r * (1 - 0.6 * fabs(sin(2.5 * atan2(x, -y))));
    default:
        return marker == MARKER_SQUARE;
    }
}

static void draw_marker(struct frame *layer, struct rect box, enum marker marker, struct point at,
                        int radius, uint16_t color)
{
    for (int y = -radius; y <= radius; y++)
        for (int x = -radius; x <= radius; x++)
            if (marker_covers(marker, x, y, radius) &&
                rect_has_point(box, (struct point){at.x + x, at.y + y}))
                frame_set(layer, at.x + x, at.y + y, color);
}

/* A value far out of range lies millions of pixels away: slide it along its line, to the box. */
static struct point pull_in(struct rect box, struct point end, struct point other)
{
    int y = CLAMP(end.y, box.y - OVERSHOOT, box.y + box.h + OVERSHOOT);

    if (end.y != other.y) {
        double share = (double)(y - end.y) / (other.y - end.y);

        end.x += (int)lround(CLAMP(share, 0, 1) * (other.x - end.x));
    }
    return (struct point){end.x, y};
}

/* Value i is at `values + i * step`, and its colour at `colors + i * color_step`. */
static void plot(struct futaba_sim *panel, const struct futaba_call *call, size_t step,
                 size_t color_step)
{
    struct futaba_graph *graph = &panel->modes.graph;
    int style = call->args[0], count = futaba_word(call->args + 1);
    int width = (style & WIDTH_BITS) + 1;
    enum marker marker = style >> 4;
    struct point at[FUTABA_GRAPH_POINTS];

    if (!FUTABA_BEGIN(panel, call, "plot %d values, %d wide, marker %d", count, width, marker) ||
        !futaba_in_range(panel, "the count of values", count, 2, FUTABA_GRAPH_POINTS) ||
        !futaba_in_range(panel, "the marker", marker, MARKER_NONE, MARKER_STAR))
        return;
    if (rect_empty(graph->box)) {
        futaba_forbid(panel, "no_graph", "graph data came before 1B 29 set up a graph");
        return;
    }
    const uint8_t *colors = call->args + 3, *values = call->args + 5;

    graph->plotted = count;
    count = MIN(count, graph->points);
    for (int i = 0; i < count; i++) {
        at[i] = (struct point){graph_x(graph, i), graph_y(graph, signed_word(values + i * step))};
        if (i)
            futaba_stroke(futaba_layer(panel), graph->box, pull_in(graph->box, at[i - 1], at[i]),
                          pull_in(graph->box, at[i], at[i - 1]), width,
                          (uint16_t)futaba_word(colors + i * color_step));
    }
    for (int i = 0; marker != MARKER_NONE && i < count; i++)
        if (rect_has_point(graph->box, at[i]))
            draw_marker(futaba_layer(panel), graph->box, marker, at[i], width + 3,
                        (uint16_t)futaba_word(colors + i * color_step));
    futaba_drew(panel, (int64_t)count * graph->box.h * width / 4);
}

void futaba_do_graph_mono(struct futaba_sim *panel, const struct futaba_call *call)
{
    plot(panel, call, 2, 0);
}

void futaba_do_graph_multi(struct futaba_sim *panel, const struct futaba_call *call)
{
    plot(panel, call, 4, 4);
}
