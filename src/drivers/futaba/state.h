/* The Futaba driver's state, and what its files ask of each other. */
#pragma once

#include <sys/queue.h>

#include "drivers/driver.h"
#include "drivers/futaba/packet.h"

enum {
    /* The host's slot numbers: backgrounds from 0, and parts from here. */
    FUTABA_FIRST_PART_SLOT = 100,
    FUTABA_MAX_ZONES = 48,
    FUTABA_MAX_MARKS = 256,
    FUTABA_UNKNOWN = -1,
};

enum futaba_phase {
    FUTABA_CLOSED,
    FUTABA_IDLE,
    FUTABA_PADDING,   /* completing whatever command was cut off */
    FUTABA_LISTENING, /* for the reply to a probe */
    FUTABA_PAUSED,    /* while the panel resets; `resume` goes on */
    FUTABA_WRITING,   /* flash, or calibrating: silent until the notice */
};

/* The panel's modes, as bits so that a command can list those that take it. */
enum futaba_mode {
    FUTABA_NORMAL = 1 << 0,
    FUTABA_UPPER = 1 << 1,
    FUTABA_FLASH = 1 << 2, /* entered by the lease holder, and so kept after a write */
};

/* What the panel was last told about text. Each may be FUTABA_UNKNOWN. */
struct futaba_pen {
    int color, backing, background, font, scale;
    struct point cursor;
};

/* An operation or a command that is done once `position` bytes have left the host. */
struct futaba_mark {
    uint64_t position, serial;
    const struct command *command;
};

struct futaba_touch {
    struct rect zones[FUTABA_MAX_ZONES]; /* what the host wants */
    size_t zone_count;
    struct rect areas[1 + FUTABA_AREAS]; /* what the panel has */
    bool due;                            /* the two may differ */
    bool custom;                         /* the lease holder has set or cleared areas */
    int64_t covered_at;                  /* since when areas cover the screen, or NEVER */
    int area;                            /* under the finger, or FUTABA_UNKNOWN */
    struct touch_report press;
    int64_t last_at;
    int64_t deaf_at; /* the end of a probe that may have swallowed a press, or NEVER */
};

struct futaba {
    const struct driver_host *host;
    struct sjis *sjis;
    int baud;
    size_t window;
    int64_t heartbeat, timeout, flash_timeout, reset_time;

    /* wire.c */
    struct packet packet;
    uint64_t sent, left; /* bytes given to the host, and those that have left it */
    int64_t moved_at, drained_at;
    struct futaba_mark marks[FUTABA_MAX_MARKS];
    size_t first_mark, mark_count;

    /* window.c */
    STAILQ_HEAD(, futaba_held) held;
    size_t held_size;

    /* probe.c */
    uint8_t inbox[4 * FUTABA_COMMENT_BYTES], comment[FUTABA_COMMENT_BYTES];
    size_t inbox_size;
    bool comment_known;
    int64_t heard_at;
    uint64_t probed; /* `sent` at the last probe */

    /* session.c */
    enum futaba_phase phase;
    enum futaba_mode mode;
    void (*resume)(struct futaba *futaba, int64_t now);
    int64_t next_probe;
    bool online, offline, noise; /* what the host was last told */
    bool searching, resync_due, refresh_due, dimming_due;
    int round, retries, dimming;
    size_t pad_left, pad_size, swept;

    /* command.c */
    const struct command *command; /* one that needs the line to itself */
    struct packet write;           /* its bytes */
    struct error failure;          /* its outcome so far; the code is 0 for success */
    size_t reported;
    bool graph_set;

    /* draw.c */
    struct futaba_pen pen;
    struct rect scroll; /* empty unless text is scrolling */

    struct futaba_touch touch;
};

/* wire.c: what has been sent, and what follows once it has left the host. */

