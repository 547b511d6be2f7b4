/* What changes in the scene with time alone: surfaces expire, marquees move, screens rotate. */
#include "display/state.h"

static int64_t expire(struct display *display, int64_t now)
{
    struct scene *scene = display->scene;
    int64_t deadline = NEVER;

    for (size_t i = scene->count; i-- > 0;) {
        struct surface *surface = scene->surfaces[i];
        int64_t ends = surface->changed_at + surface->style.ttl;

        if (surface->style.ttl > 0 && now >= ends)
            display_remove_surface(display, surface);
        else if (surface->style.ttl > 0)
            deadline = MIN(deadline, ends);
    }
    return deadline;
}

static int64_t move_marquees(struct display *display, int64_t now)
{
    int64_t deadline = NEVER;
    struct item *item;

    if (!display_is_live(display))
        return NEVER;
    if (now < display->marquee_at)
        return display->marquee_at;
    TAILQ_FOREACH(item, &display->scene->marquees, in_kind) {
        struct change change = scene_touch(display->scene, item);
        int64_t period = rect_empty(change.after)
                             ? 0
                             : widget_marquee_period(&item->element, &display->device.look);

        if (period == 0)
            continue;
        int64_t phase = (now - item->since) / period;

        deadline = MIN(deadline, item->since + (phase + 1) * period);
        if (phase != item->element.phase) {
            item->element.phase = phase;
            display_commit(display, &change, item->author, NULL);
        }
    }
    /* Many marquees share their steps, so that they cannot keep the loop busy. */
    display->marquee_at = MAX(deadline, now + 20 * MSEC);
    return display->marquee_at;
}

/* The screen after the one on view, among those to rotate that exist. */
static const char *next_screen(const struct display *display)
{
    const struct scene *scene = display->scene;
    const json_t *chosen = display->rotation.screens;
    const char *names[SCENE_MAX_SURFACES];
    size_t count = chosen ? 0 : scene_screens(scene, names), at = 0;

    for (size_t i = 0; i < json_array_size(chosen) && count < ARRAY_SIZE(names); i++) {
        names[count] = json_string_value(json_array_get(chosen, i));
        count += scene_has_screen(scene, names[count]);
    }
    while (at < count && !streq(names[at], scene->screen))
        at++;
    return count == 0 ? NULL : names[at + 1 < count ? at + 1 : 0];
}

static int64_t rotate(struct display *display, int64_t now)
{
    if (display->rotation.interval == 0)
        return NEVER;
    if (now >= display->rotate_at) {
        const char *screen = next_screen(display);

        display->rotate_at = now + display->rotation.interval;
        if (screen && !streq(screen, display->scene->screen) && !display->input.finger.down)
            display_show_screen(display, screen, 0, NULL);
    }
    return display->rotate_at;
}

int64_t timers_run(struct display *display, int64_t now)
{
    int64_t expiry = expire(display, now);
    int64_t rotation = rotate(display, now);
    int64_t step = move_marquees(display, now);

    return MIN(MIN(expiry, rotation), step);
}
