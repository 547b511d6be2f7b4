#include "world.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/sim.h"

#define REPORT_DATA (SIM_REPORT_SIZE - 1)

/* A USB command on its way, as the HID transport's thread would hold it. */
struct world_output {
    struct world_output *next;
    size_t size, sent;
    uint8_t bytes[];
};

static void give_up(const char *what, const struct error *error)
{
    fprintf(stderr, "%s: %s\n", what, error->message);
    abort();
}

static struct world *world_of(struct port *port)
{
    return CONTAINER_OF(port, struct world, port);
}

static void drop_output(struct world *world)
{
    struct world_output *output = world->output;

    world->output = output->next;
    free(output);
}

static void send_reports(struct world *world)
{
    while (world->output && sim_queued(world->sim) < SIM_REPORT_SIZE) {
        struct world_output *output = world->output;
        size_t left = output->size - output->sent, part = MIN(left, REPORT_DATA);
        uint8_t report[SIM_REPORT_SIZE] = {left > part ? world->continued : (uint8_t)left};

        memcpy(report + 1, output->bytes + output->sent, part);
        sim_write_report(world->sim, report, sizeof(report));
        output->sent += part;
        if (output->sent == output->size) {
            drop_output(world);
            world->woken = true;
        }
    }
}

static size_t port_write(struct port *port, const uint8_t *bytes, size_t size)
{
    struct world *world = world_of(port);
    struct world_output **last = &world->output;

    if (world->hung_up)
        return 0;
    if (!port->hid)
        return sim_write(world->sim, bytes, size);
    while (*last)
        last = &(*last)->next;
    *last = xcalloc(1, sizeof(**last) + size);
    (*last)->size = size;
    memcpy((*last)->bytes, bytes, size);
    return size;
}

static size_t port_queued(struct port *port)
{
    const struct world *world = world_of(port);
    size_t queued = port->hid ? 0 : sim_queued(world->sim);

    for (const struct world_output *output = world->output; output; output = output->next)
        queued += output->size - output->sent;
    return queued;
}

static void port_discard(struct port *port)
{
    struct world *world = world_of(port);

    while (world->output)
        drop_output(world);
    if (!port->hid)
        sim_flush(world->sim);
}

static bool port_held(struct port *port)
{
    return !port->hid && !sim_cts(world_of(port)->sim);
}

static void port_close(struct port *port)
{
    port_discard(port);
    sim_hang_up(world_of(port)->sim);
    world_of(port)->open = false;
}

static struct port *on_open(void *context, const struct line *line,
                            const struct port_events *events, struct fault *fault)
{
    static const struct port_ops ops = {port_write, port_queued, port_discard, port_held,
                                        port_close};
    struct world *world = context;
    uint8_t stale[256];

    if (!sim_is_plugged(world->sim)) {
        fault_set(fault, FAULT_NO_PORT, "there is no port");
        return NULL;
    }
    while (sim_read(world->sim, stale, sizeof(stale)) > 0)
        continue;
    if (!world->usb)
        sim_set_line(world->sim, line->baud, line->rtscts);
    world->port = (struct port){&ops, world->usb};
    world->events = *events;
    world->continued = line->hid.continued;
    world->open = true;
    world->hung_up = false;
    return &world->port;
}

static int64_t on_now(void *context)
{
    return ((const struct world *)context)->now;
}

static void on_wake(void *context)
{
    ((struct world *)context)->woken = true;
}

static bool on_has_listeners(UNUSED void *context, UNUSED const char *event)
{
    return getenv("FAULTS_TRACE") != NULL;
}

static void on_event(void *context, const char *name, json_t *params, UNUSED uint64_t merge_key)
{
    struct world *world = context;
    const char *type = param_string(params, "type");

    if (streq(name, "touch"))
        world->fingers += streq(type, "down") - streq(type, "up");
    world->unbalanced |= world->fingers < 0 || world->fingers > 1;
    if (on_has_listeners(context, name)) {
        char *text = json_dumps(params, JSON_COMPACT);

        printf("%.4f %s %.300s\n", (double)world->now / SEC, name, text);
        free(text);
    }
    json_decref(params);
}

static void create_panel(struct world *world)
{
    struct error error;
    const struct sim_model *model = sim_model_find(world->model, &error);

    world->sim = model ? sim_create(model, world->sim_settings, world->now, &error) : NULL;
    if (!world->sim)
        give_up("the emulator", &error);
    if (world->usb)
        sim_use_usb(world->sim);
}

void world_init(struct world *world, struct fonts *fonts, const char *model, json_t *settings,
                json_t *sim_settings, bool usb)
{
    const struct param *const lists[] = {driver_find(model)->settings, display_settings(), NULL};
    struct error error;

    *world = (struct world){
        .now = SEC, .settings = settings, .model = model, .sim_settings = sim_settings, .usb = usb};
    json_object_update_new(settings, json_pack("{ss ss}", "driver", model, "device", "virtual"));
    if (!param_check(settings, lists, &error) || !display_check(settings, &error))
        give_up("the display", &error);
    create_panel(world);
    world->display = display_create("test", settings,
                                    &(struct display_host){.context = world,
                                                           .fonts = fonts,
                                                           .now = on_now,
                                                           .wake = on_wake,
                                                           .open = on_open,
                                                           .has_listeners = on_has_listeners,
                                                           .event = on_event});
}

void world_clear(struct world *world)
{
    display_destroy(world->display);
    sim_destroy(world->sim);
    json_decref(world->settings);
    json_decref(world->sim_settings);
}

/* Does all that is due now, and returns when something next is. */
static int64_t step(struct world *world)
{
    uint8_t bytes[512];

    sim_advance(world->sim, world->now);
    if (world->observe)
        world->observe(world->context);
    for (size_t size; (size = sim_read(world->sim, bytes, sizeof(bytes))) > 0;) {
        if (world->open && !world->hung_up)
            world->events.input(world->events.context, bytes, size);
    }
    if (world->woken || world->now >= world->due) {
        world->woken = false;
        world->due = display_run(world->display);
    }
    send_reports(world);

    /* A turn of the loop takes time too, so a display that spins cannot stop the clock. */
    int64_t next = MIN(world->woken ? world->now : world->due, sim_deadline(world->sim));
    return MAX(next, world->now + 20);
}

bool world_run_until(struct world *world, const bool *flag, int64_t limit)
{
    int64_t end = world->now + limit;

    for (;;) {
        int64_t next = step(world);

        if (*flag || world->now == end)
            return *flag;
        world->now = MIN(next, end);
    }
}

void world_run(struct world *world, int64_t duration)
{
    world_run_until(world, &(bool){false}, duration);
}

void world_stall(struct world *world, int64_t duration)
{
    for (int64_t end = world->now + duration; world->now < end;) {
        world->now = MIN(MAX(sim_deadline(world->sim), world->now + 20), end);
        sim_advance(world->sim, world->now);
        if (world->observe)
            world->observe(world->context);
    }
}

void world_unplug(struct world *world, bool power_cycle)
{
    struct fault fault;

    sim_unplug(world->sim, power_cycle);
    if (world->open && !world->hung_up) {
        fault_set(&fault, FAULT_UNPLUGGED, "the port was unplugged");
        world->events.failed(world->events.context, &fault);
    }
    world->hung_up = true;
    while (world->output)
        drop_output(world);
}

void world_restart(struct world *world)
{
    display_configure(world->display, world->settings);
}

void world_replace_panel(struct world *world)
{
    world_restart(world);
    sim_destroy(world->sim);
    create_panel(world);
}
