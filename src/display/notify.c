/* The events that a display sends. */
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "display/state.h"

/* Painting is reported once it has taken this long, and then this often. */
#define PROGRESS_AFTER (500 * MSEC)
#define PROGRESS_EVERY (200 * MSEC)
/* A trace shows no more of one command, which may be a whole picture. */
#define TRACE_BYTES 4096

void notify(const struct display *display, const char *event, json_t *params, uint64_t merge_key)
{
    if (merge_key)
        merge_key = hash_bytes(merge_key, display->name, strlen(display->name));
    json_object_set_new(params, "display", json_string(display->name));
    display->host.event(display->host.context, event, params, merge_key);
}

void notify_state(const struct display *display)
{
    struct link_status status = link_status(display->link);

    notify(display, "display",
           json_pack("{ss ss* ss* sb}", "state", link_state_name(status.state), "cause",
                     fault_cause_name(status.fault.cause), "reason",
                     status.fault.reason[0] ? status.fault.reason : NULL, "leased",
                     display->holder != 0),
           0);
}

void notify_screen(struct display *display)
{
    if (streq(display->announced_screen, display->scene->screen))
        return;
    free(display->announced_screen);
    display->announced_screen = xstrdup(display->scene->screen);
    notify(display, "screen", json_pack("{ss?}", "screen", display->announced_screen), 0);
}

void notify_progress(const struct display *display, const char *task, int64_t done, int64_t total)
{
    notify(
        display, "progress",
        json_pack("{ss sI sI}", "task", task, "done", (json_int_t)done, "total", (json_int_t)total),
        done < total ? hash_bytes(HASH_INIT, task, strlen(task)) : 0);
}

static void report_painting(const struct display *display, struct painter_progress progress)
{
    notify_progress(display, progress.repair ? "repaint" : "draw", progress.done, progress.total);
}

void notify_painting(struct display *display, int64_t now)
{
    struct painter_progress progress, *last = &display->progress.last;
    bool painting = painter_progress(display->painter, &progress);

    if (display->progress.open && (!painting || progress.since != last->since)) {
        last->done = last->total;
        report_painting(display, *last);
        display->progress.open = false;
    }
    if (!painting || progress.total == 0 || now < progress.since + PROGRESS_AFTER ||
        now < display->progress.at + PROGRESS_EVERY)
        return;
    /* It never goes back, and is complete only when the panel has it all. */
    progress.done =
        MIN(MAX(progress.done, display->progress.open ? last->done : 0), progress.total - 1);
    *last = progress;
    display->progress.open = true;
    display->progress.at = now;
    report_painting(display, progress);
}

void notify_trace(void *context, bool sent, const uint8_t *bytes, size_t size, const char *text)
{
    static const char digits[] = "0123456789abcdef";
    const struct display *display = context;
    size_t shown = MIN(size, TRACE_BYTES);
    char *hex = xcalloc(shown * 2 + 1, 1), *words = xstrdup(text ? text : "");

    for (size_t i = 0; i < shown; i++) {
        hex[2 * i] = digits[bytes[i] >> 4];
        hex[2 * i + 1] = digits[bytes[i] & 0xF];
    }
    utf8_repair(words);
    notify(display, "trace",
           json_pack("{ss sf sI ss ss}", "direction", sent ? "tx" : "rx", "time",
                     (double)display_now(display) / SEC, "size", (json_int_t)size, "hex", hex,
                     "text", words),
           0);
    free(words);
    free(hex);
}
