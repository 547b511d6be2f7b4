/*
 * The fault simulation. Each run, from its seed, picks a model and a line, sends random requests
 * while faults strike, and then holds the daemon to its promises:
 *
 * - every request gets exactly one reply, and `shown` is never false;
 * - the emulator sees no violation that the daemon caused;
 * - once the faults end, the screen equals a fresh paint of the scene on a new panel.
 *
 * Usage: faults [RUNS [FIRST_SEED]]. With FAULTS_TRACE set it prints the wire traffic.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "clients.h"
#include "sim/sim.h"

#define DEFAULT_RUNS 500
#define ACTIONS 40
#define MAX_FAULTS 4
/* How long, in virtual time, anything may take once the faults have ended. */
#define DEADLINE (300 * SEC)
/* The daemon avoids a refused command for ten minutes. */
#define REFUSAL_FORGOTTEN (610 * SEC)

struct model {
    const char *name;
    int width, height; /* a small screen keeps a run short */
    int bauds[2];
    /*
     * The protocol cannot reveal every fault, so that only the periodic repaint heals it. It has
     * no checksum on what is drawn, either, unless `checked`.
     */
    bool needs_repaint, checked;
    bool has_rts, has_usb;
    const char *refusable[16];
};

static const struct model models[] = {
    {"kenic-wvct",
     160,
     96,
     {115200, 38400},
     false,
     true,
     true,
     false,
     {"F", "C", "Q", "X", "B", "H", "L", "Z", "I", "q", "f", "D"}},
    {"kenic-lcdc",
     160,
     96,
     {115200, 38400},
     false,
     true,
     true,
     false,
     {"F", "C", "B", "H", "L", "Y", "D", "I", "T"}},
    {"futaba-lc070", 160, 96, {115200, 38400}, true, false, true, true, {NULL}},
    {"rs485-lcd",
     96,
     56,
     {600000, 250000},
     true,
     true,
     false,
     false,
     {"0F 01", "0F 02", "0F 03", "06", "09"}},
    {"ycon-p020", 200, 96, {115200, 115200}, true, false, false, false, {NULL}},
};

#define REPAINT_SECONDS 40

struct run {
    const struct model *model;
    struct dice dice;
    struct world world;
    struct clients clients;
    bool refused, disturbed;
};

static void start(struct run *run, struct fonts *fonts, uint64_t seed)
{
    const struct model *model = run->model = &models[seed % ARRAY_SIZE(models)];
    struct dice *dice = &run->dice;
    bool kenic = model->checked && model->has_rts;

    dice->state = seed;

    json_t *settings =
        json_pack("{si si si si}", "width", model->width, "height", model->height, "baud",
                  PICK(dice, model->bauds), "repaint", model->needs_repaint ? REPAINT_SECONDS : 0);
    json_t *sim = json_pack("{ss si si si}", "glyphs", "hash", "log", 0, "seed",
                            (int)(seed & INT32_MAX), "reply_delay", one_in(dice, 2) ? 16 : 0);

    if (kenic) {
        json_object_update_new(sim, json_pack("{si si si}", "width", model->width, "height",
                                              model->height, "draw_delay", roll(dice, 0, 1) * 4));
        /* Either the window or RTS must be enough. */
        if (one_in(dice, 4))
            json_object_set_new(sim, "cts", json_string("ignore"));
        else if (one_in(dice, 3))
            json_object_set_new(settings, "window", json_integer(0));
    }
    bool usb = model->has_usb && one_in(dice, 3);

    if (model->has_usb && !usb && one_in(dice, 3)) {
        /* No RTS, and no more buffer than the Futaba's page says that this window needs. */
        json_object_update_new(settings, json_pack("{ss si}", "flow", "none", "window", 200));
        json_object_update_new(
            sim, json_pack("{si si}", "buffer", 200 + 264, "draw_delay", roll(dice, 0, 1) * 50));
    }
    if (model->has_rts)
        json_object_set_new(sim, "overshoot", json_integer(roll(dice, 0, 3)));
    if (streq(model->name, "rs485-lcd"))
        json_object_set_new(sim, "echo", json_boolean(one_in(dice, 2)));
    if (streq(model->name, "ycon-p020"))
        json_object_set_new(settings, "min_refresh", json_integer(roll(dice, 0, 2)));

    world_init(&run->world, fonts, model->name, settings, sim, usb);
    clients_init(&run->clients, &run->world, dice);
}

