#include "sim/pty.h"

/* The kernel's termios2 carries any speed, and cannot be mixed with <termios.h>. */
#include <asm/termbits.h>
#include <errno.h>
#include <event2/event.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define CHUNK 4096

struct pty {
    const struct transport_context *context;
    int master;
    int slave;  /* held open, or the master would report a hang-up between hosts */
    int closes; /* inotify; -1 if none is to be had */
    struct event *readable, *closed;
    bool hung_up;
    char path[64];
};

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *self)
{
    const struct pty *pty = self;

    pty->context->wake(pty->context->owner);
}

static void on_closed(evutil_socket_t fd, short what UNUSED, void *self)
{
    struct pty *pty = self;
    char events[CHUNK];

    if (read(fd, events, sizeof(events)) <= 0)
        return;
    /* A real port forgets TIOCEXCL at its last close, but we never let go of this one. */
    ioctl(pty->slave, TIOCNXCL);
    pty->hung_up = true;
    pty->context->wake(pty->context->owner);
}

static bool points_to(const char *link, const char *path)
{
    char target[PATH_MAX];
    ssize_t length = readlink(link, target, sizeof(target) - 1);

    target[MAX(length, 0)] = '\0';
    return streq(target, path);
}

static void pty_close(void *self)
{
    struct pty *pty = self;
    const int fds[] = {pty->master, pty->slave, pty->closes};

    if (pty->path[0] && points_to(pty->context->link, pty->path))
        unlink(pty->context->link);
    if (pty->readable)
        event_free(pty->readable);
    if (pty->closed)
        event_free(pty->closed);
    for (size_t i = 0; i < ARRAY_SIZE(fds); i++) {
        if (fds[i] >= 0)
            close(fds[i]);
    }
    free(pty);
}

static bool open_pair(struct pty *pty)
{
    struct termios2 mode = {.c_cflag = CS8 | CREAD | CLOCAL | BOTHER, .c_cc = {[VMIN] = 1}};
    int packets = 1;

    mode.c_ispeed = mode.c_ospeed = (speed_t)sim_get_model(pty->context->sim)->baud;
    pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (pty->master < 0 || unlockpt(pty->master) != 0 ||
        ptsname_r(pty->master, pty->path, sizeof(pty->path)) != 0)
        return false;
    pty->slave = open(pty->path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    /* Packet mode tells us when the host flushes its output. */
    return pty->slave >= 0 && ioctl(pty->slave, TCSETS2, &mode) == 0 &&
           ioctl(pty->master, TIOCPKT, &packets) == 0;
}

static bool watch(struct pty *pty)
{
    struct event_base *base = pty->context->base;

    pty->closes = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (pty->closes >= 0 && inotify_add_watch(pty->closes, pty->path, IN_CLOSE) >= 0) {
        pty->closed = event_new(base, pty->closes, EV_READ | EV_PERSIST, on_closed, pty);
        if (!pty->closed || event_add(pty->closed, NULL) != 0)
            return false;
    }
    pty->readable = event_new(base, pty->master, EV_READ | EV_PERSIST, on_readable, pty);
    return pty->readable != NULL;
}

/* A link that an earlier emulator left is replaced. Anything else at that path is not ours. */
static bool make_link(const struct pty *pty, struct error *error)
{
    static const char pts[] = "/dev/pts/";
    const char *link = pty->context->link;
    char old[sizeof(pts)] = "";

    if (readlink(link, old, sizeof(old) - 1) > 0 && streq(old, pts))
        unlink(link);
    if (symlink(pty->path, link) == 0)
        return true;
    if (errno == EEXIST)
        return error_set(error, ERROR_PARAMS, "link",
                         "%s exists and is not a link to a pty; remove it or choose another --link",
                         link);
    return error_set(error, ERROR_PARAMS, "link", "cannot make the link %s: %s", link,
                     strerror(errno));
}

static void *pty_open(const struct transport_context *context, struct error *error)
{
    struct pty *pty = xcalloc(1, sizeof(*pty));

    *pty = (struct pty){.context = context, .master = -1, .slave = -1, .closes = -1};
    if (!open_pair(pty) || !watch(pty))
        error_set(error, ERROR_INTERNAL, NULL, "cannot make a pty: %s", strerror(errno));
    else if (make_link(pty, error))
        return pty;
    pty_close(pty);
    return NULL;
}

static void read_line_mode(const struct pty *pty)
{
    struct termios2 mode;

    if (ioctl(pty->master, TCGETS2, &mode) == 0)
        sim_set_line(pty->context->sim, (int)MIN(mode.c_ospeed, INT_MAX), mode.c_cflag & CRTSCTS);
}

static void pty_exchange(void *self)
{
    struct pty *pty = self;
    struct sim *sim = pty->context->sim;
    uint8_t packet[1 + CHUNK];
    ssize_t got;
    size_t size;

    read_line_mode(pty);
    /* With no room this reads only the status byte, and says that data waits if it is 0. */
    while ((got = read(pty->master, packet, 1 + MIN(sim_room(sim), CHUNK))) > 0) {
        if (packet[0] & TIOCPKT_FLUSHWRITE)
            sim_flush(sim);
        if (packet[0] == TIOCPKT_DATA && !sim_write(sim, packet + 1, (size_t)got - 1))
            break;
    }
    if (pty->hung_up && got <= 0) {
        sim_hang_up(sim);
        pty->hung_up = false;
    }
    /* While the queue is full, the end of each byte or a timer brings us back. */
    if (sim_room(sim))
        event_add(pty->readable, NULL);
    else
        event_del(pty->readable);

    /* What the host leaves unread for too long is lost, as in a real receiver. */
    while ((size = sim_read(sim, packet, sizeof(packet))) > 0) {
        if (write(pty->master, packet, size) < 0)
            continue;
    }
}

const struct transport pty_transport = {
    .name = "pty",
    .open = pty_open,
    .close = pty_close,
    .exchange = pty_exchange,
};
