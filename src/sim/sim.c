/* The emulator's life: settings, power, and the order of events. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/core.h"

static const char *const cts_modes[] = {"host", "obey", "ignore", NULL};

static const struct param common_settings[] = {
    {"width", PARAM_INT, "Screen width in pixels; the default is the model's", 8, 4096},
    {"height", PARAM_INT, "Screen height in pixels; the default is the model's", 8, 4096},
    {"baud", PARAM_INT, "The panel's speed; without it, or with 0, whatever the host sets", 0,
     100000000},
    {"buffer", PARAM_INT, "Bytes in the panel's receive buffer; the default is the model's", 8,
     1 << 20},
    {"cts", PARAM_CHOICE, "Whether the host's UART stops for CTS: if the host asked, always, never",
     .fallback = "host", .choices = cts_modes},
    {"overshoot", PARAM_INT, "Bytes that the UART still sends after CTS drops", 0, 4096,
     .fallback = "0"},
    {"reply_delay", PARAM_NUMBER, "Milliseconds for which the adapter holds each reply", 0, 60000,
     .fallback = "0"},
    {"echo", PARAM_BOOL, "A half-duplex adapter hears what it sends", .fallback = "no"},
    {"draw_scale", PARAM_NUMBER, "Multiplies the assumed draw times", 0, 100000, .fallback = "1"},
    {"draw_delay", PARAM_NUMBER, "Milliseconds added to every command", 0, 60000, .fallback = "0"},
    {"glyphs", PARAM_CHOICE, "Stand-ins for the ROM's glyphs: a host font, or a cheap pattern",
     .fallback = "font", .choices = CHOICES("font", "hash")},
    {"log", PARAM_INT, "Entries that the log keeps", 0, 1000000, .fallback = "20000"},
    {"seed", PARAM_INT, "Seed for faults and noise", 0, INT32_MAX, .fallback = "1"},
    {NULL},
};

const struct sim_model *sim_model_find(const char *name, struct error *error)
{
    char names[256] = "";

    for (const struct sim_model *const *model = sim_models; *model; model++) {
        size_t used = strlen(names);

        if (streq((*model)->name, name))
            return *model;
        snprintf(names + used, sizeof(names) - used, "%s%s", used ? ", " : "", (*model)->name);
    }
    error_set(error, ERROR_NOT_FOUND, "model", "there is no model \"%s\"; choose from %s", name,
              names);
    return NULL;
}

void sim_model_settings(const struct sim_model *model, const struct param *lists[3])
{
    size_t count = 0;

    if (model->settings)
        lists[count++] = model->settings;
    lists[count++] = common_settings;
    lists[count] = NULL;
}

/* `base` with `changes` laid over it, checked. Either may be NULL. */
static json_t *merge_settings(const struct sim_model *model, const json_t *base,
                              const json_t *changes, struct error *error)
{
    const struct param *lists[3];
    json_t *merged = base ? json_deep_copy(base) : json_object();

    if (changes && json_object_update_new(merged, json_deep_copy(changes)) != 0) {
        error_set(error, ERROR_PARAMS, NULL, "settings must be an object");
        json_decref(merged);
        return NULL;
    }
    sim_model_settings(model, lists);
    if (!param_check(merged, lists, error)) {
        json_decref(merged);
        return NULL;
    }
    return merged;
}

static void apply_settings(struct sim *sim, const json_t *changes)
{
    const json_t *settings = sim->settings;

    sim->options = (struct options){
        .buffer =
            sim->model->buffer ? (size_t)param_int(settings, "buffer", sim->model->buffer) : 0,
        .cts = (enum cts_mode)param_choice(settings, "cts", cts_modes),
        .overshoot = param_int(settings, "overshoot", 0),
        .reply_delay = (int64_t)(param_number(settings, "reply_delay", 0) * NS_PER_MS),
        .draw_delay = (int64_t)(param_number(settings, "draw_delay", 0) * NS_PER_MS),
        .draw_scale = param_number(settings, "draw_scale", 1),
        .echo = param_bool(settings, "echo"),
        .hash_glyphs = streq(param_string(settings, "glyphs"), "hash"),
    };
    /* These two move on by themselves, so only naming them sets them back. */
    if (json_object_get(changes, "baud"))
        sim->wire.panel_baud = param_int(settings, "baud", 0);
    if (json_object_get(changes, "seed"))
        sim->random = (uint64_t)param_int(settings, "seed", 1);
}

