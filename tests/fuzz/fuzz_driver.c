/*
 * Every driver's input, with the link and the display above it. The first byte picks the panel, and
 * the rest is steps: any bytes from the panel, time, drawing and commands. An emulator answers too,
 * unless a step has muted it, so that the bytes meet the driver in every state.
 */
#include <string.h>

#include "../faults/clients.h"
#include "api/internal.h"
#include "base/log.h"
#include "fonts.h"
#include "fuzz.h"
#include "link/hid_find.h"
#include "script.h"
#include "sim/sim.h"

#define MAX_STEPS 48
#define LONG_WAIT_UNIT (40 * MSEC)
#define SHORT_WAIT_UNIT (MSEC / 4)
#define RECOVERY (300 * SEC)
#define CLIENT 1
/* A small screen is quicker. It is the e-paper's, which has no other. */
#define WIDTH 200
#define HEIGHT 96
#define STORED_SIDE 4

static const struct {
    const char *model;
    bool usb, echo;
} panels[] = {
    {"kenic-wvct"},   {"kenic-lcdc"},
    {"futaba-lc070"}, {"futaba-lc070", .usb = true},
    {"rs485-lcd"},    {"rs485-lcd", .echo = true},
    {"ycon-p020"},
};

struct trial {
    struct script script;
    struct world world;
    struct clients clients;
    struct dice dice;
    struct order {
        struct job job;
        int replies;
    } orders[MAX_STEPS];
    size_t order_count;
    struct calibration_request calibration;
    /* A native command may change the speed, and a panel's own calibration waits for fingers. */
    bool needs_a_person;
};

static void hear_bytes(struct trial *trial)
{
    const struct world *world = &trial->world;
    struct script bytes = script_bytes(&trial->script);

    if (world->open && !world->hung_up && bytes.size > 0) {
        /* A copy, so that reading past its end is seen. */
        uint8_t *copy = xmemdup(bytes.data, bytes.size);

        world->events.input(world->events.context, copy, bytes.size);
        free(copy);
    }
}

static void wait_briefly(struct trial *trial)
{
    world_run(&trial->world, script_byte(&trial->script) * SHORT_WAIT_UNIT);
}

static void wait_long(struct trial *trial)
{
    world_run(&trial->world, script_byte(&trial->script) * LONG_WAIT_UNIT);
}

static void set_fault(struct trial *trial)
{
    static const enum sim_fault_kind kinds[] = {SIM_FAULT_CLEAR, SIM_FAULT_MUTE, SIM_FAULT_LOSE,
                                                SIM_FAULT_DAMAGE, SIM_FAULT_REPEAT};
    unsigned choice = script_byte(&trial->script), count = ARRAY_SIZE(kinds);

    sim_inject(trial->world.sim,
               &(struct sim_fault){kinds[choice % count], true, choice / count, .count = 1});
}

static void touch(struct trial *trial)
{
    int x = script_byte(&trial->script), y = script_byte(&trial->script);

    sim_touch(trial->world.sim, x < WIDTH, (struct point){x % WIDTH, y % HEIGHT}, NULL);
}

static void replug(struct trial *trial)
{
    world_unplug(&trial->world, script_byte(&trial->script) % 2);
    sim_plug(trial->world.sim);
}

static void on_done(struct job *job, json_t *result, const struct error *error)
{
    char *text = json_dumps(result, 0);

    require(text || !result, "a result is valid JSON");
    if (getenv("FAULTS_TRACE"))
        printf("result: %s\n", error ? error->message : text ? text : "none");
    CONTAINER_OF(job, struct order, job)->replies++;
    json_decref(result);
    free(text);
}

static void submit(struct trial *trial, struct command command)
{
    struct order *order = &trial->orders[trial->order_count++];
    struct error error;

    order->job = (struct job){command, CLIENT, on_done};
    if (!link_submit(display_link(trial->world.display), &order->job, &error))
        on_done(&order->job, NULL, &error);
}

static void run_native(struct trial *trial)
{
    struct display *display = trial->world.display;
    const struct native *native = display_device(display)->driver->natives;
    size_t count = 1;

    while (native[count].name)
        count++;
    native += script_byte(&trial->script) % count;

    json_t *params = script_params(&trial->script, native->params);
    if (params && (!(native->flags & NATIVE_LEASE) || display_acquire(display, CLIENT, NULL))) {
        submit(trial, (struct command){COMMAND_NATIVE, native, params});
        trial->needs_a_person = true;
    } else {
        json_decref(params);
    }
}