/* Gives bytes to the host at once, whatever the window says. */
void futaba_transmit(struct futaba *futaba, const uint8_t *bytes, size_t size);
void futaba_send_code(struct futaba *futaba, enum futaba_code code);
void futaba_send_byte(struct futaba *futaba, enum futaba_code code, int value);
/* Confirms `serial`, or finishes `command`, when all that was sent so far has left. */
void futaba_mark(struct futaba *futaba, uint64_t serial, const struct command *command);
/* `size` bytes are about to overtake those that are held. */
void futaba_delay_marks(struct futaba *futaba, size_t size);
/* Updates `left`, `moved_at` and `drained_at`, settles marks, and returns when to look again. */
int64_t futaba_watch_wire(struct futaba *futaba, int64_t now);
/* Forgets the marks, failing their commands with `error`. */
void futaba_drop_marks(struct futaba *futaba, const struct error *error);
/* How long `size` bytes take. */
int64_t futaba_wire_time(const struct futaba *futaba, size_t size);

/* window.c: holding commands back where RTS cannot. */

void futaba_send(struct futaba *futaba, const struct packet *packet);
/* Transmits the held commands that now have room. */
void futaba_release(struct futaba *futaba);
/* Whether nothing more can go until a probe has been answered. */
bool futaba_window_is_full(const struct futaba *futaba);
void futaba_drop_held(struct futaba *futaba);

/* probe.c: the comment read, and telling its reply from touches. */

enum futaba_reply {
    FUTABA_PENDING,
    FUTABA_ANSWERED,
    FUTABA_GARBLED, /* the panel understood, but what came back is unclear */
    FUTABA_SILENT,
};

void futaba_probe(struct futaba *futaba);
void futaba_hear(struct futaba *futaba, const uint8_t *bytes, size_t size, int64_t now);
/* While it is pending, lowers `*wake` to the time of the next verdict. */
enum futaba_reply futaba_judge_reply(struct futaba *futaba, int64_t now, int64_t *wake);
/* Reports touches that came outside a probe, and returns when to look again. */
int64_t futaba_judge_touches(struct futaba *futaba, int64_t now);

/* session.c: finding the panel, and keeping it. */

void futaba_start(struct panel *panel, int64_t now);
void futaba_stop(struct panel *panel);
void futaba_restore(struct panel *panel, int64_t now);
void futaba_refresh(struct panel *panel);
void futaba_input(struct panel *panel, const uint8_t *bytes, size_t size, int64_t now);
int64_t futaba_run(struct panel *panel, bool idle, int64_t now);
bool futaba_ready(struct panel *panel, int64_t now);
/* Brings the panel to a known state, says `lost` or `online`, and finishes `command`. */
void futaba_search(struct futaba *futaba, int64_t now);
/* Sends a command that resets the panel, and calls `resume` once that is over. */
void futaba_reset(struct futaba *futaba, enum futaba_code code,
                  void (*resume)(struct futaba *futaba, int64_t now));
/* Sends the dimming level and the touch areas, if they are due and the panel would take them. */
void futaba_send_settings(struct futaba *futaba);

/* command.c: everything that is not part of the scene. */

bool futaba_check(const struct panel *panel, const struct command *command, struct error *error);
void futaba_command(struct panel *panel, const struct command *command, int64_t now);
/* The probe that `command` began with has been answered. */
void futaba_command_proceed(struct futaba *futaba);
void futaba_hear_notice(struct futaba *futaba, uint8_t byte, int64_t now);
int64_t futaba_watch_write(struct futaba *futaba, int64_t now);
/* Finishes `command`, if there is one, as `failure` says. */
void futaba_finish(struct futaba *futaba);

/* draw.c */

void futaba_draw(struct panel *panel, const struct op *op, uint64_t serial, int64_t now);
size_t futaba_cost(const struct panel *panel, const struct op *op);
void futaba_forget_pen(struct futaba *futaba);

/* touch.c */

void futaba_set_zones(struct panel *panel, const struct rect *zones, size_t count);
void futaba_send_areas(struct futaba *futaba);
/* The panel has no areas any more. */
void futaba_forget_areas(struct futaba *futaba);
bool futaba_is_touch(uint8_t byte);
void futaba_hear_touch(struct futaba *futaba, uint8_t byte, int64_t now);
/* Ends a press whose release will not come. */
void futaba_lift_finger(struct futaba *futaba);
/* Returns when to look again. */
int64_t futaba_watch_touch(struct futaba *futaba, int64_t now);
