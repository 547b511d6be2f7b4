/*
 * What a panel driver is: a protocol state machine with no descriptor and no clock.
 *
 * The link hands it the time, the bytes that arrived and the next thing to send. The driver
 * answers through `struct driver_host`. Host functions never call back into the driver.
 */
#pragma once

#include "base/clock.h"
#include "base/param.h"
#include "drivers/op.h"

struct panel; /* a driver's state; each driver casts it to its own type */

/* How the port must be set up. */
struct line {
    const char *device;
    int baud;
    bool even_parity;
    bool rtscts;
    bool rs485;    /* ask the kernel to drive the transmitter */
    bool unbroken; /* a pause ends a command, so each goes to the kernel whole */
    struct {
        uint16_t vendor, product; /* 0 if the panel has no USB HID form */
        uint8_t output_usage, input_usage;
        uint8_t continued; /* the size byte of a report whose command goes on in the next */
    } hid;
};

enum native_flags {
    NATIVE_LEASE = 1 << 0,   /* draws or changes a mode */
    NATIVE_ADMIN = 1 << 1,   /* writes flash, drives GPIO or changes the speed */
    NATIVE_CONFIRM = 1 << 2, /* erases flash: the API adds and demands `confirm: true` */
    NATIVE_OFFLINE = 1 << 3, /* runs whenever the port is open, without asking `ready` */
};

/* A command of the panel's manual as a JSON-RPC method. A list ends with a NULL name. */
struct native {
    const char *name; /* in full, such as "kenic.dot" */
    const char *summary;
    const struct param *params; /* without `display`; may be NULL */
    unsigned flags;
    const void *data; /* the driver's own */
};

/* How a picture is kept in a panel's flash. */
struct slot_plan {
    int first, count; /* the slots that can hold it, all below 4096 */
    enum {
        SLOT_JPEG, /* baseline */
        SLOT_RGB,  /* 3 bytes a pixel, rows from the top */
    } encoding;
    size_t max_bytes;
    bool rewritable; /* otherwise a slot is used once, until the flash is erased */
    /*
     * The picture fills the screen and becomes the backdrop: what OP_REVEAL and the zeros of a
     * revealing OP_PATTERN show. The backdrop is black after `online` and `lost`.
     */
    bool backdrop;
};

enum command_kind {
    COMMAND_NATIVE,    /* `native` with its checked `params` */
    COMMAND_BACKLIGHT, /* `value` percent; 0 is off */
    COMMAND_BEEP,      /* `value` milliseconds */
    COMMAND_STORE,     /* `data` into flash slot `value`; the picture is `width` by `height` */
    COMMAND_CALIBRATE,
};

/* Something to do that is not part of the scene. It stays valid until `finished`. */
struct command {
    enum command_kind kind;
    const struct native *native;
    json_t *params;
    int value, width, height;
    const uint8_t *data;
    size_t size;
};

/* With TOUCH_ZONES, a release that the driver has made up is in zone -1, and so clicks nothing. */
struct touch_report {
    bool pressed;
    struct point at; /* raw readings; for TOUCH_ZONES the middle of the area, in pixels */
    int zone;        /* TOUCH_ZONES: the index given to `set_zones`, or -1 for anywhere else */
};

struct driver_host {
    void *context;

    /* Queues one whole command for the port. */
    void (*send)(void *context, const void *bytes, size_t size);
    /* Drops what is queued and has not left the host. It may cut a command short. */
    void (*discard)(void *context);
    /* Bytes that have not left the host, as far as the clock and the kernel can tell. */
    size_t (*backlog)(void *context);
    /* When the last byte sent so far should have left. It moves on while the port is stalled. */
    int64_t (*drained_at)(void *context);
    /* Whether the port is USB HID. Valid from `start` on. */
    bool (*is_hid)(void *context);

    /* The panel is in a known state, with page 0 on view, and its picture is unknown. */
    void (*online)(void *context);
    /*
     * The panel does not answer; the driver keeps trying by itself until it can say `online`.
     * `heard_noise` says that bytes came but made no sense, as at a wrong speed.
     */
    void (*offline)(void *context, bool heard_noise);
    /* Like `online`, without having been offline: after a reset, a flash write or `restore`. */
    void (*lost)(void *context);

    /* Every operation up to `serial` is on the panel; without `caps.acks`, has left the host. */
    void (*confirmed)(void *context, uint64_t serial);
    /*
     * Every unconfirmed operation may or may not have happened, and the driver has forgotten them,
     * as it also does at `offline` and `lost`. `refused` is the one that the panel refused, or 0.
     */
    void (*doubt)(void *context, uint64_t refused);

