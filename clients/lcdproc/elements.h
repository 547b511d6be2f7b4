/* Turns cells into paneld's elements. */
#pragma once

#include "lcdproc/cells.h"
#include "lcdproc/layout.h"

/*
 * An object with a [method, parameters] pair for each element's key, which the caller owns. Keys
 * follow places, not widgets, so that paneld sends only the difference even between two screens.
 * The first element lies under the others and is always there; no others share any ink.
 */
json_t *elements_make(const struct cells *cells, const struct layout *layout,
                      const struct buttons *buttons, bool held);

/* The colour of the surface. The caller owns it. */
json_t *elements_paper(const struct layout *layout);

/* The place in `buttons` of the element with this key, or -1. */
int elements_button(const char *key);
