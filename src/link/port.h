/* An open device that carries a panel's bytes: a serial port, a pty or a pair of hidraw nodes. */
#pragma once

#include <sys/types.h>

#include "drivers/driver.h"

struct event_base;

/* Why a display is not online. */
enum fault_cause {
    FAULT_NONE,
    FAULT_NO_PORT,
    FAULT_NO_PERMISSION,
    FAULT_BUSY,
    FAULT_BAD_PORT, /* not a port, or it refuses the settings */
    FAULT_UNPLUGGED,
    FAULT_CTS_LOW,
    FAULT_NO_ANSWER,
    FAULT_WRONG_SPEED,
};

struct fault {
    enum fault_cause cause;
    char reason[256]; /* the cause and the cure, in words */
};

/* Fills `fault` and returns false. */
bool fault_set(struct fault *fault, enum fault_cause cause, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Called from the event loop, never from inside a `port_ops` function. None closes the port. */
struct port_events {
    void *context;
    void (*input)(void *context, const uint8_t *bytes, size_t size);
    /* There is room again after a short write; on HID, also after each command has gone. */
    void (*writable)(void *context);
    /* The device is gone. The port makes no more calls, and waits to be closed. */
    void (*failed)(void *context, const struct fault *fault);
};

/* The first member of each transport's own state. */
struct port {
    const struct port_ops *ops;
    bool hid; /* it has no line rate, and each write is one whole command, taken whole or not */
};

/* None of these blocks. */
struct port_ops {
    /* Returns how many bytes it took. A failure takes none and is reported through `failed`. */
    size_t (*write)(struct port *port, const uint8_t *bytes, size_t size);
    /* Bytes taken that have not left the host. Always 0 on a pty. */
    size_t (*queued)(struct port *port);
    void (*discard)(struct port *port);
    /* Whether flow control is on and the panel is holding it. */
    bool (*held)(struct port *port);
    void (*close)(struct port *port);
};

/* Each copies `events`, and gives NULL with `fault` on failure. */
struct port *serial_open(struct event_base *base, const struct line *line,
                         const struct port_events *events, struct fault *fault);
struct port *hid_open(struct event_base *base, const struct line *line,
                      const struct port_events *events, struct fault *fault);

/* Whether `line->device` is for hid_open(): "usb", a hidraw node, or the emulator's socket. */
bool hid_names(const struct line *line);
