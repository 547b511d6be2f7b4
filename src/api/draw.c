/* draw.* and chart.append. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/internal.h"

#define TEXT_BYTES 4096
#define MAX_VALUES 4096
#define NUMBER_MAX 1e15

/* clang-format off */
#define PLACE(name, summary) \
    {name, PARAM_INT, summary, -COORDINATE_MAX - 1, COORDINATE_MAX, .required = true}
#define TOP_LEFT \
    PLACE("x", "Its left edge, in pixels from the surface's."), \
    PLACE("y", "Its top edge, in pixels from the surface's.")
#define BOX(least) \
    TOP_LEFT, \
    {"w", PARAM_INT, "Its width.", least, COORDINATE_MAX, .required = true}, \
    {"h", PARAM_INT, "Its height.", least, COORDINATE_MAX, .required = true}
#define TEXT(summary) {"text", PARAM_STRING, summary, 0, TEXT_BYTES, .required = true}
#define TEXT_SIZE \
    {"size", PARAM_INT, "The height of a line. The default is 16, or 24 on the Futaba.", 6, 480}
#define COLORS(color, background) \
    {"color", PARAM_COLOR, color}, {"background", PARAM_COLOR, background}
#define TEXT_COLORS \
    COLORS("The default contrasts with the background.", "Without one it is transparent.")
#define PAINTS \
    {"fill", PARAM_COLOR, "The inside. Without one it is transparent."}, \
    {"stroke", PARAM_COLOR, "A rim of 1 px, inside. With neither colour, a rim is drawn."}
#define SURFACE {"surface", PARAM_STRING, "The surface. The default is `main`.", 1, NAME_BYTES}
#define EXISTING_KEY {"key", PARAM_STRING, "The element's key.", 1, NAME_BYTES, .required = true}
/* clang-format on */

static const struct param element_params[] = {
    {"key", PARAM_STRING, "Names the element. Drawing with the same key replaces it.", 1,
     NAME_BYTES},
    SURFACE,
    {0},
};

static const struct param one_value = {"value", PARAM_NUMBER, "A value.", -NUMBER_MAX, NUMBER_MAX};

static const struct param pixel_params[] = {
    TOP_LEFT,
    {"color", PARAM_COLOR, "The default contrasts with the surface."},
    {0},
};

static const struct param line_params[] = {
    PLACE("x1", "Where it starts."),
    PLACE("y1", "Where it starts."),
    PLACE("x2", "Where it ends."),
    PLACE("y2", "Where it ends."),
    {"color", PARAM_COLOR, "The default contrasts with the surface."},
    {"width", PARAM_INT, "Its thickness.", 1, 255, .fallback = "1"},
    {0},
};

static const struct param rect_params[] = {BOX(0), PAINTS, {0}};

static const struct param ellipse_params[] = {
    PLACE("cx", "Its centre."),
    PLACE("cy", "Its centre."),
    {"rx", PARAM_INT, "Its radius across. With 0 it is a line.", 0, COORDINATE_MAX,
     .required = true},
    {"ry", PARAM_INT, "Its radius down.", 0, COORDINATE_MAX, .required = true},
    PAINTS,
    {0},
};

static const struct param text_params[] = {
    TOP_LEFT,
    TEXT("A newline starts a new line."),
    TEXT_COLORS,
    TEXT_SIZE,
    {"font", PARAM_STRING, "A font family of the host. Without one, text is set in fixed cells.", 1,
     NAME_BYTES},
    {"w", PARAM_INT, "The width of a box to align, wrap and clip it in.", 1, COORDINATE_MAX},
    {"h", PARAM_INT, "The height of that box.", 1, COORDINATE_MAX},
    {"align", PARAM_CHOICE, "Where each line lies in the box. The default is `left`.",
     .choices = align_names},
    {"wrap", PARAM_BOOL, "Break lines that are wider than `w`."},
    {0},
};

