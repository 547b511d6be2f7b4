/* The commands of the module's command mode as methods. */
#pragma once

#include "drivers/driver.h"

enum ycon_kind {
    YCON_PLAIN,     /* text, then the command prompt */
    YCON_DRAWS,     /* the same, after a refresh */
    YCON_STORE,     /* asks for a picture first */
    YCON_DEMO,      /* one line, and no prompt until it is stopped */
    YCON_STOP_DEMO, /* has no line of its own */
    YCON_EXIT,      /* ends with the normal prompt */
    YCON_RESET,     /* the same, after the standby picture */
};

/* The `data` of each native. */
struct ycon_native {
    const char *word;
    enum ycon_kind kind;
    /* What a good reply holds, or NULL for anything. */
    const char *expected;
    /* Makes the result from a reply of ASCII lines, or gives NULL if it cannot. May be NULL. */
    json_t *(*parse)(const char *reply);
};

extern const struct native ycon_natives[];

/* The line for a command, without its CR: the word, and the first parameter as a number. */
void ycon_format_command(const struct command *command, char *line, size_t size);

/* replies.c */
json_t *ycon_parse_text(const char *reply);
json_t *ycon_parse_help(const char *reply);
json_t *ycon_parse_info(const char *reply);
json_t *ycon_parse_time(const char *reply);
json_t *ycon_parse_switch(const char *reply);
