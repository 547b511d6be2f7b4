/* What the files of the emulated Futaba LC070LA1xx share. */
#pragma once

#include "sim/model.h"

#define FUTABA_WIDTH 800
#define FUTABA_HEIGHT 480
#define FUTABA_SCREEN ((struct rect){0, 0, FUTABA_WIDTH, FUTABA_HEIGHT})

enum {
    FUTABA_PADDING = 0x00,
    FUTABA_FROM = 0x1A, /* starts a command for the flash ROM */
    FUTABA_ESC = 0x1B,

    FUTABA_AREAS = 64,
    FUTABA_BACKGROUNDS = 50,
    FUTABA_PARTS = 200,
    FUTABA_BACKGROUND_BYTES = 262144,
    FUTABA_PART_BYTES = 65536,
    FUTABA_CHARACTERS = 16,
    FUTABA_COMMENT_BYTES = 256,
    FUTABA_GRAPH_POINTS = 800,
    FUTABA_SCROLL_BYTES = 256,
};

enum futaba_timer {
    FUTABA_TIMER_FLASH,
    FUTABA_TIMER_HELD,
};

enum futaba_background {
    FUTABA_TRANSPARENT,
    FUTABA_OPAQUE,
    FUTABA_OVERTYPE,
};

struct futaba_style {
    int size, scale_x, scale_y, strike;
    bool vertical;
    uint16_t color, background;
    enum futaba_background mode;
};

struct futaba_graph {
    struct rect box; /* empty until one is set up */
    int points, min, max;
    uint8_t frame;
    uint16_t color;
    int plotted; /* values in the last data command */
};

struct futaba_scroll {
    struct rect box;
    int speed;
    bool running;
    int64_t started;
    int width; /* of the text, in half-cells */
    size_t count;
    struct futaba_scroll_cell {
        uint32_t code;
        int half_cells, background; /* a colour, or COLOR_NONE */
        uint16_t color;
    } cells[FUTABA_SCROLL_BYTES];
};

struct futaba_slot {
    uint8_t *data;
    size_t size;
    int width, height; /* 0 if the data cannot be shown */
    unsigned writes;
};

struct futaba_character {
    int width, height;
    const uint8_t *pixels, *mask; /* inside `character_data`; no mask if it is opaque */
};

struct futaba_flash {
    struct futaba_slot backgrounds[FUTABA_BACKGROUNDS], parts[FUTABA_PARTS];
    uint8_t comment[FUTABA_COMMENT_BYTES];
    uint8_t *character_data;
    struct futaba_character characters[FUTABA_CHARACTERS];
    int character_count;
    unsigned writes, comment_writes, character_writes, calibrations;
};

/* What a software reset puts back. */
struct futaba_modes {
    bool fresh; /* no command has run since */
    bool from_mode, upper;
    int dimming, background, upper_background; /* slots, or -1 */
    struct rect areas[FUTABA_AREAS];
    struct point cursor;
    struct futaba_style style;
    unsigned wraps;
    struct futaba_graph graph;
    struct futaba_scroll scroll;
    uint8_t notice; /* owed for a flash write that is under way, or 0 */
    bool calibrating, calibration_missed;
    int calibration_step;
};

struct futaba_sim {
    struct sim *sim;
    struct {
        double draw_scale;
        bool freeze_scroll, lose_touches, calibration_retry;
        uint8_t continued, calibrated;
    } settings;
    struct futaba_flash flash;
    struct futaba_modes modes;
    /*
     * A new lower layer always wipes the middle one, so `middle` can hold the two already merged,
     * and clearing it is a copy from `lower`.
     */
    struct frame lower, middle, upper;

    /* The command that is arriving. It is looked at again when `length` reaches `wanted`. */
    uint8_t *input;
    size_t length, wanted, capacity;
    bool padding, complained, report_continues;
    const char *held_kind; /* a violation that the next byte may show to be a cut-off command */
    char held[160];

    bool reading; /* the last thing sent was the comment */
    bool touching;
    int touched_area; /* -1 if the press was not reported */
    unsigned resets, probes;
    uint64_t upsets; /* injected faults and reboots up to the last software reset */
};

/* A whole command. */
struct futaba_call {
    const char *name;
    const uint8_t *args; /* what follows the two bytes of the code */
    size_t size;
};

typedef void futaba_handler(struct futaba_sim *panel, const struct futaba_call *call);