static const struct param image_params[] = {
    TOP_LEFT,
    {"data", PARAM_BYTES, "A PNG, JPEG or BMP file. Give this or `asset`."},
    {"asset", PARAM_STRING, "The name given to asset.put.", 1, NAME_BYTES},
    {"w", PARAM_INT, "The width of a box to scale it into.", 1, COORDINATE_MAX},
    {"h", PARAM_INT, "The height of that box.", 1, COORDINATE_MAX},
    {"fit", PARAM_CHOICE, "How it takes up a box of another shape.", .fallback = "contain",
     .choices = fit_names},
    {"dither", PARAM_BOOL,
     "Diffuse the error of reducing colours. The default is true only on a one-bit panel."},
    {"colors", PARAM_INT,
     "Reduce it to this many colours, which is much faster on a panel that is sent one colour at "
     "a time.",
     2, 256},
    {0},
};

static const struct param digits_params[] = {
    TOP_LEFT,
    TEXT("Digits, signs, points, colons and spaces."),
    {"size", PARAM_INT, "Their height.", 6, 480},
    TEXT_COLORS,
    {0},
};

static const struct param bar_params[] = {
    BOX(1),
    {"value", PARAM_NUMBER, "It is clamped to the range.", -NUMBER_MAX, NUMBER_MAX,
     .required = true},
    {"min", PARAM_NUMBER, "The value of an empty bar.", -NUMBER_MAX, NUMBER_MAX, .fallback = "0"},
    {"max", PARAM_NUMBER, "The value of a full bar.", -NUMBER_MAX, NUMBER_MAX, .fallback = "100"},
    COLORS("The filled part.", "The rest."),
    {0},
};

static const struct param chart_params[] = {
    BOX(1),
    {"values", PARAM_ARRAY, "Oldest first. The last is at the right edge.", 0, MAX_VALUES,
     .items = &one_value},
    {"min", PARAM_NUMBER, "The value at the bottom. The default follows the values.", -NUMBER_MAX,
     NUMBER_MAX},
    {"max", PARAM_NUMBER, "The value at the top. The default follows the values.", -NUMBER_MAX,
     NUMBER_MAX},
    {"points", PARAM_INT, "How many values it keeps. The default suits its width.", 2, MAX_VALUES},
    COLORS("The line.", "The plot behind it."),
    {0},
};

static const struct param button_params[] = {
    BOX(1),
    TEXT("Its label."),
    COLORS("The label.", "The face."),
    {"size", PARAM_INT, "The height of the label. The default is the largest that suits.", 6, 480},
    {"beep", PARAM_BOOL, "Sound the buzzer, if there is one, when it is pressed."},
    {0},
};

static const struct param marquee_params[] = {
    TOP_LEFT,
    {"w", PARAM_INT, "Its width.", 1, COORDINATE_MAX, .required = true},
    TEXT("One line, which moves if it is wider than `w`."),
    TEXT_SIZE,
    {"speed", PARAM_INT, "Pixels a second; 0 stands still.", 0, 1000, .fallback = "40"},
    TEXT_COLORS,
    {0},
};

static const struct param qr_params[] = {
    TOP_LEFT,
    {"size", PARAM_INT, "Its side, with the quiet zone.", 1, 4096, .required = true},
    {"text", PARAM_STRING, "What it encodes.", 1, 2953, .required = true},
    COLORS("The modules. The default is black.", "The default is white."),
    {0},
};

static const struct param clear_params[] = {
    {"color", PARAM_COLOR, "Becomes the surface's background."},
    SURFACE,
    {0},
};

static const struct param remove_params[] = {EXISTING_KEY, SURFACE, {0}};

static const struct param append_params[] = {
    EXISTING_KEY,
    {"values", PARAM_ARRAY, "Oldest first.", 0, MAX_VALUES, .required = true, .items = &one_value},
    SURFACE,
    {0},
};

