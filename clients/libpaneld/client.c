/* A client's life, its settings and its callbacks. */
#include "client.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/clock.h"

/* A program that subscribes and never dispatches must not grow for ever. */
#define MAX_READY 65536

int client_fail(struct paneld *panel, int code, const char *format, ...)
{
    va_list arguments;
    int saved = errno;

    va_start(arguments, format);
    vsnprintf(panel->error_text, sizeof(panel->error_text), format, arguments);
    va_end(arguments);
    panel->error = (struct paneld_error){code, panel->error_text, NULL, -1};
    errno = saved;
    return code;
}

int client_fail_memory(struct paneld *panel)
{
    return client_fail(panel, PANELD_ERROR_MEMORY, "out of memory");
}

int64_t client_deadline(int milliseconds)
{
    return milliseconds < 0 ? NEVER : clock_now() + milliseconds * MSEC;
}

void client_item_free(struct client_item *item)
{
    json_decref(item->message);
    free(item);
}

void client_queue(struct paneld *panel, struct client_item *item)
{
    TAILQ_INSERT_TAIL(&panel->ready, item, link);
    panel->ready_count++;
}

bool client_tell(struct paneld *panel, int kind, json_t *message)
{
    bool room = panel->ready_count < (kind == ITEM_EVENT ? MAX_READY : 2 * MAX_READY);
    struct client_item *item = room ? calloc(1, sizeof(*item)) : NULL;

    if (!item) {
        json_decref(message);
        return false;
    }
    item->kind = kind;
    item->message = message;
    client_queue(panel, item);
    return true;
}

struct paneld *paneld_new(const char *path)
{
    struct paneld *panel = calloc(1, sizeof(*panel));
    struct epoll_event readable = {.events = EPOLLIN};

    if (!panel)
        return NULL;
    if (!path)
        path = secure_getenv("PANELD_SOCKET");
    TAILQ_INIT(&panel->sent);
    TAILQ_INIT(&panel->ready);
    panel->error = (struct paneld_error){0, "no error", NULL, -1};
    panel->timeout = PANELD_DEFAULT_TIMEOUT;
    panel->socket = -1;
    panel->path = strdup(path && *path ? path : PANELD_DEFAULT_SOCKET);
    panel->epoll = epoll_create1(EPOLL_CLOEXEC);
    panel->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    if (!panel->path || panel->epoll < 0 || panel->timer < 0 ||
        epoll_ctl(panel->epoll, EPOLL_CTL_ADD, panel->timer, &readable) < 0) {
        int saved = errno;

        paneld_free(panel);
        errno = saved;
        return NULL;
    }
    return panel;
}

void paneld_free(struct paneld *panel)
{
    if (!panel)
        return;
    const int descriptors[] = {panel->socket, panel->epoll, panel->timer};

    for (size_t i = 0; i < ARRAY_SIZE(descriptors); i++) {
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    }
    TAILQ_CONCAT(&panel->ready, &panel->sent, link);
    for (struct client_item *item = TAILQ_FIRST(&panel->ready), *next; item; item = next) {
        next = TAILQ_NEXT(item, link);
        client_item_free(item);
    }
    for (size_t i = 0; i < json_array_size(panel->batch.requests); i++)
        client_item_free(panel->batch.calls[i]);
    free(panel->batch.calls);
    json_decref(panel->batch.requests);
    json_decref(panel->subscription);
    json_decref(panel->error_reply);
    free(panel->input.bytes);
    free(panel->output.bytes);
    free(panel->path);
    free(panel->display);
    free(panel->surface);
    free(panel);
}

bool paneld_is_connected(const struct paneld *panel)
{
    return panel->socket >= 0;
}

const char *paneld_socket_path(const struct paneld *panel)
{
    return panel->path;
}

const struct paneld_error *paneld_last_error(const struct paneld *panel)
{
    return &panel->error;
}

int paneld_fd(const struct paneld *panel)
{
    return panel->epoll;
}

void paneld_set_timeout(struct paneld *panel, int milliseconds)
{
    panel->timeout = milliseconds;
}

static int set_name(struct paneld *panel, char **setting, const char *name)
{
    char *copy = name ? strdup(name) : NULL;

    if (name && !copy)
        return client_fail_memory(panel);
    free(*setting);
    *setting = copy;
    return 0;
}

int paneld_set_display(struct paneld *panel, const char *name)
{
    return set_name(panel, &panel->display, name);
}

int paneld_set_surface(struct paneld *panel, const char *name)
{
    return set_name(panel, &panel->surface, name);
}

void paneld_set_reconnect(struct paneld *panel, bool reconnect)
{
    panel->reconnect = reconnect;
    client_arm(panel);
}

void paneld_on_connection(struct paneld *panel, paneld_connection_fn *callback, void *data)
{
    panel->on_connection = callback;
    panel->connection_data = data;
}

static void deliver(struct paneld *panel, const struct client_item *item)
{
    struct paneld_error error;
    const json_t *message = item->message;

    if (item->kind == ITEM_CALL) {
        if (client_call_error(item, &error))
            item->callback(panel, NULL, &error, item->data);
        else
            item->callback(panel, json_object_get(message, "result"), NULL, item->data);
    } else if (item->kind == ITEM_EVENT) {
        if (panel->on_event)
            panel->on_event(panel, json_string_value(json_object_get(message, "method")),
                            json_object_get(message, "params"), panel->event_data);
    } else if (panel->on_connection) {
        panel->on_connection(panel, item->kind == ITEM_CONNECTED, panel->connection_data);
    }
}

/* What the callbacks cause waits for the next round, so that the caller's loop gets its turn. */
static void deliver_ready(struct paneld *panel)
{
    panel->dispatching = true;
    for (size_t count = panel->ready_count; count > 0; count--) {
        struct client_item *item = TAILQ_FIRST(&panel->ready);

        TAILQ_REMOVE(&panel->ready, item, link);
        panel->ready_count--;
        deliver(panel, item);
        client_item_free(item);
    }
    panel->dispatching = false;
}

int paneld_dispatch(struct paneld *panel, int milliseconds)
{
    int64_t deadline = client_deadline(milliseconds);
    int code = 0;

    if (panel->dispatching)
        return client_fail(panel, PANELD_ERROR_USAGE, "a callback must not call paneld_dispatch()");
    while (panel->ready_count == 0) {
        if (panel->socket < 0 && !panel->reconnect)
            code = client_reach(panel, 0);
        else if (panel->socket < 0 && clock_now() >= panel->retry_at)
            paneld_connect(panel);
        if (code < 0 || panel->ready_count > 0)
            break;
        if (!client_pump(panel, panel->socket < 0 ? MIN(deadline, panel->retry_at) : deadline) ||
            clock_now() >= deadline)
            break;
    }
    deliver_ready(panel);
    client_arm(panel);
    /* A loss is reported in the round that saw it, since the descriptor stays quiet afterwards. */
    if (code == 0 && panel->socket < 0 && panel->lost && !panel->reconnect)
        code = client_reach(panel, 0);
    return code;
}
