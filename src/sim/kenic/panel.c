/* The controller as a whole: settings, power, and what its screen shows. */
#include "sim/kenic/panel.h"

#include <stdlib.h>
#include <string.h>

#include "base/color.h"

const char *const ksim_media_names[] = {"none", "bmp", "jpeg", "both", NULL};
const char *const ksim_defect_names[] = {"none", "flash", "usb", "format", "size", NULL};

void *ksim_create(struct sim *sim, const struct sim_model *model)
{
    struct ksim *panel = xcalloc(1, sizeof(*panel));
    struct rect screen = sim_screen(sim);

    panel->sim = sim;
    panel->variant = model->data;
    for (int page = 0; page < KSIM_PAGES; page++)
        frame_init(&panel->pages[page], screen.w, screen.h, FRAME_GARBAGE);
    frame_init(&panel->background, screen.w, screen.h, FRAME_GARBAGE);
    return panel;
}

static void forget_pictures(struct ksim *panel)
{
    for (int page = 0; page < KSIM_PAGES; page++)
        frame_reset(&panel->pages[page], FRAME_GARBAGE);
    frame_reset(&panel->background, FRAME_GARBAGE);
}

void ksim_destroy(void *self)
{
    forget_pictures(self);
    free(self);
}

/* The manual names a pin P, its port, and its bit in decimal. */
static void read_pins(uint16_t *ports, const char *names)
{
    while (names && (names = strpbrk(names, "0123456789"))) {
        int port = *names - '0';
        char *end = NULL;
        unsigned long bit = strtoul(names + 1, &end, 10);

        if (port < KSIM_PORTS && bit < 16 && end > names + 1)
            ports[port] |= (uint16_t)(1u << bit);
        names = end;
    }
}

void ksim_configure(void *self, const json_t *settings)
{
    struct ksim *panel = self;
    struct ksim_settings next = {
        .font24 = param_bool(settings, "font24"),
        .early_checksum = streq(param_string(settings, "u_ack"), "new"),
        .flash = MAX(param_choice(settings, "flash", ksim_media_names), 0),
        .usb_stick = MAX(param_choice(settings, "usb_stick", ksim_media_names), 0),
        .defect = MAX(param_choice(settings, "picture_defect", ksim_defect_names), 0),
        .pictures = param_int(settings, "pictures", 0),
        .picture_width = param_int(settings, "picture_width", 1),
        .picture_height = param_int(settings, "picture_height", 1),
        .jpeg_format = param_int(settings, "jpeg_format", 0),
        .touch_x = {param_int(settings, "touch_x_min", 0), param_int(settings, "touch_x_max", 0),
                    param_bool(settings, "touch_mirror_x")},
        .touch_y = {param_int(settings, "touch_y_min", 0), param_int(settings, "touch_y_max", 0),
                    param_bool(settings, "touch_mirror_y")},
        .touch_swap = param_bool(settings, "touch_swap"),
        .touch_drop_release = param_bool(settings, "touch_drop_release"),
        .touch_noise = param_int(settings, "touch_noise", 0),
    };

    read_pins(next.inputs, param_string(settings, "gpio_high"));
    /* W and w change the flash too, and another setting's change must not undo that. */
    if (next.flash != panel->settings.flash)
        panel->flash = next.flash;
    panel->settings = next;
}

void ksim_power_on(void *self)
{
    struct ksim *panel = self;

    forget_pictures(panel);
    panel->asleep = false;
    panel->line_size = 0;
    panel->modes = (struct ksim_modes){
        .backlight_on = true,
        .backlight_frequency = 10000,
        .backlight_duty = 100,
        .touch_interval = 50,
        /* The manual gives these no default, so a Q with no q before it should stand out. */
        .pattern_color = COLOR_RGB(0xFF00FF),
        .pattern_background = COLOR_RGB(0x00FF00),
        .fade_from = KSIM_OPAQUE,
        .fade_to = KSIM_OPAQUE,
    };
    sim_changed(panel->sim);
}

void ksim_timer(void *self, int id)
{
    struct ksim *panel = self;

    if (id == KSIM_TIMER_TOUCH)
        ksim_touch_tick(panel);
    else if (id == KSIM_TIMER_BUZZER)
        panel->modes.buzzer = false;
    else
        sim_set_animated(panel->sim, false);
}

struct frame *ksim_target(struct ksim *panel)
{
    return panel->modes.write_background ? &panel->background
                                         : &panel->pages[panel->modes.write_page];
}

int ksim_opacity(const struct ksim *panel)
{
    const struct ksim_modes *modes = &panel->modes;
    int64_t now = sim_now(panel->sim);

    if (now >= modes->fade_end)
        return modes->fade_to;
    return modes->fade_from +
           (int)((modes->fade_to - modes->fade_from) * (now - modes->fade_start) /
                 (modes->fade_end - modes->fade_start));
}

void ksim_render(void *self, struct frame *glass)
{
    const struct ksim *panel = self;
    const struct ksim_modes *modes = &panel->modes;
    const struct frame *page = &panel->pages[modes->display_page];
    int opacity = ksim_opacity(panel);

    if (panel->asleep) {
        frame_fill(glass, frame_bounds(glass), COLOR_BLACK);
        return;
    }
    if (opacity == KSIM_OPAQUE && !modes->flip_vertical && !modes->flip_horizontal) {
        frame_copy(glass, (struct point){0, 0}, page, frame_bounds(page));
        return;
    }
    for (int y = 0; y < glass->height; y++) {
        uint16_t *row = frame_row(glass, modes->flip_vertical ? glass->height - 1 - y : y);

        for (int x = 0; x < glass->width; x++)
            row[modes->flip_horizontal ? glass->width - 1 - x : x] = color_blend(
                frame_get(&panel->background, x, y), frame_get(page, x, y), (unsigned)opacity);
    }
}

void ksim_state(void *self, json_t *state)
{
    const struct ksim *panel = self;
    const struct ksim_modes *modes = &panel->modes;

    json_object_update_new(
        state, json_pack("{s:b, s:b, s:i, s:i, s:i, s:b, s:i, s:i, s:i, s:b}", "checksum",
                         modes->checksum, "ack", modes->ack, "display_page", modes->display_page,
                         "write_page", modes->write_page, "backlight",
                         modes->backlight_on && !panel->asleep ? modes->backlight_duty : 0,
                         "backlight_on", modes->backlight_on, "backlight_duty",
                         modes->backlight_duty, "touch_mode", modes->touch_mode, "touch_interval",
                         modes->touch_interval, "pressed", panel->pressed));
    if (!panel->variant->extended)
        return;
    json_object_update_new(
        state,
        json_pack("{s:s, s:s, s:i, s:b, s:b, s:i, s:b, s:i, s:i, s:b, s:s, s:i, s:{s:b, s:i, s:i}}",
                  "encoding", modes->utf8 ? "utf-8" : "shift-jis", "plane",
                  modes->write_background ? "background" : "foreground", "opacity",
                  ksim_opacity(panel), "flip_vertical", modes->flip_vertical, "flip_horizontal",
                  modes->flip_horizontal, "backlight_frequency", modes->backlight_frequency,
                  "buzzer", modes->buzzer, "beeps", (int)panel->beeps, "beep_ms", panel->beep_ms,
                  "asleep", panel->asleep, "flash", ksim_media_names[panel->flash], "flash_writes",
                  (int)panel->flash_writes, "pattern", "transparent", modes->pattern_transparent,
                  "color", modes->pattern_color, "background", modes->pattern_background));
    ksim_port_state(panel, state);
}
