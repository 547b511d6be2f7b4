/* The emulated Futaba LC070LA1xx: its life cycle, touch areas and state. */
#include "sim/futaba/model.h"

#include "base/color.h"
#include "sim/describe.h"
#include "sim/futaba/panel.h"
#include "sim/sim.h"

#include <stdlib.h>
#include <string.h>

#define RESET_TIME (10 * MSEC)

enum {
    BRIGHTEST = 15,
    TOUCH_PRESS = 0x30,
    TOUCH_RELEASE = 0xB0,
    CROSS_ARM = 12,
};

static const struct param settings[] = {
    {"width", PARAM_INT, "The screen's width, which is fixed", FUTABA_WIDTH, FUTABA_WIDTH,
     .fallback = "800"},
    {"height", PARAM_INT, "The screen's height, which is fixed", FUTABA_HEIGHT, FUTABA_HEIGHT,
     .fallback = "480"},
    {"continued", PARAM_INT, "The size byte of a USB report whose command goes on in the next",
     0x3F, 0x40, .fallback = "0x40"},
    {"freeze_scroll", PARAM_BOOL, "Hold scrolling text at the left of its box", .fallback = "no"},
    {"lose_touches", PARAM_BOOL, "Drop a touch during a comment read, rather than send it after",
     .fallback = "no"},
    {"calibration_notice", PARAM_INT, "The byte that reports a good calibration", 0xA4, 0xA5,
     .fallback = "0xA4"},
    {"calibration_retry", PARAM_BOOL, "After reporting a failed calibration, start it again",
     .fallback = "no"},
    {NULL},
};

static int backlight_percent(int dimming)
{
    return (dimming * 100 + BRIGHTEST / 2) / BRIGHTEST;
}

static uint64_t count_upsets(const struct futaba_sim *panel)
{
    return sim_stats(panel->sim)->faults + sim_stats(panel->sim)->reboots;
}

void futaba_reset_modes(struct futaba_sim *panel)
{
    panel->modes = (struct futaba_modes){
        .fresh = true,
        .dimming = BRIGHTEST,
        .background = -1,
        .upper_background = -1,
        .style = {.size = 24, .scale_x = 1, .scale_y = 1, .color = COLOR_WHITE},
        .scroll.box = {0, 0, 1, 24},
    };
    frame_reset(&panel->lower, COLOR_BLACK);
    frame_reset(&panel->middle, COLOR_BLACK);
    frame_reset(&panel->upper, COLOR_BLACK);
    futaba_scroll_changed(panel);
}

void futaba_do_reset(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "reset"))
        return;
    futaba_reset_modes(panel);
    panel->resets++;
    panel->upsets = count_upsets(panel);
    sim_in_step(panel->sim);
    sim_busy(panel->sim, RESET_TIME);
}

void futaba_do_dimming(struct futaba_sim *panel, const struct futaba_call *call)
{
    int level = call->args[0];

    if (!FUTABA_BEGIN(panel, call, "dimming %d", level) ||
        !futaba_in_range(panel, "the dimming level", level, 0, BRIGHTEST))
        return;
    if (level == 1)
        futaba_forbid(panel, "dimming_level_1", "dimming level 1 must not be used");
    panel->modes.dimming = level;
    sim_changed(panel->sim);
}

void futaba_do_touch_area(struct futaba_sim *panel, const struct futaba_call *call)
{
    int area = call->args[0];

    if (!area) {
        if (FUTABA_BEGIN(panel, call, "clear the touch areas"))
            memset(panel->modes.areas, 0, sizeof(panel->modes.areas));
        return;
    }
    struct rect box = futaba_rect(call->args + 1);

    if (FUTABA_BEGIN(panel, call, "touch area %d: %dx%d at %d,%d", area, box.w, box.h, box.x,
                     box.y) &&
        futaba_in_range(panel, "the touch area's number", area, 1, FUTABA_AREAS) &&
        futaba_on_screen(panel, "a touch area", box))
        panel->modes.areas[area - 1] = box;
}

void futaba_do_read_comment(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "read the comment"))
        return;
    panel->probes++;
    panel->reading = true;
    /* A fault may have changed a mode, which no reply reveals and only a reset repairs. */
    if (count_upsets(panel) <= panel->upsets)
        sim_in_step(panel->sim);
    sim_send(panel->sim, panel->flash.comment, sizeof(panel->flash.comment));
}

static int area_at(const struct futaba_sim *panel, struct point at)
{
    for (int i = 0; i < FUTABA_AREAS; i++)
        if (rect_has_point(panel->modes.areas[i], at))
            return i + 1;
    return 0;
}

static void touch(void *self, bool down, struct point at)
{
    struct futaba_sim *panel = self;

    if (down == panel->touching)
        return;
    panel->touching = down;
    if (down)
        panel->touched_area = panel->modes.from_mode ? -1 : area_at(panel, at);
    if (down && panel->modes.calibrating)
        futaba_calibration_touch(panel, at);
    if (panel->settings.lose_touches && panel->reading && sim_is_sending(panel->sim))
        return;
    panel->reading = false;
    if (panel->touched_area >= 0 && !panel->modes.from_mode)
        sim_send(panel->sim, &(uint8_t){(down ? TOUCH_PRESS : TOUCH_RELEASE) + panel->touched_area},
                 1);
}

static void *create(struct sim *sim, UNUSED const struct sim_model *model)
{
    struct futaba_sim *panel = xcalloc(1, sizeof(*panel));

    panel->sim = sim;
    frame_init(&panel->lower, FUTABA_WIDTH, FUTABA_HEIGHT, COLOR_BLACK);
    frame_init(&panel->middle, FUTABA_WIDTH, FUTABA_HEIGHT, COLOR_BLACK);
    frame_init(&panel->upper, FUTABA_WIDTH, FUTABA_HEIGHT, COLOR_BLACK);
    memset(panel->flash.comment, 0xFF, sizeof(panel->flash.comment));
    return panel;
}

