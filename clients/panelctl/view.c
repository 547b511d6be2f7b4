/* `view`: a read-only mirror of a display, as a page on the loopback interface. */
#include <event2/event.h>
#include <signal.h>

#include "base/clock.h"
#include "panelctl/ctl.h"
#include "web/web.h"

/* The daemon is asked only while a page is open, and no more often than this. */
#define REFRESH (250 * MSEC)
#define CALL_TIMEOUT_MS 10000

const struct param view_options[] = {
    {"port", PARAM_INT, "The port on 127.0.0.1. Default: any free one.", 0, 65535},
    {NULL},
};

struct mirror {
    struct paneld *panel;
    json_t *info, *screenshot;
    struct error problem; /* its code is 0 while the daemon answers */
    json_int_t revision;
    int64_t next_refresh;
};

static void refresh(struct mirror *mirror)
{
    json_t *info = NULL, *screenshot = NULL;

    if (clock_now() < mirror->next_refresh)
        return;
    mirror->problem.code = 0;
    if (paneld_connect(mirror->panel) < 0 ||
        paneld_call(mirror->panel, "display.info", NULL, &info) < 0 ||
        paneld_call(mirror->panel, "display.screenshot", NULL, &screenshot) < 0) {
        const struct paneld_error *error = paneld_last_error(mirror->panel);

        error_set(&mirror->problem, error->code, NULL, "%s", error->message);
        json_decref(info);
    } else {
        mirror->revision += !json_equal(screenshot, mirror->screenshot);
        json_decref(mirror->info);
        json_decref(mirror->screenshot);
        mirror->info = info;
        mirror->screenshot = screenshot;
    }
    mirror->next_refresh = clock_now() + REFRESH;
}

static json_t *status(void *context, uint64_t since UNUSED)
{
    struct mirror *mirror = context;

    refresh(mirror);
    const json_t *info = mirror->info;
    const char *state = member_text(info, "state"), *reason = member_text(info, "reason");
    bool answering = !mirror->problem.code;

    return json_pack("{s:s, s:s, s:o, s:o, s:b, s:I}", "program", "panelctl view", "name",
                     member_text(info, "name"), "summary",
                     json_sprintf("%s, %dx%d", member_text(info, "driver"),
                                  param_int(info, "width", 0), param_int(info, "height", 0)),
                     "state",
                     answering ? json_sprintf("%s%s%s", state, *reason ? ": " : "", reason)
                               : json_string(mirror->problem.message),
                     "up", answering && streq(state, "online"), "revision",
                     answering ? mirror->revision : 0);
}

static uint8_t *picture(void *context, size_t *size)
{
    struct mirror *mirror = context;

    refresh(mirror);
    return mirror->problem.code ? NULL : param_bytes(mirror->screenshot, "png", size);
}

static void on_signal(evutil_socket_t number UNUSED, short what UNUSED, void *base)
{
    event_base_loopbreak(base);
}

static int serve(struct event_base *base, struct mirror *mirror, int port)
{
    static const struct web_source source = {status, picture};
    struct event *stops[] = {evsignal_new(base, SIGINT, on_signal, base),
                             evsignal_new(base, SIGTERM, on_signal, base)};
    struct error error = {.message = "cannot wait for signals"};
    struct web *web = NULL;

    signal(SIGPIPE, SIG_IGN);
    if (stops[0] && stops[1] && !evsignal_add(stops[0], NULL) && !evsignal_add(stops[1], NULL))
        web = web_create(base, port, &source, mirror, &error);
    int code = web ? CTL_OK : ctl_fail(CTL_FAILED, "%s", error.message);

    if (web) {
        printf("http://127.0.0.1:%d/\n", web_port(web));
        ctl_fail(CTL_OK, "every user of this machine can see that page; press Ctrl-C to stop");
        event_base_dispatch(base);
    }
    web_destroy(web);
    for (size_t i = 0; i < ARRAY_SIZE(stops); i++) {
        if (stops[i])
            event_free(stops[i]);
    }
    return code;
}

int command_view(struct ctl *ctl, char **words)
{
    json_t *options = arguments_parse("view", view_options, words);
    struct mirror mirror = {ctl->panel};

    if (!options)
        return CTL_USAGE;
    paneld_set_timeout(ctl->panel, ctl->timeout < 0 ? CALL_TIMEOUT_MS : ctl->timeout);

    int code = ctl_call(ctl, "display.info", NULL, &mirror.info);
    struct event_base *base = code == CTL_OK ? event_base_new() : NULL;

    if (base) {
        code = serve(base, &mirror, param_int(options, "port", 0));
        event_base_free(base);
    } else if (code == CTL_OK) {
        code = ctl_fail(CTL_FAILED, "cannot start the event loop");
    }
    json_decref(mirror.info);
    json_decref(mirror.screenshot);
    json_decref(options);
    return code;
}
