/* Values as they appear in a model's `state`. The caller owns each result. */
#pragma once

#include <jansson.h>

#include "base/geom.h"

/* An RGB565 colour as "#rrggbb". */
json_t *describe_color(uint16_t color);
/* Lower-case hex digits, with no spaces. */
json_t *describe_hex(const uint8_t *bytes, size_t size);
/* Adds "x", "y", "w" and "h" to `object`, and returns it. */
json_t *describe_rect(struct rect rect, json_t *object);
