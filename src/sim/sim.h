/*
 * An emulated panel with its serial line, seen from the host's side. It does no I/O and has no
 * clock: the owner hands it bytes and the time, which never goes backwards.
 */
#pragma once

#include "sim/model.h"

/* NULL, with a message that lists the models, if there is no such model. */
const struct sim_model *sim_model_find(const char *name, struct error *error);
/* Fills `lists` with the declarations of the model's settings, as param_check() takes them. */
void sim_model_settings(const struct sim_model *model, const struct param *lists[3]);

/* Powered on and plugged in. It borrows `settings`, which may be NULL. */
struct sim *sim_create(const struct sim_model *model, const json_t *settings, int64_t now,
                       struct error *error);
void sim_destroy(struct sim *sim);
const struct sim_model *sim_get_model(const struct sim *sim);
/* Changes the settings named in `changes`, or none of them. */
bool sim_configure(struct sim *sim, const json_t *changes, struct error *error);
const json_t *sim_settings(const struct sim *sim);

/* Runs everything that happens up to `now`. The calls below act at the time last given here. */
void sim_advance(struct sim *sim, int64_t now);
/*
 * When to call sim_advance() next, or NEVER. Bytes are timed exactly whenever that is done, but in
 * a stream this asks only once a millisecond.
 */
int64_t sim_deadline(const struct sim *sim);

/* The host's end of the serial line. A `baud` of 0 means the model's default. */
void sim_set_line(struct sim *sim, int baud, bool crtscts);
/* Attaches the host by USB instead, for a model that has `report`. */
void sim_use_usb(struct sim *sim);

/* How many bytes the host's transmit queue can still take. */
size_t sim_room(const struct sim *sim);
/* Puts bytes in that queue, and returns how many fitted. */
size_t sim_write(struct sim *sim, const void *bytes, size_t size);
/* One USB output report, without its report number. It needs SIM_REPORT_SIZE bytes of room. */
void sim_write_report(struct sim *sim, const uint8_t *report, size_t size);
/* Bytes in that queue, as TIOCOUTQ counts them. */
size_t sim_queued(const struct sim *sim);
/* Drops them, as tcflush() does. */
void sim_flush(struct sim *sim);
/* The host closed the port. If that cuts a command short, what follows from it is excused. */
void sim_hang_up(struct sim *sim);
/* The level of the host's CTS input. */
bool sim_cts(const struct sim *sim);
/* Takes bytes that have reached the host. For USB, the transport packs them into reports. */
size_t sim_read(struct sim *sim, void *bytes, size_t size);

/* Fails if the model has no touch, or `at` is off the screen. */
bool sim_touch(struct sim *sim, bool down, struct point at, struct error *error);
/* A dip in the panel's power. The line stays up. */
void sim_reboot(struct sim *sim);
/* Whatever is on the wire is lost. With `power_cycle` the panel is off until it is plugged in. */
void sim_unplug(struct sim *sim, bool power_cycle);
void sim_plug(struct sim *sim);
bool sim_is_plugged(const struct sim *sim);

enum sim_fault_kind {
    SIM_FAULT_CLEAR, /* ends every fault */
    SIM_FAULT_LOSE,  /* these three strike bytes */
    SIM_FAULT_DAMAGE,
    SIM_FAULT_REPEAT,
    SIM_FAULT_LOSE_COMMAND,
    SIM_FAULT_LATE,    /* nothing reaches the host for `duration`, and then all of it does */
    SIM_FAULT_GARBAGE, /* `count` random bytes, now */
    SIM_FAULT_CTS_LOW, /* these three last for `duration`, or with 0 until they are cleared */
    SIM_FAULT_MUTE,
    SIM_FAULT_REFUSE,
};

struct sim_fault {
    enum sim_fault_kind kind;
    bool to_host;   /* the direction, for faults in bytes */
    unsigned after; /* bytes or commands that pass first */
    unsigned count; /* bytes or commands that are struck then */
    double rate;    /* and the chance for each one, until the fault is cleared */
    int64_t duration;
    const char *command; /* the name to refuse, or to lose (NULL for any); it is copied */
};

/* Replaces an earlier fault of the same kind and direction. */
void sim_inject(struct sim *sim, const struct sim_fault *fault);

struct sim_stats {
    uint64_t bytes_in, bytes_out, commands, errors;
    uint64_t violations;      /* caused by the host */
    uint64_t induced;         /* violations that followed from an injected fault */
    uint64_t faults;          /* times that an injected fault struck */
    uint64_t visible_changes; /* calls of sim_changed() */
    uint64_t reboots;
    uint64_t rts_stops;    /* times that the panel lowered RTS */
    size_t buffer_peak;    /* most bytes ever in the panel's buffer */
    size_t queue_peak;     /* most bytes ever in the host's transmit queue */
    int64_t wire_busy_ns;  /* time spent carrying bytes to the panel */
    int64_t first_byte_ns; /* when the first of them started */
    int64_t last_byte_ns;  /* when the last of them ended */
};

const struct sim_stats *sim_stats(const struct sim *sim);
/* Zeroes the counts, except those of violations. */
void sim_reset_stats(struct sim *sim);
/* Nothing is on the wire, in the buffer or being drawn. */
bool sim_is_idle(const struct sim *sim);
/* What a viewer sees now, with its `pixels` filled in. Valid until the next call. */
const struct frame *sim_glass(struct sim *sim);
/* Grows whenever the picture may have changed. */
uint64_t sim_revision(const struct sim *sim);

/* These give what the control methods of the same names reply. The caller owns the result. */
json_t *sim_state(struct sim *sim);
json_t *sim_stats_json(const struct sim *sim);
/* An array of the first thousand or so, each with "kind", "message" and "time". */
json_t *sim_violations(const struct sim *sim, bool induced);
void sim_clear_violations(struct sim *sim);
/* `report` hears of each violation that the host causes, as it happens. */
void sim_on_violation(struct sim *sim,
                      void (*report)(void *context, const char *kind, const char *message),
                      void *context);
/* {"entries", "next", "end"}: at most `limit`, from number `since` or the oldest that is kept. */
json_t *sim_log(const struct sim *sim, uint64_t since, size_t limit);
/* The number that the next entry will get. */
uint64_t sim_log_end(const struct sim *sim);
