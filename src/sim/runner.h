/* Runs an emulated panel in real time, on an event loop, behind a transport. */
#pragma once

#include "sim/transport.h"

struct runner;

/* Makes the device appear at `link`. It borrows `sim`. */
struct runner *runner_create(struct event_base *base, struct sim *sim,
                             const struct transport *transport, const char *link,
                             struct error *error);
void runner_destroy(struct runner *runner);

/* Brings the emulator up to the present and returns it. Call it again after changing anything. */
struct sim *runner_sync(struct runner *runner);
/* Seconds that the process has been kept waiting while the emulator had work to do. */
double runner_stalled(const struct runner *runner);

void runner_unplug(struct runner *runner, bool power_cycle);
bool runner_plug(struct runner *runner, struct error *error);