static void inject(struct run *run, struct sim_fault fault)
{
    sim_inject(run->world.sim, &fault);
}

static void strike_bytes(struct run *run)
{
    static const enum sim_fault_kind kinds[] = {SIM_FAULT_LOSE, SIM_FAULT_DAMAGE, SIM_FAULT_REPEAT};
    struct dice *dice = &run->dice;
    struct sim_fault fault = {PICK(dice, kinds), one_in(dice, 2)};

    fault.after = (unsigned)roll(dice, 0, fault.to_host ? 30 : 200);
    fault.count = fault.kind == SIM_FAULT_LOSE && one_in(dice, 4) ? (unsigned)roll(dice, 2, 40) : 1;
    /* USB has checksums and retries of its own. */
    if (!run->world.usb)
        inject(run, fault);
    if (!run->model->checked)
        run->clients.unchecked = true;
}

static void refuse(struct run *run)
{
    const char *const *names = run->model->refusable;
    int count = 0;

    while (names[count])
        count++;
    if (count == 0)
        return;
    const char *name = names[roll(&run->dice, 0, count - 1)];

    if (getenv("FAULTS_TRACE"))
        printf("%.4f fault refuses %s\n", (double)run->world.now / SEC, name);
    inject(run, (struct sim_fault){SIM_FAULT_REFUSE, .command = name});
    run->refused = true;
}

static void strike(struct run *run)
{
    struct world *world = &run->world;
    struct dice *dice = &run->dice;
    int64_t duration = one_in(dice, 3) ? roll(dice, 1, 15) * SEC : roll(dice, 1, 800) * MSEC;
    int kind = roll(dice, 0, 13);

    if (getenv("FAULTS_TRACE"))
        printf("%.4f fault %d, %" PRId64 " ms\n", (double)world->now / SEC, kind, duration / MSEC);
    run->disturbed = true;
    switch (kind) {
    case 0:
        inject(run, (struct sim_fault){SIM_FAULT_LOSE_COMMAND, .after = (unsigned)roll(dice, 0, 5),
                                       .count = 1});
        break;
    case 1:
        inject(run, (struct sim_fault){SIM_FAULT_LATE, .duration = duration});
        break;
    case 2:
        inject(run, (struct sim_fault){SIM_FAULT_MUTE, .duration = duration});
        break;
    case 3:
        if (run->model->has_rts)
            inject(run, (struct sim_fault){SIM_FAULT_CTS_LOW, .duration = duration});
        break;
    case 4:
        sim_reboot(world->sim);
        break;
    case 5:
        world_unplug(world, one_in(dice, 2));
        break;
    case 6:
        world_restart(world);
        break;
    case 7:
        world_stall(world, duration);
        break;
    case 8:
        refuse(run);
        break;
    default:
        strike_bytes(run);
        break;
    }
}

static void touch(struct run *run, bool down)
{
    struct point at = {roll(&run->dice, 0, run->model->width - 1), 0};

    at.y = roll(&run->dice, 0, run->model->height - 1);
    sim_touch(run->world.sim, down, at, NULL);
}

static void play(struct run *run)
{
    struct world *world = &run->world;
    struct dice *dice = &run->dice;
    int faults = roll(dice, 0, MAX_FAULTS);

    if (!world->usb && one_in(dice, 6)) {
        inject(run, (struct sim_fault){SIM_FAULT_GARBAGE, one_in(dice, 2),
                                       .count = (unsigned)roll(dice, 1, 64)});
        run->disturbed = true;
    }
    if (!one_in(dice, 4))
        world_run(world, 5 * SEC);
    for (int left = ACTIONS; left > 0; left--) {
        if (roll(dice, 1, left) <= faults) {
            strike(run);
            faults--;
        }
        if (!sim_is_plugged(world->sim) && one_in(dice, 3))
            sim_plug(world->sim);
        if (one_in(dice, 10))
            touch(run, one_in(dice, 2));
        clients_act(&run->clients);
        if (one_in(dice, 2))
            world_run(world, one_in(dice, 10) ? roll(dice, 1, 3000) * MSEC : roll(dice, 1, 30000));
    }
    sim_plug(world->sim);
    touch(run, false);
    clients_settle(&run->clients);
}

