#include "lcdproc/view.h"

#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/param.h"
#include "lcdproc/elements.h"
#include "lcdproc/lamp.h"

#define RETRY (2 * SEC)
#define PARTING_MS 2000
#define USUAL_DURATION (4 * SEC)
#define EPAPER_DURATION (30 * SEC)

struct view {
    const struct options *options;
    struct server *server;
    void (*wake)(void *context);
    void *context;

    struct paneld *panel;
    struct event *readable;
    int unanswered;   /* nothing more is sent until paneld has answered, which bounds the output */
    int64_t retry_at; /* after a failure */
    char *complaint;  /* the failure that was last logged */

    json_t *info; /* of the display that `layout` is for, or NULL */
    bool fitted;  /* `info` is up to date */
    struct layout layout;
    bool has_surface;
    json_t *shown; /* the surface's elements, or NULL if they are not known */
    struct lamp lamp;
    struct cells cells;
};

static void complain(struct view *view, const char *message)
{
    if (!streq(message, view->complaint)) {
        log_warning(NULL, "%s", message);
        free(view->complaint);
        view->complaint = xstrdup(message);
    }
}

/* Starts again from display.info, and draws everything. */
static void forget(struct view *view)
{
    view->fitted = false;
    json_decref(view->shown);
    view->shown = NULL;
}

static void fail(struct view *view, const char *message)
{
    complain(view, message);
    forget(view);
    view->retry_at = clock_now() + RETRY;
}

static void on_ignored(UNUSED struct paneld *panel, UNUSED json_t *result,
                       UNUSED const struct paneld_error *error, void *self)
{
    struct view *view = self;

    if (--view->unanswered == 0)
        view->wake(view->context);
}

static void on_reply(struct paneld *panel, json_t *result, const struct paneld_error *error,
                     void *self)
{
    if (error && error->code != PANELD_ERROR_DISCONNECTED)
        fail(self, error->message);
    on_ignored(panel, result, error, self);
}

/* Takes over `params`. */
static void call(struct view *view, const char *method, json_t *params, paneld_reply_fn *callback)
{
    if (paneld_call_async(view->panel, method, params, callback, view) == 0)
        view->unanswered++;
    else
        fail(view, paneld_last_error(view->panel)->message);
}

static bool can(const struct view *view, const char *capability)
{
    return param_bool(json_object_get(view->info, "capabilities"), capability);
}

static void fit(struct view *view, json_t *info)
{
    struct server *server = view->server;
    struct layout_wish wish = view->options->wish;
    struct layout layout;
    struct error error;
    bool made = layout_make(&layout, &wish, info, &error);

    /* The protocol cannot tell connected clients of another size. */
    if (made && server->client_count &&
        (layout.columns != server->columns || layout.rows != server->rows)) {
        wish.columns = server->columns;
        wish.rows = server->rows;
        made = layout_make(&layout, &wish, info, &error);
    }
    if (!made) {
        fail(view, error.message);
        return;
    }
    if (layout.columns != view->layout.columns || layout.rows != view->layout.rows ||
        layout.text_size != view->layout.text_size)
        log_info(param_string(info, "name"), "%dx%d cells, with text of size %d", layout.columns,
                 layout.rows, layout.text_size);
    json_decref(view->info);
    view->info = json_incref(info);
    view->layout = layout;
    view->fitted = true;
    server->columns = layout.columns;
    server->rows = layout.rows;
    server->still = can(view, "epaper");
    if (!view->options->duration)
        server->duration = server->still ? EPAPER_DURATION : USUAL_DURATION;
}

static void on_info(struct paneld *panel, json_t *info, const struct paneld_error *error,
                    void *self)
{
    if (info)
        fit(self, info);
    on_reply(panel, info, error, self);
}

static struct buttons buttons_of(const struct view *view)
{
    return view->options->keys.count ? view->options->keys : keys_in_use(view->server);
}

static void create_surface(struct view *view)
{
    struct rect region = view->layout.region;

    call(view, "surface.create",
         json_pack("{s:s, s:i, s:i, s:i, s:i, s:i, s:s?, s:o, s:b}", "name", view->options->surface,
                   "x", region.x, "y", region.y, "w", region.w, "h", region.h, "z",
                   view->options->z, "screen", view->options->screen, "background",
                   elements_paper(&view->layout), "wait", false),
         on_reply);
    call(view, "draw.clear", json_pack("{s:b}", "wait", false), on_reply);
    view->has_surface = true;
}

/* Nothing waits for the panel: paneld merges what a slow one has no time for. */
static void call_keyed(struct view *view, const char *method, const char *key, json_t *params)
{
    json_t *all = json_pack("{s:s, s:b}", "key", key, "wait", false);

    json_object_update(all, params);
    call(view, method, all, on_reply);
}

