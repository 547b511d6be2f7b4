#include "sim/kenic/models.h"
#include "sim/futaba/model.h"
#include "sim/rs485/model.h"
#include "sim/ycon/model.h"

const struct sim_model *const sim_models[] = {
    &sim_kenic_wvct, &sim_kenic_lcdc, &sim_futaba_lc070, &sim_rs485_lcd, &sim_ycon_p020, NULL,
};
