/* What the files of this folder share. */
#pragma once

#include "api/api.h"
#include "display/display.h"
#include "render/image.h"

struct event;
struct worker;
struct assets;
struct snapshot;

/* A display, with all that ties it to the event loop and to files. */
struct station {
    struct api *api;
    struct display *display;
    TAILQ_ENTRY(station) in_api;

    struct event *timer, *wakeup;
    int64_t timer_at;
    bool running; /* inside display_run() */
    bool woken;

    struct assets *assets;
    struct event *save_timer;
    bool unsaved;
    struct snapshot *saving; /* the one that the writer has, or NULL */
    struct snapshot *saved;  /* the one that it has finished, or NULL */
    uint64_t boot_scene;     /* a hash of the scene file that has been shown since boot, or 0 */
};

struct api {
    struct event_base *base;
    struct rpc_server *server;
    char *runtime_dir, *state_dir;
    struct fonts *fonts;
    /* Apart, so that no picture, however slow to decode, holds up the saving of a scene. */
    struct worker *decoder, *writer;
    TAILQ_HEAD(, station) stations;
    struct allowance *prepared;
    int screenshots; /* being encoded */
    struct rpc_method *natives;
    void (*status_changed)(void *context);
    void *status_context;
};

/* The longest name of a surface, key, screen or asset, in bytes. */
#define NAME_BYTES 128
#define COORDINATE_MAX 32767
#define MAX_SCREENSHOTS 16
#define NO_DISPLAY_ADVICE                                                                          \
    "no display is configured; add a [display NAME] section with a driver and a device to the "    \
    "configuration file, and reload"

/* Lists of parameters that many methods share, and the result of those that reply with a status. */
extern const struct param display_params[], waiting_params[], status_result[];

/* The method tables. */
extern const struct rpc_method draw_methods[], surface_methods[], screen_methods[],
    display_methods[], asset_methods[], touch_methods[];
/* native.c. The caller frees the list, but not what its entries point to. */
struct rpc_method *native_methods(void);

/* station.c */
struct station *station_create(struct api *api, const char *name, json_t *settings);
void station_configure(struct station *station, json_t *settings);
void station_destroy(struct station *station);
/* DIRECTORY/DISPLAY.SUFFIX. The caller frees it. */
char *station_path(const struct station *station, const char *directory, const char *suffix);

/* call.c */
struct station *api_find_station(const struct api *api, const char *name);
/* Each of these two fails the call if it gives NULL. */
struct station *call_station(struct rpc_call *call);
/* The surface that the parameter `param` names, if the caller may change it. */
struct surface *call_surface(struct rpc_call *call, struct station *station, const char *param);
void call_fail(struct rpc_call *call, int code, const char *param, const char *format, ...)
    PRINTF_LIKE(4, 5);
void call_reply_status(struct rpc_call *call, const char *status);
/*
 * For a call that changes what a display shows. call_waiter() gives NULL if the call does not wait.
 * Once the display has that waiter, call_handed_over() replies to such a call; the call must not be
 * used after it. If the change fails instead, call_abandon() frees the waiter and fails the call.
 */
struct waiter *call_waiter(struct rpc_call *call);
void call_handed_over(struct rpc_call *call, bool waits);
void call_abandon(struct rpc_call *call, struct waiter *waiter, const struct error *error);
/* All of that for a change that the scene has had. */
void call_commit(struct rpc_call *call, struct station *station, const struct change *change);
/* Queues a command, and ends the call when it is done. */
void call_command(struct rpc_call *call, struct station *station, struct command command);

/* elements.c: between a draw method's parameters and an element. */
const struct rpc_method *element_method(enum element_kind kind);
/* From checked parameters. Free it with element_clear(). */
void element_from_params(struct element *element, enum element_kind kind, const json_t *params);
/* All but its picture. */
json_t *element_to_params(const struct element *element);
extern const char *const align_names[];
json_t *color_to_json(uint16_t color);
/* The numbers of a checked array. The caller frees them. */
double *values_from_json(const json_t *array, size_t *count);

/* surface.c: between surface.create's parameters and a style, which borrows the screen's name. */
extern const struct param surface_params[];
void style_from_params(struct surface_style *style, const json_t *params);
json_t *style_to_params(const char *name, const struct surface_style *style);

/* screen.c: the rotation borrows the names. */
extern const struct param rotate_params[];
struct rotation rotation_from_params(const json_t *params);

/* image.c */
extern const char *const fit_names[];
struct image_request image_request_from(const json_t *params, const struct caps *caps);
/* Decodes the parameter "data". For the worker. */
struct picture *image_decode(const json_t *params, const struct image_request *request,
                             struct point *offset, struct error *error);
/*
 * A batch holds all its decoded pictures at once, before the scene's limits can refuse any, so they
 * have a bound of their own. It lives until its creator and every taker have returned their share.
 */
#define MAX_PREPARED_BYTES (32 << 20)
struct allowance *allowance_create(void);
bool allowance_take(struct allowance *allowance, size_t bytes, struct error *error);
void allowance_return(struct allowance *allowance, size_t bytes);
void image_call_prepare(struct rpc_call *call);
/* Gives a prepared call's picture to its element. */
void image_call_take(struct rpc_call *call, struct element *element);

/* touch.c */
void calibration_load(struct station *station);

/* persist.c and restore.c */
#define SCENE_FORMAT "paneld-scene"
#define SCENE_VERSION 1
#define SCENE_FILE "scene.json"
#define SCENE_FOLDER "scene.d"
void persist_restore(struct station *station);
void persist_soon(struct station *station);
/* Hands what is unsaved to the writer, unless that is still busy with the last. */
void persist_flush(struct station *station);
/* Hands it over in any case, for the last time. */
void persist_close(struct station *station);

/* boot.c: shows the configured scene file, unless it has been shown since boot. */
void boot_scene_show(struct station *station);