/* Logs a command. False if an injected fault swallows it. */
#define FUTABA_BEGIN(panel, call, ...)                                                             \
    (sim_command((panel)->sim, (call)->name, __VA_ARGS__) == SIM_RUN)

static inline int futaba_word(const uint8_t *bytes)
{
    return bytes[0] << 8 | bytes[1];
}

static inline struct point futaba_point(const uint8_t *bytes)
{
    return (struct point){futaba_word(bytes), futaba_word(bytes + 2)};
}

/* Sizes travel as the value minus 1. */
static inline struct rect futaba_rect(const uint8_t *bytes)
{
    return (struct rect){futaba_word(bytes), futaba_word(bytes + 2), futaba_word(bytes + 4) + 1,
                         futaba_word(bytes + 6) + 1};
}

/* The layer that takes drawing now. */
static inline struct frame *futaba_layer(struct futaba_sim *panel)
{
    return panel->modes.upper ? &panel->upper : &panel->middle;
}

/* input.c */
void futaba_sim_receive(void *self, uint8_t byte);
size_t futaba_sim_report(void *self, const uint8_t *report, size_t size);
/* A violation by the command that is running, unless padding turns out to have completed it. */
void futaba_forbid(struct futaba_sim *panel, const char *kind, const char *format, ...)
    PRINTF_LIKE(3, 4);
void futaba_release_held(struct futaba_sim *panel);
/* These report the violation when they return false. */
bool futaba_in_range(struct futaba_sim *panel, const char *what, int value, int min, int max);
bool futaba_on_screen(struct futaba_sim *panel, const char *what, struct rect rect);

/* model.c */
void futaba_reset_modes(struct futaba_sim *panel);
futaba_handler futaba_do_reset, futaba_do_dimming, futaba_do_touch_area, futaba_do_read_comment;

/* draw.c */
/* Takes the time that drawing so many pixels is assumed to need. */
void futaba_drew(struct futaba_sim *panel, int64_t pixels);
/* Lets the lower layer show in `rect`. */
void futaba_uncover(struct futaba_sim *panel, struct frame *frame, struct rect rect);
void futaba_stroke(struct frame *frame, struct rect clip, struct point from, struct point to,
                   int width, uint16_t color);
futaba_handler futaba_do_clear, futaba_do_clear_part, futaba_do_fill, futaba_do_line,
    futaba_do_graphic, futaba_do_background, futaba_do_part, futaba_do_upper_background,
    futaba_do_upper_clear, futaba_do_upper_part;

/* graph.c */
futaba_handler futaba_do_graph, futaba_do_graph_mono, futaba_do_graph_multi;

/* text.c */
static inline bool futaba_is_lead_byte(uint8_t byte)
{
    return (byte >= 0x80 && byte <= 0x9F) || (byte >= 0xE0 && byte <= 0xFE);
}

/* Here `args` is the character itself. */
futaba_handler futaba_do_character;
futaba_handler futaba_do_horizontal, futaba_do_vertical, futaba_do_cursor, futaba_do_scale,
    futaba_do_size, futaba_do_color, futaba_do_text_background, futaba_do_strike;
/* The Unicode character in `size` bytes, or U+FFFD if the font has none. */
uint32_t futaba_decode(struct futaba_sim *panel, const uint8_t *bytes, size_t size);

/* scroll.c */
futaba_handler futaba_do_scroll_box, futaba_do_scroll_text, futaba_do_scroll_start,
    futaba_do_scroll_stop;
void futaba_scroll_changed(struct futaba_sim *panel);
void futaba_scroll_render(struct futaba_sim *panel, struct frame *glass);
json_t *futaba_scroll_state(const struct futaba_sim *panel);

/* flash.c */
futaba_handler futaba_do_from_enter, futaba_do_from_leave, futaba_do_store_background,
    futaba_do_store_part, futaba_do_calibrate, futaba_do_store_characters, futaba_do_store_comment;
/* The size of the arguments of 1A A5, as far as their first `size` bytes (at least 1) tell. */
size_t futaba_characters_size(const uint8_t *args, size_t size);
void futaba_flash_written(struct futaba_sim *panel);
void futaba_flash_free(struct futaba_flash *flash);
json_t *futaba_flash_state(const struct futaba_flash *flash);
struct point futaba_calibration_target(const struct futaba_sim *panel);
void futaba_calibration_touch(struct futaba_sim *panel, struct point at);
