/* Finding, opening and locking the tty that a display's `device` names. */
#pragma once

#include "link/port.h"

struct sp_port;

struct serial_file {
    int fd; /* non-blocking */
    bool pty;
    struct sp_port *owner; /* libserialport's port, if that opened `fd` */
};

/* Opens it for this process alone and sets it up as `line` says. On failure nothing stays open. */
bool serial_file_open(struct serial_file *file, const struct line *line, struct fault *fault);
void serial_file_close(struct serial_file *file);