static void power_off(struct sim *sim)
{
    wire_reset_panel(sim);
    sim_discard(sim);
    for (int id = 0; id < SIM_TIMERS; id++)
        sim->timers[id] = NEVER;
    sim->busy_until = sim->now;
    sim_set_animated(sim, false);
    sim->powered = sim->restart_due = sim->delay_due = false;
    sim->revision++;
}

static void power_on(struct sim *sim)
{
    sim->powered = true;
    sim->revision++;
    sim->model->power_on(sim->self);
}

struct sim *sim_create(const struct sim_model *model, const json_t *settings, int64_t now,
                       struct error *error)
{
    json_t *checked = merge_settings(model, NULL, settings, error);

    if (!checked)
        return NULL;
    struct sim *sim = xcalloc(1, sizeof(*sim));

    sim->model = model;
    sim->settings = checked;
    sim->now = now * NS_PER_US;
    sim->plugged = true;
    sim->wire.arrival = NEVER;
    sim->wire.cut = UINT64_MAX;
    frame_init(&sim->glass, param_int(checked, "width", model->width),
               param_int(checked, "height", model->height), 0);
    journal_init(&sim->journal, (size_t)param_int(checked, "log", 0));
    apply_settings(sim, checked);
    power_off(sim);
    sim->self = model->create(sim, model);
    if (model->configure)
        model->configure(sim->self, checked);
    power_on(sim);
    return sim;
}

void sim_destroy(struct sim *sim)
{
    if (!sim)
        return;
    sim->model->destroy(sim->self);
    wire_cut(sim);
    wire_reset_panel(sim);
    journal_free(&sim->journal);
    glyph_free(sim);
    frame_reset(&sim->glass, 0);
    json_decref(sim->settings);
    free(sim);
}

const struct sim_model *sim_get_model(const struct sim *sim)
{
    return sim->model;
}

bool sim_configure(struct sim *sim, const json_t *changes, struct error *error)
{
    static const char *const fixed[] = {"width", "height", "log"};

    for (size_t i = 0; i < ARRAY_SIZE(fixed); i++) {
        if (json_object_get(changes, fixed[i]))
            return error_set(error, ERROR_PARAMS, fixed[i],
                             "\"%s\" cannot change while the emulator runs; give it with --set",
                             fixed[i]);
    }
    json_t *checked = merge_settings(sim->model, sim->settings, changes, error);

    if (!checked)
        return false;
    json_decref(sim->settings);
    sim->settings = checked;
    apply_settings(sim, changes);
    if (sim->model->configure)
        sim->model->configure(sim->self, checked);
    core_settle(sim);
    return true;
}

const json_t *sim_settings(const struct sim *sim)
{
    return sim->settings;
}

void core_settle(struct sim *sim)
{
    if (sim->restart_due) {
        journal_event(sim, "restart", "as the host asked");
        sim->stats.reboots++;
        power_off(sim);
        power_on(sim);
    }
    wire_start(sim);
}

static int first_timer(const struct sim *sim)
{
    int first = 0;

    for (int id = 1; id < SIM_TIMERS; id++) {
        if (sim->timers[id] < sim->timers[first])
            first = id;
    }
    return first;
}

void sim_advance(struct sim *sim, int64_t now)
{
    int64_t target = MAX(now * NS_PER_US, sim->now);

    for (;;) {
        int id = first_timer(sim);
        int64_t next = MIN(wire_next(sim), sim->timers[id]);

        if (next > target)
            break;
        sim->now = MAX(sim->now, next);
        if (next == sim->timers[id]) {
            sim->timers[id] = NEVER;
            sim->model->timer(sim->self, id);
        } else {
            wire_step(sim);
        }
        core_settle(sim);
    }
    sim->now = target;
}

int64_t sim_deadline(const struct sim *sim)
{
    int64_t next = MIN(wire_deadline(sim), sim->timers[first_timer(sim)]);

    if (sim_is_busy(sim))
        next = MIN(next, sim->busy_until);
    return next == NEVER ? NEVER : (next + NS_PER_US - 1) / NS_PER_US;
}

