/* What the Futaba driver says about itself. */
#include "drivers/futaba/futaba.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "drivers/futaba/natives.h"
#include "drivers/sjis.h"

enum {
    /* 250 bytes a write: a lost byte spoils little, and urgent drawing soon gets its turn. */
    PATTERN_WIDTH = 120,
    PATTERN_HEIGHT = 8,
    TEXT_BYTES = 240, /* leaves scrolling text room for its colours */
};

static const struct param settings[] = {
    {"baud", PARAM_INT, "9600, 19200, 38400 or 115200, as the jumpers R189 and R190 say", 50,
     100000000, .fallback = "115200"},
    {"flow", PARAM_CHOICE, "Flow control on RS-232C", .fallback = "rtscts",
     .choices = CHOICES("rtscts", "none")},
    {"window", PARAM_INT,
     "Bytes to send before waiting for a probe's answer, where RTS is not wired; 0 for no limit", 0,
     65536, .fallback = "0"},
    {"heartbeat", PARAM_NUMBER, "Seconds between probes", 0.1, 3600, .fallback = "5"},
    {"timeout", PARAM_NUMBER, "Seconds to wait for a probe's answer", 0.05, 60, .fallback = "2"},
    {"repaint", PARAM_NUMBER, "Seconds between repaints that heal unseen faults; 0 for never", 0,
     86400, .fallback = "300"},
    {"reset_time", PARAM_NUMBER, "Seconds that the panel is given to reset", 0, 30,
     .fallback = "0.2"},
    {"flash_timeout", PARAM_NUMBER, "Seconds to wait for the notice after a flash write", 0.1, 600,
     .fallback = "30"},
    {"hid_continued", PARAM_INT, "The size byte of a USB report whose command goes on in the next",
     0x3F, 0xFF, .fallback = "0x40"},
    {0},
};

static int64_t duration(const json_t *values, const char *name)
{
    return (int64_t)(param_number(values, name, 0) * SEC);
}

static struct panel *futaba_create(UNUSED const struct driver *driver, const json_t *values,
                                   const struct driver_host *host, struct caps *caps,
                                   struct line *line, struct error *error)
{
    struct futaba *futaba = xcalloc(1, sizeof(*futaba));

    futaba->sjis = sjis_create();
    if (!futaba->sjis) {
        error_set(error, ERROR_INTERNAL, "driver", "iconv lacks Shift-JIS: install its modules");
        free(futaba);
        return NULL;
    }
    futaba->host = host;
    STAILQ_INIT(&futaba->held);
    futaba->baud = param_int(values, "baud", 0);
    futaba->window = (size_t)param_int(values, "window", 0);
    futaba->heartbeat = duration(values, "heartbeat");
    futaba->timeout = duration(values, "timeout");
    futaba->reset_time = duration(values, "reset_time");
    futaba->flash_timeout = duration(values, "flash_timeout");
    futaba->dimming = FUTABA_DIMMING_FULL;
    futaba->touch.area = FUTABA_UNKNOWN;
    futaba->touch.deaf_at = NEVER;

    *caps = (struct caps){
        .width = FUTABA_WIDTH,
        .height = FUTABA_HEIGHT,
        .ops = OP_BIT(OP_FILL) | OP_BIT(OP_PATTERN) | OP_BIT(OP_TEXT) | OP_BIT(OP_LINE) |
               OP_BIT(OP_GRAPH) | OP_BIT(OP_SCROLL) | OP_BIT(OP_PICTURE) | OP_BIT(OP_REVEAL),
        .pages = 1,
        .text_size = FUTABA_SMALL_FONT,
        .text = {.sizes = {24, 32, 48, 64, 96, 128},
                 .max_bytes = TEXT_BYTES,
                 .transparent = true,
                 .scroll_sizes = {FUTABA_SMALL_FONT, FUTABA_LARGE_FONT}},
        .pattern = {PATTERN_WIDTH, PATTERN_HEIGHT, .reveals = true},
        .backlight = true,
        .touch = TOUCH_ZONES,
        .touch_zones = FUTABA_MAX_ZONES,
        .calibrates = true,
    };
    *line = (struct line){
        .device = param_string(values, "device"),
        .baud = futaba->baud,
        .rtscts = streq(param_string(values, "flow"), "rtscts"),
        .hid = {FUTABA_VENDOR, FUTABA_PRODUCT, FUTABA_OUTPUT_USAGE, FUTABA_INPUT_USAGE,
                (uint8_t)param_int(values, "hid_continued", 0)},
    };
    return (struct panel *)futaba;
}

