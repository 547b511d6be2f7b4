#include "sim/live.h"

#define LOG_LINES 200

static json_t *status(void *context, uint64_t since)
{
    const struct live *live = context;
    struct sim *sim = runner_sync(live->runner);
    const struct sim_model *model = sim_get_model(sim);
    uint64_t end = sim_log_end(sim), recent = end - MIN(end, LOG_LINES);
    json_t *state = sim_state(sim);
    json_t *json = json_pack(
        "{s:s, s:s, s:s, s:o, s:b, s:b, s:I, s:O*, s:O*, s:o, s:o}", "program", "panelsim", "name",
        model->name, "summary", model->summary, "state",
        json_string(sim_is_plugged(sim) ? "plugged in" : "unplugged"), "up", sim_is_plugged(sim),
        "touch", model->touch != NULL, "revision", (json_int_t)sim_revision(sim), "backlight",
        json_object_get(state, "backlight"), "baud",
        sim_is_usb(sim) ? NULL : json_object_get(state, "host_baud"), "wire", sim_stats_json(sim),
        "log", sim_log(sim, since > end ? recent : MAX(since, recent), LOG_LINES));

    json_decref(state);
    return json;
}

static uint8_t *picture(void *context, size_t *size)
{
    const struct live *live = context;

    return control_png(runner_sync(live->runner), size);
}

static bool act(void *context, const char *action, json_t *params, struct error *error)
{
    static const char *const allowed[] = {"touch", "reboot", "unplug", "plug"};
    const struct live *live = context;

    for (size_t i = 0; i < ARRAY_SIZE(allowed); i++) {
        if (!streq(action, allowed[i]))
            continue;
        json_t *result = control_call(live->control, action, params, error);
        bool done = result != NULL;

        json_decref(result);
        return done;
    }
    return error_set(error, ERROR_METHOD, NULL,
                     "the page can only touch, reboot, unplug and plug; use the control socket");
}

const struct web_source live_source = {status, picture, act};