static void store(struct trial *trial)
{
    const struct device *device = display_device(trial->world.display);
    struct script bytes = script_bytes(&trial->script);
    size_t rgb_size = (size_t)STORED_SIDE * STORED_SIDE * 3;
    struct slot_plan plan;

    if (!device->driver->plan_slot ||
        !device->driver->plan_slot(device->panel, STORED_SIDE, STORED_SIDE, &plan) ||
        (plan.encoding == SLOT_RGB && bytes.size != rgb_size))
        return;
    submit(trial, (struct command){COMMAND_STORE, .value = plan.first, .width = STORED_SIDE,
                                   .height = STORED_SIDE, .data = xmemdup(bytes.data, bytes.size),
                                   .size = bytes.size});
}

static void on_calibrated(UNUSED struct calibration_request *request, const struct affine *affine,
                          UNUSED double residual, const struct error *error)
{
    require(!affine != !error, "a calibration gives either a fit or an error");
}

static void calibrate(struct trial *trial)
{
    const struct caps *caps = &display_device(trial->world.display)->caps;

    trial->calibration = (struct calibration_request){CLIENT, on_calibrated};
    if (caps->touch == TOUCH_RAW) {
        display_calibrate(trial->world.display, &trial->calibration, NULL);
    } else if (caps->calibrates) {
        submit(trial, (struct command){COMMAND_CALIBRATE});
        trial->needs_a_person = true;
    }
}

/* An element with any values that its method takes. Pictures come from act(). */
static void draw(struct trial *trial)
{
    struct display *display = trial->world.display;
    enum element_kind kind = script_byte(&trial->script) % ELEMENT_KINDS;
    json_t *params = script_params(&trial->script, element_method(kind)->params[0]);
    struct element element;

    if (params && kind != ELEMENT_IMAGE) {
        element_from_params(&element, kind, params);
        display_draw(display, display_scene(display)->main, element_method(kind)->name, &element,
                     CLIENT, NULL, NULL);
        element_clear(&element);
    }
    json_decref(params);
}

static void act(struct trial *trial)
{
    trial->dice.state += script_byte(&trial->script);
    clients_act(&trial->clients);
}

static void release(struct trial *trial)
{
    display_release(trial->world.display);
}

/* What a device says of itself before any driver hears of it. */
static void describe_hid(struct trial *trial)
{
    struct script bytes = script_bytes(&trial->script);
    uint8_t *copy = xmemdup(bytes.data, bytes.size);
    int usage = hid_first_usage(copy, bytes.size);

    require(usage >= -1 && usage <= UINT16_MAX, "a usage has 16 bits");
    free(copy);
}

/* The seeds depend on this order. */
static void (*const steps[])(struct trial *trial) = {
    hear_bytes, wait_briefly, wait_long, set_fault, touch,   replug,      run_native,
    store,      calibrate,    draw,      act,       release, describe_hid};

static void start(struct trial *trial)
{
    size_t choice = script_byte(&trial->script) % ARRAY_SIZE(panels);
    const char *model = panels[choice].model;
    json_t *sim = json_pack("{ss si si}", "glyphs", "hash", "log", 0, "draw_scale", 0);
    const struct param *lists[3];

    sim_model_settings(sim_model_find(model, NULL), lists);
    json_object_update_new(sim, json_pack("{sf sf}", "width",
                                          MAX(WIDTH, param_find(lists, "width")->min), "height",
                                          MAX(HEIGHT, param_find(lists, "height")->min)));
    if (param_find(lists, "echo"))
        json_object_set_new(sim, "echo", json_boolean(panels[choice].echo));
    log_set_level(LOG_CRIT);
    world_init(&trial->world, lasting_fonts(), model,
               json_pack("{si si}", "width", WIDTH, "height", HEIGHT), sim, panels[choice].usb);
    clients_init(&trial->clients, &trial->world, &trial->dice);
    /* These bytes can forge any acknowledgement. */
    trial->clients.unchecked = true;
    trial->world.observe = NULL;
}

static bool recovers(struct world *world)
{
    int64_t end = world->now + RECOVERY;

    sim_inject(world->sim, &(struct sim_fault){SIM_FAULT_CLEAR});
    while (link_state(display_link(world->display)) != LINK_ONLINE && world->now < end)
        world_run(world, LONG_WAIT_UNIT);
    return world->now < end;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct trial *trial = xcalloc(1, sizeof(*trial));

    trial->script = (struct script){data, size};
    start(trial);
    for (int left = MAX_STEPS; left > 0 && trial->script.size > 0; left--) {
        world_run(&trial->world, 0);
        steps[script_byte(&trial->script) % ARRAY_SIZE(steps)](trial);
    }
    require(trial->needs_a_person || recovers(&trial->world), "the display comes online again");
    require(!trial->world.unbalanced, "touches go down and up in turn");
    world_clear(&trial->world);
    require(trial->clients.all_answered && !trial->clients.complaint, "a request gets one reply");
    for (struct order *order = trial->orders; order < trial->orders + trial->order_count; order++) {
        require(order->replies == 1, "a command gets one reply");
        json_decref(order->job.command.params);
        free((void *)order->job.command.data);
    }
    free(trial);
    return 0;
}
