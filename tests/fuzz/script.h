/* Reads a fuzzer's input as numbers, bytes and parameters. Past its end, everything is zero. */
#pragma once

#include "base/param.h"

struct script {
    const uint8_t *data;
    size_t size;
};

uint8_t script_byte(struct script *script);
/* A length in one byte, or in two after a 255; then that many bytes or as many as are left. */
struct script script_bytes(struct script *script);
/* Values for the declarations in `list`, or NULL if they fail its check. The caller owns them. */
json_t *script_params(struct script *script, const struct param *list);
