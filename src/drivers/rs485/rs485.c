/* The unit's settings, and the operations that need no port. */
#include "drivers/rs485/rs485.h"

#include <stdio.h>
#include <stdlib.h>

#include "drivers/rs485/natives.h"
#include "drivers/rs485/session.h"

/* An operation cannot be overtaken, so each is kept to about this much wire time. */
#define OP_TIME (250 * MSEC)
/* From the end of a frame to the start of the next, besides the reply itself. A guess. */
#define TURNAROUND (2 * MSEC)
#define DONE_FRAME (RS485_OVERHEAD + 1)
#define SHOW_PAYLOAD 7
#define DESCRIBED_BYTES 14
/* Index 0 is the boot picture, and those above are left to rs485.image_store. */
#define FIRST_SLOT 1
#define LAST_SLOT 4095

static const struct param unit_settings[] = {
    {"baud", PARAM_INT, "Speed: the unit has 16, from 1200 to 600000", 300, 100000000,
     .fallback = "38400"},
    {"flow", PARAM_CHOICE, "Two wires have no flow control", .fallback = "none",
     .choices = CHOICES("none")},
    {"kernel_rs485", PARAM_BOOL, "Have the kernel switch the transmitter with RTS",
     .fallback = "no"},
    {"width", PARAM_INT, "Pixels across", 16, 2048, .fallback = "480"},
    {"height", PARAM_INT, "Pixels down", 16, 2048, .fallback = "272"},
    {"timeout", PARAM_NUMBER, "Seconds to wait for a reply; flash commands get longer", 0.1, 3600,
     .fallback = "2"},
    {"repaint", PARAM_NUMBER, "Seconds between repaints that heal an unnoticed reboot; 0 for never",
     0, 1000000, .fallback = "900"},
    RS485_LAYOUT_SETTINGS,
    {NULL},
};

static int64_t bytes_in(const struct rs485 *unit, int64_t time)
{
    return time * unit->baud / RS485_BITS_PER_BYTE / SEC;
}

static struct panel *create(const struct driver *driver UNUSED, const json_t *settings,
                            const struct driver_host *host, struct caps *caps, struct line *line,
                            struct error *error UNUSED)
{
    const int64_t one_frame = (RS485_MAX_PAYLOAD - RS485_TRANSFER_HEAD) / RS485_PIXEL;
    struct rs485 *unit = xcalloc(1, sizeof(*unit));

    unit->host = host;
    unit->device = param_string(settings, "device");
    unit->screen.w = param_int(settings, "width", 0);
    unit->screen.h = param_int(settings, "height", 0);
    unit->layout = rs485_layout_read(settings);
    unit->baud = param_int(settings, "baud", 0);
    unit->timeout = (int64_t)(param_number(settings, "timeout", 0) * SEC);
    unit->backlight = unit->refused_slot = -1;

    *caps = (struct caps){
        .width = unit->screen.w,
        .height = unit->screen.h,
        .acks = true,
        .ops = OP_BIT(OP_PIXELS) | OP_BIT(OP_PICTURE),
        .pages = 1,
        .text_size = 16,
        .max_pixels = (int)MAX(bytes_in(unit, OP_TIME) / RS485_PIXEL, one_frame),
        .backlight = true,
    };
    *line = (struct line){
        .device = unit->device,
        .baud = unit->baud,
        .even_parity = true,
        .unbroken = true,
        .rs485 = param_bool(settings, "kernel_rs485"),
    };
    return (struct panel *)unit;
}

static void destroy(struct panel *panel)
{
    rs485_job_free(&((struct rs485 *)panel)->job);
    free(panel);
}

static bool check(const struct panel *panel, const struct command *command, struct error *error)
{
    struct rs485_job job;

    if (rs485_is_probe(command))
        return true;

    bool valid = rs485_make_job(command, ((const struct rs485 *)panel)->screen, &job, error);

    rs485_job_free(&job);
    return valid;
}

/* The line is half duplex, so replies and turnarounds take its time as well. */
static size_t cost(const struct panel *panel, const struct op *op)
{
    size_t exchange =
        RS485_OVERHEAD + DONE_FRAME + (size_t)bytes_in((const struct rs485 *)panel, TURNAROUND);
    size_t pixels = (size_t)rect_area(op->rect);

    if (op->kind == OP_PICTURE)
        return SHOW_PAYLOAD + exchange;
    return RS485_TRANSFER_HEAD - RS485_STEP_HEAD + pixels * RS485_PIXEL +
           rs485_transfer_frames(pixels) * (RS485_STEP_HEAD + exchange);
}

static bool plan_slot(const struct panel *panel, int width, int height, struct slot_plan *plan)
{
    *plan = (struct slot_plan){
        .first = FIRST_SLOT,
        .count = LAST_SLOT - FIRST_SLOT + 1,
        .encoding = SLOT_RGB,
        .max_bytes = (size_t)width * (size_t)height * RS485_PIXEL,
    };
    return rect_contains(((const struct rs485 *)panel)->screen, (struct rect){0, 0, width, height});
}

static void describe(const struct panel *panel UNUSED, const uint8_t *bytes, size_t size,
                     char *text, size_t text_size)
{
    const uint8_t *payload = bytes + RS485_PAYLOAD_AT;

    if (size <= RS485_OVERHEAD) {
        snprintf(text, text_size, "not a frame");
        return;
    }

    size_t length = size - RS485_OVERHEAD;
    size_t used =
        (size_t)snprintf(text, text_size, "%s, %zu bytes:", rs485_code_name(payload[0]), length);

    for (size_t i = 0; i < MIN(length, DESCRIBED_BYTES) && used < text_size; i++)
        used += (size_t)snprintf(text + used, text_size - used, " %02X", payload[i]);
}

const struct driver rs485_lcd_driver = {
    .name = "rs485-lcd",
    .summary = "480x272 LCD unit on two-wire RS-485",
    .settings = unit_settings,
    .natives = rs485_natives,
    .create = create,
    .destroy = destroy,
    .start = rs485_start,
    .stop = rs485_stop,
    .restore = rs485_restore,
    .refresh = rs485_refresh,
    .input = rs485_input,
    .run = rs485_run,
    .ready = rs485_ready,
    .draw = rs485_draw,
    .check = check,
    .command = rs485_command,
    .cost = cost,
    .plan_slot = plan_slot,
    .describe = describe,
};
