/* The rs485.* methods. */
#pragma once

#include "drivers/rs485/job.h"

extern const struct native rs485_natives[];

/* rs485.probe is the one method that makes no job. */
bool rs485_is_probe(const struct command *command);
/* Checks a command and makes its job, which the caller frees even on failure. */
bool rs485_make_job(const struct command *command, struct rect screen, struct rs485_job *job,
                    struct error *error);
/* What a finished job returns, or NULL for the usual status. */
json_t *rs485_job_result(const struct rs485_job *job);
/* A name for the command that starts with `code`. */
const char *rs485_code_name(uint8_t code);
