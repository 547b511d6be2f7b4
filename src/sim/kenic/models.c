/* The two controllers' command tables and settings. */
#include "sim/kenic/models.h"

#include "sim/kenic/panel.h"

/* clang-format off */
#define X(name) {name, 3, KSIM_X}
#define Y(name) {name, 3, KSIM_Y}
#define COLOR(name) {name, 4, KSIM_COLOR}
#define NUMBER(name, digits, min, max) {name, digits, KSIM_NUMBER, min, max}
#define CHOICE(name, max) NUMBER(name, 1, 0, max)
#define RESERVING(name, max, reserved) {name, 1, KSIM_NUMBER, 0, max, reserved}
#define LENGTH(name) NUMBER(name, 3, 0, 0xFFF)
#define CORNERS X("x1"), Y("y1"), X("x2"), Y("y2")
#define PICTURE X("x"), Y("y"), NUMBER("number", 4, 0, 0x1FFF)
#define PIN CHOICE("port", 0xF), CHOICE("bit", 0xF)
#define TEXT_SIZE RESERVING("size", 3, 1 << 2)
#define TEXT_PLACE X("x"), Y("y"), COLOR("color"), COLOR("background")

#define SHARED_COMMANDS \
    {'D', "dot", ksim_dot, {X("x"), Y("y"), COLOR("color")}}, \
    {'B', "box", ksim_box, {CHOICE("kind", 1), CORNERS, COLOR("color")}}, \
    {'C', "circle", ksim_circle, {CHOICE("kind", 2), X("x"), Y("y"), LENGTH("rx"), LENGTH("ry"), \
                                  LENGTH("height"), COLOR("stroke"), COLOR("fill")}}, \
    {'t', "touch mode", ksim_touch_mode, {CHOICE("mode", 5)}}, \
    {'T', "touch interval", ksim_touch_interval, {NUMBER("ms", 2, 50, 200)}}, \
    {'U', "checksum", ksim_checksum, {CHOICE("on", 1)}}, \
    {'R', "ack", ksim_ack, {CHOICE("on", 1)}}

static const struct ksim_command wvct_commands[] = {
    SHARED_COMMANDS,
    {'L', "line", ksim_line, {CHOICE("kind", 0), CORNERS, COLOR("color")}},
    {'F', "text", ksim_text, {CHOICE("font", 3), TEXT_SIZE, TEXT_PLACE}, 100},
    {'S', "digits", ksim_digits, {CHOICE("size", 0), NUMBER("count", 1, 1, 5), TEXT_PLACE}, 5},
    {'W', "register BMP", ksim_register, {CHOICE("kind", 0)}},
    {'w', "register JPEG", ksim_register, {CHOICE("kind", 0)}},
    {'P', "BMP", ksim_picture, {CHOICE("source", 0), PICTURE}},
    {'p', "JPEG", ksim_picture, {CHOICE("source", 2), PICTURE}},
    {'V', "BMP stencil", ksim_picture, {CHOICE("source", 0), PICTURE, COLOR("color")}},
    {'v', "JPEG stencil", ksim_picture, {CHOICE("source", 2), PICTURE, COLOR("color")}},
    {'q', "pattern colours", ksim_pattern_colors,
     {CHOICE("transparent", 1), COLOR("color"), COLOR("background")}},
    {'Q', "pattern", ksim_pattern, {X("x"), Y("y"), NUMBER("width", 3, 1, 400)}, 100},
    {'X', "copy", ksim_copy, {X("x"), Y("y"), NUMBER("w", 3, 1, 0xFFF), NUMBER("h", 3, 1, 0xFFF),
                              X("to_x"), Y("to_y")}},
    {'H', "display page", ksim_display_page, {CHOICE("page", KSIM_PAGES - 1)}},
    {'I', "write page", ksim_write_page, {CHOICE("page", KSIM_PAGES - 1)}},
    {'N', "plane", ksim_plane, {CHOICE("background", 1)}},
    {'O', "fade", ksim_fade, {CHOICE("in", 1), NUMBER("speed", 2, 1, 255)}},
    {'G', "direction", ksim_direction, {CHOICE("ud", 1), CHOICE("rl", 1)}},
    {'Y', "backlight", ksim_backlight,
     {CHOICE("on", 1), CHOICE("frequency", 0xF), NUMBER("duty", 2, 0, 100)}},
    {'Z', "buzzer", ksim_buzzer, {CHOICE("on", 1), LENGTH("ms")}},
    {'E', "sleep", ksim_sleep},
    {'J', "port direction", ksim_port_set, {PIN, CHOICE("output", 1)}},
    {'K', "port write", ksim_port_set, {PIN, CHOICE("high", 1)}},
    {'M', "port read", ksim_port_read, {PIN}},
    {'f', "encoding", ksim_encoding, {CHOICE("utf8", 1)}},
    {0},
};

