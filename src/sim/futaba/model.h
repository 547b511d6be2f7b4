/* Futaba's LC070LA1xx. */
#pragma once

#include "sim/model.h"

extern const struct sim_model sim_futaba_lc070;
