/* UTF-8 text. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UTF8_REPLACEMENT 0xFFFDu

/* Reads one character and moves past it. Gives 0 at the end, and U+FFFD for each bad byte. */
uint32_t utf8_next(const char **text);

/* Writes one character, with no terminator, and returns its length. */
size_t utf8_put(char out[4], uint32_t code);

/* Replaces each byte that is not part of a valid character with a question mark. */
void utf8_repair(char *text);

bool utf8_valid(const char *text);
