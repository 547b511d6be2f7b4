/* The daemon's command line. */
#pragma once

#include "daemon/config.h"

enum action {
    ACTION_SERVE,
    ACTION_CHECK,
    ACTION_OPENRPC,
    ACTION_HELP,
    ACTION_VERSION,
};

struct options {
    enum action action;
    const char *config_path; /* NULL if not given */
    json_t *overrides;       /* checked keys of [paneld] */
    struct ini_file display; /* one section from --driver, --device and --set, or none */
};

/* Clear `options` afterwards, also on failure. */
bool options_parse(struct options *options, int argc, char **argv, struct error *error);
void options_clear(struct options *options);
void options_print_help(void);

/* The file that the configuration comes from, or NULL if the command line gives the display. */
const char *options_config_path(const struct options *options);

/* Reads the configuration that the options ask for, and lays them over it. */
bool options_load_config(const struct options *options, struct config *config, struct error *error);
