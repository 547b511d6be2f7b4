/*
 * Scene files: a JSON array of calls, or calls one after another, each {"method", "params"}.
 * Comments, trailing commas and any encoding that base/textfile.h knows are accepted.
 */
#pragma once

#include <jansson.h>

#include "base/error.h"

/*
 * Gives an array of JSON-RPC requests, perhaps empty, which the caller owns. The id of each is its
 * place in the file as "LINE:COLUMN", so that an error reply can be reported as PATH:ID. "-" is
 * standard input. A failure's message has the file, the line and the cause.
 */
json_t *scenefile_read(const char *path, struct error *error);

/* The same for decoded text, which it overwrites. */
json_t *scenefile_parse(const char *name, char *text, struct error *error);
