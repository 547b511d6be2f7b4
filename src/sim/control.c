#include "sim/control.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/base64.h"
#include "render/image.h"
#include "rpc/rpc.h"

#define HOUR_MS 3600000

struct action {
    json_t *(*run)(struct control *control, const json_t *params, struct error *error);
};

struct control {
    struct runner *runner;
    struct sim *sim;
    struct rpc_server *server;
    char *path;
    struct param *settings;
    struct rpc_method configure[2]; /* its parameters depend on the model */
    struct point finger;
};

uint8_t *control_png(struct sim *sim, size_t *size)
{
    const struct frame *glass = sim_glass(sim);
    struct picture picture = {1, glass->width, glass->height, glass->pixels};

    return image_encode_png(&picture, size);
}

static json_t *screenshot(struct control *control, const json_t *params UNUSED, struct error *error)
{
    size_t size = 0;
    uint8_t *png = control_png(control->sim, &size);
    char *text = png ? base64_encode(png, size) : NULL;
    json_t *result = text ? json_pack("{s:s}", "png", text) : NULL;

    if (!result)
        error_set(error, ERROR_INTERNAL, NULL, "out of memory");
    free(png);
    free(text);
    return result;
}

static json_t *state(struct control *control, const json_t *params UNUSED,
                     struct error *error UNUSED)
{
    return sim_state(control->sim);
}

static json_t *stats(struct control *control, const json_t *params, struct error *error UNUSED)
{
    json_t *result = sim_stats_json(control->sim);

    json_object_set_new(result, "stalled", json_real(runner_stalled(control->runner)));
    if (param_bool(params, "reset"))
        sim_reset_stats(control->sim);
    return result;
}

static json_t *violations(struct control *control, const json_t *params, struct error *error UNUSED)
{
    json_t *result = json_pack("{s:o, s:o}", "violations", sim_violations(control->sim, false),
                               "induced", sim_violations(control->sim, true));

    if (param_bool(params, "clear"))
        sim_clear_violations(control->sim);
    return result;
}

static json_t *read_log(struct control *control, const json_t *params, struct error *error UNUSED)
{
    return sim_log(control->sim, (uint64_t)param_number(params, "since", 0),
                   (size_t)param_int(params, "limit", 0));
}

static json_t *touch(struct control *control, const json_t *params, struct error *error)
{
    const char *type = param_string(params, "type");
    struct point at = {param_int(params, "x", control->finger.x),
                       param_int(params, "y", control->finger.y)};

    if (!sim_touch(control->sim, !streq(type, "up"), at, error))
        return NULL;
    control->finger = at;
    if (streq(type, "tap"))
        sim_touch(control->sim, false, at, NULL);
    return json_object();
}

/* In the order of enum sim_fault_kind. */
static const char *const fault_kinds[] = {
    "clear",   "lose",    "damage", "repeat", "lose_command", "late",
    "garbage", "cts_low", "mute",   "refuse", NULL,
};

static json_t *inject(struct control *control, const json_t *params, struct error *error)
{
    struct sim_fault fault = {
        .kind = (enum sim_fault_kind)param_choice(params, "kind", fault_kinds),
        .after = (unsigned)param_int(params, "after", 0),
        .rate = param_number(params, "rate", 0),
        .duration = (int64_t)(param_number(params, "ms", 0) * MSEC),
        .command = param_string(params, "command"),
    };
    bool garbage = fault.kind == SIM_FAULT_GARBAGE;
    const char *direction = param_string(params, "direction");

    fault.to_host = direction ? streq(direction, "to_host") : garbage;
    fault.count =
        (unsigned)param_int(params, "count", garbage ? 32 : !json_object_get(params, "rate"));
    if (fault.kind == SIM_FAULT_REFUSE && !fault.command) {
        error_set(error, ERROR_PARAMS, "command",
                  "give the \"command\" to refuse, as the log names it");
        return NULL;
    }
    sim_inject(control->sim, &fault);
    return json_object();
}

static json_t *reboot(struct control *control, const json_t *params UNUSED,
                      struct error *error UNUSED)
{
    sim_reboot(control->sim);
    return json_object();
}

static json_t *unplug(struct control *control, const json_t *params, struct error *error UNUSED)
{
    runner_unplug(control->runner, param_bool(params, "power_cycle"));
    return json_object();
}

static json_t *plug(struct control *control, const json_t *params UNUSED, struct error *error)
{
    return runner_plug(control->runner, error) ? json_object() : NULL;
}

static json_t *configure(struct control *control, const json_t *params, struct error *error)
{
    return sim_configure(control->sim, params, error) ? json_deep_copy(sim_settings(control->sim))
                                                      : NULL;
}

static json_t *run(struct control *control, const struct rpc_method *method, const json_t *params,
                   struct error *error)
{
    const struct action *action = method->data;

    error_set(error, ERROR_INTERNAL, NULL, "out of memory");
    runner_sync(control->runner);
    json_t *result = action->run(control, params, error);

    runner_sync(control->runner);
    return result;
}

static void handle(struct rpc_call *call)
{
    struct error error;
    json_t *result =
        run(rpc_call_context(call), rpc_call_method(call), rpc_call_params(call), &error);

    if (result)
        rpc_reply(call, result);
    else
        rpc_fail(call, &error);
}

