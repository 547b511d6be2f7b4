/* From a panel's touch reports to `touch` and `button` events. */
#include <stdlib.h>
#include <string.h>

#include "display/state.h"
#include "scene/hit.h"

#define LONG_PRESS (800 * MSEC)
#define BEEP_MS 30
/* A panel that reports only the press and the release gives no sign that a finger is still there.
 */
#define LONGEST_ZONE_TOUCH (10 * SEC)
/* While a finger is down, reports that are further apart than this mean that it may have gone. */
#define STILL_THERE (300 * MSEC)

static bool has_zones(const struct display *display)
{
    return display->device.caps.touch == TOUCH_ZONES;
}

static void send_button(const struct display *display, const char *type)
{
    const struct input *input = &display->input;

    notify(display, "button",
           json_pack("{ss ss ss? ss?}", "type", type, "surface", input->button.surface, "key",
                     input->button.key, "text", input->button.text),
           0);
}

static void show_pressed(struct display *display, bool pressed)
{
    struct item *item;

    TAILQ_FOREACH(item, &display->scene->buttons, in_kind) {
        if (item->id == display->input.button.id && item->element.pressed != pressed) {
            struct change change = scene_touch(display->scene, item);

            item->element.pressed = pressed;
            display_commit(display, &change, 0, NULL);
        }
    }
}

static void beep_done(struct job *job, json_t *result, UNUSED const struct error *error)
{
    CONTAINER_OF(job, struct input, beep)->beeping = false;
    json_decref(result);
}

static void press(struct display *display, const struct item *button)
{
    struct input *input = &display->input;

    input->button.id = button->id;
    input->button.surface = xstrdup(button->surface->name);
    input->button.key = xstrdup(button->key);
    input->button.text = xstrdup(button->element.text);
    input->button.long_at = display_now(display) + LONG_PRESS;
    input->button.was_long = false;
    send_button(display, "press");
    show_pressed(display, true);
    if (button->element.beep && display->device.caps.buzzer && !input->beeping) {
        input->beep = (struct job){{.kind = COMMAND_BEEP, .value = BEEP_MS}, .done = beep_done};
        input->beeping = link_submit(display->link, &input->beep, NULL);
    }
}

static void release(struct display *display, bool on_button)
{
    struct input *input = &display->input;

    show_pressed(display, false);
    send_button(display, "release");
    if (on_button && !input->button.was_long && !input->cancelled)
        send_button(display, "click");
    free(input->button.surface);
    free(input->button.key);
    free(input->button.text);
    memset(&input->button, 0, sizeof(input->button));
}

static struct hit find_hit(const struct display *display, struct point at)
{
    struct hit hit = {0};

    /* Under a lease the panel does not show the scene. */
    if (!display->holder)
        hit = scene_hit(display->scene, at);
    /* The middle of an area that is not a button's may lie on a button all the same. */
    if (has_zones(display) && display->input.zone < 0 && hit.button)
        hit.keyed = hit.button = NULL;
    return hit;
}

static bool on_pressed_button(const struct display *display, struct hit hit)
{
    return hit.button && hit.button->id == display->input.button.id;
}

static void on_finger(void *context, enum finger_event event, struct point at)
{
    static const char *const types[] = {"down", "move", "up"};
    struct display *display = context;
    struct input *input = &display->input;
    int64_t now = display_now(display);
    bool woke = backlight_touch(display, now);

    if (event == FINGER_DOWN)
        input->swallowed = woke;
    display->rotate_at = now + display->rotation.interval;
    if (input->swallowed)
        return;

    struct hit hit = find_hit(display, at);
    notify(display, "touch",
           json_pack("{ss si si ss? ss?}", "type", types[event], "x", at.x, "y", at.y, "surface",
                     hit.surface ? hit.surface->name : NULL, "key",
                     hit.keyed ? hit.keyed->key : NULL),
           event == FINGER_MOVE ? HASH_INIT : 0);

    if (event == FINGER_DOWN && hit.button) {
        press(display, hit.button);
    } else if (event == FINGER_MOVE && input->button.id) {
        show_pressed(display, on_pressed_button(display, hit));
        if (!on_pressed_button(display, hit))
            input->button.long_at = NEVER;
    } else if (event == FINGER_UP && input->button.id) {
        release(display, on_pressed_button(display, hit));
    }
}

void input_start(struct display *display)
{
    struct input *input = &display->input;
    int64_t timeout = (int64_t)(param_number(display->settings, "release_timeout", 0) * SEC);

    input->finger =
        (struct finger){on_finger, display, has_zones(display) ? LONGEST_ZONE_TOUCH : timeout};
    input->zone_count = 0;
    input->zones_stale = true;
    if (!input->calibrated)
        display_set_calibration(display, NULL);
}

void input_report(void *context, struct touch_report report)
{
    struct display *display = context;
    struct input *input = &display->input;
    int64_t now = display_now(display);

    if (display->calibration.request) {
        calibration_report(display, report, now);
    } else if (!report.pressed && has_zones(display) && report.zone != input->zone) {
        input_cancel(display);
    } else if (!report.pressed) {
        finger_release(&input->finger);
    } else if (has_zones(display)) {
        /* A second press means that the first one's release was lost. */
        input_cancel(display);
        input->zone = report.zone;
        finger_press(&input->finger, report.at, now);
    } else {
        finger_press(&input->finger, affine_apply(&input->affine, report.at, display->scene->area),
                     now);
    }
}

void input_cancel(struct display *display)
{
    display->input.cancelled = true;
    finger_release(&display->input.finger);
    display->input.cancelled = false;
}

void input_update_zones(struct display *display)
{
    struct input *input = &display->input;
    struct rect zones[MAX_ZONES];

    if (!has_zones(display) || !input->zones_stale)
        return;
    input->zones_stale = false;

    size_t most = (size_t)MIN(display->device.caps.touch_zones, MAX_ZONES);
    size_t count = scene_button_zones(display->scene, zones, most);

    if (count == input->zone_count && memcmp(zones, input->zones, count * sizeof(*zones)) == 0)
        return;
    memcpy(input->zones, zones, count * sizeof(*zones));
    input->zone_count = count;
    link_set_zones(display->link, zones, count);
}

int64_t input_run(struct display *display, int64_t now)
{
    struct input *input = &display->input;

    /* Ten seconds later, a click would come as a surprise. */
    input->cancelled = has_zones(display);
    int64_t deadline = finger_run(&input->finger, now);
    input->cancelled = false;

    if (!input->button.id)
        return deadline;
    if (now < input->button.long_at)
        return MIN(deadline, input->button.long_at);
    if (!has_zones(display) && now - input->finger.heard_at > STILL_THERE)
        return deadline;
    input->button.long_at = NEVER;
    input->button.was_long = true;
    if (on_pressed_button(display, find_hit(display, input->finger.at)))
        send_button(display, "long");
    return deadline;
}

void display_set_calibration(struct display *display, const struct affine *affine)
{
    int raw_max = MAX(display->device.caps.touch_max, 1);

    display->input.calibrated = affine != NULL;
    display->input.affine = affine ? *affine : affine_linear(raw_max, display->scene->area);
}

bool display_is_calibrated(const struct display *display)
{
    return display->input.calibrated;
}
