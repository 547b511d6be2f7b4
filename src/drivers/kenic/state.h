/* What the files of the Kenic driver share. */
#pragma once

#include "drivers/kenic/window.h"
#include "drivers/kenic/wire.h"

#define KENIC_PORTS 9
#define KENIC_PORT_BITS 16
#define KENIC_MAX_PAGES 10
#define KENIC_TOUCH_MS 50
#define KENIC_MAX_BUZZ_MS 0xFFF
/* In the order of their codes. */
#define KENIC_FREQUENCIES                                                                          \
    CHOICES("100Hz", "200Hz", "300Hz", "400Hz", "500Hz", "600Hz", "700Hz", "800Hz", "900Hz",       \
            "1kHz", "100kHz", "5kHz", "10kHz", "20kHz", "30kHz", "50kHz")

/* How the two controllers differ. */
struct kenic_model {
    const char *name;
    const char *letters; /* of the commands that it has */
    int pages, max_text;
    char touch_letter;
    char fence_letter; /* a command that only restates a mode */
    bool transparent_text;
    bool backlight_frequency;
    char backlight_on, backlight_off;
};

enum kenic_touch_mode {
    TOUCH_MODE_ONCE,
    TOUCH_MODE_ALWAYS,
    TOUCH_MODE_WHILE_PRESSED,
};

enum kenic_flash {
    FLASH_UNKNOWN,
    FLASH_BMP,
    FLASH_JPEG,
};

/* What drawing or a lease holder has chosen. It lasts until the picture is lost. */
struct kenic_modes {
    bool checksum, ack, asleep, utf8;
    int plane, write_page, show_page;
    bool scene_chose_page; /* and no lease holder has drawn since */
    int touch_mode, touch_interval;
    int pattern_color; /* COLOR_NONE if unknown */
};

/* What outlasts a lease and a reconnection. The masks have one bit for each pin of a port. */
struct kenic_outputs {
    struct kenic_command backlight, direction;
    uint16_t directed[KENIC_PORTS], output[KENIC_PORTS];
    uint16_t written[KENIC_PORTS], high[KENIC_PORTS];
};

struct kenic_watch {
    uint16_t pins[KENIC_PORTS], known[KENIC_PORTS], high[KENIC_PORTS];
    int64_t interval, due;
};

/* A command that has not been sent yet. */
struct request {
    struct kenic_command command;
    struct entry entry;
};

enum kenic_phase {
    PHASE_CLOSED,
    PHASE_HANDSHAKE, /* the panel may be in any state; a marker is on its way */
    PHASE_DRAIN,     /* something went wrong; the commands behind it are still being answered */
    PHASE_PROBE,     /* a marker is on its way to a panel that may have kept its state */
    PHASE_SETUP,     /* the modes are being sent */
    PHASE_RUNNING,
};

#define KENIC_MARKER_SIZE 6
/* One of the driver's own commands that is refused this often is not being damaged on the way. */
#define KENIC_MAX_REFUSALS 4
/* Fences and challenges in one silence; they must fit the reserve of the window. */
#define KENIC_MAX_PRODS 10
/* More than the longest set-up, which restores every pin. */
#define KENIC_MAX_WAITING 80

struct kenic {
    const struct kenic_model *model;
    const struct driver_host *host;
    struct sjis *sjis;

    /* Settings */
    const char *device;
    struct rect screen;
    size_t window_size; /* 0 for none */
    int64_t timeout;
    int frequency;
    bool font24, touch_ack;
    enum kenic_flash flash;

    struct kenic_modes modes;
    struct kenic_outputs outputs;
    struct kenic_watch watch;

    enum kenic_phase phase;
    bool online, said_offline;
    bool picture_lost; /* to be announced at the end of the set-up */
    bool restoring, refreshing;

    struct request waiting[KENIC_MAX_WAITING];
    size_t waiting_first, waiting_count;
    const struct command *deferred; /* taken, but held back until the panel is in step */
    struct window window;
    size_t unfenced; /* bytes sent since the last fence that are not yet confirmed */
    int64_t unclosed_since;
    enum {
        MERGE_NONE,
        MERGE_POSSIBLE, /* an accepted text may have swallowed the command behind it */
        MERGE_LIKELY,
    } merge;
    uint8_t refusals[UCHAR_MAX + 1]; /* in a row, of the driver's own commands, by letter */
    int64_t retry_refused_at;
    bool misplaced; /* the write page was refused, and the picture has not been begun anew */

    /* Silence */
    int64_t progress_at, wake_at;
    int prods, excuses;

    /* Getting back in step */
    size_t owed; /* replies to forgotten commands that may still come */
    int attempts;
    unsigned generation;
    char marker[KENIC_MARKER_SIZE], recent[KENIC_MARKER_SIZE];
    bool heard_sense, heard_noise;

