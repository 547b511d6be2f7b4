/* Kenic's command-driven LCD controllers. */
#pragma once

#include "sim/model.h"

extern const struct sim_model sim_kenic_wvct;
extern const struct sim_model sim_kenic_lcdc;
