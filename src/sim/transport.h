/* How a host reaches the emulated panel: a pty, a socket that stands in for hidraw, or uhid. */
#pragma once

#include "sim/sim.h"

struct event_base;

struct transport_context {
    struct event_base *base;
    struct sim *sim;
    const char *link; /* the path given as --link */
    /*
     * Call this when a descriptor becomes ready. It brings the emulator up to the present, calls
     * `exchange` and sets the next timer.
     */
    void (*wake)(void *owner);
    void *owner;
};

struct transport {
    const char *name;
    bool usb; /* the program calls sim_use_usb() */
    /* Makes the device appear, at the start and at each plug. `context` outlives the result. */
    void *(*open)(const struct transport_context *context, struct error *error);
    /* Makes it vanish, with its link. */
    void (*close)(void *self);
    /*
     * Moves what it can both ways without blocking: sim_write() or sim_write_report() while
     * sim_room() allows, and sim_read(). It runs after everything that happens in the emulator, so
     * with no room, stop watching the descriptor until a later call finds some.
     */
    void (*exchange)(void *self);
};

/* Every transport, ending with NULL; see transports.c. */
extern const struct transport *const transports[];
