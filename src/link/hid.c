/* The USB HID transport. A hidraw write ignores O_NONBLOCK, so each port writes on a thread. */
#include <errno.h>
#include <event2/event.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/worker.h"
#include "link/hid_open.h"

#define USB_FRAME (1 * MSEC)

enum {
    REPORT_DATA = 63,
    MAX_TRANSFERS = 64,
    READS_PER_TURN = 16,
};

/* One command on its way. The thread touches only the atomic members and `cause`. */
struct transfer {
    TAILQ_ENTRY(transfer) entry;
    struct hid *hid;
    atomic_bool cancelled;
    atomic_size_t left;
    int cause; /* errno of a failed write */
    size_t size;
    uint8_t bytes[];
};

struct hid {
    struct port port;
    struct port_events events;
    struct event_base *base;
    struct event *readable;
    struct worker *worker;
    struct hid_files files;
    uint8_t continued;
    int64_t written_at; /* the thread's own */
    TAILQ_HEAD(, transfer) transfers;
    size_t transfer_count;
    atomic_bool broken; /* after a failed write, later commands would start inside that one */
    bool silent;        /* failed or closed: it makes no more calls */
    bool closed;
};

static void hid_discard(struct port *port)
{
    struct hid *hid = (struct hid *)port;
    struct transfer *transfer;

    TAILQ_FOREACH(transfer, &hid->transfers, entry)
        transfer->cancelled = true;
}

static void fall_silent(struct hid *hid)
{
    hid->silent = true;
    event_del(hid->readable);
    hid_discard(&hid->port);
}

static void fail(struct hid *hid, int cause)
{
    struct fault fault;

    if (cause == ETIMEDOUT)
        fault_set(&fault, FAULT_NO_ANSWER, "the panel takes no more USB reports: check its power");
    else
        fault_set(&fault, FAULT_UNPLUGGED, "the USB panel is gone (%s): plug it in again",
                  strerror(cause));
    fall_silent(hid);
    hid->events.failed(hid->events.context, &fault);
}

/* A real write takes a USB frame. One to uhid takes no time, and the kernel drops what piles up. */
static void await_frame(struct hid *hid)
{
    int64_t wait = hid->written_at + USB_FRAME - clock_now();

    if (wait > 0)
        usleep((useconds_t)wait);
    hid->written_at = clock_now();
}

static int write_report(struct hid *hid, const uint8_t *bytes, size_t left)
{
    uint8_t report[2 + REPORT_DATA] = {0, left > REPORT_DATA ? hid->continued : (uint8_t)left};
    ssize_t written;

    memcpy(report + 2, bytes, MIN(left, (size_t)REPORT_DATA));
    if (!hid->files.socket)
        await_frame(hid);
    do {
        written = hid->files.socket ? send(hid->files.output, report, sizeof(report), MSG_NOSIGNAL)
                                    : write(hid->files.output, report, sizeof(report));
    } while (written < 0 && errno == EINTR);
    return written < 0 ? errno : 0;
}

static void transfer_work(void *job)
{
    struct transfer *transfer = job;
    size_t left = transfer->size;

    while (left > 0 && !transfer->cancelled && !transfer->hid->broken) {
        transfer->cause =
            write_report(transfer->hid, transfer->bytes + transfer->size - left, left);
        if (transfer->cause) {
            transfer->hid->broken = true;
            return;
        }
        left -= MIN(left, (size_t)REPORT_DATA);
        transfer->left = left;
    }
}

static void release(UNUSED evutil_socket_t fd, UNUSED short what, void *context)
{
    struct hid *hid = context;

    worker_destroy(hid->worker);
    hid_files_close(&hid->files);
    free(hid);
}

