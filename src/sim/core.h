/* The inside of struct sim, shared by the core's own files. Times here are in nanoseconds. */
#pragma once

#include <iconv.h>

#include "sim/fifo.h"
#include "sim/sim.h"

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS (MSEC * NS_PER_US)
#define NS_PER_SEC (SEC * NS_PER_US)

enum cts_mode {
    CTS_HOST, /* obeyed if the host set CRTSCTS */
    CTS_OBEY,
    CTS_IGNORE,
};

/* The common settings, as the core uses them. */
struct options {
    size_t buffer;
    enum cts_mode cts;
    int overshoot;
    int64_t reply_delay, draw_delay;
    double draw_scale;
    bool echo;
    bool hash_glyphs;
};

struct wire {
    int host_baud, panel_baud; /* 0: the model's default; 0: the same as the host's */
    bool crtscts, usb;
    struct fifo queue;  /* written by the host, and not yet on the line */
    struct fifo buffer; /* in the panel, and not yet read by the model */
    struct fifo output; /* for the host, with the time at which each leaves the line */
    uint8_t in_flight;
    int64_t departure, arrival; /* of `in_flight`; NEVER if the line is free */
    bool rts_low, overrunning, colliding;
    int overshoot_left;
    int64_t reply_start, reply_end; /* the panel's present or next turn on the line */
    uint64_t written, started;      /* counts of bytes that entered and left `queue` */
    uint64_t cut;                   /* `written` when the host last broke off, or UINT64_MAX */
    uint64_t accepted, consumed;    /* counts of bytes that entered and left `buffer` */
};

/* When a fault strikes: `count` times once `after` chances have passed, and also at `rate`. */
struct trigger {
    unsigned after, count;
    double rate;
};

#define COMMAND_NAME_SIZE 24

struct faults {
    struct trigger lose[2], damage[2], repeat[2]; /* indexed by "to the host" */
    struct trigger lose_command;
    char lose_name[COMMAND_NAME_SIZE], refuse_name[COMMAND_NAME_SIZE];
    int64_t late_until, cts_low_until, mute_until, refuse_until;
    bool disturbed;        /* violations are not the host's doing */
    uint64_t disturbed_at; /* the first byte, as wire.accepted counts, that no fault has touched */
};

struct journal {
    struct entry *entries; /* entry n is at n % limit */
    size_t limit, capacity;
    uint64_t next;
    uint64_t last_command; /* its entry's number */
    uint8_t *pending;      /* the first bytes of the command that is arriving */
    size_t pending_size, pending_capacity;
    uint64_t pending_start, command_start; /* as wire.consumed counts */
    json_t *violations[2];                 /* indexed by "induced" */
    void (*report)(void *context, const char *kind, const char *message);
    void *report_context;
};

struct sim {
    const struct sim_model *model;
    void *self;
    json_t *settings;
    struct options options;
    int64_t now, busy_until, animated_since, timers[SIM_TIMERS];
    bool delay_due; /* "draw_delay" has yet to be added for this command */
    bool plugged, powered, restart_due, animated;
    uint64_t random, revision;
    struct wire wire;
    struct faults faults;
    struct journal journal;
    struct sim_stats stats;
    struct frame glass;
    struct fonts *fonts;
    iconv_t sjis;
    bool sjis_tried, sjis_open;
};

/* sim.c */
/* Call this after each of the model's callbacks. */
void core_settle(struct sim *sim);

/* wire.c */
int wire_baud(const struct sim *sim);
/* When the wire next needs wire_step(), or NEVER. */
int64_t wire_next(const struct sim *sim);
void wire_step(struct sim *sim);
/* When the host could next notice something on the wire, or NEVER. */
int64_t wire_deadline(const struct sim *sim);
/* Starts the next byte if the line is free and flow control allows. */
void wire_start(struct sim *sim);
/* A byte reaches the panel's receiver now. */
void wire_accept(struct sim *sim, uint8_t byte);
/* A byte will have reached the host's receiver at `time`. */
void wire_deliver(struct sim *sim, uint8_t byte, int64_t time);
/* The panel loses what it has received and what it has yet to send. */
void wire_reset_panel(struct sim *sim);
/* Whatever is between the two ends is lost. */
void wire_cut(struct sim *sim);

/* fault.c */
/* Passes one byte through the faults, and returns how many copies of it arrive. */
int fault_byte(struct sim *sim, bool to_host, uint8_t *byte);
enum sim_verdict fault_command(struct sim *sim, const char *name);
/* Excuses violations until a command that starts `ahead` or more bytes from now is in step. */
void fault_disturb(struct sim *sim, unsigned ahead);

/* journal.c */
void journal_init(struct journal *journal, size_t limit);
void journal_free(struct journal *journal);
/* Remembers a byte that the model is about to read. */
void journal_byte(struct sim *sim, uint8_t byte);
void journal_reply(struct sim *sim, const void *bytes, size_t size);
/* Something that was done to the panel: a fault, a touch, a reboot. */
void journal_event(struct sim *sim, const char *name, const char *format, ...) PRINTF_LIKE(3, 4);
/* The last command will have finished at sim->busy_until. */
void journal_busy(struct sim *sim);

/* glyph.c */
void glyph_free(struct sim *sim);
