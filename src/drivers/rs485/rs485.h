/* The 480x272 LCD unit on a two-wire RS-485 line. */
#pragma once

#include "drivers/driver.h"

extern const struct driver rs485_lcd_driver;