    /*
     * Ends a command, exactly once for each that was taken, and never sent twice. Takes over
     * `result`, an object or NULL for the usual status. With `error` the command failed.
     */
    void (*finished)(void *context, const struct command *command, json_t *result,
                     const struct error *error);
    void (*progress)(void *context, const struct command *command, size_t done, size_t total);
    /* The panel's flash slot no longer holds what was stored there. -1 means all were erased. */
    void (*slot_changed)(void *context, int slot);

    void (*touch)(void *context, struct touch_report report);
    /* Broadcasts an event of the driver's own, such as "gpio". Takes over `params`. */
    void (*event)(void *context, const char *name, json_t *params);
    /* Describes a reply for the wire trace. */
    void (*heard)(void *context, const char *description);
};

struct driver {
    const char *name;
    const char *summary;
    /* Its keys in a [display] section, `baud` and `flow` among them, with their defaults. */
    const struct param *settings;
    /* The drivers of one family share one list, and `check` refuses what a model lacks. */
    const struct native *natives;
    const void *model; /* the driver's own */

    /*
     * `settings` are checked and hold `device`. They and `host` outlive the panel. Fills `caps`
     * and `line`. Gives NULL, with the key in `error->param`, if settings contradict each other.
     */
    struct panel *(*create)(const struct driver *driver, const json_t *settings,
                            const struct driver_host *host, struct caps *caps, struct line *line,
                            struct error *error);
    void (*destroy)(struct panel *panel);

    /* The port is open, and the panel may be in any state. */
    void (*start)(struct panel *panel, int64_t now);
    /* The port is gone. Finishes the commands under way with ERROR_OFFLINE. */
    void (*stop)(struct panel *panel);
    /* A lease is over: undo any mode that native commands set, then say `lost`. */
    void (*restore)(struct panel *panel, int64_t now);
    /* A healing repaint follows: send every mode again, without a reset. May be NULL. */
    void (*refresh)(struct panel *panel);
    void (*input)(struct panel *panel, const uint8_t *bytes, size_t size, int64_t now);
    /*
     * Does what is due and returns when to call again, or NEVER. The link also calls it before and
     * after each round of `draw` and `command`. `idle` says that it has nothing more to offer.
     */
    int64_t (*run)(struct panel *panel, bool idle, int64_t now);

    /* Whether it takes one more operation or command now. Only asked while online. */
    bool (*ready)(struct panel *panel, int64_t now);
    /* Stands in for `ready` where a command need not wait as drawing must. May be NULL. */
    bool (*ready_for_command)(struct panel *panel, int64_t now);
    /* Whether what the panel acknowledges may be on a page that is not on view. May be NULL. */
    bool (*is_blind)(const struct panel *panel);
    /* Serials rise from 1, perhaps with gaps. */
    void (*draw)(struct panel *panel, const struct op *op, uint64_t serial, int64_t now);
    /* Refuses a command that this model lacks or that the manual forbids. May be NULL. */
    bool (*check)(const struct panel *panel, const struct command *command, struct error *error);
    void (*command)(struct panel *panel, const struct command *command, int64_t now);

    /* Wire bytes for `op`, without changes of mode. It does not read `op->data`, and for text
     * `op->count` holds the sum of `glyph_bytes`. */
    size_t (*cost)(const struct panel *panel, const struct op *op);
    /*
     * Wire bytes for a character of the panel's font: 1 in a half-width cell, 2 in a full-width
     * one, 0 if the font lacks it. NULL without OP_TEXT.
     */
    int (*glyph_bytes)(const struct panel *panel, uint32_t code);
    /* Where a picture of this size could be stored. NULL, or false, if nowhere. */
    bool (*plan_slot)(const struct panel *panel, int width, int height, struct slot_plan *plan);
    /* TOUCH_ZONES: the rectangles to tell apart. The driver keeps them, and restores them. */
    void (*set_zones)(struct panel *panel, const struct rect *zones, size_t count);
    /* Describes for the wire trace one command that it gave to `send`. */
    void (*describe)(const struct panel *panel, const uint8_t *bytes, size_t size, char *text,
                     size_t text_size);
};

/* The driver table. Gives NULL past its end, or for an unknown name. */
const struct driver *driver_at(size_t index);
const struct driver *driver_find(const char *name);
