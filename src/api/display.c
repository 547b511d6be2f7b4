/* display.* */
#include <stdlib.h>
#include <string.h>

#include "api/internal.h"
#include "base/base64.h"
#include "base/worker.h"
#include "paint/render.h"

static json_t *capabilities(const struct device *device)
{
    static const char *const touch[] = {
        [TOUCH_NONE] = "none", [TOUCH_RAW] = "points", [TOUCH_ZONES] = "areas"};
    const struct caps *caps = &device->caps;
    const char *native = device->driver->natives ? device->driver->natives[0].name : "";
    json_t *sizes = json_array();

    for (const int *size = caps->text.sizes; *size; size++)
        json_array_append_new(sizes, json_integer(*size));
    return json_pack("{si sb sb si si so sb ss sb sb sb ss%}", "colors", caps->mono ? 2 : 65536,
                     "epaper", caps->epaper, "acks", caps->acks, "pages", caps->pages, "text_size",
                     caps->text_size, "text_sizes", sizes, "touch", caps->touch != TOUCH_NONE,
                     "touch_kind", touch[caps->touch], "backlight", caps->backlight, "beep",
                     caps->buzzer, "flash", device->driver->plan_slot != NULL, "native", native,
                     strcspn(native, "."));
}

static json_t *describe(const struct display *display)
{
    const struct device *device = display_device(display);
    const struct line *line = link_line(display_link(display));
    struct link_status status = link_status(display_link(display));
    struct lighting lighting = display_lighting(display);

    return json_pack("{ss ss si si ss ss* ss* so ss si ss sb ss? so sb sb}", "name",
                     display_name(display), "driver", device->driver->name, "width",
                     device->caps.width, "height", device->caps.height, "state",
                     link_state_name(status.state), "cause", fault_cause_name(status.fault.cause),
                     "reason", status.fault.reason[0] ? status.fault.reason : NULL, "capabilities",
                     capabilities(device), "device", line->device, "baud", line->baud, "flow",
                     line->rtscts ? "rtscts" : "none", "leased", display_holder(display) != 0,
                     "screen", display_scene(display)->screen, "backlight",
                     lighting.percent < 0 ? json_null() : json_integer(lighting.percent), "asleep",
                     lighting.asleep, "calibrated", display_is_calibrated(display));
}

static const struct param info_result[] = {
    {"name", PARAM_STRING, "As in the configuration.", .required = true},
    {"driver", PARAM_STRING, "The panel's model.", .required = true},
    {"width", PARAM_INT, "In pixels.", .required = true},
    {"height", PARAM_INT, "In pixels.", .required = true},
    {"state", PARAM_CHOICE, "Whether the panel answers.", .required = true,
     .choices = CHOICES("online", "connecting", "offline")},
    {"cause", PARAM_CHOICE, "Why it is offline.",
     .choices = CHOICES("no_port", "no_permission", "busy", "bad_port", "unplugged", "cts_low",
                        "no_answer", "wrong_speed")},
    {"reason", PARAM_STRING, "The same in words, with the cure."},
    {"capabilities", PARAM_OBJECT, "What the panel can do.", .required = true,
     .items =
         (const struct param[]){
             {"colors", PARAM_INT, "2 or 65536."},
             {"epaper", PARAM_BOOL, "It refreshes as a whole, and slowly."},
             {"acks", PARAM_BOOL, "Drawing is acknowledged."},
             {"pages", PARAM_INT, "Pages of memory in use."},
             {"text_size", PARAM_INT, "The default size of text."},
             {"text_sizes", PARAM_ARRAY, "The sizes of its own font, which are the cheapest.",
              .items = &(const struct param){"size", PARAM_INT, "A height."}},
             {"touch", PARAM_BOOL, "It reports touches."},
             {"touch_kind", PARAM_CHOICE, "How exactly.",
              .choices = CHOICES("none", "points", "areas")},
             {"backlight", PARAM_BOOL, "display.backlight works."},
             {"beep", PARAM_BOOL, "display.beep works."},
             {"flash", PARAM_BOOL, "Assets are kept in the panel."},
             {"native", PARAM_STRING, "The namespace of its native methods."},
             {0},
         }},
    {"device", PARAM_STRING, "As configured."},
    {"baud", PARAM_INT, "As configured."},
    {"flow", PARAM_CHOICE, "As configured.", .choices = CHOICES("rtscts", "none")},
    {"leased", PARAM_BOOL, "A client holds the lease."},
    {"screen", PARAM_STRING, "The screen on view, or null."},
    {"backlight", PARAM_INT, "The percentage that was set, or null."},
    {"asleep", PARAM_BOOL, "After display.sleep."},
    {"calibrated", PARAM_BOOL, "The host has a calibration for it."},
    {0},
};