static void draw(struct view *view)
{
    struct buttons buttons = buttons_of(view);
    json_t *wanted = elements_make(&view->cells, &view->layout, &buttons, view->server->held);
    json_t *before = view->shown, *element;
    const char *key;

    view->shown = json_incref(wanted);
    paneld_begin(view->panel);
    if (!before)
        create_surface(view);
    json_object_foreach(before, key, element) {
        if (!json_object_get(wanted, key))
            call_keyed(view, "draw.remove", key, NULL);
    }
    json_object_foreach(wanted, key, element) {
        if (!json_equal(element, json_object_get(before, key)))
            call_keyed(view, json_string_value(json_array_get(element, 0)), key,
                       json_array_get(element, 1));
    }
    paneld_commit_async(view->panel);
    json_decref(before);
    json_decref(wanted);
}

/* With nothing to show, the display is left to paneld's other clients. */
static void withdraw(struct view *view)
{
    if (view->has_surface)
        call(view, "surface.destroy",
             json_pack("{s:s, s:b}", "name", view->options->surface, "wait", false), on_ignored);
    view->has_surface = false;
    json_decref(view->shown);
    view->shown = NULL;
}

int64_t view_run(struct view *view, int64_t now)
{
    const struct server *server = view->server;

    if (!paneld_is_connected(view->panel) || view->unanswered)
        return NEVER;
    if (now < view->retry_at)
        return view->retry_at;
    if (!view->fitted) {
        call(view, "display.info", NULL, on_info);
        return NEVER;
    }
    int64_t next =
        can(view, "backlight") ? lamp_run(&view->lamp, rotation_light(server), now) : NEVER;
    /* A whole round without a failure has ended whatever was wrong. */
    bool settled = view->shown;

    if (server->current || (keys_any_exclusive(server) && !rect_empty(view->layout.keys))) {
        cells_compose(&view->cells, server, now);
        draw(view);
        next = MIN(next, view->cells.changes_at);
    } else {
        withdraw(view);
        settled = true;
    }
    if (settled && view->complaint) {
        log_info(NULL, "the display can be used now");
        free(view->complaint);
        view->complaint = NULL;
    }
    return next;
}

static void on_button(struct view *view, const json_t *params)
{
    struct buttons buttons = buttons_of(view);
    int index = elements_button(param_string(params, "key"));

    if (streq(param_string(params, "type"), "press") && index >= 0 && index < buttons.count &&
        streq(param_string(params, "surface"), view->options->surface))
        keys_press(view->server, buttons.keys[index], clock_now());
}

static void on_event(UNUSED struct paneld *panel, const char *event, json_t *params, void *self)
{
    struct view *view = self;

    if (!view->info || !streq(param_string(params, "display"), param_string(view->info, "name")))
        return;
    /* A reload may have replaced the display, and its surfaces with it. */
    if (streq(event, "display"))
        forget(view);
    else
        on_button(view, params);
    view->wake(view->context);
}

static void on_connection(UNUSED struct paneld *panel, bool connected, void *self)
{
    struct view *view = self;

    if (!connected)
        complain(view, "lost paneld; clients are served until it is back");
    forget(view);
    view->has_surface = false;
    view->retry_at = 0;
    view->lamp.level = -1;
    view->wake(view->context);
}

static void on_readable(UNUSED evutil_socket_t fd, UNUSED short what, void *self)
{
    const struct view *view = self;

    paneld_dispatch(view->panel, 0);
}

static bool start(struct view *view, struct event_base *base)
{
    static const char *const events[] = {"button", "display", NULL};
    struct paneld *panel = view->panel;

    view->readable = event_new(base, paneld_fd(panel), EV_READ | EV_PERSIST, on_readable, view);
    paneld_set_reconnect(panel, true);
    paneld_on_connection(panel, on_connection, view);
    return view->readable && event_add(view->readable, NULL) == 0 &&
           paneld_set_display(panel, view->options->display) == 0 &&
           paneld_set_surface(panel, view->options->surface) == 0 &&
           paneld_subscribe(panel, events, on_event, view) == 0;
}

struct view *view_create(struct event_base *base, const struct options *options,
                         struct server *server, void (*wake)(void *context), void *context,
                         struct error *error)
{
    struct view *view = xcalloc(1, sizeof(*view));

    view->options = options;
    view->server = server;
    view->wake = wake;
    view->context = context;
    view->panel = paneld_new(options->socket);
    view->lamp = (struct lamp){view->panel, options->dim, wake, .context = context};
    server->columns = options->wish.columns;
    server->rows = options->wish.rows;
    server->duration = options->duration ? options->duration : USUAL_DURATION;
    if (!view->panel || !start(view, base)) {
        error_set(error, ERROR_INTERNAL, NULL, "cannot make a client of paneld: %s",
                  strerror(errno));
        view_destroy(view);
        return NULL;
    }
    if (paneld_connect(view->panel) < 0)
        complain(view, paneld_last_error(view->panel)->message);
    return view;
}

void view_destroy(struct view *view)
{
    if (!view)
        return;
    if (view->panel) {
        paneld_set_reconnect(view->panel, false);
        paneld_set_timeout(view->panel, PARTING_MS);
        lamp_restore(&view->lamp);
    }
    if (view->readable)
        event_free(view->readable);
    paneld_free(view->panel);
    json_decref(view->info);
    json_decref(view->shown);
    free(view->complaint);
    free(view);
}
