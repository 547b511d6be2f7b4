/* The resistive touch panel, its 10-bit converter and the six ways of reporting it. */
#include "sim/kenic/panel.h"

#define ADC_MAX 1023

enum touch_mode {
    TOUCH_ONCE,
    TOUCH_ALWAYS,
    TOUCH_WHILE_PRESSED,
    TOUCH_ON_PRESS,
    TOUCH_ON_RELEASE,
    TOUCH_ON_BOTH,
};

static int reading(struct ksim *panel, const struct ksim_axis *axis, int pixel, int length)
{
    int last = length - 1, noise = panel->settings.touch_noise;
    int value = axis->min +
                ((axis->mirror ? last - pixel : pixel) * (axis->max - axis->min) + last / 2) / last;

    if (noise)
        value += (int)sim_random(panel->sim, 2 * (uint32_t)noise + 1) - noise;
    return CLAMP(value, 0, ADC_MAX);
}

static bool streaming(const struct ksim *panel)
{
    int mode = panel->modes.touch_mode;

    return !panel->asleep &&
           (mode == TOUCH_ALWAYS || (mode == TOUCH_WHILE_PRESSED && panel->pressed));
}

static void report(struct ksim *panel)
{
    const struct ksim_settings *settings = &panel->settings;
    struct rect screen = sim_screen(panel->sim);
    int x = reading(panel, &settings->touch_x, panel->finger.x, screen.w);
    int y = reading(panel, &settings->touch_y, panel->finger.y, screen.h);

    ksim_reply(panel, "%c%d%03X%03X", panel->variant->touch_letter, panel->pressed,
               settings->touch_swap ? y : x, settings->touch_swap ? x : y);
    panel->moved = false;
    /* Reports wait for the drawing to end, and do not pile up behind it. */
    sim_timer(panel->sim, KSIM_TIMER_TOUCH,
              streaming(panel) ? sim_busy(panel->sim, 0) + panel->modes.touch_interval * MSEC
                               : NEVER);
}

void ksim_touch_tick(struct ksim *panel)
{
    if (streaming(panel))
        report(panel);
}

void ksim_touch(void *self, bool down, struct point at)
{
    struct ksim *panel = self;
    bool was_down = panel->pressed;

    if (panel->asleep && down)
        ksim_power_on(panel);
    panel->moved |= at.x != panel->finger.x || at.y != panel->finger.y;
    panel->finger = at;
    if (down == was_down)
        return;
    /* A scripted finger is quicker than the interval, and a real one would have been seen here. */
    if (was_down && panel->moved && streaming(panel))
        report(panel);
    panel->pressed = down;

    int mode = panel->modes.touch_mode;
    bool wanted = mode != TOUCH_ONCE && mode != (down ? TOUCH_ON_RELEASE : TOUCH_ON_PRESS);

    if (wanted && !panel->asleep && (down || !panel->settings.touch_drop_release))
        report(panel);
}

enum ksim_outcome ksim_touch_mode(struct ksim *panel, const struct ksim_request *request)
{
    bool was_streaming = streaming(panel);

    panel->modes.touch_mode = request->value[0];
    if (request->value[0] == TOUCH_ONCE || request->value[0] == TOUCH_ALWAYS) {
        report(panel);
        return KSIM_ANSWERED;
    }
    if (streaming(panel) && !was_streaming)
        sim_timer(panel->sim, KSIM_TIMER_TOUCH,
                  sim_now(panel->sim) + panel->modes.touch_interval * MSEC);
    return KSIM_DONE;
}

enum ksim_outcome ksim_touch_interval(struct ksim *panel, const struct ksim_request *request)
{
    panel->modes.touch_interval = request->value[0];
    return KSIM_DONE;
}