static const struct param list_params[] = {
    {"display", PARAM_STRING, "List only this one.", 1, NAME_BYTES},
    {0},
};

static void handle_list(struct rpc_call *call)
{
    const struct api *api = rpc_call_context(call);
    bool named = param_string(rpc_call_params(call), "display");
    const struct station *station, *only = named ? call_station(call) : NULL;

    if (named && !only)
        return;

    json_t *list = json_array();
    TAILQ_FOREACH(station, &api->stations, in_api) {
        if (!only || station == only)
            json_array_append_new(list, describe(station->display));
    }
    rpc_reply(call, list);
}

static void handle_info(struct rpc_call *call)
{
    const struct station *station = call_station(call);

    if (station)
        rpc_reply(call, describe(station->display));
}

static const struct param stats_result[] = {
    {"bytes_sent", PARAM_INT, "Written to the port."},
    {"bytes_received", PARAM_INT, "Read from the port."},
    {"commands", PARAM_INT, "Panel commands sent, heartbeats included."},
    {"errors", PARAM_INT, "Times that a command was refused, damaged or lost."},
    {"resyncs", PARAM_INT, "Times that the panel was brought back to a known state."},
    {"connections", PARAM_INT, "Times that it came online."},
    {"coalesced", PARAM_INT, "Changes that joined one that was still waiting."},
    {"queue_depth", PARAM_INT, "Changes and commands that are not confirmed yet."},
    {"backlog_bytes", PARAM_INT, "Bytes that have not left the host."},
    {"latency_ms", PARAM_NUMBER, "From a change to its confirmation, on average."},
    {"latency_last_ms", PARAM_NUMBER, "The same for the last change."},
    {"latency_max_ms", PARAM_NUMBER, "The same at worst."},
    {0},
};

static void handle_stats(struct rpc_call *call)
{
    const struct station *station = call_station(call);

    if (!station)
        return;

    struct link_status link = link_status(display_link(station->display));
    struct painter_stats paint = display_paint_stats(station->display);
    const uint64_t counts[] = {
        link.bytes_sent, link.bytes_received, link.commands,   link.errors,
        link.resyncs,    link.connections,    paint.coalesced, paint.pending + link.jobs,
        link.backlog};
    const int64_t times[] = {paint.latency_sum / (int64_t)MAX(paint.completed, 1),
                             paint.latency_last, paint.latency_max};
    const struct param *field = stats_result;
    json_t *result = json_object();

    _Static_assert(ARRAY_SIZE(counts) + ARRAY_SIZE(times) + 1 == ARRAY_SIZE(stats_result),
                   "one figure for each field, in their order");
    for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
        json_object_set_new(result, field++->name, json_integer((json_int_t)counts[i]));
    for (size_t i = 0; i < ARRAY_SIZE(times); i++)
        json_object_set_new(result, field++->name, json_real((double)times[i] / MSEC));
    rpc_reply(call, result);
}

static void reply_when_synced(struct rpc_call *call, struct station *station)
{
    struct waiter *waiter = call_waiter(call);

    if (waiter)
        display_sync(station->display, waiter);
    call_handed_over(call, waiter);
}

static void handle_sync(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (station)
        reply_when_synced(call, station);
}

static void handle_repaint(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (!station)
        return;
    display_repaint(station->display);
    reply_when_synced(call, station);
}

struct screenshot {
    struct rpc_call *call;
    struct picture *picture;
    char *text;
};

static void encode_screenshot(void *data)
{
    struct screenshot *shot = data;
    size_t size;
    uint8_t *png = image_encode_png(shot->picture, &size);

    shot->text = png ? base64_encode(png, size) : NULL;
    free(png);
}

static void screenshot_encoded(void *data)
{
    struct screenshot *shot = data;
    struct api *api = rpc_call_context(shot->call);

    api->screenshots--;
    if (shot->text)
        rpc_reply(shot->call, json_pack("{ss}", "png", shot->text));
    else
        call_fail(shot->call, ERROR_LIMIT, "memory", "there is no memory for a screenshot");
    picture_unref(shot->picture);
    free(shot->text);
    free(shot);
}

static void handle_screenshot(struct rpc_call *call)
{
    const struct station *station = call_station(call);

    if (!station)
        return;
    if (station->api->screenshots >= MAX_SCREENSHOTS) {
        call_fail(call, ERROR_LIMIT, "screenshots",
                  "the limit of %d screenshots at once is reached; wait for a reply",
                  MAX_SCREENSHOTS);
        return;
    }

    struct screenshot *shot = xcalloc(1, sizeof(*shot));
    shot->call = call;
    shot->picture =
        render_screenshot(display_scene(station->display), display_device(station->display));
    station->api->screenshots++;
    if (shot->picture)
        worker_submit(station->api->decoder, encode_screenshot, screenshot_encoded, shot);
    else
        screenshot_encoded(shot);
}

