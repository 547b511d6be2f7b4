/* What the files of the emulated RS-485 LCD unit share. */
#pragma once

#include "sim/model.h"

enum {
    UNIT_FRAME_BYTES = 1024,
    UNIT_COLORS = 256,
    UNIT_TRANSPARENT = 254, /* this palette entry and the next have no colour */
};

enum unit_timer {
    UNIT_TIMER_GAP,
    UNIT_TIMER_RESTART,
};

/* These two are in the order of their settings' choices. */
enum unit_counts {
    UNIT_COUNTS_BODY,
    UNIT_COUNTS_COMMAND,
    UNIT_COUNTS_BODY_CRC,
    UNIT_COUNTS_FRAME,
};

enum unit_crc {
    UNIT_CRC_XMODEM,
    UNIT_CRC_KERMIT,
    UNIT_CRC_CCITT_FALSE,
    UNIT_CRC_X25,
};

/* The manual leaves the frame out, so all of it is a setting. */
struct unit_layout {
    size_t length_size;
    bool length_little, sequence_first, crc_little, crc_skips_length;
    enum unit_counts counts;
    enum unit_crc crc;
};

/* Data that a first command announces and later ones carry. */
struct unit_transfer {
    bool open, ever_opened;
    uint32_t size, done; /* bytes */
};

struct unit_image {
    int index, width, height; /* a positive height means rows from the bottom */
    int depth;                /* bytes in a pixel */
    uint8_t *data;
};

struct unit_flash {
    uint32_t size;
    uint8_t *inverted; /* each bit inverted, so that fresh zeroed memory is erased; or NULL */
    struct unit_image *images;
    size_t image_count, image_capacity;
    uint32_t image_bytes;
    unsigned erases, page_writes, image_writes;
};

struct unit_clock {
    bool set;
    int year, month, day, second; /* of the day, at `since` */
    int64_t since;
    uint8_t mode, color;
};

/* What a restart forgets. */
struct unit_ram {
    uint8_t input[UNIT_FRAME_BYTES];
    size_t length;
    bool skipping; /* until the line falls silent */
    bool restarting;
    uint8_t sequence;
    uint8_t reply[UNIT_FRAME_BYTES];
    size_t reply_size;

    int backlight; /* or -1 for automatic */
    struct unit_clock clock;
    uint8_t palette[UNIT_COLORS][3];
    uint8_t last_draw[UNIT_FRAME_BYTES];
    size_t last_draw_size;

    struct unit_transfer screen, image, write, read;
    struct rect target; /* of `screen` */
    bool bottom_up;
    uint32_t write_address, read_address;
};

struct unit {
    struct sim *sim;
    struct unit_layout layout;
    int64_t gap;
    uint8_t refusal;
    bool refuse_bad_crc, ignore_repeats;

    int speed, next_speed; /* in baud, or 0 before one has been stored */
    struct unit_flash flash;
    struct unit_image upload;
    struct frame vram;
    struct unit_ram ram;
    unsigned boots, restarts, transfers, refusals, draw_commands;
    uint64_t pixels;
};

/* A whole command. */
struct unit_call {
    const char *name;
    const uint8_t *args; /* what follows the code and its sub-code */
    size_t size;
};

/* Returns false to refuse. Otherwise F0 is sent, unless the handler has called unit_reply(). */
typedef bool unit_handler(struct unit *unit, const struct unit_call *call);

static inline int unit_word(const uint8_t *bytes)
{
    return bytes[0] << 8 | bytes[1];
}

static inline uint32_t unit_long(const uint8_t *bytes)
{
    return (uint32_t)unit_word(bytes) << 16 | (uint32_t)unit_word(bytes + 2);
}

/* A violation, as an expression that a handler can return. */
#define UNIT_FORBID(unit, ...) (sim_violation((unit)->sim, __VA_ARGS__), false)
/* A refusal that the manual provides for. */
#define UNIT_DECLINE(unit, ...) (sim_error((unit)->sim, __VA_ARGS__), false)

/* framing.c */
void unit_receive(void *self, uint8_t byte);
void unit_line_silent(struct unit *unit);
/* The most data that a reply can carry after its code. */
size_t unit_reply_room(const struct unit *unit);
void unit_reply(struct unit *unit, uint8_t code, const uint8_t *data, size_t size);

/* commands.c */
/* Runs the `size` bytes, at least 1, from a good frame's code to its last parameter. */
void unit_run(struct unit *unit, const uint8_t *bytes, size_t size);
void unit_transfer_open(struct unit_transfer *transfer, uint32_t size);
/* Whether a command that carries `size` more bytes may go on. If not, the transfer is over. */
bool unit_transfer_takes(struct unit *unit, struct unit_transfer *transfer,
                         const struct unit_call *call, size_t size);
/* Ends the transfer, and tells whether it was whole. */
bool unit_transfer_close(struct unit *unit, struct unit_transfer *transfer,
                         const struct unit_call *call);

/* picture.c */
unit_handler unit_do_screen_start, unit_do_screen_data, unit_do_screen_end, unit_do_show_image,
    unit_do_read_palette, unit_do_set_palette;
uint16_t unit_palette_color(const struct unit *unit, int entry);
void unit_draw_image(struct unit *unit, const struct unit_image *image, struct point at);

/* flash.c */
unit_handler unit_do_erase, unit_do_write_start, unit_do_write_data, unit_do_read_start,
    unit_do_read_data, unit_do_image_start, unit_do_image_data, unit_do_image_end;
const struct unit_image *unit_find_image(const struct unit *unit, int index);
void unit_flash_clear(struct unit_flash *flash);
json_t *unit_flash_state(const struct unit_flash *flash);
