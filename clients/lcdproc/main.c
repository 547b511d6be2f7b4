/* paneld-lcdproc: shows the screens of LCDproc clients on a display of paneld. */
#include <event2/event.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/log.h"
#include "lcdproc/listener.h"
#include "lcdproc/view.h"

#define EXIT_USAGE 2

/* A client changes its screen line by line, so drawing waits this long for the rest. */
#define SETTLE (30 * MSEC)

struct bridge {
    struct event_base *base;
    struct event *timer, *signals[2];
    int64_t run_at; /* when the timer is due, or NEVER */
    struct server server;
    struct listener *listener;
    struct view *view;
};

static void run_by(struct bridge *bridge, int64_t when)
{
    if (when >= bridge->run_at)
        return;
    struct timeval delay = clock_timeval(when - clock_now());

    bridge->run_at = when;
    evtimer_add(bridge->timer, &delay);
}

static void wake(void *bridge)
{
    run_by(bridge, clock_now() + SETTLE);
}

static void on_timer(UNUSED evutil_socket_t fd, UNUSED short what, void *self)
{
    struct bridge *bridge = self;
    int64_t now = clock_now();

    bridge->run_at = NEVER;
    run_by(bridge, rotation_run(&bridge->server, now));
    run_by(bridge, view_run(bridge->view, now));
    listener_run(bridge->listener);
}

static void on_signal(UNUSED evutil_socket_t number, UNUSED short what, void *base)
{
    event_base_loopbreak(base);
}

static bool start_loop(struct bridge *bridge)
{
    static const int numbers[ARRAY_SIZE(bridge->signals)] = {SIGTERM, SIGINT};
    struct event_config *config = event_config_new();

    /* With the coarse clock a timer comes early, finds nothing due and has to be set again. */
    if (config) {
        event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER);
        bridge->base = event_base_new_with_config(config);
        event_config_free(config);
    }
    if (!bridge->base)
        return false;
    for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
        bridge->signals[i] = evsignal_new(bridge->base, numbers[i], on_signal, bridge->base);
        if (!bridge->signals[i] || evsignal_add(bridge->signals[i], NULL) < 0)
            return false;
    }
    bridge->timer = evtimer_new(bridge->base, on_timer, bridge);
    return bridge->timer;
}

static void end_loop(struct bridge *bridge)
{
    for (size_t i = 0; i < ARRAY_SIZE(bridge->signals); i++) {
        if (bridge->signals[i])
            event_free(bridge->signals[i]);
    }
    if (bridge->timer)
        event_free(bridge->timer);
    if (bridge->base)
        event_base_free(bridge->base);
}

static bool serve(const struct options *options, struct error *error)
{
    struct bridge bridge = {.run_at = NEVER};
    bool good = false;

    server_init(&bridge.server);
    if (start_loop(&bridge))
        bridge.listener =
            listener_create(bridge.base, options->port, &bridge.server, wake, &bridge, error);
    else
        error_set(error, ERROR_INTERNAL, NULL, "cannot start the event loop");
    if (bridge.listener)
        bridge.view = view_create(bridge.base, options, &bridge.server, wake, &bridge, error);
    if (bridge.view) {
        log_info(NULL, "listening on 127.0.0.1:%d", listener_port(bridge.listener));
        wake(&bridge);
        good = event_base_dispatch(bridge.base) == 0 ||
               error_set(error, ERROR_INTERNAL, NULL, "the event loop failed");
    }
    listener_destroy(bridge.listener);
    view_destroy(bridge.view);
    end_loop(&bridge);
    return good;
}

int main(UNUSED int argc, char **argv)
{
    struct options options;
    struct error error = {0};
    int status = EXIT_SUCCESS;

    signal(SIGPIPE, SIG_IGN);
    if (!options_parse(&options, argv, &error)) {
        log_error(NULL, "%s (see paneld-lcdproc --help)", error.message);
        status = EXIT_USAGE;
    } else if (options.help) {
        options_print_help();
    } else if (options.version) {
        puts("paneld-lcdproc " PACKAGE_VERSION);
    } else if (!serve(&options, &error)) {
        log_error(NULL, "%s", error.message);
        status = EXIT_FAILURE;
    }
    options_clear(&options);
    return status;
}