bool sim_touch(struct sim *sim, bool down, struct point at, struct error *error)
{
    struct rect screen = sim_screen(sim);

    if (!sim->model->touch)
        return error_set(error, ERROR_UNSUPPORTED, NULL, "%s has no touch panel", sim->model->name);
    if (!rect_has_point(screen, at))
        return error_set(error, ERROR_PARAMS, at.x < 0 || at.x >= screen.w ? "x" : "y",
                         "%d,%d is off the screen, which is %dx%d", at.x, at.y, screen.w, screen.h);
    journal_event(sim, "touch", "%s at %d,%d", down ? "down" : "up", at.x, at.y);
    if (sim->powered)
        sim->model->touch(sim->self, down, at);
    core_settle(sim);
    return true;
}

void sim_reboot(struct sim *sim)
{
    if (!sim->powered)
        return;
    journal_event(sim, "reboot", "the power dipped");
    sim->stats.reboots++;
    power_off(sim);
    fault_disturb(sim, 0);
    power_on(sim);
    core_settle(sim);
}

void sim_unplug(struct sim *sim, bool power_cycle)
{
    journal_event(sim, "unplug", "%s", power_cycle ? "and powered off" : "but still powered");
    sim->plugged = false;
    wire_cut(sim);
    if (power_cycle)
        power_off(sim);
    fault_disturb(sim, 0);
}

void sim_plug(struct sim *sim)
{
    if (sim->plugged)
        return;
    journal_event(sim, "plug", "%s", sim->powered ? "as it was" : "and powered on");
    sim->plugged = true;
    if (!sim->powered) {
        sim->stats.reboots++;
        power_on(sim);
    }
}

bool sim_is_plugged(const struct sim *sim)
{
    return sim->plugged;
}

const struct frame *sim_glass(struct sim *sim)
{
    frame_row(&sim->glass, 0);
    if (sim->powered || sim->model->keeps_picture)
        sim->model->render(sim->self, &sim->glass);
    else
        frame_fill(&sim->glass, sim_screen(sim), 0);
    frame_row(&sim->glass, 0);
    return &sim->glass;
}

uint64_t sim_revision(const struct sim *sim)
{
    return sim->revision +
           (sim->animated ? (uint64_t)(sim->now - sim->animated_since) / NS_PER_MS : 0);
}

json_t *sim_state(struct sim *sim)
{
    json_t *state =
        json_pack("{s:s, s:i, s:i, s:b, s:b, s:i, s:b, s:b, s:b}", "model", sim->model->name,
                  "width", sim->glass.width, "height", sim->glass.height, "plugged", sim->plugged,
                  "powered", sim->powered, "host_baud", wire_baud(sim), "crtscts",
                  sim->wire.crtscts, "cts", sim_cts(sim), "busy", sim_is_busy(sim));

    if (state)
        sim->model->state(sim->self, state);
    return state;
}

/* What models call */

int64_t sim_now(const struct sim *sim)
{
    return sim->now / NS_PER_US;
}

struct rect sim_screen(const struct sim *sim)
{
    return frame_bounds(&sim->glass);
}

/* SplitMix64, which starts well from any seed. */
uint32_t sim_random(struct sim *sim, uint32_t limit)
{
    uint64_t z = sim->random += UINT64_C(0x9e3779b97f4a7c15);

    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return (uint32_t)(((z ^ z >> 31) >> 32) * limit >> 32);
}

int64_t sim_busy(struct sim *sim, int64_t duration)
{
    sim->busy_until = MAX(sim->busy_until, sim->now) +
                      (int64_t)((double)(duration * NS_PER_US) * sim->options.draw_scale) +
                      (sim->delay_due ? sim->options.draw_delay : 0);
    if (duration > 0 || sim->delay_due)
        journal_busy(sim);
    sim->delay_due = false;
    return (sim->busy_until + NS_PER_US - 1) / NS_PER_US;
}

bool sim_is_busy(const struct sim *sim)
{
    return sim->busy_until > sim->now;
}

void sim_timer(struct sim *sim, int id, int64_t when)
{
    sim->timers[id] = when == NEVER ? NEVER : when * NS_PER_US;
}

void sim_restart(struct sim *sim)
{
    sim->restart_due = true;
}

void sim_changed(struct sim *sim)
{
    sim->stats.visible_changes++;
    sim->revision++;
}

void sim_set_animated(struct sim *sim, bool animated)
{
    sim->revision = sim_revision(sim) + (sim->animated != animated);
    sim->animated = animated;
    sim->animated_since = sim->now;
}