static void futaba_destroy(struct panel *panel)
{
    struct futaba *futaba = (struct futaba *)panel;

    sjis_destroy(futaba->sjis);
    free(futaba->packet.bytes);
    free(futaba->write.bytes);
    free(futaba);
}

static int futaba_glyph_bytes(const struct panel *panel, uint32_t code)
{
    uint8_t bytes[2];

    return sjis_encode(((const struct futaba *)panel)->sjis, code, bytes);
}

static bool futaba_plan_slot(UNUSED const struct panel *panel, int width, int height,
                             struct slot_plan *plan)
{
    bool fills = width == FUTABA_WIDTH && height == FUTABA_HEIGHT;

    *plan = (struct slot_plan){
        .first = fills ? 0 : FUTABA_FIRST_PART_SLOT,
        .count = fills ? FUTABA_BACKGROUNDS : FUTABA_PARTS,
        .encoding = SLOT_JPEG,
        .max_bytes = fills ? FUTABA_BACKGROUND_BYTES : FUTABA_PART_BYTES,
        .rewritable = true,
        .backdrop = fills,
    };
    return width <= FUTABA_WIDTH && height <= FUTABA_HEIGHT;
}

/* The first native that has `code`, or NULL. */
static const struct native *native_for(enum futaba_code code)
{
    for (const struct native *native = futaba_natives; native->name; native++) {
        if (((const struct futaba_native *)native->data)->code == code)
            return native;
    }
    return NULL;
}

/* Reads the leading parameters back by the layout that wrote them. */
static void describe_fields(const struct native *native, const uint8_t *bytes, size_t size,
                            FILE *out)
{
    const char *layout = ((const struct futaba_native *)native->data)->layout;
    size_t at = 2;

    for (size_t i = 0; layout[i]; i++) {
        bool word = strchr("wsc", layout[i]);

        if (at + 1 + word > size)
            break;
        int value = word ? bytes[at] << 8 | bytes[at + 1] : bytes[at];

        if (layout[i] == 'c')
            fprintf(out, " %s=0x%04X", native->params[i].name, (unsigned)value);
        else
            fprintf(out, " %s=%d", native->params[i].name,
                    (int16_t)value + (layout[i] == 's' || layout[i] == 'n'));
        at += 1 + word;
    }
    if (at < size)
        fprintf(out, " (%zu more bytes)", size - at);
}

static void futaba_describe(UNUSED const struct panel *panel, const uint8_t *bytes, size_t size,
                            char *text, size_t text_size)
{
    enum futaba_code code = packet_code(bytes, size);
    const struct native *native = native_for(code == FUTABA_VERTICAL ? FUTABA_HORIZONTAL : code);
    FILE *out = fmemopen(text, text_size, "w");

    text[0] = '\0';
    if (!out)
        return;
    if (size == 0 || bytes[0] == FUTABA_PAD || !native) {
        fprintf(out, "padding (%zu bytes)", size);
    } else if (code == FUTABA_TEXT) {
        fputs("text ", out);
        for (size_t i = 0; i < size; i++)
            fprintf(out, bytes[i] >= ' ' && bytes[i] <= '~' ? "%c" : "\\x%02X", bytes[i]);
    } else {
        fputs(strchr(native->name, '.') + 1, out);
        describe_fields(native, bytes, size, out);
    }
    fclose(out);
    text[text_size - 1] = '\0';
}

const struct driver futaba_lc070_driver = {
    .name = "futaba-lc070",
    .summary = "Futaba LC070LA1xx, 800x480 colour with touch, over RS-232C or USB HID",
    .settings = settings,
    .natives = futaba_natives,
    .create = futaba_create,
    .destroy = futaba_destroy,
    .start = futaba_start,
    .stop = futaba_stop,
    .restore = futaba_restore,
    .refresh = futaba_refresh,
    .input = futaba_input,
    .run = futaba_run,
    .ready = futaba_ready,
    .draw = futaba_draw,
    .check = futaba_check,
    .command = futaba_command,
    .cost = futaba_cost,
    .glyph_bytes = futaba_glyph_bytes,
    .plan_slot = futaba_plan_slot,
    .set_zones = futaba_set_zones,
    .describe = futaba_describe,
};
