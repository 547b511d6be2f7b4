/* Text files as people's editors save them. */
#pragma once

#include "base/error.h"

/* What to tell the user about a line that is still not UTF-8. */
#define TEXTFILE_NOT_UTF8 "this line is neither UTF-8 nor clearly Shift-JIS; save the file as UTF-8"

/*
 * Turns UTF-8, UTF-16 or Shift-JIS into UTF-8, with no byte-order marks and with "\n" between
 * lines. The caller frees it. Bytes of any other encoding stay as they are, so that they do no
 * harm in a comment: check what is used with utf8_valid(). Messages start with `name`.
 */
char *textfile_decode(const char *name, const void *data, size_t size, struct error *error);

/* The same for a file of at most `max_size` bytes. "-" is standard input. */
char *textfile_read(const char *path, size_t max_size, struct error *error);

/* What messages call `path`. */
const char *textfile_name(const char *path);

/* The length of the blank at `text`, or 0. Full-width and no-break spaces count, a newline not. */
size_t textfile_blank(const char *text);

/* Cuts the blanks off both ends, in place, and returns the new start. */
char *textfile_trim(char *text);
