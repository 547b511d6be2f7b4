/* The one place outside a driver's folder that names a panel model. */
#include "drivers/driver.h"
#include "drivers/futaba/futaba.h"
#include "drivers/kenic/kenic.h"
#include "drivers/rs485/rs485.h"
#include "drivers/ycon/ycon.h"

static const struct driver *const drivers[] = {
    &kenic_wvct_driver, &kenic_lcdc_driver, &futaba_lc070_driver,
    &rs485_lcd_driver,  &ycon_p020_driver,  NULL,
};

const struct driver *driver_at(size_t index)
{
    return index < ARRAY_SIZE(drivers) ? drivers[index] : NULL;
}

const struct driver *driver_find(const char *name)
{
    for (size_t i = 0; driver_at(i); i++) {
        if (streq(driver_at(i)->name, name))
            return driver_at(i);
    }
    return NULL;
}
