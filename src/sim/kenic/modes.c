/* Commands that set modes and drive pins. */
#include <stdio.h>
#include <stdlib.h>

#include "sim/kenic/panel.h"

#define FADE_STEP (SEC / 60) /* the opacity moves by the speed once a frame; assumed */
#define BITS(low, high) ((2u << (high)) - (1u << (low)))

/* Table 5-1 of the manual. */
static const uint16_t two_way_pins[KSIM_PORTS] = {
    [0] = BITS(10, 10) | BITS(14, 15),
    [2] = BITS(4, 4) | BITS(6, 9),
    [3] = BITS(10, 10),
    [4] = BITS(7, 15),
    [5] = BITS(6, 8),
    [6] = BITS(0, 0),
    [7] = BITS(8, 8),
    [8] = BITS(6, 6),
};
static const uint16_t input_only_pins[KSIM_PORTS] = {[0] = BITS(2, 7)};

enum ksim_outcome ksim_display_page(struct ksim *panel, const struct ksim_request *request)
{
    if (panel->modes.display_page != request->value[0] && ksim_opacity(panel) > 0)
        sim_changed(panel->sim);
    panel->modes.display_page = request->value[0];
    return KSIM_DONE;
}

enum ksim_outcome ksim_write_page(struct ksim *panel, const struct ksim_request *request)
{
    panel->modes.write_page = request->value[0];
    return KSIM_DONE;
}

enum ksim_outcome ksim_plane(struct ksim *panel, const struct ksim_request *request)
{
    panel->modes.write_background = request->value[0];
    return KSIM_DONE;
}

enum ksim_outcome ksim_fade(struct ksim *panel, const struct ksim_request *request)
{
    struct ksim_modes *modes = &panel->modes;
    int speed = request->value[1];

    modes->fade_from = ksim_opacity(panel);
    modes->fade_to = request->value[0] ? KSIM_OPAQUE : 0;
    modes->fade_start = sim_now(panel->sim);
    modes->fade_end =
        modes->fade_start + abs(modes->fade_to - modes->fade_from) * FADE_STEP / speed;
    if (modes->fade_from != modes->fade_to) {
        sim_changed(panel->sim);
        sim_set_animated(panel->sim, true);
        sim_timer(panel->sim, KSIM_TIMER_FADE, modes->fade_end);
    }
    return KSIM_DONE;
}

enum ksim_outcome ksim_direction(struct ksim *panel, const struct ksim_request *request)
{
    struct ksim_modes *modes = &panel->modes;

    if (modes->flip_vertical != request->value[0] || modes->flip_horizontal != request->value[1])
        sim_changed(panel->sim);
    modes->flip_vertical = request->value[0];
    modes->flip_horizontal = request->value[1];
    return KSIM_DONE;
}

enum ksim_outcome ksim_backlight(struct ksim *panel, const struct ksim_request *request)
{
    static const int hertz[16] = {100, 200,  300,    400,  500,   600,   700,   800,
                                  900, 1000, 100000, 5000, 10000, 20000, 30000, 50000};

    panel->modes.backlight_on = request->value[0];
    panel->modes.backlight_frequency = hertz[request->value[1]];
    panel->modes.backlight_duty = request->value[2];
    return KSIM_DONE;
}

enum ksim_outcome ksim_backlight_inverted(struct ksim *panel, const struct ksim_request *request)
{
    panel->modes.backlight_on = !request->value[0];
    panel->modes.backlight_duty = request->value[1];
    return KSIM_DONE;
}

enum ksim_outcome ksim_buzzer(struct ksim *panel, const struct ksim_request *request)
{
    int ms = request->value[1];

    panel->modes.buzzer = request->value[0];
    if (panel->modes.buzzer) {
        panel->beeps++;
        panel->beep_ms = ms;
    }
    sim_timer(panel->sim, KSIM_TIMER_BUZZER, ms ? sim_now(panel->sim) + ms * MSEC : NEVER);
    return KSIM_DONE;
}

enum ksim_outcome ksim_sleep(struct ksim *panel, const struct ksim_request *request UNUSED)
{
    panel->asleep = true;
    panel->modes.buzzer = false;
    sim_changed(panel->sim);
    return KSIM_DONE;
}

static bool has_pin(const uint16_t *pins, int port, int bit)
{
    return port < KSIM_PORTS && pins[port] >> bit & 1;
}

static bool pin_exists(int port, int bit)
{
    return has_pin(two_way_pins, port, bit) || has_pin(input_only_pins, port, bit);
}

static bool pin_level(const struct ksim *panel, int port, int bit)
{
    bool output = has_pin(panel->modes.outputs, port, bit);

    return has_pin(output ? panel->modes.levels : panel->settings.inputs, port, bit);
}

/* J sets a pin's direction, and K its level. */
enum ksim_outcome ksim_port_set(struct ksim *panel, const struct ksim_request *request)
{
    uint16_t *ports = request->letter == 'J' ? panel->modes.outputs : panel->modes.levels;
    int port = request->value[0], bit = request->value[1];

    if (!has_pin(two_way_pins, port, bit))
        return ksim_fail(panel, pin_exists(port, bit) ? "the pin is input only" : "no such pin");
    ports[port] = (uint16_t)((ports[port] & ~(1u << bit)) | (unsigned)request->value[2] << bit);
    return KSIM_DONE;
}

enum ksim_outcome ksim_port_read(struct ksim *panel, const struct ksim_request *request)
{
    int port = request->value[0], bit = request->value[1];

    if (!pin_exists(port, bit))
        return ksim_fail(panel, "no such pin");
    ksim_reply(panel, "M%X%X%d", port, bit, pin_level(panel, port, bit));
    return KSIM_ANSWERED;
}

void ksim_port_state(const struct ksim *panel, json_t *state)
{
    json_t *pins = json_object();

    for (int port = 0; port < KSIM_PORTS; port++) {
        for (int bit = 0; bit < 16; bit++) {
            char name[sizeof("P-2147483648-2147483648")];

            if (!pin_exists(port, bit))
                continue;
            snprintf(name, sizeof(name), "P%d%02d", port, bit);
            json_object_set_new(pins, name,
                                json_pack("{s:b, s:b}", "output",
                                          has_pin(panel->modes.outputs, port, bit), "high",
                                          pin_level(panel, port, bit)));
        }
    }
    json_object_set_new(state, "gpio", pins);
}

enum ksim_outcome ksim_checksum(struct ksim *panel, const struct ksim_request *request)
{
    panel->modes.checksum = request->value[0];
    return KSIM_DONE;
}

enum ksim_outcome ksim_ack(struct ksim *panel, const struct ksim_request *request)
{
    panel->modes.ack = request->value[0];
    return KSIM_DONE;
}

enum ksim_outcome ksim_encoding(struct ksim *panel, const struct ksim_request *request)
{
    panel->modes.utf8 = request->value[0];
    return KSIM_DONE;
}
