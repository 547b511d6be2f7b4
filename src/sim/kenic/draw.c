/* Shapes, pattern rows and block copies. */
#include <stdlib.h>

#include "sim/kenic/panel.h"

enum circle_kind {
    CIRCLE_PLAIN,
    CIRCLE_UPRIGHT_CYLINDER,
    CIRCLE_LYING_CYLINDER,
};

void ksim_spend(struct ksim *panel, int64_t pixels, enum ksim_pixel_time each)
{
    sim_busy(panel->sim, pixels * each / 1000);
}

static bool check_inside(struct ksim *panel, const char *kind, const char *what, struct rect area)
{
    struct rect screen = sim_screen(panel->sim);

    if (rect_contains(screen, area))
        return true;
    sim_violation(panel->sim, kind, "%s of %dx%d at %d,%d leaves the %dx%d screen", what, area.w,
                  area.h, area.x, area.y, screen.w, screen.h);
    return false;
}

void ksim_check_spill(struct ksim *panel, const char *what, struct rect area)
{
    check_inside(panel, "spill", what, area);
}

enum ksim_outcome ksim_dot(struct ksim *panel, const struct ksim_request *request)
{
    const int *v = request->value;

    frame_set(ksim_target(panel), v[0], v[1], (uint16_t)v[2]);
    return KSIM_DONE;
}

enum ksim_outcome ksim_line(struct ksim *panel, const struct ksim_request *request)
{
    const int *v = request->value;
    struct point from = {v[1], v[2]}, to = {v[3], v[4]};

    frame_line(ksim_target(panel), from, to, (uint16_t)v[5]);
    ksim_spend(panel, MAX(abs(to.x - from.x), abs(to.y - from.y)) + 1, KSIM_PLOT_NS);
    return KSIM_DONE;
}

enum ksim_outcome ksim_box(struct ksim *panel, const struct ksim_request *request)
{
    const int *v = request->value;
    bool outline = v[0];
    struct rect box = rect_union((struct rect){v[1], v[2], 1, 1}, (struct rect){v[3], v[4], 1, 1});

    if (outline)
        frame_outline(ksim_target(panel), box, (uint16_t)v[5]);
    else
        frame_fill(ksim_target(panel), box, (uint16_t)v[5]);
    ksim_spend(panel, outline ? 2 * (box.w + box.h) : rect_area(box), KSIM_FILL_NS);
    return KSIM_DONE;
}

enum ksim_outcome ksim_circle(struct ksim *panel, const struct ksim_request *request)
{
    const int *v = request->value;
    int rx = v[3], ry = v[4], stroke = v[6], fill = v[7];
    int dx = v[0] == CIRCLE_LYING_CYLINDER ? v[5] : 0;
    int dy = v[0] == CIRCLE_UPRIGHT_CYLINDER ? v[5] : 0;
    struct point near = {v[1], v[2]}, far = {near.x + dx, near.y + dy};
    struct rect bounds = {near.x - rx, near.y - ry, 2 * rx + 1 + dx, 2 * ry + 1 + dy};
    struct frame *frame = ksim_target(panel);

    if (!panel->variant->clips_circles && !check_inside(panel, "off_screen", "C: a circle", bounds))
        return ksim_fail(panel, "C: it does not fit the screen");
    if (!rx || !ry) {
        sim_violation(panel->sim, "radius_zero", "C: a radius of 0 can freeze the controller");
        return KSIM_DONE;
    }
    if (dx || dy) {
        struct rect body = dx ? (struct rect){near.x, bounds.y, dx + 1, bounds.h}
                              : (struct rect){bounds.x, near.y, bounds.w, dy + 1};
        struct rect inside = dx ? (struct rect){body.x, body.y + 1, body.w, body.h - 2}
                                : (struct rect){body.x + 1, body.y, body.w - 2, body.h};

        frame_ellipse(frame, far, rx, ry, stroke, fill);
        frame_fill(frame, body, (uint16_t)stroke);
        frame_fill(frame, inside, (uint16_t)fill);
    }
    frame_ellipse(frame, near, rx, ry, stroke, fill);
    ksim_spend(panel, rect_area(rect_intersect(bounds, frame_bounds(frame))), KSIM_PLOT_NS);
    return KSIM_DONE;
}

enum ksim_outcome ksim_pattern_colors(struct ksim *panel, const struct ksim_request *request)
{
    panel->modes.pattern_transparent = request->value[0];
    panel->modes.pattern_color = (uint16_t)request->value[1];
    panel->modes.pattern_background = (uint16_t)request->value[2];
    return KSIM_DONE;
}

enum ksim_outcome ksim_pattern(struct ksim *panel, const struct ksim_request *request)
{
    const struct ksim_modes *modes = &panel->modes;
    struct rect row = {request->value[0], request->value[1], request->value[2], 1};
    struct frame *frame = ksim_target(panel);

    ksim_check_spill(panel, "Q: a row", row);
    for (int x = 0; x < row.w; x++) {
        size_t index = (size_t)x / 4;
        int digit = index < request->tail_size ? ksim_hex_digit(request->tail[index]) : -1;

        /* The controller checks neither, so what it would draw is anyone's guess. */
        if (digit < 0) {
            sim_violation(panel->sim, "bad_pattern", "Q: a width of %d needs %d digits 0-9 or A-F",
                          row.w, (row.w + 3) / 4);
            break;
        }
        if (digit & 8 >> x % 4)
            frame_set(frame, row.x + x, row.y, modes->pattern_color);
        else if (!modes->pattern_transparent)
            frame_set(frame, row.x + x, row.y, modes->pattern_background);
    }
    ksim_spend(panel, row.w, KSIM_PLOT_NS);
    return KSIM_DONE;
}

enum ksim_outcome ksim_copy(struct ksim *panel, const struct ksim_request *request)
{
    const int *v = request->value;
    struct rect from = {v[0], v[1], v[2], v[3]}, to = {v[4], v[5], v[2], v[3]};
    struct frame *frame = ksim_target(panel);

    if (!check_inside(panel, "off_screen", "X: a source", from) ||
        !check_inside(panel, "off_screen", "X: a destination", to))
        return ksim_fail(panel, "X: it does not fit the screen");
    ksim_spend(panel, rect_area(from), KSIM_COPY_NS);
    if (!rect_overlaps(from, to) || (to.x <= from.x && to.y <= from.y)) {
        frame_copy(frame, (struct point){to.x, to.y}, frame, from);
        return KSIM_DONE;
    }
    sim_violation(panel->sim, "overlapping_copy",
                  "X: %dx%d moves by %d,%d over itself; only leftward and upward are safe", from.w,
                  from.h, to.x - from.x, to.y - from.y);
    /* Pixel by pixel from the top left, which smears. */
    for (int y = 0; y < from.h; y++) {
        for (int x = 0; x < from.w; x++)
            frame_set(frame, to.x + x, to.y + y, frame_get(frame, from.x + x, from.y + y));
    }
    return KSIM_DONE;
}