static const struct param update_params[] = {
    EXISTING_KEY,
    {"text", PARAM_STRING, "The new text. For a bar or a chart it must be a number.", 0,
     TEXT_BYTES},
    {"value", PARAM_NUMBER, "The new value, in place of `text`.", -NUMBER_MAX, NUMBER_MAX},
    SURFACE,
    {0},
};

/* A call's display and surface, and the element that its key names if that must exist. */
struct target {
    struct station *station;
    struct surface *surface;
    struct item *item;
};

static bool find_surface(struct rpc_call *call, struct target *target)
{
    target->station = call_station(call);
    target->surface = target->station ? call_surface(call, target->station, "surface") : NULL;
    return target->surface;
}

static bool find_item(struct rpc_call *call, struct target *target)
{
    const char *key = param_string(rpc_call_params(call), "key");

    if (!find_surface(call, target))
        return false;
    target->item = surface_find(target->surface, key);
    if (!target->item)
        call_fail(call, ERROR_NOT_FOUND, "key",
                  "the surface \"%s\" has no element \"%s\"; draw it with that key first",
                  target->surface->name, key);
    return target->item;
}

/* Consumes the element. */
static void draw(struct rpc_call *call, const struct target *target, struct element *element)
{
    struct waiter *waiter = call_waiter(call);
    struct error error;

    if (display_draw(target->station->display, target->surface,
                     param_string(rpc_call_params(call), "key"), element, rpc_call_caller(call)->id,
                     waiter, &error))
        call_handed_over(call, waiter);
    else
        call_abandon(call, waiter, &error);
    element_clear(element);
}

static void append(struct rpc_call *call, const struct target *target, const double *values,
                   size_t count)
{
    struct waiter *waiter = call_waiter(call);
    struct error error;

    if (display_append(target->station->display, target->item, values, count,
                       rpc_call_caller(call)->id, waiter, &error))
        call_handed_over(call, waiter);
    else
        call_abandon(call, waiter, &error);
}

static void handle_element(struct rpc_call *call)
{
    enum element_kind kind = (enum element_kind)(rpc_call_method(call) - draw_methods);
    struct element element;
    struct target target;

    if (!find_surface(call, &target))
        return;
    element_from_params(&element, kind, rpc_call_params(call));
    if (kind == ELEMENT_IMAGE)
        image_call_take(call, &element);
    draw(call, &target, &element);
}

static void handle_clear(struct rpc_call *call)
{
    int color = param_color(rpc_call_params(call), "color");
    struct target target;
    struct change change;

    if (!find_surface(call, &target))
        return;

    struct scene *scene = display_scene(target.station->display);
    if (color != COLOR_NONE) {
        struct surface_style style = target.surface->style;

        style.background = (uint16_t)color;
        scene_restyle(scene, target.surface, &style, &change);
    }
    scene_clear(scene, target.surface, &change);
    display_renew(target.station->display, target.surface);
    call_commit(call, target.station, &change);
}

static void handle_remove(struct rpc_call *call)
{
    struct target target;
    struct change change;

    if (!find_item(call, &target))
        return;
    scene_erase(display_scene(target.station->display), target.item, &change);
    display_renew(target.station->display, target.surface);
    call_commit(call, target.station, &change);
}

static void fail_kind(struct rpc_call *call, const struct item *item, const char *wanted)
{
    call_fail(call, ERROR_PARAMS, "key", "the element \"%s\" comes from %s, and %s", item->key,
              element_method(item->element.kind)->name, wanted);
}

static void handle_append(struct rpc_call *call)
{
    struct target target;
    size_t count;

    if (!find_item(call, &target))
        return;
    if (target.item->element.kind != ELEMENT_CHART) {
        fail_kind(call, target.item, "only one from draw.chart can be appended to");
        return;
    }

    double *values = values_from_json(json_object_get(rpc_call_params(call), "values"), &count);
    append(call, &target, values, count);
    free(values);
}

