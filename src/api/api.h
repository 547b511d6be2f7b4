/* The daemon's displays, and the methods that act on them. */
#pragma once

#include "rpc/rpc.h"

struct api;

struct api_paths {
    const char *runtime; /* a folder beside the socket, for persistent surfaces */
    const char *state;   /* for calibration and assets */
};

/* Adds its methods and events to `server`. It touches no file until it has a display. */
struct api *api_create(struct event_base *base, struct rpc_server *server, struct api_paths paths);
/* Saves what is unsaved, ends every waiting call and closes the ports. Destroy the server later. */
void api_destroy(struct api *api);

/* The keys of a [display] section that every driver has; `struct driver` lists the rest. */
const struct param *api_display_settings(void);

/* Checks settings that passed param_check() against each other, without opening anything. */
bool api_check_display(const json_t *settings, struct error *error);

/*
 * Makes the displays match `displays`, an object from name to checked settings, in order. One whose
 * settings changed is reconnected and keeps its scene; one whose settings did not is left alone.
 */
void api_set_displays(struct api *api, json_t *displays);

/* One line on the displays' states. The caller frees it. */
char *api_status(const struct api *api);
/* `changed` runs whenever that line may have changed. */
void api_on_status(struct api *api, void (*changed)(void *context), void *context);
