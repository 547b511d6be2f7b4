/* Keeps the panel's backlight at what it should be: as set, dimmed when idle, or off when asleep.
 */
#include "display/state.h"

#define FULL 100
#define MAX_FAILURES 3

/* -1 leaves the panel as it is: some regulate their own brightness until they are told one. */
static int wanted(const struct display *display)
{
    const struct backlight *light = &display->backlight;
    int percent = light->lighting.percent < 0 ? FULL : light->lighting.percent;

    if (light->lighting.asleep)
        return 0;
    if (light->dimmed)
        return MIN(percent, display->idle_percent);
    return light->lighting.percent >= 0 || light->touched || display->idle_timeout ? percent : -1;
}

void backlight_answer(struct display *display, enum outcome outcome)
{
    while (display->backlight.waiters) {
        struct waiter *waiter = display->backlight.waiters;

        display->backlight.waiters = waiter->next;
        waiter->done(waiter, outcome);
    }
}

static void on_done(struct job *job, json_t *result, const struct error *error)
{
    struct backlight *light = CONTAINER_OF(job, struct backlight, job);
    struct display *display = CONTAINER_OF(light, struct display, backlight);

    json_decref(result);
    light->busy = false;
    light->applied = error ? -1 : job->command.value;
    light->failures = error ? light->failures + 1 : 0;
    /* Setting it twice does no harm, so unlike a buzz it is tried again. */
    if (light->failures >= MAX_FAILURES) {
        light->retry_at = display_now(display) + 5 * SEC;
        backlight_answer(display, OUTCOME_REFUSED);
    }
    display_wake(display);
}

int64_t backlight_run(struct display *display, int64_t now)
{
    struct backlight *light = &display->backlight;
    const struct caps *caps = &display->device.caps;
    int64_t dim_at = NEVER;

    if (!caps->backlight)
        return NEVER;
    /* Without touch nothing could wake it. */
    if (display->idle_timeout && caps->touch != TOUCH_NONE && !display->input.finger.down)
        dim_at = light->active_at + display->idle_timeout;
    light->dimmed = now >= dim_at;
    if (light->dimmed)
        dim_at = NEVER;

    int percent = wanted(display);
    if (light->busy || link_state(display->link) != LINK_ONLINE)
        return dim_at;
    if (percent < 0 || percent == light->applied) {
        backlight_answer(display, display->device.caps.acks ? OUTCOME_SHOWN : OUTCOME_SENT);
    } else if (now < light->retry_at) {
        return MIN(dim_at, light->retry_at);
    } else {
        light->job = (struct job){{.kind = COMMAND_BACKLIGHT, .value = percent}, .done = on_done};
        light->busy = link_submit(display->link, &light->job, NULL);
        light->touched = true;
    }
    return dim_at;
}

bool backlight_touch(struct display *display, int64_t now)
{
    struct backlight *light = &display->backlight;
    bool woke = light->dimmed || light->lighting.asleep;

    if (light->lighting.asleep)
        display_unsaved(display);
    light->active_at = now;
    light->dimmed = light->lighting.asleep = false;
    return woke;
}

void backlight_forget(struct display *display)
{
    display->backlight.applied = -1;
    display->backlight.failures = 0;
    display->backlight.retry_at = 0;
}

void display_light(struct display *display, struct lighting lighting, struct waiter *waiter)
{
    struct backlight *light = &display->backlight;

    light->lighting = lighting;
    light->active_at = display_now(display);
    light->retry_at = light->failures = 0;
    if (waiter && link_state(display->link) == LINK_OFFLINE) {
        waiter->done(waiter, OUTCOME_QUEUED);
    } else if (waiter) {
        waiter->next = light->waiters;
        light->waiters = waiter;
    }
    display_unsaved(display);
    display_wake(display);
}

struct lighting display_lighting(const struct display *display)
{
    return display->backlight.lighting;
}