static bool parse_value(const char *text, double *value)
{
    char *end;

    *value = strtod(text, &end);
    return end != text && end[strspn(end, " \t\r\n")] == '\0' && fabs(*value) <= NUMBER_MAX;
}

static void handle_update(struct rpc_call *call)
{
    const json_t *params = rpc_call_params(call);
    const char *text = param_string(params, "text");
    double value = param_number(params, "value", NAN);
    struct element element;
    struct target target;

    if (!find_item(call, &target))
        return;

    enum element_kind kind = target.item->element.kind;
    bool numeric = kind == ELEMENT_BAR || kind == ELEMENT_CHART;

    if (!numeric && !target.item->element.text) {
        fail_kind(call, target.item, "has neither a text nor a value to update");
    } else if ((text != NULL) == !isnan(value)) {
        call_fail(call, ERROR_PARAMS, "text", "give either \"text\" or \"value\"");
    } else if (numeric && text && !parse_value(text, &value)) {
        call_fail(call, ERROR_PARAMS, "text", "\"text\" must be a number here, not \"%.40s\"",
                  text);
    } else if (kind == ELEMENT_CHART) {
        append(call, &target, &value, 1);
    } else {
        element_copy(&element, &target.item->element);
        if (numeric) {
            element.value = value;
        } else {
            free(element.text);
            element.text = text ? xstrdup(text) : xasprintf("%.15g", value);
        }
        draw(call, &target, &element);
    }
}

#define ELEMENT(kind, name, summary, params, prepare)                                              \
    [kind] = {name,          summary, handle_element, {params, element_params, waiting_params},    \
              status_result, 0,       prepare}

/* The elements' methods stand at the index of their kind. */
const struct rpc_method draw_methods[] = {
    ELEMENT(ELEMENT_PIXEL, "draw.pixel", "Draws one pixel.", pixel_params, NULL),
    ELEMENT(ELEMENT_LINE, "draw.line", "Draws a straight line.", line_params, NULL),
    ELEMENT(ELEMENT_RECT, "draw.rect", "Draws a rectangle.", rect_params, NULL),
    ELEMENT(ELEMENT_ELLIPSE, "draw.ellipse", "Draws an ellipse or a circle.", ellipse_params, NULL),
    ELEMENT(ELEMENT_TEXT, "draw.text", "Draws text.", text_params, NULL),
    ELEMENT(ELEMENT_IMAGE, "draw.image", "Draws a picture.", image_params, image_call_prepare),
    ELEMENT(ELEMENT_DIGITS, "draw.digits", "Draws seven-segment digits.", digits_params, NULL),
    ELEMENT(ELEMENT_BAR, "draw.bar", "Draws a bar gauge, upright if it is taller than wide.",
            bar_params, NULL),
    ELEMENT(ELEMENT_CHART, "draw.chart", "Draws a line chart.", chart_params, NULL),
    ELEMENT(ELEMENT_BUTTON, "draw.button", "Draws a button, which sends `button` events.",
            button_params, NULL),
    ELEMENT(ELEMENT_MARQUEE, "draw.marquee", "Draws scrolling text.", marquee_params, NULL),
    ELEMENT(ELEMENT_QR, "draw.qr", "Draws a QR code.", qr_params, NULL),
    {"draw.clear",
     "Removes all of a surface's elements.",
     handle_clear,
     {clear_params, waiting_params},
     status_result},
    {"draw.remove",
     "Removes one element.",
     handle_remove,
     {remove_params, waiting_params},
     status_result},
    {"draw.update",
     "Changes an element's text or value, or appends to a chart, and keeps the rest.",
     handle_update,
     {update_params, waiting_params},
     status_result},
    {"chart.append",
     "Adds values to a chart, and drops its oldest.",
     handle_append,
     {append_params, waiting_params},
     status_result},
    {0},
};

const struct rpc_method *element_method(enum element_kind kind)
{
    return &draw_methods[kind];
}
