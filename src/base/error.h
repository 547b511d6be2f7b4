/* A failure on its way to a client: a JSON-RPC code, and words that name the cause and the cure. */
#pragma once

#include "base/util.h"

enum error_code {
    ERROR_PARSE = -32700,
    ERROR_REQUEST = -32600,
    ERROR_METHOD = -32601,
    ERROR_PARAMS = -32602,
    ERROR_INTERNAL = -32603,
    ERROR_UNSUPPORTED = -32001,
    ERROR_FORBIDDEN = -32002,
    ERROR_LIMIT = -32003,
    ERROR_NOT_FOUND = -32004,
    ERROR_LEASED = -32005,
    ERROR_PANEL = -32006,
    ERROR_OFFLINE = -32007,
};

struct error {
    int code;
    char param[64]; /* the parameter at fault, or the limit's name for ERROR_LIMIT; may be empty */
    char message[384];
};

/*
 * Fills `error` and returns false, so that a check can end with `return error_set(...)`. `error`
 * and `param` may be NULL. Text that does not fit is cut between characters.
 */
bool error_set(struct error *error, int code, const char *param, const char *format, ...)
    PRINTF_LIKE(4, 5);