static const struct ksim_command lcdc_commands[] = {
    SHARED_COMMANDS,
    {'L', "line", ksim_line, {RESERVING("kind", 0, 1 << 1 | 1 << 2), CORNERS, COLOR("color")}},
    {'F', "text", ksim_text, {CHOICE("font", 1), TEXT_SIZE, TEXT_PLACE}, 40},
    {'S', "digits", ksim_digits,
     {RESERVING("size", 0, 1 << 1), NUMBER("count", 1, 1, 5), TEXT_PLACE}, 5},
    {'H', "display page", ksim_display_page, {CHOICE("page", 1)}},
    {'I', "write page", ksim_write_page, {CHOICE("page", 1)}},
    {'Y', "backlight", ksim_backlight_inverted, {CHOICE("off", 1), NUMBER("duty", 2, 0, 100)}},
    {0},
};

#define SHARED_SETTINGS \
    {"font24", PARAM_BOOL, "The owner has flashed the 24-dot font", .fallback = "no"}, \
    {"u_ack", PARAM_CHOICE, "Whether the ACK of U follows the new checksum mode or the old", \
     .fallback = "new", .choices = CHOICES("new", "old")}, \
    {"touch_swap", PARAM_BOOL, "The touch panel's axes are swapped", .fallback = "no"}, \
    {"touch_mirror_x", PARAM_BOOL, "Readings fall from left to right", .fallback = "no"}, \
    {"touch_mirror_y", PARAM_BOOL, "Readings fall from top to bottom", .fallback = "no"}, \
    {"touch_x_min", PARAM_INT, "Lowest reading across the screen", 0, 1023, .fallback = "0"}, \
    {"touch_x_max", PARAM_INT, "Highest reading across the screen", 0, 1023, .fallback = "1023"}, \
    {"touch_y_min", PARAM_INT, "Lowest reading down the screen", 0, 1023, .fallback = "0"}, \
    {"touch_y_max", PARAM_INT, "Highest reading down the screen", 0, 1023, .fallback = "1023"}, \
    {"touch_noise", PARAM_INT, "Readings stray by up to this much", 0, 512, .fallback = "0"}, \
    {"touch_drop_release", PARAM_BOOL, "Lifting the finger sends no report", .fallback = "no"}
/* clang-format on */

static const struct param wvct_settings[] = {
    SHARED_SETTINGS,
    {"flash", PARAM_CHOICE, "The kind of pictures in the flash", .fallback = "none",
     .choices = CHOICES("none", "bmp", "jpeg")},
    {"usb_stick", PARAM_CHOICE, "The kind of pictures on the USB stick, if there is one",
     .fallback = "none", .choices = ksim_media_names},
    {"pictures", PARAM_INT, "How many test cards each of them holds", 0, 8192, .fallback = "8"},
    {"picture_width", PARAM_INT, "Width of the test cards", 1, 4096, .fallback = "64"},
    {"picture_height", PARAM_INT, "Height of the test cards", 1, 4096, .fallback = "48"},
    {"jpeg_format", PARAM_INT, "The pixel format that p2 and v2 report", 0, 6, .fallback = "2"},
    {"picture_defect", PARAM_CHOICE, "What makes picture commands fail", .fallback = "none",
     .choices = ksim_defect_names},
    {"gpio_high", PARAM_STRING, "Pins driven high from outside, such as \"P310 P002\"", 0, 256},
    {NULL},
};

static const struct param lcdc_settings[] = {
    SHARED_SETTINGS,
    {NULL},
};

#define SHARED_MODEL                                                                               \
    .baud = 115200, .buffer = 500, .rts = true, .create = ksim_create, .destroy = ksim_destroy,    \
    .configure = ksim_configure, .power_on = ksim_power_on, .receive = ksim_receive,               \
    .timer = ksim_timer, .touch = ksim_touch, .render = ksim_render, .state = ksim_state

const struct sim_model sim_kenic_wvct = {
    .name = "kenic-wvct",
    .summary = "Kenic KS-WVCT-I1 and I2, 800x480",
    .width = 800,
    .height = 480,
    .settings = wvct_settings,
    .data = &(const struct ksim_variant){wvct_commands, "", 'T', .extended = true},
    SHARED_MODEL,
};

const struct sim_model sim_kenic_lcdc = {
    .name = "kenic-lcdc",
    .summary = "Kenic's earlier command-driven LCDC, 320x240",
    .width = 320,
    .height = 240,
    .settings = lcdc_settings,
    /* Its manual's own cylinder reaches past the left edge. */
    .data = &(const struct ksim_variant){lcdc_commands, "PWm", 't', .clips_circles = true},
    SHARED_MODEL,
};
