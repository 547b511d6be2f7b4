/* The transport "uhid": the Futaba's two HID interfaces as devices of the running kernel. */
#include "sim/futaba/usb.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/event.h>
#include <fcntl.h>
#include <linux/uhid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define UHID_PATH "/dev/uhid"

enum {
    VENDOR = 0x1008,
    PRODUCT = 0x1023,
    OUTPUT = 0, /* the interfaces */
    INPUT = 1,
    INTERFACES = 2,
    DESCRIPTOR_BYTES = 29,
    BACKLOG_BYTES = 1 << 20,
};

static const uint8_t descriptors[INTERFACES][DESCRIPTOR_BYTES] = {
    {0x06, 0x7F, 0xFF, 0x09, 0x06, 0xA1, 0x01, 0x09, 0x80, 0x15, 0x00, 0x26, 0xFF, 0x00, 0x75,
     0x08, 0x09, 0x80, 0x95, 0x01, 0x91, 0x02, 0x09, 0x82, 0x95, 0x3F, 0x91, 0x02, 0xC0},
    {0x06, 0x7F, 0xFF, 0x09, 0x07, 0xA1, 0x01, 0x09, 0x80, 0x15, 0x00, 0x26, 0xFF, 0x00, 0x75,
     0x08, 0x09, 0x80, 0x95, 0x01, 0x81, 0x02, 0x09, 0x81, 0x95, 0x3F, 0x81, 0x02, 0xC0},
};

/* A report as the host wrote it. One that is too long is still too long when cut to this. */
struct packet {
    bool hang_up;
    uint8_t size;
    uint8_t bytes[SIM_REPORT_SIZE + 2];
};

struct uhid {
    const struct transport_context *context;
    int fds[INTERFACES];
    struct event *ready[INTERFACES];
    /*
     * uhid cannot hold a writer back: the kernel queues 32 reports and drops the rest. So they are
     * read at once, and wait here for room in the emulator.
     */
    struct evbuffer *backlog;
};

static void on_ready(UNUSED evutil_socket_t fd, UNUSED short what, void *data)
{
    const struct uhid *uhid = data;

    uhid->context->wake(uhid->context->owner);
}

static bool send_event(int fd, const struct uhid_event *event)
{
    return write(fd, event, sizeof(*event)) == (ssize_t)sizeof(*event);
}

static bool create_interface(struct uhid *uhid, int interface)
{
    struct uhid_event event = {
        .type = UHID_CREATE2,
        .u.create2 = {.name = "Futaba LC012B",
                      .rd_size = DESCRIPTOR_BYTES,
                      .bus = BUS_USB,
                      .vendor = VENDOR,
                      .product = PRODUCT},
    };
    int fd = uhid->fds[interface] = open(UHID_PATH, O_RDWR | O_NONBLOCK | O_CLOEXEC);

    if (fd < 0)
        return false;
    /* As with usbhid, the interfaces of one device differ only after the slash. */
    snprintf((char *)event.u.create2.phys, sizeof(event.u.create2.phys), "panelsim-%ld/input%d",
             (long)getpid(), interface);
    memcpy(event.u.create2.rd_data, descriptors[interface], DESCRIPTOR_BYTES);
    uhid->ready[interface] =
        event_new(uhid->context->base, fd, EV_READ | EV_PERSIST, on_ready, uhid);
    return uhid->ready[interface] && event_add(uhid->ready[interface], NULL) == 0 &&
           send_event(fd, &event);
}

/* Closing a descriptor destroys its device. */
static void uhid_close(void *self)
{
    struct uhid *uhid = self;

    for (int i = 0; i < INTERFACES; i++) {
        if (uhid->ready[i])
            event_free(uhid->ready[i]);
        if (uhid->fds[i] >= 0)
            close(uhid->fds[i]);
    }
    if (uhid->backlog)
        evbuffer_free(uhid->backlog);
    free(uhid);
}

static void *uhid_open(const struct transport_context *context, struct error *error)
{
    struct uhid *uhid = xcalloc(1, sizeof(*uhid));

    *uhid = (struct uhid){context, {-1, -1}, .backlog = evbuffer_new()};
    if (uhid->backlog && create_interface(uhid, OUTPUT) && create_interface(uhid, INPUT))
        return uhid;
    error_set(error, ERROR_INTERNAL, "transport",
              "cannot make a device through " UHID_PATH
              ": %s; run \"modprobe uhid\" and panelsim as root, or use --transport hid",
              strerror(errno));
    uhid_close(uhid);
    return NULL;
}

static void queue_output(struct uhid *uhid, int interface, const uint8_t *data, size_t size)
{
    struct packet packet = {.size = (uint8_t)MIN(size, sizeof(packet.bytes))};

    memcpy(packet.bytes, data, packet.size);
    if (interface != OUTPUT)
        sim_violation(uhid->context->sim, "bad_report", "interface 1 takes no output");
    else if (evbuffer_get_length(uhid->backlog) >= BACKLOG_BYTES ||
             evbuffer_add(uhid->backlog, &packet, sizeof(packet)) != 0)
        sim_error(uhid->context->sim, "a report was dropped: the host is too far ahead");
}

static void take_event(struct uhid *uhid, int interface, const struct uhid_event *event)
{
    int fd = uhid->fds[interface];

    if (event->type == UHID_OUTPUT) {
        queue_output(uhid, interface, event->u.output.data, event->u.output.size);
    } else if (event->type == UHID_SET_REPORT) {
        bool is_output = event->u.set_report.rtype == UHID_OUTPUT_REPORT;

        if (is_output)
            queue_output(uhid, interface, event->u.set_report.data, event->u.set_report.size);
        send_event(fd, &(struct uhid_event){
                           UHID_SET_REPORT_REPLY,
                           .u.set_report_reply = {event->u.set_report.id, is_output ? 0 : EIO}});
    } else if (event->type == UHID_GET_REPORT) {
        send_event(fd, &(struct uhid_event){UHID_GET_REPORT_REPLY,
                                            .u.get_report_reply = {event->u.get_report.id, EIO}});
    } else if (event->type == UHID_CLOSE && interface == OUTPUT) {
        evbuffer_add(uhid->backlog, &(struct packet){.hang_up = true}, sizeof(struct packet));
    }
}

static void uhid_exchange(void *self)
{
    struct uhid *uhid = self;
    struct sim *sim = uhid->context->sim;
    struct uhid_event event, input = {UHID_INPUT2, .u.input2.size = SIM_REPORT_SIZE};
    struct packet packet;

    for (int i = 0; i < INTERFACES; i++)
        while (read(uhid->fds[i], &event, sizeof(event)) > 0)
            take_event(uhid, i, &event);
    while (sim_room(sim) >= SIM_REPORT_SIZE &&
           evbuffer_remove(uhid->backlog, &packet, sizeof(packet)) > 0) {
        if (packet.hang_up)
            sim_hang_up(sim);
        else
            usb_take_output(sim, packet.bytes, packet.size);
    }
    while (usb_make_input(sim, input.u.input2.data))
        send_event(uhid->fds[INPUT], &input);
}

const struct transport uhid_transport = {"uhid", true, uhid_open, uhid_close, uhid_exchange};
