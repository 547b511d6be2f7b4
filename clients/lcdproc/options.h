/* The command line. */
#pragma once

#include "lcdproc/layout.h"
#include "lcdproc/server.h"

struct options {
    bool help, version;
    const char *socket, *display, *screen; /* may be NULL */
    const char *surface;
    int port, z;
    struct layout_wish wish;
    struct buttons keys; /* none for those in use */
    int64_t duration;    /* 0 for what suits the panel */
    int dim;

    json_t *values; /* these two hold the texts above */
    char *key_names;
};

/* Call options_clear() whatever it returns. */
bool options_parse(struct options *options, char **argv, struct error *error);
void options_clear(struct options *options);
void options_print_help(void);
