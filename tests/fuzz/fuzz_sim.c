/* Every emulated panel's input. The first byte picks the model, and the rest goes on its wire. */
#include <stdlib.h>

#include "fuzz.h"
#include "sim/sim.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t models = 1;
    uint8_t replies[256];

    if (size < 1)
        return 0;
    while (sim_models[models])
        models++;

    const struct sim_model *model = sim_models[data[0] % models];
    const struct param *lists[3];

    /* A small screen is quicker, where the model allows one. */
    sim_model_settings(model, lists);
    json_t *settings = json_pack(
        "{s:f, s:f, s:s, s:i, s:i}", "width", MAX(200, param_find(lists, "width")->min), "height",
        MAX(96, param_find(lists, "height")->min), "glyphs", "hash", "log", 4, "draw_scale", 0);
    struct sim *sim = sim_create(model, settings, 0, NULL);

    if (!sim)
        abort();
    sim_write(sim, data + 1, size - 1);
    sim_advance(sim, 2 * SEC);
    sim_touch(sim, true, (struct point){data[0] % 200, 0}, NULL);
    sim_read(sim, replies, sizeof(replies));
    if (data[0] >= 240) /* seldom, since it costs more than all the rest */
        sim_glass(sim);

    /* Whatever came in, what goes out to the control socket must be valid JSON. */
    json_t *state = sim_state(sim), *log = sim_log(sim, 0, 4);

    if (!state || json_array_size(json_object_get(log, "entries")) != MIN(sim_log_end(sim), 4))
        abort();
    json_decref(state);
    json_decref(log);
    json_decref(settings);
    sim_destroy(sim);
    return 0;
}
