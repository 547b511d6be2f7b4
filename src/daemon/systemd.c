#include "daemon/systemd.h"

#include <event2/event.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <systemd/sd-daemon.h>

#include "base/clock.h"

static char *socket_path(int fd)
{
    struct sockaddr_un address = {0};
    socklen_t size = sizeof(address);

    if (getsockname(fd, (struct sockaddr *)&address, &size) < 0 || !address.sun_path[0])
        return NULL;
    return xasprintf("%.*s", (int)sizeof(address.sun_path), address.sun_path);
}

int systemd_adopt_sockets(struct rpc_server *server, char **path, struct error *error)
{
    int count = sd_listen_fds(true);

    *path = NULL;
    if (count < 0) {
        error_set(error, ERROR_INTERNAL, NULL, "cannot take the sockets in LISTEN_FDS: %s",
                  strerror(-count));
        return -1;
    }
    for (int fd = SD_LISTEN_FDS_START; fd < SD_LISTEN_FDS_START + count; fd++) {
        /* Any other kind has no credentials to tell who a client is. */
        if (sd_is_socket_unix(fd, SOCK_STREAM, true, NULL, 0) <= 0) {
            error_set(error, ERROR_INTERNAL, NULL,
                      "the socket passed in is not a listening Unix stream socket; the socket unit "
                      "needs ListenStream=PATH and Accept=no");
            return -1;
        }
        if (!*path)
            *path = socket_path(fd);
        if (!rpc_server_listen(server, fd, error))
            return -1;
    }
    return count;
}

static void feed_watchdog(evutil_socket_t fd UNUSED, short what UNUSED, void *context UNUSED)
{
    sd_notify(false, "WATCHDOG=1");
}

struct event *systemd_start_watchdog(struct event_base *base)
{
    uint64_t timeout;

    if (sd_watchdog_enabled(false, &timeout) <= 0)
        return NULL;
    struct timeval interval = clock_timeval((int64_t)(timeout / 2));
    struct event *timer = event_new(base, -1, EV_PERSIST, feed_watchdog, NULL);

    if (timer)
        evtimer_add(timer, &interval);
    return timer;
}

/* A newline would start another assignment. */
static void notify_status(const char *before, const char *status)
{
    sd_notifyf(false, "%sSTATUS=%.*s", before, (int)strcspn(status, "\r\n"), status);
}

void systemd_status(const char *status)
{
    notify_status("", status);
}

void systemd_ready(const char *status)
{
    notify_status("READY=1\n", status);
}

void systemd_reloading(void)
{
    sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, clock_now());
}

void systemd_stopping(void)
{
    sd_notify(false, "STOPPING=1");
}
