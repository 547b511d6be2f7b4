/* The Futaba LC070LA1xx: 800x480 in three layers, over RS-232C or USB HID. */
#pragma once

#include "drivers/driver.h"

extern const struct driver futaba_lc070_driver;
