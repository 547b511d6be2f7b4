/* `watch` and `trace`: events as they come, across restarts of the daemon. */
#include <errno.h>
#include <string.h>

#include "panelctl/ctl.h"

#define COUNT_OPTION                                                                               \
    {                                                                                              \
        "count", PARAM_INT, "Stop after this many lines.", 1, INT32_MAX                            \
    }

const struct param watch_options[] = {
    {"events", PARAM_ARRAY, "The events to print, such as touch and button. Default: all."},
    COUNT_OPTION,
    {NULL},
};

const struct param trace_options[] = {
    {"save", PARAM_STRING, "Also write the trace, with the daemon's details, to this file."},
    COUNT_OPTION,
    {NULL},
};

struct watcher {
    struct ctl *ctl;
    int left; /* negative for no end */
    bool done;
    FILE *file;
    bool started;
    double start;
};

static void print_traffic(struct watcher *watcher, const json_t *params)
{
    double time = json_number_value(json_object_get(params, "time"));
    const char *hex = member_text(params, "hex");
    const int shown = 48;

    if (!watcher->started)
        watcher->start = time;
    watcher->started = true;
    print_safe(stdout, "%9.3f %s %s %-40s %.*s%s\n", time - watcher->start,
               member_text(params, "display"),
               streq(member_text(params, "direction"), "tx") ? "->" : "<-",
               member_text(params, "text"), shown, hex, strlen(hex) > (size_t)shown ? "..." : "");
}

static void on_event(UNUSED struct paneld *panel, const char *event, json_t *params, void *data)
{
    struct watcher *watcher = data;
    const char *display = member_text(params, "display"), *wanted = watcher->ctl->display;

    if (watcher->done || (wanted && *display && !streq(display, wanted)))
        return;
    json_t *line = json_pack("{s:s}", "event", event);

    json_object_update_missing(line, params);
    if (watcher->file)
        print_json(watcher->file, line);
    if (watcher->ctl->json) {
        print_json(stdout, line);
    } else if (streq(event, "trace")) {
        print_traffic(watcher, params);
    } else {
        print_safe(stdout, "%s", event);
        print_members(params);
        putchar('\n');
    }
    json_decref(line);
    watcher->left -= watcher->left > 0;
    watcher->done =
        watcher->left == 0 || ferror(stdout) || (watcher->file && ferror(watcher->file));
}

static void on_connection(UNUSED struct paneld *panel, bool connected, UNUSED void *data)
{
    ctl_fail(CTL_OK, "%s", connected ? "paneld is back" : "paneld went away; waiting for it");
}

static int follow(struct ctl *ctl, const char *const *events, const json_t *options, FILE *file)
{
    struct watcher watcher = {ctl, param_int(options, "count", -1), .file = file};
    int status = ctl->display ? ctl_call(ctl, "display.info", NULL, NULL) : CTL_OK;

    if (status != CTL_OK)
        return status;
    if (paneld_subscribe(ctl->panel, events, on_event, &watcher) < 0)
        return ctl_report_last(ctl);
    /* Scripts can wait for this line, after which they miss nothing. */
    ctl_fail(CTL_OK, "listening; press Ctrl-C to stop");
    paneld_on_connection(ctl->panel, on_connection, NULL);
    paneld_set_reconnect(ctl->panel, true);
    return ctl_stay(ctl, &watcher.done);
}

int command_watch(struct ctl *ctl, char **words)
{
    json_t *options = arguments_parse("watch", watch_options, words);
    const json_t *names = json_object_get(options, "events");
    const char *events[32] = {NULL};

    if (!options)
        return CTL_USAGE;
    for (size_t i = 0; i < MIN(json_array_size(names), ARRAY_SIZE(events) - 1); i++)
        events[i] = json_string_value(json_array_get(names, i));
    int status = follow(ctl, events[0] ? events : NULL, options, NULL);

    json_decref(options);
    return status;
}

/* The first line says what was traced, which a bug report needs as much as the bytes. */
static int start_file(struct ctl *ctl, const char *path, FILE **file)
{
    json_t *daemon = NULL, *displays = NULL;
    int status = ctl_call(ctl, "daemon.info", NULL, &daemon);

    if (status == CTL_OK)
        status = ctl_displays(ctl, &displays);
    /* A refusal must come before an earlier trace is overwritten. */
    if (status == CTL_OK && paneld_subscribe(ctl->panel, CHOICES("trace"), NULL, NULL) < 0)
        status = ctl_report_last(ctl);
    if (status == CTL_OK && !(*file = fopen(path, "we")))
        status = ctl_fail(CTL_FAILED, "cannot write %s: %s", path, strerror(errno));
    json_t *head = json_pack("{s:s, s:i, s:o?, s:o?}", "format", "paneld-trace", "version", 1,
                             "daemon", daemon, "displays", displays);

    if (status == CTL_OK) {
        setvbuf(*file, NULL, _IOLBF, 0);
        print_json(*file, head);
    }
    json_decref(head);
    return status;
}

int command_trace(struct ctl *ctl, char **words)
{
    json_t *options = arguments_parse("trace", trace_options, words);
    FILE *file = NULL;

    if (!options)
        return CTL_USAGE;
    const char *path = param_string(options, "save");
    int status = path ? start_file(ctl, path, &file) : CTL_OK;

    if (status == CTL_OK)
        status = follow(ctl, CHOICES("trace"), options, file);
    if (file && (ferror(file) | fclose(file)) && status == CTL_OK)
        status = ctl_fail(CTL_FAILED, "could not write all of %s", path);
    json_decref(options);
    return status;
}
