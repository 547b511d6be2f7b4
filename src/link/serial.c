/* The serial transport: an open tty on the event loop. */
#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "link/serial_file.h"

struct serial {
    struct port port;
    struct port_events events;
    struct serial_file file;
    struct event *readable, *writable;
    char *device;
    bool rtscts;
    bool gone;
};

static bool is_transient(int cause)
{
    return cause == EAGAIN || cause == EINTR;
}

static void on_readable(evutil_socket_t fd, short what UNUSED, void *context)
{
    struct serial *serial = context;
    struct fault fault;
    uint8_t bytes[4096];
    ssize_t size = serial->gone ? 0 : read(fd, bytes, sizeof(bytes));

    if (size > 0) {
        serial->events.input(serial->events.context, bytes, (size_t)size);
        return;
    }
    if (size < 0 && is_transient(errno))
        return;
    /* An unplugged port stays readable for ever. */
    serial->gone = true;
    event_del(serial->readable);
    event_del(serial->writable);
    fault_set(&fault, FAULT_UNPLUGGED, "%s was unplugged: plug it in again", serial->device);
    serial->events.failed(serial->events.context, &fault);
}

static void on_writable(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
    struct serial *serial = context;

    if (!serial->gone)
        serial->events.writable(serial->events.context);
}

static size_t serial_write(struct port *port, const uint8_t *bytes, size_t size)
{
    struct serial *serial = (struct serial *)port;

    if (serial->gone)
        return 0;

    ssize_t written = write(serial->file.fd, bytes, size);

    if (written < 0 && !is_transient(errno)) {
        serial->gone = true;
        event_active(serial->readable, EV_READ, 0);
        return 0;
    }

    size_t taken = written < 0 ? 0 : (size_t)written;

    if (taken < size)
        event_add(serial->writable, NULL);
    return taken;
}

static size_t serial_queued(struct port *port)
{
    struct serial *serial = (struct serial *)port;
    int count = 0;

    if (serial->file.pty || ioctl(serial->file.fd, TIOCOUTQ, &count) < 0)
        return 0;
    return (size_t)MAX(count, 0);
}

static void serial_discard(struct port *port)
{
    tcflush(((struct serial *)port)->file.fd, TCOFLUSH);
}

static bool serial_held(struct port *port)
{
    struct serial *serial = (struct serial *)port;
    int signals = 0;

    return serial->rtscts && !serial->file.pty && ioctl(serial->file.fd, TIOCMGET, &signals) == 0 &&
           !(signals & TIOCM_CTS);
}

static void serial_close(struct port *port)
{
    struct serial *serial = (struct serial *)port;

    if (serial->readable)
        event_free(serial->readable);
    if (serial->writable)
        event_free(serial->writable);
    serial_file_close(&serial->file);
    free(serial->device);
    free(serial);
}

struct port *serial_open(struct event_base *base, const struct line *line,
                         const struct port_events *events, struct fault *fault)
{
    static const struct port_ops ops = {
        .write = serial_write,
        .queued = serial_queued,
        .discard = serial_discard,
        .held = serial_held,
        .close = serial_close,
    };
    struct serial_file file;

    if (!serial_file_open(&file, line, fault))
        return NULL;

    struct serial *serial = xcalloc(1, sizeof(*serial));

    *serial = (struct serial){
        .port = {.ops = &ops},
        .events = *events,
        .file = file,
        .readable = event_new(base, file.fd, EV_READ | EV_PERSIST, on_readable, serial),
        .writable = event_new(base, file.fd, EV_WRITE, on_writable, serial),
        .device = xstrdup(line->device),
        .rtscts = line->rtscts,
    };
    if (!serial->readable || !serial->writable || event_add(serial->readable, NULL) < 0) {
        serial_close(&serial->port);
        fault_set(fault, FAULT_BAD_PORT, "cannot watch %s: the system is short of memory",
                  line->device);
        return NULL;
    }
    return &serial->port;
}
