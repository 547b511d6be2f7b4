/* The daemon's configuration, from a file or from the command line. */
#pragma once

#include "daemon/inifile.h"
#include "rpc/rpc.h"

#define CONFIG_DEFAULT_PATH "/etc/paneld/paneld.conf"
#define CONFIG_DEFAULT_SOCKET "/run/paneld/paneld.sock"
#define CONFIG_DEFAULT_STATE_DIR "/var/lib/paneld"

struct config {
    json_t *daemon;   /* the checked keys of [paneld] */
    json_t *displays; /* from name to checked settings, in the file's order */
    struct rpc_access access;
};

/* The keys of [paneld]. */
const struct param *config_daemon_settings(void);

/*
 * Checks sections and makes a configuration of them. Relative paths are taken from `folder`, or
 * left alone if that is NULL. On failure there is nothing to clear, and the message has the place.
 */
bool config_build(struct config *config, const struct ini_file *file, const char *folder,
                  struct error *error);
/* The same for a file. A missing one gives ERROR_NOT_FOUND. */
bool config_read(struct config *config, const char *path, struct error *error);
void config_clear(struct config *config);

/* The syslog priority of a checked value of `log_level`. */
int config_log_level(const char *name);

/* The schemas of all keys, for the reference. The caller owns the result. */
json_t *config_describe(void);
