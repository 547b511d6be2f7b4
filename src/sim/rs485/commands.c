/* The command table of the RS-485 unit, and the commands that only change a setting. */
#include "sim/rs485/unit.h"

#include <stdio.h>
#include <string.h>

#define COMMAND_TIME 50
/* Long enough for the reply to leave at 1200 baud. */
#define RESTART_TIME (80 * MSEC)

enum {
    REPLY_DONE = 0xF0,
    REPLY_SIZE = 0x09,
    NO_SUB = -1,
};

void unit_transfer_open(struct unit_transfer *transfer, uint32_t size)
{
    *transfer = (struct unit_transfer){.open = true, .ever_opened = true, .size = size};
}

bool unit_transfer_takes(struct unit *unit, struct unit_transfer *transfer,
                         const struct unit_call *call, size_t size)
{
    if (!transfer->open && !transfer->ever_opened && unit->boots > 1)
        return UNIT_DECLINE(unit, "%s continues a transfer that a restart ended", call->name);
    if (!transfer->open)
        return UNIT_FORBID(unit, "no_transfer", "%s came without its first command", call->name);
    if (size <= transfer->size - transfer->done)
        return true;
    transfer->open = false;
    return UNIT_FORBID(unit, "transfer_size", "%s goes beyond the %u bytes that were announced",
                       call->name, (unsigned)transfer->size);
}

bool unit_transfer_close(struct unit *unit, struct unit_transfer *transfer,
                         const struct unit_call *call)
{
    if (!unit_transfer_takes(unit, transfer, call, 0))
        return false;
    transfer->open = false;
    return transfer->done == transfer->size ||
           UNIT_FORBID(unit, "transfer_size", "%s came after %u of %u bytes", call->name,
                       (unsigned)transfer->done, (unsigned)transfer->size);
}

static bool in_range(struct unit *unit, const char *what, int value, int min, int max)
{
    return (value >= min && value <= max) ||
           UNIT_FORBID(unit, "bad_parameter", "%s is %d, outside %d to %d", what, value, min, max);
}

static bool do_speed(struct unit *unit, const struct unit_call *call)
{
    static const int speeds[] = {1200,   2400,   4800,   9600,   19200,  31250,  38400,  76800,
                                 100000, 120000, 150000, 200000, 250000, 300000, 500000, 600000};

    if (!in_range(unit, "the speed's number", call->args[0], 0, ARRAY_SIZE(speeds) - 1))
        return false;
    unit->next_speed = speeds[call->args[0]];
    return true;
}

static bool do_date(struct unit *unit, const struct unit_call *call)
{
    struct unit_clock *clock = &unit->ram.clock;
    const uint8_t *args = call->args;

    if (!in_range(unit, "the year", unit_word(args), 2000, 2099) ||
        !in_range(unit, "the month", args[2], 1, 12) ||
        !in_range(unit, "the day", args[3], 1, 31) || !in_range(unit, "the hour", args[4], 0, 23) ||
        !in_range(unit, "the minute", args[5], 0, 59) ||
        !in_range(unit, "the second", args[6], 0, 59))
        return false;
    clock->set = true;
    clock->year = unit_word(args);
    clock->month = args[2];
    clock->day = args[3];
    clock->second = (args[4] * 60 + args[5]) * 60 + args[6];
    clock->since = sim_now(unit->sim);
    if (clock->mode)
        sim_changed(unit->sim);
    return true;
}

static bool do_clock_mode(struct unit *unit, const struct unit_call *call)
{
    unit->ram.clock.mode = call->args[0];
    unit->ram.clock.color = call->args[1];
    sim_set_animated(unit->sim, call->args[0] != 0);
    sim_changed(unit->sim);
    return true;
}

static bool do_backlight(struct unit *unit, const struct unit_call *call)
{
    if (!in_range(unit, "the brightness", call->args[0], 0, 100))
        return false;
    unit->ram.backlight = call->args[0];
    sim_changed(unit->sim);
    return true;
}

/* The manual leaves the sub-commands to a document that is not available, so none is drawn. */
static bool do_draw(struct unit *unit, const struct unit_call *call)
{
    memcpy(unit->ram.last_draw, call->args, call->size);
    unit->ram.last_draw_size = call->size;
    unit->draw_commands++;
    return true;
}

static bool do_size(struct unit *unit, UNUSED const struct unit_call *call)
{
    int w = unit->vram.width, h = unit->vram.height;
    const uint8_t data[] = {w >> 8, w & 0xFF, h >> 8, h & 0xFF};

    unit_reply(unit, REPLY_SIZE, data, sizeof(data));
    return true;
}

static bool do_restart(struct unit *unit, UNUSED const struct unit_call *call)
{
    unit->restarts++;
    unit->ram.restarting = true;
    sim_timer(unit->sim, UNIT_TIMER_RESTART, sim_busy(unit->sim, 0) + RESTART_TIME);
    return true;
}

struct command {
    int code, sub;
    const char *name, *summary;
    /*
     * The fixed parameters, each a name and a type: b for a byte, w for a word, s for a signed one
     * and l for four bytes.
     */
    const char *fields;
    bool has_data; /* any number of bytes may follow them */
    unit_handler *run;
};

