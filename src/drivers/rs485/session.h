/* The unit's life on an open port: one frame in flight, the heartbeat, recovery and the probe. */
#pragma once

#include "drivers/rs485/exchange.h"
#include "drivers/rs485/job.h"

#define RS485_BITS_PER_BYTE 11

/* Whom the job in flight serves. */
enum rs485_task {
    TASK_NONE,
    TASK_OP,
    TASK_COMMAND,
    TASK_HEARTBEAT,
    TASK_CHECK, /* is the unit there? */
    TASK_BACKLIGHT,
    TASK_RESET, /* the restart that ends a lease */
    TASK_PROBE,
};

struct rs485 {
    const struct driver_host *host;

    /* Settings */
    const char *device;
    struct rect screen;
    struct rs485_layout layout;
    int baud;
    int64_t timeout;

    bool open, online, said_hint;
    bool unchecked;    /* nothing else is sent until a check has been answered */
    bool picture_lost; /* to be announced after that check */
    bool backlight_due;
    bool restoring;
    bool modes_changed; /* by a lease holder, in a way that only a restart undoes */
    bool speed_pending; /* a restart would change the speed */
    int backlight;      /* -1 while the unit controls it */
    int failures;
    int refused_slot;

    enum rs485_task task;
    struct rs485_job job;
    struct rs485_exchange exchange;
    uint64_t serial;
    const struct command *command;
    int64_t deadline; /* of the reply; with no task, of the next heartbeat or check */
    int excuses;

    const struct command *probe;
    size_t probe_rank;
};

/* The operations of struct driver that take the time. */
void rs485_start(struct panel *panel, int64_t now);
void rs485_stop(struct panel *panel);
void rs485_restore(struct panel *panel, int64_t now);
void rs485_refresh(struct panel *panel);
void rs485_input(struct panel *panel, const uint8_t *bytes, size_t size, int64_t now);
int64_t rs485_run(struct panel *panel, bool idle, int64_t now);
bool rs485_ready(struct panel *panel, int64_t now);
void rs485_draw(struct panel *panel, const struct op *op, uint64_t serial, int64_t now);
void rs485_command(struct panel *panel, const struct command *command, int64_t now);
