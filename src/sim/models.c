#include "sim/kenic/models.h"

const struct sim_model *const sim_models[] = {
    &sim_kenic_wvct,
    &sim_kenic_lcdc,
    NULL,
};
