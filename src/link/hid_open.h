/* Opens and locks what `line->device` names for a USB panel. */
#pragma once

#include "link/port.h"

struct hid_files {
    int output;  /* blocks */
    int input;   /* does not block, unless it is the socket */
    bool socket; /* the emulator's: both descriptors are one connection */
};

bool hid_files_open(struct hid_files *files, const struct line *line, struct fault *fault);
void hid_files_close(struct hid_files *files);
