/* Base64, as in RFC 4648. */
#pragma once

#include "base/util.h"

/* The caller frees the text. NULL if memory ran out. */
char *base64_encode(const void *data, size_t size);

/*
 * Decodes into `out`, which needs room for length / 4 * 3 + 2 bytes; with NULL it only checks and
 * counts. White space and missing padding are accepted.
 */
bool base64_decode(const char *text, size_t length, uint8_t *out, size_t *size);