static const struct param stats_params[] = {
    {"reset", PARAM_BOOL, "Then zero the counts, except those of violations"},
    {NULL},
};

static const struct param violations_params[] = {
    {"clear", PARAM_BOOL, "Then forget them"},
    {NULL},
};

static const struct param log_params[] = {
    {"since", PARAM_INT, "The number of the first entry wanted", 0, 1e15, .fallback = "0"},
    {"limit", PARAM_INT, "The most entries to give", 0, 10000, .fallback = "2000"},
    {NULL},
};

static const struct param touch_params[] = {
    {"type", PARAM_CHOICE, "What the finger does", .fallback = "down",
     .choices = CHOICES("down", "move", "up", "tap")},
    {"x", PARAM_INT, "In screen pixels; the default is where it was", 0, 4095},
    {"y", PARAM_INT, "In screen pixels; the default is where it was", 0, 4095},
    {NULL},
};

static const struct param fault_params[] = {
    {"kind", PARAM_CHOICE, "The fault, or \"clear\" to end them all", .required = true,
     .choices = fault_kinds},
    {"direction", PARAM_CHOICE, "Which bytes it strikes",
     .choices = CHOICES("to_panel", "to_host")},
    {"after", PARAM_INT, "Bytes or commands that pass first", 0, INT32_MAX},
    {"count", PARAM_INT, "Bytes or commands that are struck then", 0, 1000000},
    {"rate", PARAM_NUMBER, "The chance for each byte or command, until cleared", 0, 1},
    {"ms", PARAM_NUMBER, "How long it lasts; the default is until cleared", 0, HOUR_MS},
    {"command", PARAM_STRING, "The command to refuse or lose, as the log names it", 1, 23},
    {NULL},
};

static const struct param unplug_params[] = {
    {"power_cycle", PARAM_BOOL, "The panel loses its power too", .fallback = "yes"},
    {NULL},
};

#define ACTION(function)                                                                           \
    .data = &(const struct action)                                                                 \
    {                                                                                              \
        function                                                                                   \
    }

static const struct rpc_method methods[] = {
    {"screenshot", "What the panel shows, as a PNG in base64", handle, ACTION(screenshot)},
    {"state", "The panel's modes", handle, ACTION(state)},
    {"stats", "Counts and times on the wire", handle, {stats_params}, ACTION(stats)},
    {"violations",
     "What the host did that the manual forbids",
     handle,
     {violations_params},
     ACTION(violations)},
    {"log", "Decoded commands, replies and events", handle, {log_params}, ACTION(read_log)},
    {"touch", "Touch the panel", handle, {touch_params}, ACTION(touch)},
    {"fault", "Inject a fault", handle, {fault_params}, ACTION(inject)},
    {"reboot", "Dip the panel's power", handle, ACTION(reboot)},
    {"unplug", "Make the device vanish", handle, {unplug_params}, ACTION(unplug)},
    {"plug", "Make it return", handle, ACTION(plug)},
    {NULL},
};

json_t *control_call(struct control *control, const char *name, json_t *params, struct error *error)
{
    for (const struct rpc_method *method = methods; method->name; method++) {
        if (streq(method->name, name))
            return param_check(params, method->params, error) ? run(control, method, params, error)
                                                              : NULL;
    }
    error_set(error, ERROR_METHOD, NULL, "there is no method \"%s\"", name);
    return NULL;
}

/* The model's settings without their defaults, which would undo every setting that is not named. */
static struct param *declare_changes(const struct sim_model *model)
{
    const struct param *lists[3];
    struct param *changes = NULL;
    size_t count = 0, capacity = 0;

    sim_model_settings(model, lists);
    for (const struct param **list = lists; *list; list++) {
        for (const struct param *param = *list; param->name; param++) {
            if (param_find(lists, param->name) != param)
                continue;
            changes = array_reserve(changes, count, &capacity, sizeof(*changes));
            changes[count] = *param;
            changes[count++].fallback = NULL;
        }
    }
    changes = array_reserve(changes, count, &capacity, sizeof(*changes));
    changes[count] = (struct param){NULL};
    return changes;
}

struct control *control_create(struct event_base *base, struct runner *runner, const char *path,
                               struct error *error)
{
    static const struct action configure_action = {configure};
    struct control *control = xcalloc(1, sizeof(*control));

    control->runner = runner;
    control->sim = runner_sync(runner);
    if (!path)
        return control;
    control->settings = declare_changes(sim_get_model(control->sim));
    control->configure[0] = (struct rpc_method){"configure",
                                                "Change settings, and give them all",
                                                handle,
                                                {control->settings},
                                                .data = &configure_action};
    control->server = rpc_server_create(base);
    rpc_server_add_methods(control->server, methods, control);
    rpc_server_add_methods(control->server, control->configure, control);

    int fd = rpc_socket_bind(path, 0600, error);

    if (fd >= 0)
        control->path = xstrdup(path);
    if (fd < 0 || !rpc_server_listen(control->server, fd, error)) {
        control_destroy(control);
        return NULL;
    }
    return control;
}

void control_destroy(struct control *control)
{
    if (!control)
        return;
    if (control->server)
        rpc_server_destroy(control->server);
    if (control->path)
        unlink(control->path);
    free(control->path);
    free(control->settings);
    free(control);
}
