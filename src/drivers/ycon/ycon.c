/* What the Y-Con driver says about itself. */
#include "drivers/ycon/ycon.h"

#include <stdio.h>
#include <stdlib.h>

#include "drivers/ycon/natives.h"
#include "drivers/ycon/session.h"

static const struct param settings[] = {
    {"baud", PARAM_INT, "115200, or 19200 with the jumper SP1 bridged", 50, 100000000,
     .fallback = "115200"},
    {"flow", PARAM_CHOICE, "The module has no flow control", .fallback = "none",
     .choices = CHOICES("none")},
    {"min_refresh", PARAM_NUMBER, "Seconds from the end of one refresh to the next", 0, 86400,
     .fallback = "10"},
    {"timeout", PARAM_NUMBER, "Seconds to wait for a refresh, which takes 16.3 at 0 degrees C", 0.1,
     600, .fallback = "25"},
    {"start_wait", PARAM_NUMBER, "Seconds to listen for a prompt before speaking to the module", 0,
     600, .fallback = "3.5"},
    {"heartbeat", PARAM_NUMBER, "Seconds of silence before a visit to command mode; 0 for never", 0,
     86400, .fallback = "60"},
    {"repaint", PARAM_NUMBER, "Seconds between repaints that heal unseen faults; 0 for never", 0,
     86400, .fallback = "3600"},
    {0},
};

static struct panel *ycon_create(UNUSED const struct driver *driver, const json_t *values,
                                 const struct driver_host *host, struct caps *caps,
                                 struct line *line, UNUSED struct error *error)
{
    struct ycon *ycon = xcalloc(1, sizeof(*ycon));

    ycon->host = host;
    ycon->min_refresh = (int64_t)(param_number(values, "min_refresh", 0) * SEC);
    ycon->timeout = (int64_t)(param_number(values, "timeout", 0) * SEC);
    ycon->start_wait = (int64_t)(param_number(values, "start_wait", 0) * SEC);
    ycon->heartbeat = (int64_t)(param_number(values, "heartbeat", 0) * SEC);
    *caps = (struct caps){
        .width = YCON_WIDTH,
        .height = YCON_HEIGHT,
        .mono = true,
        .epaper = true,
        .acks = true,
        .ops = OP_BIT(OP_PIXELS),
        .pages = 1,
        .text_size = 16,
        .max_pixels = YCON_WIDTH * YCON_HEIGHT,
    };
    *line = (struct line){
        .device = param_string(values, "device"),
        .baud = param_int(values, "baud", 0),
    };
    return (struct panel *)ycon;
}

static void ycon_destroy(struct panel *panel)
{
    free(panel);
}

static size_t ycon_cost(UNUSED const struct panel *panel, UNUSED const struct op *op)
{
    return YCON_BMP_BYTES;
}

static void ycon_describe(UNUSED const struct panel *panel, const uint8_t *bytes, size_t size,
                          char *text, size_t text_size)
{
    if (size == YCON_BMP_BYTES)
        snprintf(text, text_size, "%s", bytes[0] ? "picture" : "padding");
    else if (size == 0 || bytes[0] == YCON_END_DEMO)
        snprintf(text, text_size, "CTRL+Z");
    else
        snprintf(text, text_size, "%.*s", (int)size - (bytes[size - 1] == '\r'), bytes);
}

const struct driver ycon_p020_driver = {
    .name = "ycon-p020",
    .summary = "Y's Lab Y-Con P020, 200x96 e-paper",
    .settings = settings,
    .natives = ycon_natives,
    .create = ycon_create,
    .destroy = ycon_destroy,
    .start = ycon_start,
    .stop = ycon_stop,
    .restore = ycon_restore,
    .input = ycon_input,
    .run = ycon_run,
    .ready = ycon_ready,
    .ready_for_command = ycon_ready_for_command,
    .draw = ycon_draw,
    .check = ycon_check,
    .command = ycon_command,
    .cost = ycon_cost,
    .describe = ycon_describe,
};
