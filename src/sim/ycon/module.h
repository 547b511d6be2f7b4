/* What the files of the emulated Y-Con P020 e-paper module share. */
#pragma once

#include "sim/model.h"

enum {
    PAPER_WIDTH = 200,
    PAPER_HEIGHT = 96,
    PAPER_PAGES = 7,
    PAPER_FILE_BYTES = 2750,
    PAPER_LINE_BYTES = 32,
    PAPER_QUIT = 0x1A,
};

/* Rows from the top, the leftmost pixel in the highest bit, and 1 for white. */
struct paper_image {
    uint8_t rows[PAPER_HEIGHT][PAPER_WIDTH / 8];
};

/* In the order of the choices of the setting "boot_mode". */
enum paper_mode {
    PAPER_NORMAL,
    PAPER_COMMAND,
    PAPER_DEMO,
};

/* What a restart forgets. */
struct paper_ram {
    int64_t booted;
    enum paper_mode mode, after_demo;
    int demo_page;

    bool drawing;
    struct paper_image next;
    const char *drawn_reply; /* the line to send when the refresh ends, or NULL */
    char registered[32];

    int register_page; /* the page that R is waiting to fill, or -1 */
    uint8_t file[PAPER_FILE_BYTES];
    size_t file_size;

    int pluses;
    int64_t last_plus;
    char line[PAPER_LINE_BYTES + 1];
    size_t line_length;
    bool line_overflowed;
    bool skipping, complained; /* about the present run of bytes that are not taken */
    size_t exit_matched;
};

struct paper {
    struct sim *sim;
    struct {
        double temperature;
        bool echo, register_draws, slow;
        const char *line_end;
        enum paper_mode boot_mode;
        int64_t plus_min, plus_max, picture_timeout;
    } settings;

    struct paper_image glass, pages[PAPER_PAGES];
    int page_writes[PAPER_PAGES];
    int interval, last_wait;
    bool standby, led, p37;

    struct paper_ram ram;
    unsigned refreshes, pictures, rejected;
    int64_t last_picture, shortest_gap; /* between the refreshes of pictures; -1 if none */
};

/* model.c */
void paper_say(struct paper *paper, const char *line);
void paper_prompt(struct paper *paper);
/* Starts a refresh. When it ends, `reply` (unless NULL) and the prompt are sent. */
void paper_draw(struct paper *paper, const struct paper_image *image, const char *reply);
void paper_start_demo(struct paper *paper, enum paper_mode after);

/* picture.c */
/* A byte that a host sends to find the module's state, or to fill up half a picture. */
bool paper_is_probe(uint8_t byte);
/* Reads a whole file. Gives false if the module answers NG to it. */
bool paper_read_file(struct paper *paper, const uint8_t *file, struct paper_image *image);
void paper_factory_page(struct paper_image *image, int page);

/* console.c */
void paper_usage(struct paper *paper);
void paper_console_receive(struct paper *paper, uint8_t byte);
