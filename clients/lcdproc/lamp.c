#include "lcdproc/lamp.h"

#define FULL 100
#define RETRY (2 * SEC)

/* Blinking is a short dip in a long period, and flashing is dark for half of the time. */
#define BLINK_PERIOD (2 * SEC)
#define BLINK_DARK (SEC / 4)
#define FLASH_PERIOD SEC

static bool end_call(struct lamp *lamp, const struct paneld_error *error)
{
    lamp->busy = false;
    lamp->retry_at = error ? clock_now() + RETRY : 0;
    lamp->wake(lamp->context);
    return !error;
}

static void on_info(UNUSED struct paneld *panel, json_t *info, const struct paneld_error *error,
                    void *self)
{
    struct lamp *lamp = self;

    if (!end_call(lamp, error))
        return;
    const json_t *percent = json_object_get(info, "backlight");

    lamp->level = json_is_integer(percent) ? (int)json_integer_value(percent) : FULL;
    /* Exactly the dim level is what an earlier run left behind when it was killed. */
    lamp->normal = lamp->level == lamp->dim ? FULL : lamp->level;
    lamp->borrowed = true;
}

static void on_set(UNUSED struct paneld *panel, UNUSED json_t *result,
                   const struct paneld_error *error, void *self)
{
    struct lamp *lamp = self;

    lamp->level = end_call(lamp, error) ? lamp->asked : -1;
}

static json_t *level_params(int percent)
{
    return json_pack("{s:i, s:b}", "percent", percent, "wait", false);
}

/* Sets `next` to when the answer changes. */
static bool is_dark(enum light light, int64_t now, int64_t *next)
{
    int64_t period = light == LIGHT_BLINK ? BLINK_PERIOD : FLASH_PERIOD;
    int64_t dark = light == LIGHT_BLINK ? BLINK_DARK : FLASH_PERIOD / 2, phase = now % period;

    if (light != LIGHT_BLINK && light != LIGHT_FLASH)
        return light == LIGHT_OFF;
    *next = now - phase + (phase < dark ? dark : period);
    return phase < dark;
}

int64_t lamp_run(struct lamp *lamp, enum light light, int64_t now)
{
    int64_t next = NEVER;

    if (lamp->busy || (light == LIGHT_ON && !lamp->borrowed))
        return NEVER;
    if (now < lamp->retry_at)
        return lamp->retry_at;
    if (!lamp->borrowed) {
        lamp->busy = paneld_call_async(lamp->panel, "display.info", NULL, on_info, lamp) == 0;
        return NEVER;
    }
    lamp->asked = is_dark(light, now, &next) ? MIN(lamp->dim, lamp->normal) : lamp->normal;
    if (lamp->asked != lamp->level)
        lamp->busy = paneld_call_async(lamp->panel, "display.backlight", level_params(lamp->asked),
                                       on_set, lamp) == 0;
    else if (light == LIGHT_ON)
        lamp->borrowed = false;
    return next;
}

void lamp_restore(struct lamp *lamp)
{
    if (lamp->borrowed && (lamp->busy || lamp->level != lamp->normal))
        paneld_call(lamp->panel, "display.backlight", level_params(lamp->normal), NULL);
}