static const struct command commands[] = {
    {0x02, NO_SUB, "02", "set the speed", "speed:b", false, do_speed},
    {0x03, NO_SUB, "03", "set the date", "year:w month:b day:b hour:b minute:b second:b", false,
     do_date},
    {0x04, NO_SUB, "04", "show the time", "mode:b color:b", false, do_clock_mode},
    {0x06, NO_SUB, "06", "set the backlight", "brightness:b", false, do_backlight},
    {0x07, NO_SUB, "07", "draw", "subcommand:b", true, do_draw},
    {0x09, NO_SUB, "09", "get the size", "", false, do_size},
    {0x0A, 0x01, "0A 01", "read the palette", "top:w end:w", false, unit_do_read_palette},
    {0x0A, 0x02, "0A 02", "set the palette", "top:w end:w", true, unit_do_set_palette},
    {0x0B, 0x00, "0B 00", "erase the flash", "", false, unit_do_erase},
    {0x0B, 0x01, "0B 01", "start writing flash", "address:l count:l", false, unit_do_write_start},
    {0x0B, 0x02, "0B 02", "write flash", "", true, unit_do_write_data},
    {0x0B, 0x03, "0B 03", "start reading flash", "address:l count:l", false, unit_do_read_start},
    {0x0B, 0x04, "0B 04", "read flash", "", false, unit_do_read_data},
    {0x0C, NO_SUB, "0C", "erase the flash", "", false, unit_do_erase},
    {0x0D, NO_SUB, "0D", "show an image", "index:w left:w top:w", false, unit_do_show_image},
    {0x0E, 0x01, "0E 01", "start storing an image", "index:w width:w height:s bits:w bytes:l", true,
     unit_do_image_start},
    {0x0E, 0x02, "0E 02", "store an image", "", true, unit_do_image_data},
    {0x0E, 0x03, "0E 03", "finish storing an image", "", false, unit_do_image_end},
    {0x0F, 0x01, "0F 01", "start a transfer", "left:w top:w width:w height:s", true,
     unit_do_screen_start},
    {0x0F, 0x02, "0F 02", "transfer", "", true, unit_do_screen_data},
    {0x0F, 0x03, "0F 03", "finish a transfer", "", false, unit_do_screen_end},
    {0x5E, NO_SUB, "5E", "restart", "", false, do_restart},
};

static const struct command *find_command(const uint8_t *bytes, size_t size)
{
    for (const struct command *c = commands; c < commands + ARRAY_SIZE(commands); c++)
        if (c->code == bytes[0] && (c->sub == NO_SUB || (size > 1 && c->sub == bytes[1])))
            return c;
    return NULL;
}

/* Writes out the fixed parameters that are there, and returns the size of all of them. */
static size_t decode_fields(const char *fields, const struct unit_call *call, char *text,
                            size_t room)
{
    size_t at = 0, length = 0;

    for (const char *colon; (colon = strchr(fields, ':')); fields = colon + (colon[2] ? 3 : 2)) {
        char type = colon[1];
        size_t size = type == 'b' ? 1 : type == 'l' ? 4 : 2;
        long long value = 0;

        for (size_t i = at; i < at + size && i < call->size; i++)
            value = value << 8 | call->args[i];
        at += size;
        if (at <= call->size && length < room)
            length +=
                (size_t)snprintf(text + length, room - length, ", %.*s %lld", (int)(colon - fields),
                                 fields, type == 's' ? (int16_t)value : value);
    }
    if (call->size > at && length < room)
        snprintf(text + length, room - length, ", %zu bytes of data", call->size - at);
    return at;
}

static void refuse(struct unit *unit)
{
    unit->refusals++;
    unit_reply(unit, unit->refusal, NULL, 0);
}

void unit_run(struct unit *unit, const uint8_t *bytes, size_t size)
{
    const struct command *command = find_command(bytes, size);
    char text[160] = "";

    if (!command) {
        sim_violation(unit->sim, "unknown_command", "code %02X has no such command", bytes[0]);
        refuse(unit);
        return;
    }
    size_t code_size = command->sub == NO_SUB ? 1 : 2;
    struct unit_call call = {command->name, bytes + code_size, size - code_size};
    size_t fixed =
        decode_fields(command->fields, &call, text, sim_is_logging(unit->sim) ? sizeof(text) : 0);
    enum sim_verdict verdict = sim_command(unit->sim, call.name, "%s%s", command->summary, text);

    if (verdict == SIM_LOSE)
        return;
    if (verdict == SIM_REFUSE) {
        refuse(unit);
        return;
    }
    sim_in_step(unit->sim);
    sim_busy(unit->sim, COMMAND_TIME);
    if (call.size < fixed || (call.size > fixed && !command->has_data)) {
        sim_violation(unit->sim, "bad_length", "%s has %zu bytes of parameters, not %zu", call.name,
                      call.size, fixed);
        refuse(unit);
    } else if (!command->run(unit, &call)) {
        refuse(unit);
    } else if (!unit->ram.reply_size) {
        unit_reply(unit, REPLY_DONE, NULL, 0);
    }
}
