/* The Y-Con P020 e-paper module. */
#pragma once

#include "sim/model.h"

extern const struct sim_model sim_ycon_p020;
