/* The emulated RS-485 LCD unit: its life cycle, clock and state. */
#include "sim/rs485/model.h"

#include "base/color.h"
#include "sim/describe.h"
#include "sim/rs485/unit.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    DAY_SECONDS = 24 * 60 * 60,
    CLOCK_SIZE = 16,
    BOOT_IMAGE = 0,
};

static const char *const orders[] = {"big", "little", NULL};
static const char *const counts[] = {"body", "command", "body_crc", "frame", NULL};
static const char *const crcs[] = {"xmodem", "kermit", "ccitt-false", "x25", NULL};

static const struct param settings[] = {
    {"length_size", PARAM_INT, "Bytes in a frame's length field", 1, 2, .fallback = "2"},
    {"length_order", PARAM_CHOICE, "The length's byte order", .fallback = "big", .choices = orders},
    {"length_counts", PARAM_CHOICE,
     "What the length counts: from the sequence number to the last parameter (body), the same "
     "without the sequence number (command), the body and the CRC (body_crc), or everything",
     .fallback = "body", .choices = counts},
    {"field_order", PARAM_CHOICE, "Which field starts a frame", .fallback = "length_first",
     .choices = CHOICES("length_first", "sequence_first")},
    {"crc", PARAM_CHOICE, "The kind of CRC-16", .fallback = "xmodem", .choices = crcs},
    {"crc_order", PARAM_CHOICE, "The CRC's byte order", .fallback = "big", .choices = orders},
    {"crc_covers", PARAM_CHOICE, "Everything before the CRC, or all of that but the length (body)",
     .fallback = "all", .choices = CHOICES("all", "body")},
    {"frame_gap", PARAM_INT, "Milliseconds of silence after which an unfinished frame is dropped",
     1, 60000, .fallback = "50"},
    {"refusal", PARAM_INT, "The code of a negative reply", 0, 0xFF, .fallback = "0xF1"},
    {"refuse_bad_crc", PARAM_BOOL, "Refuse a frame with a bad CRC, rather than ignore it",
     .fallback = "no"},
    {"ignore_repeats", PARAM_BOOL, "Answer a repeated sequence number without running it again",
     .fallback = "no"},
    {"flash_size", PARAM_INT, "Bytes of flash. Changing it erases the flash", 256, 64 << 20,
     .fallback = "4194304"},
    {NULL},
};

static void *create(struct sim *sim, UNUSED const struct sim_model *model)
{
    struct unit *unit = xcalloc(1, sizeof(*unit));

    unit->sim = sim;
    frame_init(&unit->vram, sim_screen(sim).w, sim_screen(sim).h, COLOR_BLACK);
    return unit;
}

static void destroy(void *self)
{
    struct unit *unit = self;

    frame_reset(&unit->vram, COLOR_BLACK);
    unit_flash_clear(&unit->flash);
    free(unit->upload.data);
    free(unit);
}

static void configure(void *self, const json_t *values)
{
    struct unit *unit = self;
    uint32_t flash_size = (uint32_t)param_int(values, "flash_size", 0);

    unit->layout = (struct unit_layout){
        .length_size = (size_t)param_int(values, "length_size", 2),
        .length_little = streq(param_string(values, "length_order"), "little"),
        .counts = param_choice(values, "length_counts", counts),
        .sequence_first = streq(param_string(values, "field_order"), "sequence_first"),
        .crc = param_choice(values, "crc", crcs),
        .crc_little = streq(param_string(values, "crc_order"), "little"),
        .crc_skips_length = streq(param_string(values, "crc_covers"), "body"),
    };
    unit->gap = param_int(values, "frame_gap", 0) * MSEC;
    unit->refusal = (uint8_t)param_int(values, "refusal", 0);
    unit->refuse_bad_crc = param_bool(values, "refuse_bad_crc");
    unit->ignore_repeats = param_bool(values, "ignore_repeats");
    if (flash_size != unit->flash.size) {
        unit_flash_clear(&unit->flash);
        unit->flash.size = flash_size;
        unit->ram.write.open = unit->ram.read.open = unit->ram.image.open = false;
    }
}

