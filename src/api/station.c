/* Runs a display on the event loop. */
#include <event2/event.h>
#include <stdlib.h>

#include "api/assets.h"
#include "api/internal.h"
#include "base/store.h"

static int64_t on_now(UNUSED void *context)
{
    return clock_now();
}

/*
 * The display runs after the callbacks that are already due, so that all requests of this turn of
 * the loop, and so all of a batch, are in the scene before any of it is painted.
 */
static void on_wake(void *context)
{
    struct station *station = context;

    if (!station->woken && !station->running)
        event_active(station->wakeup, EV_TIMEOUT, 0);
    station->woken = true;
}

static void run(UNUSED evutil_socket_t fd, UNUSED short what, void *context)
{
    struct station *station = context;

    station->woken = false;
    station->running = true;
    int64_t deadline = display_run(station->display), now = clock_now();
    station->running = false;

    /* Through the timer even if it is due now, so that the loop polls its sockets in between. */
    if (station->woken)
        deadline = now;
    station->woken = false;
    if (deadline == NEVER) {
        event_del(station->timer);
    } else if (deadline != station->timer_at || !evtimer_pending(station->timer, NULL)) {
        struct timeval wait = clock_timeval(deadline - now);

        event_base_update_cache_time(station->api->base);
        evtimer_add(station->timer, &wait);
    }
    station->timer_at = deadline;
}

static struct port *on_open(void *context, const struct line *line,
                            const struct port_events *events, struct fault *fault)
{
    const struct station *station = context;

    return (hid_names(line) ? hid_open : serial_open)(station->api->base, line, events, fault);
}

static bool on_has_listeners(void *context, const char *event)
{
    const struct station *station = context;

    return rpc_server_has_subscribers(station->api->server, event);
}

static void on_event(void *context, const char *name, json_t *params, uint64_t merge_key)
{
    const struct station *station = context;

    if (params)
        rpc_broadcast(station->api->server, name, params, merge_key);
}

static void on_state_changed(void *context)
{
    const struct api *api = ((const struct station *)context)->api;

    if (api->status_changed)
        api->status_changed(api->status_context);
}

static void on_unsaved(void *context)
{
    persist_soon(context);
}

static bool on_find_stored(void *context, const char *asset, const struct picture *picture,
                           struct stored *stored)
{
    const struct station *station = context;

    return assets_find_stored(station->assets, asset, picture, stored);
}

static void on_slot_changed(void *context, int slot)
{
    const struct station *station = context;

    assets_slot_changed(station->assets, slot);
}

static void on_save_due(UNUSED evutil_socket_t fd, UNUSED short what, void *context)
{
    persist_flush(context);
}

static struct event *new_timer(struct station *station, event_callback_fn callback)
{
    struct event *timer = evtimer_new(station->api->base, callback, station);

    if (!timer)
        abort(); /* out of memory, as in xcalloc() */
    return timer;
}

struct station *station_create(struct api *api, const char *name, json_t *settings)
{
    struct station *station = xcalloc(1, sizeof(*station));
    const struct display_host host = {.context = station,
                                      .fonts = api->fonts,
                                      .now = on_now,
                                      .wake = on_wake,
                                      .open = on_open,
                                      .has_listeners = on_has_listeners,
                                      .event = on_event,
                                      .state_changed = on_state_changed,
                                      .unsaved = on_unsaved,
                                      .find_stored = on_find_stored,
                                      .slot_changed = on_slot_changed};

    station->api = api;
    station->timer = new_timer(station, run);
    station->wakeup = new_timer(station, run);
    station->save_timer = new_timer(station, on_save_due);
    station->display = display_create(name, settings, &host);
    station->assets = assets_load(station);
    calibration_load(station);
    persist_restore(station);
    return station;
}

void station_configure(struct station *station, json_t *settings)
{
    if (json_equal(settings, display_config(station->display)))
        return;
    display_configure(station->display, settings);
    assets_reconfigured(station->assets);
    calibration_load(station);
}

void station_destroy(struct station *station)
{
    persist_close(station);
    display_destroy(station->display);
    assets_destroy(station->assets);
    event_free(station->timer);
    event_free(station->wakeup);
    event_free(station->save_timer);
    free(station);
}

char *station_path(const struct station *station, const char *directory, const char *suffix)
{
    return store_path(directory, display_name(station->display), suffix);
}
