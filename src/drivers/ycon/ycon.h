/* The Y's Lab Y-Con P020: 200x96 e-paper behind a UART. */
#pragma once

#include "drivers/driver.h"

extern const struct driver ycon_p020_driver;
