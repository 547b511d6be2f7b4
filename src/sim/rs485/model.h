/* The RS-485 LCD unit. */
#pragma once

#include "sim/model.h"

extern const struct sim_model sim_rs485_lcd;
