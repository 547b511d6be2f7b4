/* The daemon's server and methods inside a fuzzer, with one display whose panel is absent. */
#pragma once

#include "fuzz.h"

/* The folder that holds both its runtime and its state files. It is removed at exit. */
const char *daemon_folder(void);

/*
 * Starts it with the files that are in the folder, sends `data` as one client, and stops it. The
 * client must get only valid replies. `choice` picks the display's driver.
 */
void daemon_serve(uint8_t choice, const uint8_t *data, size_t size);

/* Requires that a new start accepts every file that the last one left, and empties the folder. */
void daemon_check_files(uint8_t choice);
