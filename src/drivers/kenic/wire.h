/* Kenic commands and replies as bytes: a letter, text, perhaps a checksum, and CR. */
#pragma once

#include "base/util.h"

enum kenic_letter {
    KENIC_DOT = 'D',
    KENIC_LINE = 'L',
    KENIC_BOX = 'B',
    KENIC_CIRCLE = 'C',
    KENIC_TEXT = 'F',
    KENIC_DIGITS = 'S',
    KENIC_BMP_REGISTER = 'W',
    KENIC_BMP_DRAW = 'P',
    KENIC_JPEG_REGISTER = 'w',
    KENIC_JPEG_DRAW = 'p',
    KENIC_PATTERN_COLORS = 'q',
    KENIC_PATTERN = 'Q',
    KENIC_BMP_STENCIL = 'V',
    KENIC_JPEG_STENCIL = 'v',
    KENIC_COPY = 'X',
    KENIC_SHOW_PAGE = 'H',
    KENIC_WRITE_PAGE = 'I',
    KENIC_PLANE = 'N',
    KENIC_FADE = 'O',
    KENIC_TOUCH_MODE = 't',
    KENIC_TOUCH_INTERVAL = 'T',
    KENIC_DIRECTION = 'G',
    KENIC_BACKLIGHT = 'Y',
    KENIC_BUZZER = 'Z',
    KENIC_SLEEP = 'E',
    KENIC_GPIO_DIRECTION = 'J',
    KENIC_GPIO_WRITE = 'K',
    KENIC_GPIO_READ = 'M',
    KENIC_CHECKSUM = 'U',
    KENIC_ACK = 'R',
    KENIC_ENCODING = 'f',
};

#define KENIC_MAX_TEXT 100
#define KENIC_MAX_PATTERN 400
#define KENIC_TEXT_HEAD 17 /* the bytes of F before its text */
#define KENIC_MAX_COMMAND (KENIC_TEXT_HEAD + KENIC_MAX_TEXT)
#define KENIC_TRAILER 3 /* the checksum and CR */

/* A command without its trailer. `text` ends with NUL. */
struct kenic_command {
    char text[KENIC_MAX_COMMAND + 1];
    size_t size;
};

/* `format` gives what follows the letter. */
struct kenic_command kenic_format(char letter, const char *format, ...) PRINTF_LIKE(2, 3);
void kenic_append(struct kenic_command *command, const void *bytes, size_t size);
/* Appends `count` pixels, each 0 or 1, as hexadecimal digits with the leftmost in the high bit. */
void kenic_append_pixels(struct kenic_command *command, const uint8_t *pixels, size_t count);

/* Adds the trailer and returns the length. */
size_t kenic_frame(const struct kenic_command *command, bool checksum,
                   uint8_t out[KENIC_MAX_COMMAND + KENIC_TRAILER]);
/* The low byte of the sum of `bytes`. */
uint8_t kenic_sum(const void *bytes, size_t size);
bool kenic_ends_with_checksum(const uint8_t *line, size_t size);

/* Reads upper-case hexadecimal digits. Gives -1 for anything else. */
int kenic_hex(const void *digits, size_t count);

enum kenic_reply_kind {
    REPLY_GARBLED,
    REPLY_ACK,
    REPLY_REFUSAL,
    REPLY_TOUCH,   /* values: pressed, x, y */
    REPLY_GPIO,    /* values: port, bit, level */
    REPLY_PICTURE, /* values: width, height, pixel format */
};

struct kenic_reply {
    enum kenic_reply_kind kind;
    char letter;
    bool checksummed;
    int values[3];
};

/* Reads one line, without its CR. Its length tells whether it has a checksum. */
struct kenic_reply kenic_parse(const uint8_t *line, size_t size, char touch_letter);
void kenic_describe_reply(const struct kenic_reply *reply, char *text, size_t size);
