/* The transport "hid": a socket in place of the hidraw nodes, for one host at a time. */
#include "sim/futaba/usb.h"

#include "rpc/rpc.h"

#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

struct hid_socket {
    const struct transport_context *context;
    int listener, host;
    struct event *ready; /* watches the host if there is one, or else the listener */
};

static void on_ready(UNUSED evutil_socket_t fd, UNUSED short what, void *data)
{
    const struct hid_socket *hid = data;

    hid->context->wake(hid->context->owner);
}

static void set_host(struct hid_socket *hid, int fd)
{
    event_del(hid->ready);
    if (hid->host >= 0)
        close(hid->host);
    hid->host = fd;
    event_assign(hid->ready, hid->context->base, fd >= 0 ? fd : hid->listener, EV_READ | EV_PERSIST,
                 on_ready, hid);
}

static void hid_close(void *self)
{
    struct hid_socket *hid = self;

    if (hid->ready)
        event_free(hid->ready);
    unlink(hid->context->link);
    close(hid->listener);
    if (hid->host >= 0)
        close(hid->host);
    free(hid);
}

static void *hid_open(const struct transport_context *context, struct error *error)
{
    int listener = rpc_socket_bind_type(context->link, SOCK_SEQPACKET, S_IRUSR | S_IWUSR, error);

    if (listener < 0)
        return NULL;
    struct hid_socket *hid = xcalloc(1, sizeof(*hid));

    *hid = (struct hid_socket){context, listener, -1};
    hid->ready = event_new(context->base, listener, EV_READ | EV_PERSIST, on_ready, hid);
    if (hid->ready && event_add(hid->ready, NULL) == 0)
        return hid;
    error_set(error, ERROR_INTERNAL, NULL, "cannot watch %s", context->link);
    hid_close(hid);
    return NULL;
}

static void hid_exchange(void *self)
{
    struct hid_socket *hid = self;
    struct sim *sim = hid->context->sim;
    uint8_t packet[2 * SIM_REPORT_SIZE];

    if (hid->host < 0)
        set_host(hid, accept4(hid->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC));
    /* As with hidraw, input is lost when nobody has the device open, or reads it. */
    while (usb_make_input(sim, packet))
        if (hid->host >= 0)
            send(hid->host, packet, SIM_REPORT_SIZE, MSG_NOSIGNAL);
    while (hid->host >= 0 && sim_room(sim) >= SIM_REPORT_SIZE) {
        ssize_t size = recv(hid->host, packet, sizeof(packet), 0);

        if (size > 0) {
            usb_take_output(sim, packet, (size_t)size);
        } else if (size < 0 && errno == EAGAIN) {
            break;
        } else if (size == 0 || (errno != EINTR && errno != ECONNRESET)) {
            /* ECONNRESET comes once, ahead of the reports that the host wrote before it left. */
            sim_hang_up(sim);
            set_host(hid, -1);
        }
    }
    if (hid->host < 0 || sim_room(sim) >= SIM_REPORT_SIZE)
        event_add(hid->ready, NULL);
    else
        event_del(hid->ready);
}

const struct transport hid_transport = {"hid", true, hid_open, hid_close, hid_exchange};
