/* The running daemon: its loop, socket, signals and reloads. */
#pragma once

#include "daemon/options.h"

/* Serves until it is told to stop. Takes over `config`. */
bool service_run(const struct options *options, struct config *config, struct error *error);

/* The OpenRPC document of a daemon with no socket and no display. The caller owns it. */
json_t *service_describe(struct error *error);
