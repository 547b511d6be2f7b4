/* The emulator's control methods, for its socket and its page. */
#pragma once

#include "sim/runner.h"

struct control;

/* `path` is where to listen for JSON-RPC, or NULL. */
struct control *control_create(struct event_base *base, struct runner *runner, const char *path,
                               struct error *error);
void control_destroy(struct control *control);

/* Checks `params`, which it borrows, and runs a method. The caller owns the result. */
json_t *control_call(struct control *control, const char *name, json_t *params,
                     struct error *error);

/* What a viewer sees now, as a PNG that the caller frees. NULL if memory ran out. */
uint8_t *control_png(struct sim *sim, size_t *size);
