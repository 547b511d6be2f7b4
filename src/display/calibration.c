/* Calibration on the panel: five targets, the readings while each is held, and an affine fit. */
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "display/state.h"

#define PATIENCE (60 * SEC)
#define ARM 12
/* A fit that misses a target by more than this share of the screen's diagonal is a slip. */
#define TOLERANCE 0.02

static struct point target_at(const struct display *display, int index)
{
    static const struct point tenths[CALIBRATION_TARGETS] = {
        {1, 1}, {9, 1}, {9, 9}, {1, 9}, {5, 5}};
    struct rect area = display->scene->area;

    return (struct point){area.w * tenths[index].x / 10, area.h * tenths[index].y / 10};
}

static void draw(struct display *display, const char *key, struct element element)
{
    struct surface *surface = scene_find_id(display->scene, display->calibration.surface);

    display_draw(display, surface, key, &element, 0, NULL, NULL);
}

static void show_target(struct display *display)
{
    int index = display->calibration.target;
    struct point at = target_at(display, index);
    struct element arm = {.kind = ELEMENT_RECT, .color = COLOR_NONE, .background = COLOR_WHITE};
    struct element across = arm, down = arm;
    char *text = xasprintf("Press the cross, and hold: %d/%d", index + 1, CALIBRATION_TARGETS);

    across.x = at.x - ARM;
    across.y = at.y - 1;
    down.x = at.x - 1;
    down.y = at.y - ARM;
    across.w = down.h = 2 * ARM + 1;
    across.h = down.w = 3;
    draw(display, "across", across);
    draw(display, "down", down);
    draw(display, "hint",
         (struct element){.kind = ELEMENT_TEXT,
                          .y = display->scene->area.h * 3 / 10,
                          .w = display->scene->area.w,
                          .text = text,
                          .align = ALIGN_CENTER,
                          .color = COLOR_RGB(0x9AA4B2),
                          .background = COLOR_NONE});
    free(text);
    notify(display, "progress",
           json_pack("{ss si si si si}", "task", "calibrate", "done", index, "total",
                     CALIBRATION_TARGETS, "x", at.x, "y", at.y),
           0);
}

static void finish(struct display *display, const struct affine *affine, double residual,
                   const struct error *error)
{
    struct calibration_request *request = display->calibration.request;

    display_remove_surface(display, scene_find_id(display->scene, display->calibration.surface));
    display->calibration.request = NULL;
    if (affine) {
        display_set_calibration(display, affine);
        notify_progress(display, "calibrate", CALIBRATION_TARGETS, CALIBRATION_TARGETS);
    }
    request->done(request, affine, residual, error);
}

void calibration_abort(struct display *display, int code, const char *why)
{
    struct error error;

    if (!display->calibration.request)
        return;
    error_set(&error, code, NULL, "calibration was abandoned, and the former one stays: %s", why);
    finish(display, NULL, 0, &error);
}

static int ascending(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

/* The mean of the middle half, which is deaf to wild readings and evens out noise. */
static double typical(int *values, size_t count)
{
    size_t trim = (count + 1) / 4;
    double sum = 0;

    qsort(values, count, sizeof(*values), ascending);
    for (size_t i = trim; i < count - trim; i++)
        sum += values[i];
    return sum / (double)(count - 2 * trim);
}

static void take_target(struct display *display)
{
    struct calibration *calibration = &display->calibration;
    size_t count = MIN(calibration->count, CALIBRATION_READINGS);
    struct rect area = display->scene->area;
    struct affine affine;

    calibration->samples[calibration->target] =
        (struct sample){typical(calibration->raw_x, count), typical(calibration->raw_y, count),
                        target_at(display, calibration->target)};
    calibration->count = 0;
    if (++calibration->target < CALIBRATION_TARGETS) {
        show_target(display);
        return;
    }

    double residual = affine_fit(&affine, calibration->samples, CALIBRATION_TARGETS);
    if (residual <= TOLERANCE * hypot(area.w, area.h))
        finish(display, &affine, residual, NULL);
    else
        calibration_abort(display, ERROR_PANEL,
                          "the touches do not fit the targets; run it again, and press the middle "
                          "of each cross");
}

void calibration_report(struct display *display, struct touch_report report, int64_t now)
{
    struct calibration *calibration = &display->calibration;

    backlight_touch(display, now);
    if (report.pressed) {
        size_t at = calibration->count++ % CALIBRATION_READINGS;

        calibration->raw_x[at] = report.at.x;
        calibration->raw_y[at] = report.at.y;
        calibration->heard_at = now;
    } else if (calibration->count > 0) {
        take_target(display);
    }
}

int64_t calibration_run(struct display *display, int64_t now)
{
    const struct calibration *calibration = &display->calibration;

    if (!calibration->request)
        return NEVER;

    int64_t deadline =
        calibration->heard_at + (calibration->count ? display->input.finger.timeout : PATIENCE);
    if (now < deadline)
        return deadline;
    if (calibration->count > 0)
        take_target(display); /* its release was lost */
    else
        calibration_abort(display, ERROR_PANEL, "nobody touched the target for a minute");
    return now;
}

bool display_calibrate(struct display *display, struct calibration_request *request,
                       struct error *error)
{
    struct surface_style style = {.rect = display->scene->area, .z = INT_MAX, .visible = true};
    struct change change;

    if (display->holder)
        return error_set(error, ERROR_LEASED, NULL,
                         "the display is leased; calibrate it when the lease has ended");
    if (link_state(display->link) == LINK_OFFLINE)
        return error_set(error, ERROR_OFFLINE, NULL, "the display is offline: %s",
                         link_status(display->link).fault.reason);
    if (display->calibration.request)
        return error_set(error, ERROR_LEASED, NULL,
                         "another client is calibrating this display; wait until it has finished");

    input_cancel(display);
    backlight_touch(display, display_now(display));
    display->calibration = (struct calibration){
        .request = request,
        .surface = scene_add(display->scene, NULL, &style, &change, NULL)->id,
        .heard_at = display_now(display),
    };
    display_commit(display, &change, 0, NULL);
    show_target(display);
    return true;
}