static void power_on(void *self)
{
    struct unit *unit = self;
    const struct unit_image *image = unit_find_image(unit, BOOT_IMAGE);

    unit->boots++;
    unit->ram = (struct unit_ram){
        .backlight = -1,
        .clock = {.year = 2000, .month = 1, .day = 1, .since = sim_now(unit->sim)},
    };
    /* The manual gives no initial palette: this one has 3 bits of red, 3 of green and 2 of blue. */
    for (int i = 0; i < UNIT_TRANSPARENT; i++) {
        unit->ram.palette[i][0] = (uint8_t)((i >> 5) * 255 / 7);
        unit->ram.palette[i][1] = (uint8_t)((i >> 2 & 7) * 255 / 7);
        unit->ram.palette[i][2] = (uint8_t)((i & 3) * 255 / 3);
    }
    if (unit->next_speed != unit->speed)
        sim_set_baud(unit->sim, unit->next_speed);
    unit->speed = unit->next_speed;
    frame_reset(&unit->vram, COLOR_BLACK);
    if (image)
        unit_draw_image(unit, image, (struct point){0, 0});
    sim_set_animated(unit->sim, false);
    sim_changed(unit->sim);
}

static void timer(void *self, int id)
{
    struct unit *unit = self;

    if (id == UNIT_TIMER_GAP)
        unit_line_silent(unit);
    else
        sim_restart(unit->sim);
}

/* Writes "YYYY-MM-DD HH:MM:SS". A date such as 31 February stands until its midnight. */
static void format_clock(const struct unit *unit, char *text, size_t size)
{
    static const int lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    struct unit_clock now = unit->ram.clock;
    int64_t seconds = now.second + (sim_now(unit->sim) - now.since) / SEC;

    for (; seconds >= DAY_SECONDS; seconds -= DAY_SECONDS) {
        if (++now.day <= lengths[now.month - 1] + (now.month == 2 && now.year % 4 == 0))
            continue;
        now.day = 1;
        now.year += now.month / 12;
        now.month = now.month % 12 + 1;
    }
    snprintf(text, size, "%04d-%02d-%02d %02d:%02d:%02d", now.year, now.month, now.day,
             (int)(seconds / 3600), (int)(seconds / 60 % 60), (int)(seconds % 60));
}

static void render(void *self, struct frame *glass)
{
    const struct unit *unit = self;
    const struct unit_clock *clock = &unit->ram.clock;
    struct rect cell = {glass->width - 8 * CLOCK_SIZE / 2, 0, CLOCK_SIZE / 2, CLOCK_SIZE};
    char text[80];

    frame_copy(glass, (struct point){0, 0}, &unit->vram, frame_bounds(&unit->vram));
    if (!clock->mode || clock->color >= UNIT_TRANSPARENT)
        return;
    /* The bits of the mode are not documented, so every mode shows this one stand-in. */
    format_clock(unit, text, sizeof(text));
    for (const char *digit = text + sizeof("YYYY-MM-DD"); *digit; digit++, cell.x += cell.w)
        sim_glyph(unit->sim, glass, cell, CLOCK_SIZE, (uint8_t)*digit,
                  unit_palette_color(unit, clock->color));
}

static json_t *speed_or_null(int speed)
{
    return speed ? json_integer(speed) : json_null();
}

static void state(void *self, json_t *result)
{
    const struct unit *unit = self;
    const struct unit_ram *ram = &unit->ram;
    json_t *palette = json_array();
    char time[80];

    for (int i = 0; i < UNIT_COLORS; i++)
        json_array_append_new(palette, json_sprintf("#%02x%02x%02x", ram->palette[i][0],
                                                    ram->palette[i][1], ram->palette[i][2]));
    format_clock(unit, time, sizeof(time));
    json_object_update_new(
        result, json_pack("{si sb so so si si sb si sI si so}", "backlight",
                          ram->backlight < 0 ? 100 : ram->backlight, "backlight_auto",
                          ram->backlight < 0, "speed", speed_or_null(unit->speed), "next_speed",
                          speed_or_null(unit->next_speed), "restarts", (int)unit->restarts,
                          "refusals", (int)unit->refusals, "transferring", ram->screen.open,
                          "transfers", (int)unit->transfers, "pixels", (json_int_t)unit->pixels,
                          "draw_commands", (int)unit->draw_commands, "last_draw",
                          describe_hex(ram->last_draw, ram->last_draw_size)));
    json_object_set_new(result, "clock",
                        json_pack("{sb ss si si}", "set", ram->clock.set, "time", time, "mode",
                                  ram->clock.mode, "color", ram->clock.color));
    json_object_set_new(result, "palette", palette);
    json_object_set_new(result, "flash", unit_flash_state(&unit->flash));
}

const struct sim_model sim_rs485_lcd = {
    .name = "rs485-lcd",
    .summary = "RS-485 LCD unit, 480x272",
    .width = 480,
    .height = 272,
    .baud = 38400,
    .parity = true,
    .half_duplex = true,
    .settings = settings,
    .create = create,
    .destroy = destroy,
    .configure = configure,
    .power_on = power_on,
    .receive = unit_receive,
    .timer = timer,
    .render = render,
    .state = state,
};