static void destroy(void *self)
{
    struct futaba_sim *panel = self;

    frame_reset(&panel->lower, COLOR_BLACK);
    frame_reset(&panel->middle, COLOR_BLACK);
    frame_reset(&panel->upper, COLOR_BLACK);
    futaba_flash_free(&panel->flash);
    free(panel->input);
    free(panel);
}

static void configure(void *self, const json_t *values)
{
    struct futaba_sim *panel = self;

    panel->settings.draw_scale = param_number(values, "draw_scale", 1);
    panel->settings.freeze_scroll = param_bool(values, "freeze_scroll");
    panel->settings.lose_touches = param_bool(values, "lose_touches");
    panel->settings.calibration_retry = param_bool(values, "calibration_retry");
    panel->settings.continued = (uint8_t)param_int(values, "continued", 0);
    panel->settings.calibrated = (uint8_t)param_int(values, "calibration_notice", 0);
    if (panel->modes.scroll.running)
        futaba_scroll_changed(panel);
}

static void power_on(void *self)
{
    struct futaba_sim *panel = self;

    futaba_release_held(panel);
    panel->length = panel->wanted = 0;
    panel->padding = panel->touching = false;
    futaba_reset_modes(panel);
}

static void timer(void *self, int id)
{
    if (id == FUTABA_TIMER_FLASH)
        futaba_flash_written(self);
    else
        futaba_release_held(self);
}

static void render(void *self, struct frame *glass)
{
    struct futaba_sim *panel = self;

    frame_copy(glass, (struct point){0, 0}, futaba_layer(panel), FUTABA_SCREEN);
    if (panel->modes.calibrating) {
        struct point at = futaba_calibration_target(panel);

        frame_fill(glass, (struct rect){at.x - CROSS_ARM, at.y, 2 * CROSS_ARM + 1, 1}, COLOR_WHITE);
        frame_fill(glass, (struct rect){at.x, at.y - CROSS_ARM, 1, 2 * CROSS_ARM + 1}, COLOR_WHITE);
    } else if (!panel->modes.upper) {
        futaba_scroll_render(panel, glass);
    }
}

static json_t *slot_or_null(int slot)
{
    return slot < 0 ? json_null() : json_integer(slot);
}

static json_t *text_state(const struct futaba_modes *modes)
{
    static const char *const names[] = {"transparent", "opaque", "overtype"};
    const struct futaba_style *style = &modes->style;

    return json_pack("{si si ss si si si so ss so si si}", "x", modes->cursor.x, "y",
                     modes->cursor.y, "direction", style->vertical ? "y" : "x", "size", style->size,
                     "scale_x", style->scale_x, "scale_y", style->scale_y, "color",
                     describe_color(style->color), "mode", names[style->mode], "background",
                     describe_color(style->background), "strike", style->strike, "wraps",
                     (int)modes->wraps);
}

static json_t *graph_state(const struct futaba_graph *graph)
{
    if (rect_empty(graph->box))
        return json_null();
    return describe_rect(graph->box,
                         json_pack("{si si si si so si}", "points", graph->points, "min",
                                   graph->min, "max", graph->max, "frame", graph->frame, "color",
                                   describe_color(graph->color), "plotted", graph->plotted));
}

static json_t *areas_state(const struct futaba_modes *modes)
{
    json_t *areas = json_array();

    for (int i = 0; i < FUTABA_AREAS; i++)
        if (!rect_empty(modes->areas[i]))
            json_array_append_new(areas,
                                  describe_rect(modes->areas[i], json_pack("{si}", "area", i + 1)));
    return areas;
}

static void state(void *self, json_t *result)
{
    const struct futaba_sim *panel = self;
    const struct futaba_modes *modes = &panel->modes;
    struct point target = futaba_calibration_target(panel);
    const char *mode = modes->calibrating ? "calibrating" : modes->from_mode ? "from" : "normal";

    json_object_update_new(
        result,
        json_pack("{ss si si so so si si si}", "mode", mode, "dimming", modes->dimming, "backlight",
                  backlight_percent(modes->dimming), "background", slot_or_null(modes->background),
                  "upper", slot_or_null(modes->upper_background), "resets", (int)panel->resets,
                  "probes", (int)panel->probes, "partial", (int)panel->length));
    json_object_set_new(result, "text", text_state(modes));
    json_object_set_new(result, "areas", areas_state(modes));
    json_object_set_new(result, "graph", graph_state(&modes->graph));
    json_object_set_new(result, "scroll", futaba_scroll_state(panel));
    json_object_set_new(result, "flash", futaba_flash_state(&panel->flash));
    json_object_set_new(result, "target",
                        modes->calibrating ? json_pack("{si si}", "x", target.x, "y", target.y)
                                           : json_null());
}

const struct sim_model sim_futaba_lc070 = {
    .name = "futaba-lc070",
    .summary = "Futaba LC070LA1xx, 800x480, RS-232C or USB HID",
    .width = FUTABA_WIDTH,
    .height = FUTABA_HEIGHT,
    .baud = 115200,
    .buffer = 500,
    .rts = true,
    .settings = settings,
    .create = create,
    .destroy = destroy,
    .configure = configure,
    .power_on = power_on,
    .receive = futaba_sim_receive,
    .report = futaba_sim_report,
    .timer = timer,
    .touch = touch,
    .render = render,
    .state = state,
};
