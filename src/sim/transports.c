#include "sim/pty.h"

const struct transport *const transports[] = {
    &pty_transport,
    NULL,
};
