/* Kenic's command-driven LCD controllers: one driver, with the differences as data. */
#pragma once

#include "drivers/driver.h"

extern const struct driver kenic_wvct_driver;
extern const struct driver kenic_lcdc_driver;
