/* What panelctl's commands share. */
#pragma once

#include <paneld.h>
#include <stdio.h>

#include "base/param.h"

/* The exit codes, as panelctl(1) lists them. */
enum ctl_exit {
    CTL_OK,
    CTL_FAILED,
    CTL_USAGE,
    CTL_NO_DAEMON,
    CTL_FORBIDDEN,
    CTL_NOT_FOUND,
    CTL_UNSUPPORTED,
    CTL_LIMIT,
    CTL_LEASED,
    CTL_PANEL,
    CTL_TIMEOUT,
};

struct ctl {
    struct paneld *panel; /* connects when first used; already set to `display` */
    const char *display;  /* NULL for the first one */
    bool json, hold;
    int timeout;      /* milliseconds, or PANELD_FOREVER */
    json_t *document; /* the OpenRPC document, once catalog_load() has run */
    bool subscribed;  /* to the events that ctl_wait() shows */
    bool bar_shown;
};

/* A command that is not a method. The table in main.c lists them all. */
struct ctl_command {
    const char *name;
    const char *arguments; /* for the usage line */
    const char *summary;
    /* `words` are those after the name, without the global options, and end with NULL. */
    int (*run)(struct ctl *ctl, char **words);
    const struct param *options; /* for the help; may be NULL */
};

/* Gives NULL past the table's end, or for an unknown name. */
const struct ctl_command *ctl_command_at(size_t index);
const struct ctl_command *ctl_command_find(const char *name);

int command_calibrate(struct ctl *ctl, char **words);
int command_call(struct ctl *ctl, char **words);
int command_complete(struct ctl *ctl, char **words);
int command_doctor(struct ctl *ctl, char **words);
int command_feed(struct ctl *ctl, char **words);
int command_help(struct ctl *ctl, char **words);
int command_load(struct ctl *ctl, char **words);
int command_ports(struct ctl *ctl, char **words);
int command_screenshot(struct ctl *ctl, char **words);
int command_status(struct ctl *ctl, char **words);
int command_trace(struct ctl *ctl, char **words);
int command_view(struct ctl *ctl, char **words);
int command_watch(struct ctl *ctl, char **words);
/* Runs the method that the first words name. */
int command_method(struct ctl *ctl, char **words);

extern const struct param feed_options[], ports_options[], trace_options[], watch_options[];
extern const struct param view_options[];

/*
 * arguments.c: reads `words` into an object that the caller owns, or reports why not and gives
 * NULL. Any of `params` can be `--name value`. Bare words go to the required ones, in order, and
 * then to the command's subject, such as its file; a list that comes last takes all that are left.
 */
json_t *arguments_parse(const char *command, const struct param *params, char **words);
/* The parameter that the bare word at `index` goes to when no option is given, or NULL. */
const struct param *arguments_bare(const struct param *params, size_t index);

/* session.c. Each returns an exit code, and has reported a failure. */
int ctl_fail(int status, const char *format, ...) PRINTF_LIKE(2, 3);
/* `context`, which may be NULL, says which call failed. */
int ctl_report(struct ctl *ctl, const char *context, const struct paneld_error *error);
int ctl_report_last(struct ctl *ctl);
/* Takes over `params`. `result` may be NULL. */
int ctl_call(struct ctl *ctl, const char *method, json_t *params, json_t **result);
/* On a terminal, has progress bars shown from now on. Call it before the calls to wait for. */
void ctl_show_progress(struct ctl *ctl);
/* Dispatches until `*pending` is 0. */
int ctl_wait(struct ctl *ctl, const size_t *pending);
/* Dispatches until `*done`, which may be NULL, or until SIGINT or SIGTERM. */
int ctl_stay(struct ctl *ctl, const bool *done);
/* For --hold: says so, and stays. */
int ctl_hold(struct ctl *ctl);
/* Makes a new surface outlive panelctl, unless the call or --hold says otherwise. */
void ctl_keep_surface(const struct ctl *ctl, const char *method, json_t *params);
/* The `display.info` of the chosen display, or of all. The caller owns the array. */
int ctl_displays(struct ctl *ctl, json_t **displays);

/* output.c */
/* Like fprintf(), for text from elsewhere. Only the format's own last newline stays a control. */
void print_safe(FILE *stream, const char *format, ...) PRINTF_LIKE(2, 3);
/* One line of JSON, in which no control character stands as itself. */
void print_json(FILE *stream, const json_t *value);
/* The members of an object as " name=value", for one line. */
void print_members(const json_t *object);
/* A result: as JSON with --json, otherwise for people. */
void print_result(const struct ctl *ctl, const json_t *result);
/* Words, folded to the usual width. The first line starts at `indent`, as the others will. */
void print_folded(int indent, const char *text);
/* A string member, or "". */
const char *member_text(const json_t *object, const char *name);

/* ports.c: the serial ports and USB panels below `root`, which is "" for this machine. */
json_t *ports_list(const char *root);
void ports_print(const json_t *ports, int indent);