static void transfer_done(void *job)
{
    struct transfer *transfer = job;
    struct hid *hid = transfer->hid;
    int cause = transfer->cause;

    TAILQ_REMOVE(&hid->transfers, transfer, entry);
    hid->transfer_count--;
    free(transfer);
    /* A worker cannot be destroyed from inside its own callback. */
    if (hid->closed && hid->transfer_count == 0)
        event_base_once(hid->base, -1, EV_TIMEOUT, release, hid, NULL);
    if (hid->silent)
        return;
    if (cause)
        fail(hid, cause);
    else
        hid->events.writable(hid->events.context);
}

static size_t hid_write(struct port *port, const uint8_t *bytes, size_t size)
{
    struct hid *hid = (struct hid *)port;

    if (size == 0 || hid->silent || hid->transfer_count >= MAX_TRANSFERS)
        return 0;
    struct transfer *transfer = xcalloc(1, sizeof(*transfer) + size);

    transfer->hid = hid;
    transfer->size = size;
    transfer->left = size;
    memcpy(transfer->bytes, bytes, size);
    TAILQ_INSERT_TAIL(&hid->transfers, transfer, entry);
    hid->transfer_count++;
    worker_submit(hid->worker, transfer_work, transfer_done, transfer);
    return size;
}

static size_t hid_queued(struct port *port)
{
    struct hid *hid = (struct hid *)port;
    struct transfer *transfer;
    size_t total = 0;

    TAILQ_FOREACH(transfer, &hid->transfers, entry)
        total += transfer->cancelled ? 0 : transfer->left;
    return total;
}

static bool hid_held(UNUSED struct port *port)
{
    return false;
}

/* A write under way cannot be interrupted, so the port outlives this call until it returns. */
static void hid_close(struct port *port)
{
    struct hid *hid = (struct hid *)port;

    fall_silent(hid);
    event_free(hid->readable);
    if (hid->transfer_count == 0) {
        release(-1, 0, hid);
        return;
    }
    hid->closed = true;
    if (hid->files.socket) {
        shutdown(hid->files.output, SHUT_RDWR);
    } else {
        flock(hid->files.output, LOCK_UN);
        flock(hid->files.input, LOCK_UN);
    }
}

static void on_readable(evutil_socket_t fd, UNUSED short what, void *context)
{
    struct hid *hid = context;

    for (int i = 0; i < READS_PER_TURN && !hid->silent; i++) {
        uint8_t report[1 + REPORT_DATA];
        ssize_t size = hid->files.socket ? recv(fd, report, sizeof(report), MSG_DONTWAIT)
                                         : read(fd, report, sizeof(report));

        if (size < 0 && (errno == EAGAIN || errno == EINTR))
            return;
        if (size <= 0)
            fail(hid, size < 0 ? errno : ENODEV);
        else if (size > 1 && report[0] > 0)
            hid->events.input(hid->events.context, report + 1, (size_t)MIN(report[0], size - 1));
    }
}

struct port *hid_open(struct event_base *base, const struct line *line,
                      const struct port_events *events, struct fault *fault)
{
    static const struct port_ops ops = {
        .write = hid_write,
        .queued = hid_queued,
        .discard = hid_discard,
        .held = hid_held,
        .close = hid_close,
    };
    struct hid *hid = xcalloc(1, sizeof(*hid));

    if (!hid_files_open(&hid->files, line, fault))
        goto fail;
    hid->port = (struct port){.ops = &ops, .hid = true};
    hid->events = *events;
    hid->base = base;
    hid->continued = line->hid.continued;
    TAILQ_INIT(&hid->transfers);
    hid->readable = event_new(base, hid->files.input, EV_READ | EV_PERSIST, on_readable, hid);
    if (hid->readable && event_add(hid->readable, NULL) == 0 && (hid->worker = worker_create(base)))
        return &hid->port;
    fault_set(fault, FAULT_BAD_PORT, "cannot watch %s: out of memory or descriptors", line->device);
fail:
    if (hid->readable)
        event_free(hid->readable);
    hid_files_close(&hid->files);
    free(hid);
    return NULL;
}
