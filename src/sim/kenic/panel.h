/* The emulated Kenic controller: its state, and the commands that the two tables choose from. */
#pragma once

#include "sim/model.h"

#define KSIM_PAGES 10
#define KSIM_PORTS 9
#define KSIM_FIELDS 8
#define KSIM_OPAQUE 255

/* Assumed draw times, in nanoseconds a pixel. */
enum ksim_pixel_time {
    KSIM_FILL_NS = 20,
    KSIM_COPY_NS = 40,
    KSIM_PLOT_NS = 250, /* lines, circles, text, patterns and pictures */
};

enum ksim_timer {
    KSIM_TIMER_TOUCH,
    KSIM_TIMER_BUZZER,
    KSIM_TIMER_FADE,
};

enum ksim_field_type {
    KSIM_NUMBER, /* from `min` to `max` */
    KSIM_X,      /* on the screen */
    KSIM_Y,
    KSIM_COLOR,
};

/* A fixed run of upper-case hex digits. */
struct ksim_field {
    const char *name;
    int digits;
    enum ksim_field_type type;
    int min, max;
    unsigned reserved; /* a bit for each value that the manual sets aside */
};

struct ksim;

/* A command that passed the checks of its table entry. */
struct ksim_request {
    char letter;
    int value[KSIM_FIELDS];
    const uint8_t *tail; /* what follows the fields */
    size_t tail_size;
};

enum ksim_outcome {
    KSIM_DONE,     /* answered K */
    KSIM_FAILED,   /* answered E */
    KSIM_ANSWERED, /* it sent data in place of an ACK */
};

struct ksim_command {
    char letter;
    const char *name;
    enum ksim_outcome (*run)(struct ksim *panel, const struct ksim_request *request);
    struct ksim_field fields[KSIM_FIELDS + 1];
    size_t tail_limit; /* if not 0, from 1 to this many bytes follow the fields */
};

/* How one controller differs from the other. */
struct ksim_variant {
    const struct ksim_command *commands; /* ends with a letter of 0 */
    const char *announced;               /* letters that the manual names but does not define */
    char touch_letter;
    bool clips_circles;
    bool extended; /* it has the planes, pictures, buzzer and ports */
};

enum ksim_media {
    KSIM_MEDIA_NONE,
    KSIM_MEDIA_BMP,
    KSIM_MEDIA_JPEG,
    KSIM_MEDIA_BOTH,
};

enum ksim_defect {
    KSIM_DEFECT_NONE,
    KSIM_DEFECT_FLASH,  /* the flash cannot be accessed */
    KSIM_DEFECT_USB,    /* nor can the stick */
    KSIM_DEFECT_FORMAT, /* BMPs are not 24-bit, and JPEGs have no EOI */
    KSIM_DEFECT_SIZE,   /* JPEG files are too large for the flash */
};

struct ksim_axis {
    int min, max;
    bool mirror;
};

struct ksim_settings {
    bool font24, early_checksum;
    enum ksim_media flash, usb_stick;
    enum ksim_defect defect;
    int pictures, picture_width, picture_height, jpeg_format;
    struct ksim_axis touch_x, touch_y;
    bool touch_swap, touch_drop_release;
    int touch_noise;
    uint16_t inputs[KSIM_PORTS];
};

/* What power-on and waking set back. */
struct ksim_modes {
    bool checksum, ack, utf8;
    int display_page, write_page;
    bool write_background;
    bool flip_vertical, flip_horizontal;
    bool backlight_on;
    int backlight_frequency, backlight_duty;
    bool buzzer;
    int touch_mode, touch_interval;
    bool pattern_transparent;
    uint16_t pattern_color, pattern_background;
    int fade_from, fade_to; /* the foreground's opacity */
    int64_t fade_start, fade_end;
    uint16_t outputs[KSIM_PORTS], levels[KSIM_PORTS];
    int jpeg_width, jpeg_height, jpeg_format;
};

struct ksim {
    struct sim *sim;
    const struct ksim_variant *variant;
    struct ksim_settings settings;
    struct ksim_modes modes;
    struct frame pages[KSIM_PAGES], background;
    enum ksim_media flash;
    bool asleep;
    unsigned beeps, flash_writes;
    int beep_ms;
    bool pressed, moved; /* `moved` since the last report */
    struct point finger;
    bool host_sums; /* the host sent checksums, and has sent no plain U since */
    uint8_t line[1024];
    size_t line_size; /* may exceed the array, which then holds the start */
};

/* panel.c */
extern const char *const ksim_media_names[];
extern const char *const ksim_defect_names[];
void *ksim_create(struct sim *sim, const struct sim_model *model);
void ksim_destroy(void *self);
void ksim_configure(void *self, const json_t *settings);
void ksim_power_on(void *self);
void ksim_timer(void *self, int id);
void ksim_render(void *self, struct frame *glass);
void ksim_state(void *self, json_t *state);
/* The page or plane that commands draw on. */
struct frame *ksim_target(struct ksim *panel);
/* The foreground's opacity at this moment. */
int ksim_opacity(const struct ksim *panel);

/* protocol.c */
void ksim_receive(void *self, uint8_t byte);
/* Sends a line, with a checksum if they are on. */
void ksim_reply(struct ksim *panel, const char *format, ...) PRINTF_LIKE(2, 3);
/* Counts a command error, and gives KSIM_FAILED. */
enum ksim_outcome ksim_fail(struct ksim *panel, const char *why);
/* -1 for anything but 0-9 and A-F. */
int ksim_hex_digit(uint8_t digit);

/* text.c */
struct ksim_char {
    uint32_t code;
    size_t size; /* in bytes, at least 1 */
    int columns; /* in half-cells */
    bool broken;
};

/* The first character of `size` bytes, in the present encoding. */
struct ksim_char ksim_next_char(struct ksim *panel, const uint8_t *bytes, size_t size);

/* draw.c */
void ksim_spend(struct ksim *panel, int64_t pixels, enum ksim_pixel_time each);
/* Reports a violation if `area`, which the controller does not check, leaves the screen. */
void ksim_check_spill(struct ksim *panel, const char *what, struct rect area);

/* touch.c */
void ksim_touch(void *self, bool down, struct point at);
void ksim_touch_tick(struct ksim *panel);

/* draw.c */
enum ksim_outcome ksim_dot(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_line(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_box(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_circle(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_pattern_colors(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_pattern(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_copy(struct ksim *panel, const struct ksim_request *request);

/* text.c */
enum ksim_outcome ksim_text(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_digits(struct ksim *panel, const struct ksim_request *request);

/* picture.c */
enum ksim_outcome ksim_register(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_picture(struct ksim *panel, const struct ksim_request *request);

/* touch.c */
enum ksim_outcome ksim_touch_mode(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_touch_interval(struct ksim *panel, const struct ksim_request *request);

/* modes.c */
enum ksim_outcome ksim_display_page(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_write_page(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_plane(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_fade(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_direction(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_backlight(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_backlight_inverted(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_buzzer(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_sleep(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_port_set(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_port_read(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_checksum(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_ack(struct ksim *panel, const struct ksim_request *request);
enum ksim_outcome ksim_encoding(struct ksim *panel, const struct ksim_request *request);
/* Adds "gpio" to the state. */
void ksim_port_state(const struct ksim *panel, json_t *state);
