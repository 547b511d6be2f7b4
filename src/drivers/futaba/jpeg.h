#pragma once

#include "base/error.h"

/* Whether the panel can show this file from a slot of `max_size` bytes. Blames `data` if not. */
bool futaba_check_jpeg(const uint8_t *data, size_t size, size_t max_size, struct error *error);
