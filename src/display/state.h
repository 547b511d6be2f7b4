/* The inside of a display, shared by the files of this folder. */
#pragma once

#include "display/display.h"
#include "display/finger.h"

#define MAX_ZONES 64
#define CALIBRATION_TARGETS 5
#define CALIBRATION_READINGS 64

struct input {
    struct finger finger;
    struct affine affine;
    bool calibrated;
    int zone;       /* of the touch under way, as in struct touch_report */
    bool swallowed; /* the touch under way woke the display, and counts for nothing else */
    bool cancelled; /* it is being ended by a fault, not by the finger */

    /* The button under the finger. Its names outlive it, so that a press always gets a release. */
    struct {
        uint64_t id; /* 0 if there is none */
        char *surface, *key, *text;
        int64_t long_at; /* NEVER once it has been long, or the finger has left it */
        bool was_long;
    } button;
    struct job beep;
    bool beeping;

    bool zones_stale;
    struct rect zones[MAX_ZONES];
    size_t zone_count;
};

struct backlight {
    struct lighting lighting;
    bool dimmed;
    bool touched;      /* the daemon has set it at some time */
    int64_t active_at; /* the last touch */
    int applied;       /* -1 if not known */
    struct job job;
    bool busy;
    int failures;
    int64_t retry_at;
    struct waiter *waiters;
};

struct calibration {
    struct calibration_request *request; /* NULL unless one is under way */
    uint64_t surface;
    int target;
    struct sample samples[CALIBRATION_TARGETS];
    int raw_x[CALIBRATION_READINGS], raw_y[CALIBRATION_READINGS];
    size_t count;
    int64_t heard_at;
};

struct display {
    char *name;
    struct display_host host;
    json_t *settings;
    struct scene *scene;
    struct device device;
    struct link *link;
    struct painter *painter;

    /* From the settings; 0 for never. */
    int64_t repaint_every, idle_timeout, lease_timeout;
    int idle_percent;

    uint64_t holder;
    int64_t lease_ends;
    bool healing; /* a whole repaint may be under way */
    int64_t heal_at, marquee_at;
    struct rotation rotation;
    int64_t rotate_at;
    char *announced_screen;
    struct {
        bool open; /* progress was reported, and its end was not */
        struct painter_progress last;
        int64_t at;
    } progress;

    struct input input;
    struct backlight backlight;
    struct calibration calibration;
};

static inline int64_t display_now(const struct display *display)
{
    return display->host.now(display->host.context);
}

static inline void display_wake(const struct display *display)
{
    display->host.wake(display->host.context);
}

static inline void display_unsaved(const struct display *display)
{
    if (display->host.unsaved)
        display->host.unsaved(display->host.context);
}

/* Whether the scene is on the panel or about to be, so that it is worth waiting for. */
static inline bool display_is_live(const struct display *display)
{
    return !display->holder && link_state(display->link) != LINK_OFFLINE;
}

/* notify.c. Adds the display's name to `params`, and takes them over. */
void notify(const struct display *display, const char *event, json_t *params, uint64_t merge_key);
void notify_state(const struct display *display);
void notify_screen(struct display *display);
void notify_progress(const struct display *display, const char *task, int64_t done, int64_t total);
void notify_painting(struct display *display, int64_t now);
void notify_trace(void *context, bool sent, const uint8_t *bytes, size_t size, const char *text);

/* drawing.c */
void display_remove_surface(struct display *display, struct surface *surface);

/* Each `run` does what is due, and returns when to call it again. */

/* timers.c: ttl, marquees and the rotation of screens. */
int64_t timers_run(struct display *display, int64_t now);

/* input.c */
void input_start(struct display *display);
void input_report(void *context, struct touch_report report);
/* Ends the touch under way without a click. */
void input_cancel(struct display *display);
void input_update_zones(struct display *display);
int64_t input_run(struct display *display, int64_t now);

/* backlight.c */
/* Notes a touch. Returns whether that woke the display. */
bool backlight_touch(struct display *display, int64_t now);
/* The panel may have lost the setting. */
void backlight_forget(struct display *display);
void backlight_answer(struct display *display, enum outcome outcome);
int64_t backlight_run(struct display *display, int64_t now);

/* calibration.c */
void calibration_report(struct display *display, struct touch_report report, int64_t now);
/* Ends the calibration, if one is under way, with this error. */
void calibration_abort(struct display *display, int code, const char *why);
int64_t calibration_run(struct display *display, int64_t now);
