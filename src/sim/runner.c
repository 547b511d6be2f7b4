#include "sim/runner.h"

#include <event2/event.h>
#include <stdlib.h>

/* A wake-up later than this means that the process was descheduled. */
#define STALL (2 * MSEC)

struct runner {
    struct transport_context context;
    const struct transport *transport;
    void *device; /* NULL while unplugged */
    struct event *timer;
    int64_t deadline, stalled;
};

static void exchange(struct runner *runner)
{
    if (runner->device)
        runner->transport->exchange(runner->device);
}

struct sim *runner_sync(struct runner *runner)
{
    struct sim *sim = runner->context.sim;
    int64_t now = clock_now();

    if (runner->deadline < now - STALL) {
        runner->stalled += now - runner->deadline;
        /*
         * A pty does not say when its bytes were written. In the middle of a stream they count as
         * having been there on time, so that our own lateness opens no gap on the wire. Panels that
         * take turns with the host would read such a guess as the host speaking too soon.
         */
        if (sim_queued(sim) && sim_get_model(sim)->rts) {
            sim_advance(sim, runner->deadline);
            exchange(runner);
        }
    }
    sim_advance(sim, now);
    exchange(runner);
    runner->deadline = sim_deadline(sim);
    if (runner->deadline == NEVER) {
        evtimer_del(runner->timer);
    } else {
        struct timeval delay = clock_timeval(runner->deadline - clock_now());

        evtimer_add(runner->timer, &delay);
    }
    return sim;
}

static void wake(void *owner)
{
    runner_sync(owner);
}

static void on_timer(evutil_socket_t fd UNUSED, short what UNUSED, void *owner)
{
    runner_sync(owner);
}

struct runner *runner_create(struct event_base *base, struct sim *sim,
                             const struct transport *transport, const char *link,
                             struct error *error)
{
    if (transport->usb && !sim_get_model(sim)->report) {
        error_set(error, ERROR_UNSUPPORTED, "transport", "%s has no USB port; use --transport pty",
                  sim_get_model(sim)->name);
        return NULL;
    }
    struct runner *runner = xcalloc(1, sizeof(*runner));

    runner->context = (struct transport_context){base, sim, link, wake, runner};
    runner->transport = transport;
    runner->deadline = NEVER;
    runner->timer = evtimer_new(base, on_timer, runner);
    if (transport->usb)
        sim_use_usb(sim);
    if (!runner->timer)
        error_set(error, ERROR_INTERNAL, NULL, "out of memory");
    if (!runner->timer || !runner_plug(runner, error)) {
        runner_destroy(runner);
        return NULL;
    }
    return runner;
}

static void close_device(struct runner *runner)
{
    if (runner->device)
        runner->transport->close(runner->device);
    runner->device = NULL;
}

void runner_destroy(struct runner *runner)
{
    if (!runner)
        return;
    close_device(runner);
    if (runner->timer)
        event_free(runner->timer);
    free(runner);
}

double runner_stalled(const struct runner *runner)
{
    return (double)runner->stalled / SEC;
}

void runner_unplug(struct runner *runner, bool power_cycle)
{
    close_device(runner);
    sim_unplug(runner->context.sim, power_cycle);
}

bool runner_plug(struct runner *runner, struct error *error)
{
    if (!runner->device)
        runner->device = runner->transport->open(&runner->context, error);
    if (!runner->device)
        return false;
    sim_plug(runner->context.sim);
    runner_sync(runner);
    return true;
}
