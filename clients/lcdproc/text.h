/* A client's text as the cells that it takes on a character display. */
#pragma once

#include "base/util.h"

/* In the second cell of a full-width character. */
#define TEXT_TAIL 0u

struct text {
    uint32_t *cells;
    int length;
};

/*
 * Reads UTF-8, or else ISO 8859-1, which is the protocol's own encoding. A control character
 * becomes a space. The caller frees `cells`.
 */
struct text text_decode(const char *bytes);

/* Whether `code` has one cell here, as clients expect, though paneld's fixed font gives it two. */
bool text_is_squeezed(uint32_t code);

/* Adds a cell's character to the UTF-8 text that ends at `end`, and returns the new end. */
char *text_put(char *end, uint32_t code);