    uint8_t line[128];
    size_t line_size;
    char output[4096]; /* the end of what a registration printed */
    size_t output_size;
};

/* modes.c */

bool kenic_has(const struct kenic *kenic, char letter);
void kenic_reset_modes(struct kenic *kenic);
/* The command that restates the present value of the mode that `letter` sets. */
struct kenic_command kenic_restate(const struct kenic *kenic, char letter);
struct kenic_command kenic_backlight(const struct kenic *kenic, bool on, int frequency, int duty);
/* Queues what puts the panel into the remembered state. */
void kenic_queue_setup(struct kenic *kenic);
/* Notes what a command that the panel accepted has changed. */
void kenic_remember(struct kenic *kenic, const char *head);

/* gpio.c */

bool kenic_check_pin(int port, int bit, bool driven, struct error *error);
void kenic_gpio_remember(struct kenic *kenic, const char *head);
void kenic_gpio_restore(struct kenic *kenic);
/* Starts or stops watching a pin, and returns how many are watched. */
int kenic_gpio_watch(struct kenic *kenic, int port, int bit, bool enable);
/* Queues a round of reads if one is due. Returns when the next is. */
int64_t kenic_gpio_poll(struct kenic *kenic, int64_t now);
void kenic_gpio_heard(struct kenic *kenic, const struct kenic_reply *reply, int64_t now);

/* draw.c */

void kenic_queue_op(struct kenic *kenic, const struct op *op, uint64_t serial);
size_t kenic_cost(const struct panel *panel, const struct op *op);

/* natives.c and encode.c */

extern const struct native kenic_natives[];
/* The name of the method for a command, without its family. */
const char *kenic_name(char letter);
/* Checks `command` and makes its request, which is empty if it needs no wire. */
bool kenic_encode(const struct kenic *kenic, const struct command *command, struct request *request,
                  struct error *error);
/* What the method returns for `reply`, or NULL for the usual status. */
json_t *kenic_result(struct kenic *kenic, const struct entry *entry,
                     const struct kenic_reply *reply);

/* flow.c: commands out and replies in, while host and panel are in step */

void kenic_queue(struct kenic *kenic, struct kenic_command command, struct entry entry);
void kenic_take(struct kenic *kenic, const struct command *command);
/* Sends one command past the queue and the window, and returns its length. */
size_t kenic_send(struct kenic *kenic, struct kenic_command command, bool checksum);
/* Sends as much of the queue as the window allows. */
void kenic_pump(struct kenic *kenic, int64_t now);
/* Sends a fence or a challenge at once, from the part of the window that is kept for them. */
void kenic_prod(struct kenic *kenic, enum entry_flags kind);
bool kenic_is_quiet(const struct kenic *kenic);
/* Notes that the panel has accepted a command with this letter. */
void kenic_accepted(struct kenic *kenic, char letter);
void kenic_match(struct kenic *kenic, const struct kenic_reply *reply, int64_t now);
/* Forgets all that is in flight or queued. Commands that were sent fail with `error`. */
void kenic_forget(struct kenic *kenic, const struct error *error);

/* resync.c: getting in step */

void kenic_progress(struct kenic *kenic, int64_t now);
void kenic_handshake(struct kenic *kenic, int64_t now);
void kenic_begin_setup(struct kenic *kenic, int64_t now);
/* A reply was wrong or missing. `refused` is the serial of the operation at fault, or 0. */
void kenic_recover(struct kenic *kenic, uint64_t refused, int64_t now);
void kenic_rebooted(struct kenic *kenic, int64_t now);
void kenic_go_offline(struct kenic *kenic, int64_t now);
/* These two serve the handshake, the drain and the probe. */
void kenic_resync_heard(struct kenic *kenic, const struct kenic_reply *reply, int64_t now);
int64_t kenic_resync_run(struct kenic *kenic, int64_t now);

/* session.c: the operations of struct driver that take the time */

void kenic_start(struct panel *panel, int64_t now);
void kenic_stop(struct panel *panel);
void kenic_restore(struct panel *panel, int64_t now);
void kenic_refresh(struct panel *panel);
void kenic_input(struct panel *panel, const uint8_t *bytes, size_t size, int64_t now);
int64_t kenic_run(struct panel *panel, bool idle, int64_t now);
bool kenic_ready(struct panel *panel, int64_t now);
bool kenic_is_blind(const struct panel *panel);
void kenic_draw(struct panel *panel, const struct op *op, uint64_t serial, int64_t now);
void kenic_command(struct panel *panel, const struct command *command, int64_t now);