/* `percent` is -1 to keep it. */
static void light(struct rpc_call *call, int percent, bool asleep)
{
    struct station *station = call_station(call);

    if (!station)
        return;
    if (!display_device(station->display)->caps.backlight) {
        call_fail(call, ERROR_UNSUPPORTED, NULL,
                  "this panel has no backlight; use draw.clear to blank it");
        return;
    }

    struct waiter *waiter = call_waiter(call);
    if (percent < 0)
        percent = display_lighting(station->display).percent;
    display_light(station->display, (struct lighting){percent, asleep}, waiter);
    call_handed_over(call, waiter);
}

static void handle_backlight(struct rpc_call *call)
{
    light(call, param_int(rpc_call_params(call), "percent", 0), false);
}

static void handle_sleep(struct rpc_call *call)
{
    light(call, -1, true);
}

static void handle_wake(struct rpc_call *call)
{
    light(call, -1, false);
}

static void handle_beep(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (!station)
        return;
    if (display_device(station->display)->caps.buzzer)
        call_command(
            call, station,
            (struct command){COMMAND_BEEP, .value = param_int(rpc_call_params(call), "ms", 0)});
    else
        call_fail(call, ERROR_UNSUPPORTED, NULL,
                  "this panel has no buzzer; use surface.create with a high z and a ttl to show an "
                  "alert instead");
}

static void handle_acquire(struct rpc_call *call)
{
    const struct station *station = call_station(call);
    struct error error;

    if (!station)
        return;
    if (display_acquire(station->display, rpc_call_caller(call)->id, &error))
        rpc_reply(call, json_pack("{sb}", "leased", true));
    else
        rpc_fail(call, &error);
}

static void handle_release(struct rpc_call *call)
{
    const struct station *station = call_station(call);

    if (!station)
        return;

    const struct rpc_caller *caller = rpc_call_caller(call);
    uint64_t holder = display_holder(station->display);
    bool force = param_bool(rpc_call_params(call), "force");

    if (holder && holder != caller->id && !force) {
        call_fail(call, ERROR_LEASED, NULL,
                  "the lease is another client's; an administrator can end it with \"force\"");
    } else if (holder && holder != caller->id && !caller->admin) {
        call_fail(call, ERROR_FORBIDDEN, "force",
                  "only an administrator may end another client's lease");
    } else {
        display_release(station->display);
        rpc_reply(call, json_pack("{sb}", "leased", false));
    }
}

static const struct param backlight_params[] = {
    {"percent", PARAM_INT, "0 is off.", 0, 100, .required = true},
    {0},
};

static const struct param beep_params[] = {
    {"ms", PARAM_INT, "How long, in milliseconds.", 1, 4095, .fallback = "100"},
    {0},
};

static const struct param release_params[] = {
    {"force", PARAM_BOOL, "End another client's lease. For administrators."},
    {0},
};

static const struct param lease_result[] = {
    {"leased", PARAM_BOOL, "Whether the display is now leased.", .required = true},
    {0},
};

static const struct param screenshot_result[] = {
    {"png", PARAM_BYTES, "The picture.", .required = true},
    {0},
};

/* clang-format off */
const struct rpc_method display_methods[] = {
    {"display.list", "Gives an array with what display.info says of each display.",
     handle_list, {list_params}},
    {"display.info", "Describes a display.", handle_info, {display_params}, info_result},
    {"display.stats", "Counts the link's work since it was configured.",
     handle_stats, {display_params}, stats_result},
    {"display.sync", "Replies once the panel matches the scene as it is now.",
     handle_sync, {display_params}, status_result},
    {"display.repaint", "Paints the whole scene again, whatever the panel is thought to show.",
     handle_repaint, {waiting_params}, status_result},
    {"display.screenshot", "Renders the scene. The panel's own font appears in a stand-in.",
     handle_screenshot, {display_params}, screenshot_result},
    {"display.backlight", "Sets the backlight, and wakes the display.",
     handle_backlight, {backlight_params, waiting_params}, status_result},
    {"display.sleep", "Turns the backlight off until display.wake or a touch.",
     handle_sleep, {waiting_params}, status_result},
    {"display.wake", "Ends sleep or dimming.", handle_wake, {waiting_params}, status_result},
    {"display.beep", "Sounds the buzzer, once.",
     handle_beep, {beep_params, display_params}, status_result},
    {"display.acquire", "Takes or renews the lease for native drawing. The scene stops being painted.",
     handle_acquire, {display_params}, lease_result},
    {"display.release", "Ends the lease. The scene is painted again.",
     handle_release, {release_params, display_params}, lease_result},
    {0},
};
/* clang-format on */
