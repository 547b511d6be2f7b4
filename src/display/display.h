/*
 * One display: its scene, the painter and the link that bring a panel to it, and the way back from
 * a touch to an event. It has no clock, descriptor or event loop of its own, so the fault
 * simulation runs this very code on a virtual clock.
 */
#pragma once

#include "display/affine.h"
#include "link/link.h"
#include "paint/painter.h"

struct display;

struct display_host {
    void *context;
    struct fonts *fonts;
    int64_t (*now)(void *context);
    /* Asks for display_run() soon. */
    void (*wake)(void *context);
    struct port *(*open)(void *context, const struct line *line, const struct port_events *events,
                         struct fault *fault);

    bool (*has_listeners)(void *context, const char *event);
    /* Takes over `params`. `merge_key` is as for rpc_broadcast(). */
    void (*event)(void *context, const char *name, json_t *params, uint64_t merge_key);

    /* The rest may be NULL. */
    void (*state_changed)(void *context);
    /* Something has changed that should survive a restart. */
    void (*unsaved)(void *context);
    /* As in struct device and struct driver_host. */
    bool (*find_stored)(void *context, const char *asset, const struct picture *picture,
                        struct stored *stored);
    void (*slot_changed)(void *context, int slot);
};

/* The keys of a [display] section that do not belong to a driver. */
const struct param *display_settings(void);
/* Checks settings that passed param_check() against each other. */
bool display_check(const json_t *settings, struct error *error);

/* `settings` have passed display_check(). It keeps a reference to them. */
struct display *display_create(const char *name, json_t *settings, const struct display_host *host);
/* Answers everyone who waits. */
void display_destroy(struct display *display);
/* Connects anew with other settings, and keeps the scene. */
void display_configure(struct display *display, json_t *settings);

/* Does what is due, and returns when to call again. */
int64_t display_run(struct display *display);

const char *display_name(const struct display *display);
const json_t *display_config(const struct display *display);
struct scene *display_scene(const struct display *display);
const struct device *display_device(const struct display *display);
struct link *display_link(const struct display *display);
struct painter_stats display_paint_stats(const struct display *display);

/* Drawing. A `waiter` may be NULL, and may be answered before the function returns. */

/* Has a change that was made to the scene painted, on `client`'s share of the wire. */
void display_commit(struct display *display, const struct change *change, uint64_t client,
                    struct waiter *waiter);
/* Notes that a client has changed a surface, which renews its `ttl`. */
void display_renew(struct display *display, struct surface *surface);
/* Prepares an element and puts it in the scene. On failure `waiter` is not used. */
bool display_draw(struct display *display, struct surface *surface, const char *key,
                  struct element *element, uint64_t client, struct waiter *waiter,
                  struct error *error);
/* Adds values to a chart, dropping its oldest. */
bool display_append(struct display *display, struct item *chart, const double *values, size_t count,
                    uint64_t client, struct waiter *waiter, struct error *error);
/* Gives an image another picture, if the limits allow. */
void display_set_picture(struct display *display, struct item *image, struct picture *picture);
void display_sync(struct display *display, struct waiter *waiter);
/* Forgets what the panel shows and paints everything again. */
void display_repaint(struct display *display);
/* What the flash holds has changed. With `overwritten`, so has a picture that may be on view. */
void display_review(struct display *display, bool overwritten);
/* Ends a client's lease and calibration, and removes its surfaces that do not persist. */
void display_forget_client(struct display *display, uint64_t client);

/* Screens. */

struct rotation {
    int64_t interval; /* 0 while they stand still */
    json_t *screens;  /* an array of names, or NULL for all */
};

void display_show_screen(struct display *display, const char *screen, uint64_t client,
                         struct waiter *waiter);
/* Keeps a reference to the names. */
void display_rotate(struct display *display, struct rotation rotation);
struct rotation display_rotation(const struct display *display);

/* The lease. */

/* Taking it again renews it. */
bool display_acquire(struct display *display, uint64_t client, struct error *error);
void display_release(struct display *display);
/* The client that holds it, or 0. */
uint64_t display_holder(const struct display *display);

/* The backlight. */

struct lighting {
    int percent; /* -1 until someone sets it */
    bool asleep;
};

void display_light(struct display *display, struct lighting lighting, struct waiter *waiter);
struct lighting display_lighting(const struct display *display);

/* Calibration, for TOUCH_RAW. */

/* NULL goes back to the linear mapping. */
void display_set_calibration(struct display *display, const struct affine *affine);
bool display_is_calibrated(const struct display *display);

/* A member of the caller's structure. `done` runs once: with the fit in use, or with `error`. */
struct calibration_request {
    uint64_t client;
    void (*done)(struct calibration_request *request, const struct affine *affine, double residual,
                 const struct error *error);
};

/* Shows targets and fits the touches on them. If it gives false, `done` will not run. */
bool display_calibrate(struct display *display, struct calibration_request *request,
                       struct error *error);
