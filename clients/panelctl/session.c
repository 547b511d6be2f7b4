/* Talking to the daemon: waiting with a progress bar, and turning failures into exit codes. */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/clock.h"
#include "panelctl/ctl.h"

#define BAR_CELLS 30

int ctl_fail(int status, const char *format, ...)
{
    char text[2048];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    print_safe(stderr, "panelctl: %s\n", text);
    return status;
}

static int exit_code(int code)
{
    switch (code) {
    case PANELD_ERROR_CONNECT:
    case PANELD_ERROR_DISCONNECTED:
        return CTL_NO_DAEMON;
    case PANELD_ERROR_TIMEOUT:
        return CTL_TIMEOUT;
    case PANELD_ERROR_USAGE:
    case PANELD_ERROR_PARSE:
    case PANELD_ERROR_REQUEST:
    case PANELD_ERROR_METHOD:
    case PANELD_ERROR_PARAMS:
        return CTL_USAGE;
    case PANELD_ERROR_UNSUPPORTED:
        return CTL_UNSUPPORTED;
    case PANELD_ERROR_FORBIDDEN:
        return CTL_FORBIDDEN;
    case PANELD_ERROR_LIMIT:
        return CTL_LIMIT;
    case PANELD_ERROR_NOT_FOUND:
        return CTL_NOT_FOUND;
    case PANELD_ERROR_LEASED:
        return CTL_LEASED;
    case PANELD_ERROR_PANEL:
    case PANELD_ERROR_OFFLINE:
        return CTL_PANEL;
    default:
        return CTL_FAILED;
    }
}

static void hide_bar(struct ctl *ctl)
{
    if (ctl->bar_shown)
        fputs("\r\033[K", stderr);
    ctl->bar_shown = false;
}

int ctl_report(struct ctl *ctl, const char *context, const struct paneld_error *error)
{
    hide_bar(ctl);
    if (ctl->json) {
        json_t *report =
            json_pack("{s:{s:i, s:s?, s:s*, s:s*}}", "error", "code", error->code, "message",
                      error->message, "param", error->param, "call", context);

        print_json(stdout, report);
        json_decref(report);
    }
    if (context)
        return ctl_fail(exit_code(error->code), "%s: %s", context, error->message);
    return ctl_fail(exit_code(error->code), "%s", error->message);
}

int ctl_report_last(struct ctl *ctl)
{
    const struct paneld_error *error = paneld_last_error(ctl->panel);
    bool refused = error->code == PANELD_ERROR_CONNECT && errno == EACCES;
    int status = ctl_report(ctl, NULL, error);

    return refused ? CTL_FORBIDDEN : status;
}

int ctl_call(struct ctl *ctl, const char *method, json_t *params, json_t **result)
{
    return paneld_call(ctl->panel, method, params, result) < 0 ? ctl_report_last(ctl) : CTL_OK;
}

static void draw_bar(UNUSED struct paneld *panel, UNUSED const char *event, json_t *params,
                     void *data)
{
    struct ctl *ctl = data;
    double done = json_number_value(json_object_get(params, "done"));
    double total = json_number_value(json_object_get(params, "total"));

    if (ctl->display && !streq(ctl->display, member_text(params, "display")))
        return;
    if (done >= total || done < 0) {
        hide_bar(ctl);
        return;
    }
    fputs("\r[", stderr);
    for (int i = 0; i < BAR_CELLS; i++)
        fputc(i < (int)(done / total * BAR_CELLS) ? '#' : '.', stderr);
    print_safe(stderr, "] %3d%% %.30s", (int)(done / total * 100), member_text(params, "task"));
    fputs("\033[K", stderr);
    ctl->bar_shown = true;
}

void ctl_show_progress(struct ctl *ctl)
{
    if (ctl->subscribed || !isatty(STDERR_FILENO) || streq(getenv("TERM"), "dumb"))
        return;
    ctl->subscribed = paneld_subscribe(ctl->panel, CHOICES("progress"), draw_bar, ctl) == 0;
}

int ctl_wait(struct ctl *ctl, const size_t *pending)
{
    int64_t deadline = ctl->timeout < 0 ? NEVER : clock_now() + ctl->timeout * MSEC;
    int status = CTL_OK;

    while (*pending > 0 && status == CTL_OK) {
        int left =
            deadline == NEVER ? PANELD_FOREVER : (int)(MAX(deadline - clock_now(), 0) / MSEC);

        if (paneld_dispatch(ctl->panel, left) < 0 && *pending > 0)
            status = ctl_report_last(ctl);
        else if (left == 0 && *pending > 0)
            status = ctl_report(ctl, NULL,
                                &(struct paneld_error){PANELD_ERROR_TIMEOUT,
                                                       "no reply came within --timeout; the call "
                                                       "may still take effect"});
    }
    hide_bar(ctl);
    /* The bar is for our own calls, not for what others cause while we hold on. */
    if (ctl->subscribed)
        paneld_unsubscribe(ctl->panel);
    ctl->subscribed = false;
    return status;
}

int ctl_stay(struct ctl *ctl, const bool *done)
{
    int status = CTL_OK;
    sigset_t stop;

    sigemptyset(&stop);
    sigaddset(&stop, SIGINT);
    sigaddset(&stop, SIGTERM);
    struct pollfd sources[] = {
        {paneld_fd(ctl->panel), POLLIN, 0},
        {signalfd(-1, &stop, SFD_CLOEXEC), POLLIN, 0},
    };

    if (sources[1].fd < 0)
        return ctl_fail(CTL_FAILED, "cannot wait for signals: %m");
    while (status == CTL_OK) {
        if (paneld_dispatch(ctl->panel, 0) < 0 && !(done && *done))
            status = ctl_report_last(ctl);
        if (status != CTL_OK || (done && *done))
            break;
        /* Only while waiting: printing to a full pipe must stay interruptible. */
        sigprocmask(SIG_BLOCK, &stop, NULL);
        if (poll(sources, ARRAY_SIZE(sources), -1) > 0 && sources[1].revents)
            break;
        sigprocmask(SIG_UNBLOCK, &stop, NULL);
    }
    close(sources[1].fd);
    return status;
}

int ctl_displays(struct ctl *ctl, json_t **displays)
{
    int status = ctl_call(ctl, ctl->display ? "display.info" : "display.list", NULL, displays);

    if (json_is_object(*displays))
        *displays = json_pack("[o]", *displays);
    return status;
}

int ctl_hold(struct ctl *ctl)
{
    ctl_fail(CTL_OK, "holding; press Ctrl-C to let go");
    return ctl_stay(ctl, NULL);
}

void ctl_keep_surface(const struct ctl *ctl, const char *method, json_t *params)
{
    if (streq(method, "surface.create") && !ctl->hold && !json_object_get(params, "persist"))
        json_object_set_new(params, "persist", json_true());
}
