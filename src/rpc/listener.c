/* Listening sockets, and whom they let in. */
#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/log.h"
#include "rpc/internal.h"

#define ACCEPTS_PER_TURN 16
/* Kept from clients, so that ports can still be opened and files saved. */
#define RESERVED_DESCRIPTORS 16
#define PAUSE (200 * MSEC)
/* A refused client is kept this long, or its first write would fail before it had read why. */
#define LINGER (5 * SEC)
#define MAX_LINGERING 4

struct listener {
    SLIST_ENTRY(listener) link;
    struct rpc_server *server;
    int fd;
    struct event *accept_event, *timer;
    int lingering[MAX_LINGERING];
    size_t refusals;
};

static void close_lingering(struct listener *listener)
{
    for (size_t i = 0; i < MIN(listener->refusals, MAX_LINGERING); i++)
        close(listener->lingering[i]);
    listener->refusals = 0;
}

static void set_timer(struct listener *listener, int64_t duration)
{
    struct timeval delay = clock_timeval(duration);

    evtimer_add(listener->timer, &delay);
}

static void on_timer(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
    struct listener *listener = context;

    close_lingering(listener);
    if (event_add(listener->accept_event, NULL) < 0)
        set_timer(listener, PAUSE);
}

static void refuse(struct listener *listener, int fd, const struct error *error)
{
    int *slot = &listener->lingering[listener->refusals % MAX_LINGERING];
    struct buffer line = {0};

    log_warning(NULL, "refused a client: %s", error->message);
    if (message_add_error(&line, (struct span){0}, error) && buffer_add_text(&line, "\n"))
        send(fd, buffer_data(&line), line.length, MSG_DONTWAIT | MSG_NOSIGNAL);
    buffer_clear(&line);
    shutdown(fd, SHUT_WR);
    if (listener->refusals++ >= MAX_LINGERING)
        close(*slot);
    *slot = fd;
    set_timer(listener, LINGER);
}

static bool has_room(const struct rpc_server *server, int fd, struct error *error)
{
    struct rlimit limit;

    if (server->peer_count >= LIMIT_CLIENTS)
        return error_set(error, ERROR_LIMIT, "clients",
                         "the clients limit of %d is reached; close a connection, or share one",
                         LIMIT_CLIENTS);
    /* The lowest free number is always given out, so all below it are in use. */
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0 &&
        (rlim_t)fd + RESERVED_DESCRIPTORS >= limit.rlim_cur)
        return error_set(error, ERROR_LIMIT, "descriptors",
                         "the server is out of file descriptors; close a connection, or raise "
                         "its LimitNOFILE");
    return true;
}

static void on_acceptable(evutil_socket_t listening, short what UNUSED, void *context)
{
    struct listener *listener = context;
    struct error error;

    for (int i = 0; i < ACCEPTS_PER_TURN; i++) {
        int fd = accept4(listening, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);

        if (fd < 0) {
            if (errno == EAGAIN || errno == EINTR || errno == ECONNABORTED)
                return;
            /* The client stays in the queue, so the socket would be ready again at once. */
            log_warning(NULL, "cannot accept a client: %s; trying again shortly", strerror(errno));
            event_del(listener->accept_event);
            set_timer(listener, PAUSE);
            return;
        }
        if (!has_room(listener->server, fd, &error))
            refuse(listener, fd, &error);
        else if (!peer_create(listener->server, fd))
            log_warning(NULL, "cannot set up a client's connection");
    }
}

static void listener_destroy(struct listener *listener)
{
    if (listener->accept_event)
        event_free(listener->accept_event);
    if (listener->timer)
        event_free(listener->timer);
    close_lingering(listener);
    close(listener->fd);
    free(listener);
}

bool rpc_server_listen(struct rpc_server *server, int fd, struct error *error)
{
    struct listener *listener = xcalloc(1, sizeof(*listener));

    listener->server = server;
    listener->fd = fd;
    listener->accept_event =
        event_new(server->base, fd, EV_READ | EV_PERSIST, on_acceptable, listener);
    listener->timer = evtimer_new(server->base, on_timer, listener);
    if (!listener->accept_event || !listener->timer || evutil_make_socket_nonblocking(fd) < 0 ||
        event_add(listener->accept_event, NULL) < 0) {
        error_set(error, ERROR_INTERNAL, NULL, "cannot watch the socket: %s", strerror(errno));
        listener_destroy(listener);
        return false;
    }
    SLIST_INSERT_HEAD(&server->listeners, listener, link);
    return true;
}

void listeners_destroy(struct rpc_server *server)
{
    while (!SLIST_EMPTY(&server->listeners)) {
        struct listener *listener = SLIST_FIRST(&server->listeners);

        SLIST_REMOVE_HEAD(&server->listeners, link);
        listener_destroy(listener);
    }
}

static bool clear_path(const struct sockaddr_un *address, struct error *error)
{
    const char *path = address->sun_path;
    struct stat status;

    if (lstat(path, &status) < 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return error_set(error, ERROR_INTERNAL, NULL,
                         "%s exists and is not a socket; remove it or choose another path", path);
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    bool failed = probe < 0 || connect(probe, (const struct sockaddr *)address, sizeof(*address));
    int reason = failed ? errno : 0;

    if (probe >= 0)
        close(probe);
    if (reason == 0 || reason == EAGAIN || reason == EPROTOTYPE)
        return error_set(error, ERROR_INTERNAL, NULL,
                         "another program is listening on %s; stop it or choose another path",
                         path);
    if (reason == ECONNREFUSED)
        reason = unlink(path) < 0 ? errno : 0;
    return reason == 0 || reason == ENOENT ||
           error_set(error, ERROR_INTERNAL, NULL, "cannot replace %s: %s; choose another path",
                     path, strerror(reason));
}

int rpc_socket_bind(const char *path, mode_t mode, struct error *error)
{
    return rpc_socket_bind_type(path, SOCK_STREAM, mode, error);
}

int rpc_socket_bind_type(const char *path, int type, mode_t mode, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    size_t length = strlen(path);

    if (length == 0 || length >= sizeof(address.sun_path)) {
        error_set(error, ERROR_INTERNAL, NULL,
                  "a socket's path must be 1 to %zu bytes long: \"%s\"",
                  sizeof(address.sun_path) - 1, path);
        return -1;
    }
    memcpy(address.sun_path, path, length);
    if (!clear_path(&address, error))
        return -1;
    int fd = socket(AF_UNIX, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

    /* The file takes the socket's mode less the umask, so it is never more open than asked. */
    if (fd >= 0)
        fchmod(fd, mode);
    if (fd >= 0 && bind(fd, (const struct sockaddr *)&address, sizeof(address)) == 0 &&
        listen(fd, SOMAXCONN) == 0 && chmod(path, mode) == 0)
        return fd;
    error_set(error, ERROR_INTERNAL, NULL,
              "cannot listen on %s: %s; choose a path in a folder that this user can write", path,
              strerror(errno));
    if (fd >= 0)
        close(fd);
    return -1;
}
