/* The settings of an open tty. Apart, because the kernel's termios2 clashes with <termios.h>. */
#pragma once

#include "link/port.h"

/*
 * Makes `fd` raw, with the speed, parity, flow control and RS-485 mode of `line`, and checks that
 * the device took them. A pty has no parity and no transmitter, and is let off those.
 */
bool serial_mode_set(int fd, const struct line *line, bool pty, struct fault *fault);

/* Lets the bytes in the adapter's own memory go, whatever CTS says. */
void serial_mode_drop_flow_control(int fd);
