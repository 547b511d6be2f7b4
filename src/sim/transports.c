#include "sim/futaba/usb.h"
#include "sim/pty.h"

const struct transport *const transports[] = {
    &pty_transport,
    &hid_transport,
    &uhid_transport,
    NULL,
};
