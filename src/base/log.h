/*
 * Logging: to the journal with structured fields under systemd, otherwise to standard error.
 * Control characters are escaped, and each call site is rate-limited.
 */
#pragma once

#include <syslog.h>

#include "base/util.h"

/* Drops messages less urgent than `level`, a syslog priority. The default is LOG_INFO. */
void log_set_level(int level);

/* `display` names the display concerned, or is NULL. `format` must be a literal. */
void log_message(int level, const char *display, const char *format, ...) PRINTF_LIKE(3, 4);

#define log_error(...) log_message(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_message(LOG_WARNING, __VA_ARGS__)
#define log_info(...) log_message(LOG_INFO, __VA_ARGS__)
#define log_debug(...) log_message(LOG_DEBUG, __VA_ARGS__)
