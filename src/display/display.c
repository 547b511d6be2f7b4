/* Joins the scene, the painter and the link, and keeps the lease. */
#include <stdlib.h>

#include "base/log.h"
#include "display/state.h"

/* A new screen is painted out of view for at most this long. */
#define PATIENCE_SECONDS 2
/* The pause between healing repaints is at least this many times their length. */
#define HEAL_PAUSE 4

static int64_t on_now(void *context)
{
    return display_now(context);
}

static void on_wake(void *context)
{
    display_wake(context);
}

static struct port *on_open(void *context, const struct line *line,
                            const struct port_events *events, struct fault *fault)
{
    const struct display *display = context;

    return display->host.open(display->host.context, line, events, fault);
}

static const struct op *on_next(void *context, uint64_t *serial, bool *again)
{
    const struct display *display = context;
    const struct op *op = painter_next(display->painter, display_now(display), serial);

    *again = painter_yielded(display->painter);
    return op;
}

static void stop_painting(struct display *display, int code, const char *why)
{
    painter_suspend(display->painter);
    input_cancel(display);
    calibration_abort(display, code, why);
}

static void on_state_changed(void *context)
{
    struct display *display = context;
    struct link_status status = link_status(display->link);

    if (status.state == LINK_ONLINE)
        log_info(display->name, "online on %s", link_line(display->link)->device);
    if (status.state == LINK_OFFLINE) {
        if (status.fault.cause != FAULT_NONE)
            log_warning(display->name, "offline: %s", status.fault.reason);
        stop_painting(display, ERROR_OFFLINE, "the display went offline");
        backlight_answer(display, OUTCOME_QUEUED);
    }
    notify_state(display);
    if (display->host.state_changed)
        display->host.state_changed(display->host.context);
}

static void on_lost(void *context)
{
    struct display *display = context;
    int64_t now = display_now(display);

    if (!display->holder)
        painter_reset(display->painter, now);
    display->heal_at = now + display->repaint_every;
    display->healing = true;
    display->marquee_at = now;
    backlight_forget(display);
    display_wake(display);
}

static void on_confirmed(void *context, uint64_t serial)
{
    const struct display *display = context;

    painter_confirm(display->painter, serial, display_now(display));
}

static void on_doubt(void *context, uint64_t refused)
{
    const struct display *display = context;

    log_debug(display->name, "a command was lost or refused; repainting what is in doubt");
    painter_doubt(display->painter, refused, display_now(display));
}

static void on_progress(void *context, const struct command *command, size_t done, size_t total)
{
    notify_progress(context, command->kind == COMMAND_NATIVE ? command->native->name : "upload",
                    (int64_t)done, (int64_t)total);
}

static void on_slot_changed(void *context, int slot)
{
    const struct display *display = context;

    if (display->host.slot_changed)
        display->host.slot_changed(display->host.context, slot);
}

static void on_event(void *context, const char *name, json_t *params)
{
    notify(context, name, params, 0);
}

static bool on_tracing(void *context)
{
    const struct display *display = context;

    return display->host.has_listeners(display->host.context, "trace");
}

static void on_retired(void *context, uint64_t subject)
{
    const struct display *display = context;

    painter_retire(display->painter, subject);
}

static int64_t seconds(const json_t *settings, const char *key)
{
    return (int64_t)(param_number(settings, key, 0) * SEC);
}

static void connect_panel(struct display *display, json_t *settings)
{
    const struct link_user user = {.context = display,
                                   .now = on_now,
                                   .wake = on_wake,
                                   .open = on_open,
                                   .next = on_next,
                                   .state_changed = on_state_changed,
                                   .lost = on_lost,
                                   .confirmed = on_confirmed,
                                   .doubt = on_doubt,
                                   .progress = on_progress,
                                   .slot_changed = on_slot_changed,
                                   .touch = input_report,
                                   .event = on_event,
                                   .tracing = on_tracing,
                                   .trace = notify_trace};
    struct device *device = &display->device;
    struct caps *caps = &device->caps;
    struct error error;

    display->settings = json_incref(settings);
    display->repaint_every = seconds(settings, "repaint");
    display->idle_timeout = seconds(settings, "idle_timeout");
    display->lease_timeout = seconds(settings, "lease_timeout");
    display->idle_percent = param_int(settings, "idle_backlight", 0);

    *device = (struct device){.driver = driver_find(param_string(settings, "driver")),
                              .find_stored = display->host.find_stored,
                              .context = display->host.context};
    display->link = link_create(device->driver, settings, &user, caps, &error);
    if (!display->link)
        abort(); /* display_check() has created this very driver */
    device->panel = link_panel(display->link);
    caps->width = param_int(settings, "width", caps->width);
    caps->height = param_int(settings, "height", caps->height);
    caps->pages = MIN(caps->pages, param_int(settings, "pages", caps->pages));
    device->look = (struct look){.fonts = display->host.fonts,
                                 .mono = caps->mono,
                                 .smooth = device_has(device, OP_PIXELS) && !caps->mono,
                                 .still = caps->epaper,
                                 .text_size = caps->text_size};

    if (!display->scene)
        display->scene =
            scene_create(caps->width, caps->height, caps->epaper ? COLOR_WHITE : COLOR_BLACK);
    scene_resize(display->scene, caps->width, caps->height);
    display->scene->retired = on_retired;
    display->scene->context = display;

    /* Fast lines are not given more, since the host's planning then takes as long as the wire. */
    size_t patience = (size_t)MIN(link_line(display->link)->baud, 115200) / 10 * PATIENCE_SECONDS;
    display->painter = painter_create(display->scene, device, patience, display->name);
    display->backlight.active_at = display_now(display);
    input_start(display);
    display_wake(display);
}

