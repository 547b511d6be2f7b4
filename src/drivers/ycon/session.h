/* The conversation with the module. It is deaf while it draws, so each side speaks in turn. */
#pragma once

#include "drivers/driver.h"
#include "drivers/ycon/bmp.h"

enum {
    YCON_NORMAL_PROMPT = '>',
    YCON_COMMAND_PROMPT = '!',
    YCON_END_DEMO = 0x1A,
    YCON_LINE_BYTES = 32,
    YCON_REPLY_BYTES = 2048,
};

enum ycon_phase {
    YCON_CLOSED,
    YCON_AT_PROMPT, /* of normal mode */
    YCON_IN_FRAME,  /* a picture has been sent */
    YCON_KNOCKING,  /* between the plus signs that lead to command mode */
    YCON_ENTERING,
    YCON_IN_MENU, /* at the prompt of command mode */
    YCON_IN_COMMAND,
    YCON_IN_UPLOAD,
    YCON_EXITING,
    YCON_IN_DEMO,
    YCON_ESCAPING,  /* from a demo, which listens only between its pictures */
    YCON_LISTENING, /* for the end of a refresh that may be under way */
};

struct ycon {
    const struct driver_host *host;
    int64_t min_refresh, timeout, start_wait, heartbeat;

    enum ycon_phase phase;
    int64_t deadline;     /* of the phase */
    int64_t next_refresh; /* the earliest */
    int64_t give_up_at;   /* YCON_ESCAPING */
    int64_t busy_until;   /* when a refresh that outlived the port must be over */
    int pluses, tries, laps;
    bool searching, spoken; /* `spoken`: this search has sent something */
    bool online, offline, noise;
    bool repaint_due, demo_unwanted;

    char reply[YCON_REPLY_BYTES]; /* since the last prompt: ASCII, with plain newlines */
    size_t reply_size;
    bool heard_noise;
    int64_t heard_at;

    uint64_t serial; /* of the frame under way, or 0 */
    bool has_frame;
    uint8_t frame[YCON_BMP_BYTES], upload[YCON_BMP_BYTES];
    const struct command *command;
    char line[YCON_LINE_BYTES];
};

void ycon_start(struct panel *panel, int64_t now);
void ycon_stop(struct panel *panel);
void ycon_restore(struct panel *panel, int64_t now);
void ycon_input(struct panel *panel, const uint8_t *bytes, size_t size, int64_t now);
int64_t ycon_run(struct panel *panel, bool idle, int64_t now);
bool ycon_ready(struct panel *panel, int64_t now);
bool ycon_ready_for_command(struct panel *panel, int64_t now);
void ycon_draw(struct panel *panel, const struct op *op, uint64_t serial, int64_t now);
bool ycon_check(const struct panel *panel, const struct command *command, struct error *error);
void ycon_command(struct panel *panel, const struct command *command, int64_t now);

/* exchange.c: the text that comes back, and the command that it answers. */

void ycon_clear_reply(struct ycon *ycon);
/* The reply's last character apart from white space, or 0. */
char ycon_last_heard(const struct ycon *ycon);
/* Fills `line` and `upload` for `command`. */
bool ycon_prepare(struct ycon *ycon, const struct command *command, struct error *error);
/* Finishes `command` with what the reply says. */
void ycon_finish(struct ycon *ycon);
/* Fails `command`, if there is one. */
void ycon_fail(struct ycon *ycon, int code, const char *message);
