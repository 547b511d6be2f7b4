/* Files that the daemon keeps: JSON objects with a format name and version, replaced atomically. */
#pragma once

#include <jansson.h>

#include "base/error.h"

/*
 * Writes `content` with the members "format" and "version" added, making the folder if need be.
 * After a crash at any moment the file is either the old one or the new one. It blocks, so call it
 * on a worker.
 */
bool store_write(const char *path, const char *format, int version, json_t *content,
                 struct error *error);

/* Members that are JSON text already. `write` puts a comma before each, and may be NULL. */
struct store_more {
    bool (*write)(void *context, FILE *file);
    void *context;
};

/* store_write() with more members after those of `content`. */
bool store_write_more(const char *path, const char *format, int version, json_t *content,
                      struct store_more more, struct error *error);

/*
 * Reads a file of `format` whose version is at most `version`. The caller owns the result. Gives
 * NULL if there is none; a file that is damaged or too new is first set aside.
 */
json_t *store_read(const char *path, const char *format, int version);

/* Renames a file that cannot be used to PATH.damaged, and logs `why`. */
void store_set_aside(const char *path, const char *why);

/* DIRECTORY/NAME.SUFFIX, with whatever is unsafe in `name` escaped. The caller frees it. */
char *store_path(const char *directory, const char *name, const char *suffix);

/* The folder that holds `path`. The caller frees it. */
char *store_folder(const char *path);