static void disconnect_panel(struct display *display)
{
    stop_painting(display, ERROR_OFFLINE, "the display's port was closed");
    link_destroy(display->link);
    backlight_answer(display, OUTCOME_QUEUED);
    painter_destroy(display->painter);
    json_decref(display->settings);
    display->holder = 0;
}

struct display *display_create(const char *name, json_t *settings, const struct display_host *host)
{
    struct display *display = xcalloc(1, sizeof(*display));

    display->name = xstrdup(name);
    display->host = *host;
    display->backlight.lighting.percent = -1;
    connect_panel(display, settings);
    return display;
}

void display_destroy(struct display *display)
{
    disconnect_panel(display);
    scene_destroy(display->scene);
    json_decref(display->rotation.screens);
    free(display->announced_screen);
    free(display->name);
    free(display);
}

void display_configure(struct display *display, json_t *settings)
{
    disconnect_panel(display);
    connect_panel(display, settings);
}

static int64_t run_healing(struct display *display, int64_t now)
{
    struct painter_progress progress;

    if (!display->repaint_every || display->holder || link_state(display->link) != LINK_ONLINE)
        return NEVER;
    /* The pause counts from the end of a repaint, and grows where repaints are slow. */
    if (display->healing && painter_progress(display->painter, &progress) && progress.repair) {
        display->heal_at = now + MAX(display->repaint_every, HEAL_PAUSE * (now - progress.since));
        return display->heal_at;
    }
    display->healing = now >= display->heal_at;
    if (display->healing) {
        display_repaint(display);
        display->heal_at = now + display->repaint_every;
    }
    return display->heal_at;
}

static int64_t run_lease(struct display *display, int64_t now)
{
    if (!display->holder || !display->lease_timeout)
        return NEVER;
    if (now < display->lease_ends)
        return display->lease_ends;
    log_warning(display->name, "ending a lease that was neither used nor renewed");
    display_release(display);
    return NEVER;
}

int64_t display_run(struct display *display)
{
    static int64_t (*const before_link[])(struct display * display, int64_t now) = {
        run_lease, run_healing, timers_run, input_run, calibration_run, backlight_run,
    };
    int64_t now = display_now(display), deadline = NEVER, next;

    for (size_t i = 0; i < ARRAY_SIZE(before_link); i++) {
        next = before_link[i](display, now);
        deadline = MIN(deadline, next);
    }
    input_update_zones(display);

    /* The painter goes last, to answer what the link has just settled. */
    next = link_run(display->link);
    deadline = MIN(deadline, next);
    next = painter_run(display->painter, now);
    notify_painting(display, now);
    return MIN(deadline, next);
}

const char *display_name(const struct display *display)
{
    return display->name;
}

const json_t *display_config(const struct display *display)
{
    return display->settings;
}

struct scene *display_scene(const struct display *display)
{
    return display->scene;
}

const struct device *display_device(const struct display *display)
{
    return &display->device;
}

struct link *display_link(const struct display *display)
{
    return display->link;
}

struct painter_stats display_paint_stats(const struct display *display)
{
    return painter_stats(display->painter);
}

bool display_acquire(struct display *display, uint64_t client, struct error *error)
{
    if (client == 0)
        return error_set(error, ERROR_FORBIDDEN, NULL,
                         "the boot scene cannot take the lease, because nothing would end it");
    if (display->holder && display->holder != client)
        return error_set(error, ERROR_LEASED, NULL,
                         "the display is leased to another client; try again when a `display` "
                         "event says that it is free");
    display->lease_ends = display_now(display) + display->lease_timeout;
    if (display->holder)
        return true;
    display->holder = client;
    stop_painting(display, ERROR_LEASED, "a client took the display's lease");
    notify_state(display);
    display_wake(display);
    return true;
}

void display_release(struct display *display)
{
    if (!display->holder)
        return;
    display->holder = 0;
    link_restore(display->link);
    notify_state(display);
}

uint64_t display_holder(const struct display *display)
{
    return display->holder;
}

void display_forget_client(struct display *display, uint64_t client)
{
    struct scene *scene = display->scene;

    if (display->holder == client)
        display_release(display);
    if (display->calibration.request && display->calibration.request->client == client)
        calibration_abort(display, ERROR_PANEL, "the client that asked for it has gone");
    for (size_t i = scene->count; i-- > 0;) {
        if (scene->surfaces[i]->owner_peer == client && !scene->surfaces[i]->style.persist)
            display_remove_surface(display, scene->surfaces[i]);
    }
}