/* Waits for the link to be online with nothing to do. */
static bool come_to_rest(struct run *run)
{
    struct world *world = &run->world;

    for (int64_t end = world->now + DEADLINE; world->now < end; world_run(world, SEC)) {
        if (link_state(display_link(world->display)) != LINK_ONLINE)
            continue;
        clients_sync(&run->clients);
        if (!world_run_until(world, &run->clients.all_answered, DEADLINE))
            return false;
        world_run(world, 200 * MSEC);
        if (link_state(display_link(world->display)) == LINK_ONLINE && sim_is_idle(world->sim) &&
            display_paint_stats(world->display).pending == 0)
            return true;
    }
    return false;
}

static uint16_t *photograph(struct run *run)
{
    const struct frame *glass = sim_glass(run->world.sim);
    size_t width = (size_t)run->model->width;
    uint16_t *pixels = xcalloc(width * (size_t)run->model->height, sizeof(*pixels));

    for (size_t y = 0; y < (size_t)run->model->height; y++)
        memcpy(&pixels[y * width], &glass->pixels[y * (size_t)glass->width], width * 2);
    return pixels;
}

static const char *compare_with_fresh_paint(struct run *run)
{
    uint16_t *lived = photograph(run);
    const char *complaint = "a fresh paint did not finish";

    world_replace_panel(&run->world);
    if (come_to_rest(run)) {
        uint16_t *fresh = photograph(run);
        int at = 0, width = run->model->width, count = width * run->model->height;

        while (at < count && lived[at] == fresh[at])
            at++;
        complaint = at < count ? "the screen differs from a fresh paint" : NULL;
        if (complaint)
            printf("at %d,%d: %04X, not %04X\n", at % width, at / width, lived[at], fresh[at]);
        free(fresh);
    }
    free(lived);
    return complaint;
}

static const char *check_violations(const struct run *run)
{
    if (sim_stats(run->world.sim)->violations == 0)
        return NULL;

    json_t *violations = sim_violations(run->world.sim, false);
    json_dumpf(json_array_get(violations, 0), stdout, 0);
    putchar('\n');
    json_decref(violations);
    return "the daemon caused a violation";
}

static const char *judge(struct run *run)
{
    struct world *world = &run->world;
    const char *complaint;

    /* A refusal that lasts for ever must not keep anyone waiting. */
    if (!world_run_until(world, &run->clients.all_answered, DEADLINE))
        return "a request got no reply";
    inject(run, (struct sim_fault){SIM_FAULT_CLEAR});
    world_run(world, run->refused ? REFUSAL_FORGOTTEN : run->disturbed ? 30 * SEC : 12 * SEC);
    if (run->model->needs_repaint && run->disturbed)
        world_run(world, 2 * SEC * REPAINT_SECONDS);
    if (!come_to_rest(run))
        return "the display did not come to rest";
    if (world->fingers != 0 || world->unbalanced)
        return "touches went down and up out of turn";
    if ((complaint = check_violations(run)) || (complaint = compare_with_fresh_paint(run)))
        return complaint;
    return run->clients.complaint ? run->clients.complaint : check_violations(run);
}

int main(int argc, char **argv)
{
    uint64_t runs = argc > 1 ? strtoull(argv[1], NULL, 10) : DEFAULT_RUNS;
    uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0, failures = 0;
    struct fonts *fonts = fonts_create();
    struct run *run = xcalloc(1, sizeof(*run));

    log_set_level(getenv("FAULTS_TRACE") ? LOG_DEBUG : LOG_CRIT);
    for (uint64_t seed = first; seed < first + runs; seed++) {
        memset(run, 0, sizeof(*run));
        start(run, fonts, seed);
        play(run);

        const char *complaint = judge(run);
        if (complaint) {
            printf("seed %" PRIu64 ", %s: %s\n", seed, run->model->name, complaint);
            fflush(stdout);
            failures++;
        }
        world_clear(&run->world);
    }
    printf("%" PRIu64 " runs from seed %" PRIu64 ", %" PRIu64 " of them wrong\n", runs, first,
           failures);
    free(run);
    fonts_destroy(fonts);
    return failures > 0;
}
