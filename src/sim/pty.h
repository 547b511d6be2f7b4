/* The serial line as a pseudo-terminal, with a symbolic link to it. */
#pragma once

#include "sim/transport.h"

extern const struct transport pty_transport;
