/* Carries changes of the scene to the painter. */
#include <stdlib.h>
#include <string.h>

#include "display/state.h"

/* Stands for the choice of screen, so that a later choice supersedes an earlier one. */
#define SUBJECT_SCREEN UINT64_MAX

static void answer(struct waiter *waiter, enum outcome outcome)
{
    if (waiter)
        waiter->done(waiter, outcome);
}

void display_commit(struct display *display, const struct change *change, uint64_t client,
                    struct waiter *waiter)
{
    const struct surface *surface =
        waiter && change->surface ? scene_find_id(display->scene, change->surface) : NULL;

    if (!display_is_live(display) || (surface && !scene_on_view(display->scene, surface))) {
        answer(waiter, OUTCOME_QUEUED);
        waiter = NULL;
    }
    if (display_is_live(display))
        painter_change(display->painter, change, client, waiter, display_now(display));
    if (change->rearranged) {
        display->marquee_at = 0;
        notify_screen(display);
    }
    display->input.zones_stale = true;
    display_wake(display);
}

void display_renew(struct display *display, struct surface *surface)
{
    surface->changed_at = display_now(display);
    if (surface->style.persist)
        display_unsaved(display);
}

void display_remove_surface(struct display *display, struct surface *surface)
{
    struct change change;

    if (surface->style.persist)
        display_unsaved(display);
    scene_remove(display->scene, surface, &change);
    display_commit(display, &change, 0, NULL);
}

static struct item *put(struct display *display, struct surface *surface, const char *key,
                        struct element *element, uint64_t client, struct change *change,
                        struct error *error)
{
    if (!widget_prepare(element, &display->device.look, error))
        return NULL;

    struct item *item = scene_put(display->scene, surface, key, element, client, change, error);
    if (item)
        display_renew(display, surface);
    return item;
}

bool display_draw(struct display *display, struct surface *surface, const char *key,
                  struct element *element, uint64_t client, struct waiter *waiter,
                  struct error *error)
{
    const struct item *old = surface_find(surface, key);
    bool goes_on = false;
    struct change change;

    /* A button that is drawn again stays pressed, and a marquee keeps moving. */
    if (old && old->element.kind == element->kind) {
        goes_on = streq(old->element.text, element->text) && old->element.speed == element->speed &&
                  old->since != 0;
        element->pressed = old->element.pressed;
        element->phase = goes_on ? old->element.phase : 0;
    }

    struct item *item = put(display, surface, key, element, client, &change, error);
    if (!item)
        return false;
    if (item->element.kind == ELEMENT_MARQUEE && !goes_on)
        item->since = display_now(display);
    if (item->element.kind == ELEMENT_MARQUEE)
        display->marquee_at = 0;
    display_commit(display, &change, client, waiter);
    return true;
}

bool display_append(struct display *display, struct item *chart, const double *values, size_t count,
                    uint64_t client, struct waiter *waiter, struct error *error)
{
    struct element next = chart->element;
    size_t added = MIN(count, (size_t)next.points);
    size_t kept = MIN(next.count, (size_t)next.points - added);
    struct change change;
    int step;

    next.count = kept + added;
    next.values = xcalloc(next.count, sizeof(double));
    if (kept > 0)
        memcpy(next.values, chart->element.values + chart->element.count - kept,
               kept * sizeof(double));
    if (added > 0)
        memcpy(next.values + kept, values + count - added, added * sizeof(double));

    bool done = put(display, chart->surface, chart->key, &next, client, &change, error);
    free(next.values);
    if (!done)
        return false;

    struct rect plot = widget_chart_plot(&chart->element, &step);

    /* The first column belongs to the segment that has dropped out. */
    change.shifted = scene_place(display->scene, chart->surface,
                                 (struct rect){plot.x + 1, plot.y, plot.w - 1, plot.h});
    change.shift = step * (int)added;
    display_commit(display, &change, client, waiter);
    return true;
}

void display_set_picture(struct display *display, struct item *image, struct picture *picture)
{
    struct element next = image->element;
    struct change change;

    next.picture = picture;
    if (!widget_prepare(&next, &display->device.look, NULL) ||
        !scene_replace(display->scene, image, &next, image->author, &change, NULL))
        return;
    /* An equal picture is not replaced, but only the asset's own comes from the flash. */
    picture_ref(picture);
    picture_unref(image->element.picture);
    image->element.picture = picture;
    if (image->surface->style.persist)
        display_unsaved(display);
    display_commit(display, &change, image->author, NULL);
}

void display_sync(struct display *display, struct waiter *waiter)
{
    if (!display_is_live(display)) {
        answer(waiter, OUTCOME_QUEUED);
        return;
    }
    painter_sync(display->painter, waiter);
    display_wake(display);
}

void display_repaint(struct display *display)
{
    if (display->holder)
        return;
    link_refresh(display->link);
    backlight_forget(display);
    painter_heal(display->painter, display_now(display));
    display_wake(display);
}

void display_review(struct display *display, bool overwritten)
{
    if (overwritten)
        painter_heal(display->painter, display_now(display));
    else
        painter_review(display->painter, display_now(display));
    display_wake(display);
}

void display_show_screen(struct display *display, const char *screen, uint64_t client,
                         struct waiter *waiter)
{
    struct change change;

    if (!streq(screen, display->scene->screen))
        painter_retire(display->painter, SUBJECT_SCREEN);
    scene_show(display->scene, screen, &change);
    change.subject = SUBJECT_SCREEN;
    display->rotate_at = display_now(display) + display->rotation.interval;
    display_unsaved(display);
    display_commit(display, &change, client, waiter);
}

void display_rotate(struct display *display, struct rotation rotation)
{
    json_incref(rotation.screens);
    json_decref(display->rotation.screens);
    display->rotation = rotation;
    display->rotate_at = display_now(display) + rotation.interval;
    display_unsaved(display);
    display_wake(display);
}

struct rotation display_rotation(const struct display *display)
{
    return display->rotation;
}
