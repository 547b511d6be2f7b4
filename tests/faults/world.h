/*
 * The daemon's own display code and an emulated panel, joined by a port with no descriptor and run
 * on a virtual clock.
 */
#pragma once

#include "display/display.h"

struct sim;

struct world {
    int64_t now;
    struct display *display;
    json_t *settings;

    /* The panel. */
    const char *model;
    json_t *sim_settings;
    struct sim *sim;
    bool usb;

    /* Runs after every step, while it is set. */
    void (*observe)(void *context);
    void *context;
    /* Touches that are down, which must never be more than one or fewer than none. */
    int fingers;
    bool unbalanced;

    struct port port;
    struct port_events events;
    uint8_t continued;
    struct world_output *output; /* what the port has taken and the line has not */
    bool open, hung_up, woken;
    int64_t due;
};

/* Takes over both sets of settings, which need not have their defaults. */
void world_init(struct world *world, struct fonts *fonts, const char *model, json_t *settings,
                json_t *sim_settings, bool usb);
void world_clear(struct world *world);

void world_run(struct world *world, int64_t duration);
/* Runs until `*flag` is set. False if `limit` passes first. */
bool world_run_until(struct world *world, const bool *flag, int64_t limit);
/* Time passes for the panel while the daemon gets no processor. */
void world_stall(struct world *world, int64_t duration);

void world_unplug(struct world *world, bool power_cycle);
/* Keeps the scene and nothing else, as a restart of the daemon does. */
void world_restart(struct world *world);
/* The same, with a new panel. */
void world_replace_panel(struct world *world);
