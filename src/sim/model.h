/*
 * What an emulated panel implements, and what the core does for it.
 *
 * The core owns the wire, the receive buffer, the faults and the time. It runs events in order of
 * their virtual time, so inside any callback sim_now() is the moment that the event happened, even
 * if the process got round to it late. A model does no I/O and reads no clock.
 */
#pragma once

#include "base/clock.h"
#include "base/param.h"
#include "sim/frame.h"

#define SIM_TIMERS 4
#define SIM_REPORT_SIZE 64

struct sim;

struct sim_model {
    const char *name;
    const char *summary;
    int width, height; /* defaults of the settings "width" and "height" */
    int baud;          /* the line's speed until a host chooses one */
    bool parity;       /* 11 bits a byte, not 10 */
    /*
     * The default of the setting "buffer". Bytes wait there while the model is busy, and one too
     * many is an overrun. With 0, `receive` gets each byte as it arrives, busy or not.
     */
    int buffer;
    bool rts;           /* it lowers RTS when the buffer is nearly full */
    bool half_duplex;   /* talking over its reply is a violation; the setting "echo" applies */
    bool keeps_picture; /* without power, as e-paper does */
    /* Its own settings, or NULL. One that has a common setting's name replaces it. */
    const struct param *settings;
    const void *data;

    /* Makes what outlives a power cycle, such as flash. `configure` and `power_on` follow. */
    void *(*create)(struct sim *sim, const struct sim_model *model);
    void (*destroy)(void *self);
    /* Reads the checked settings, at the start and after each change. May be NULL. */
    void (*configure)(void *self, const json_t *settings);
    /* Forgets what is volatile. The core has emptied the buffers and stopped the timers. */
    void (*power_on)(void *self);
    void (*receive)(void *self, uint8_t byte);
    /*
     * Checks a USB output report (without its report number) and gives the count of data bytes,
     * which start at report[1] and later reach `receive`. NULL if the panel has no USB.
     */
    size_t (*report)(void *self, const uint8_t *report, size_t size);
    /* May be NULL if sim_timer() is never called. */
    void (*timer)(void *self, int id);
    /* A finger lands, moves (`down` again) or lifts, in screen pixels. NULL if there is no touch.
     */
    void (*touch)(void *self, bool down, struct point at);
    /* Paints all of `glass`, which has the screen's size, with what a viewer sees at sim_now(). */
    void (*render)(void *self, struct frame *glass);
    /*
     * Adds members to the reply of `state`. The live page dims the picture by "backlight", in
     * percent, if there is one.
     */
    void (*state)(void *self, json_t *state);
};

/* Every model, ending with NULL; see models.c. */
extern const struct sim_model *const sim_models[];

/* Time and settings */

int64_t sim_now(const struct sim *sim);
/* The screen's size, with its top left at 0, 0. It never changes. */
struct rect sim_screen(const struct sim *sim);
/* Whether the host is attached by USB rather than by the serial line. */
bool sim_is_usb(const struct sim *sim);
/* From the seeded generator: 0 to limit - 1. */
uint32_t sim_random(struct sim *sim, uint32_t limit);

/*
 * Takes nothing from the buffer for `duration` more, which the setting "draw_scale" multiplies and
 * "draw_delay" (once for each command) lengthens. Returns when the model will be free again.
 */
int64_t sim_busy(struct sim *sim, int64_t duration);
bool sim_is_busy(const struct sim *sim);
/* Calls `timer` once at `when`, replacing that timer's earlier time. NEVER stops it. */
void sim_timer(struct sim *sim, int id, int64_t when);

/* The wire */

/* Queues bytes for the host. They start to leave when the model is no longer busy. */
void sim_send(struct sim *sim, const void *bytes, size_t size);
/* Whether some of them have yet to leave. */
bool sim_is_sending(const struct sim *sim);
/* Fixes the panel's speed from now on, as the setting "baud" does. 0 follows the host. */
void sim_set_baud(struct sim *sim, int baud);
/* A restart that the host asked for: like a power cycle, once the present callback returns. */
void sim_restart(struct sim *sim);

/* Commands */

enum sim_verdict {
    SIM_RUN,
    SIM_LOSE,   /* an injected fault: act as if the command never came */
    SIM_REFUSE, /* an injected fault: do nothing, and answer as for a bad command */
};

/*
 * Call this when a whole command has arrived, before acting on it. It is counted and logged with
 * the bytes received since the last one. `name` is short and fixed ("B", "1B 60", "EXIT"); the
 * fault "refuse" matches it. The text is formatted only if the log is on.
 */
enum sim_verdict sim_command(struct sim *sim, const char *name, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* False if that text would be thrown away, so that costly decoding can be skipped. */
bool sim_is_logging(const struct sim *sim);
/* Input that the panel rejects or skips without harm. Also logs bytes not yet logged. */
void sim_error(struct sim *sim, const char *format, ...) PRINTF_LIKE(2, 3);
/*
 * Something that the manual forbids. `kind` is a literal in snake_case. From an injected fault
 * until sim_in_step() it is recorded as induced, and not held against the host.
 */
void sim_violation(struct sim *sim, const char *kind, const char *format, ...) PRINTF_LIKE(3, 4);
/*
 * The command just passed to sim_command() proves that host and panel agree again on where commands
 * start (a good checksum, a probe). It is ignored if a fault touched that command's own bytes.
 */
void sim_in_step(struct sim *sim);
/* The bytes read so far show that the host is recovering from a command that was cut off. */
void sim_out_of_step(struct sim *sim);
/* The bytes read since the last command or error belong to no later command. */
void sim_discard(struct sim *sim);

/* The picture */

/* What a viewer sees has changed. Drawing on a hidden page is no change. */
void sim_changed(struct sim *sim);
/* While it is set, the picture moves by itself (scrolling, a fade) and viewers keep looking. */
void sim_set_animated(struct sim *sim, bool animated);
/*
 * Draws the set pixels of a stand-in for the ROM's glyph of the Unicode character `code`. The
 * font is `size` dots high and is stretched to `cell`, which it never leaves. A space is blank.
 */
void sim_glyph(struct sim *sim, struct frame *frame, struct rect cell, int size, uint32_t code,
               uint16_t color);
/*
 * Reads one Shift-JIS character from `size` bytes (at least 1) and returns how many it takes, which
 * is also its width in half-cells; or 0 if the bytes are broken. `code` is Unicode, or U+FFFD for a
 * well-formed pair outside JIS X 0208.
 */
size_t sim_sjis(struct sim *sim, const uint8_t *bytes, size_t size, uint32_t *code);
