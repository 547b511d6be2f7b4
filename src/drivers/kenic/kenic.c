/* The two models, their settings, and the operations that need no port. */
#include "drivers/kenic/kenic.h"

#include <stdio.h>
#include <stdlib.h>

#include "drivers/kenic/state.h"
#include "drivers/sjis.h"

#define TOUCH_MAX 0x3FF
#define FLASH_KINDS CHOICES("unknown", "bmp", "jpeg")

#define COMMON_SETTINGS                                                                            \
    {"baud", PARAM_INT, "Speed: the panel has 9600, 19200, 38400 and 115200",                      \
     300,    100000000, .fallback = "115200"},                                                     \
        {"flow", PARAM_CHOICE, "Hardware flow control", .fallback = "rtscts",                      \
         .choices = CHOICES("rtscts", "none")},                                                    \
        {"window", PARAM_INT, "Most bytes sent and not yet acknowledged; 0 leaves it to RTS",      \
         0,        65536,     .fallback = "480"},                                                  \
        {"timeout", PARAM_NUMBER, "Seconds without a reply before the panel counts as offline",    \
         0.1,       3600,         .fallback = "5"},                                                \
    {                                                                                              \
        "font24", PARAM_BOOL, "The 24-dot font was written to the panel's flash", .fallback = "no" \
    }

static const struct param wvct_settings[] = {
    COMMON_SETTINGS,
    {"width", PARAM_INT, "Pixels across", 16, 800, .fallback = "800"},
    {"height", PARAM_INT, "Pixels down", 16, 480, .fallback = "480"},
    {"flash", PARAM_CHOICE, "The kind of pictures in the panel's flash", .fallback = "unknown",
     .choices = FLASH_KINDS},
    {"backlight_frequency", PARAM_CHOICE, "PWM frequency of the backlight", .fallback = "10kHz",
     .choices = KENIC_FREQUENCIES},
    {"direction_ud", PARAM_BOOL, "Drive the LCD's U/D pin high", .fallback = "no"},
    {"direction_rl", PARAM_BOOL, "Drive the LCD's R/L pin high", .fallback = "no"},
    {"gpio_interval", PARAM_NUMBER, "Seconds between reads of watched pins", 0.01, 3600,
     .fallback = "0.1"},
    {NULL},
};

static const struct param lcdc_settings[] = {
    COMMON_SETTINGS,
    {"width", PARAM_INT, "Pixels across", 16, 1024, .fallback = "320"},
    {"height", PARAM_INT, "Pixels down", 16, 1024, .fallback = "240"},
    {"touch_ack", PARAM_BOOL, "The panel acknowledges the touch modes t2 to t5", .fallback = "yes"},
    {NULL},
};

static const struct kenic_model wvct = {
    .name = "kenic-wvct",
    .letters = "DLBCFSWPwpqQVvXHINOtTGYZEJKMURf",
    .pages = KENIC_MAX_PAGES,
    .max_text = KENIC_MAX_TEXT,
    .touch_letter = 'T',
    .fence_letter = KENIC_ENCODING,
    .transparent_text = true,
    .backlight_frequency = true,
    .backlight_on = '1',
    .backlight_off = '0',
};

static const struct kenic_model lcdc = {
    .name = "kenic-lcdc",
    .letters = "DLBCFSYtTHIUR",
    .pages = 2,
    .max_text = 40,
    .touch_letter = 't',
    .fence_letter = KENIC_WRITE_PAGE,
    .backlight_on = '0',
    .backlight_off = '1',
};

static struct caps describe_caps(const struct kenic *kenic)
{
    struct caps caps = {
        .width = kenic->screen.w,
        .height = kenic->screen.h,
        .acks = true,
        .ops = OP_BIT(OP_FILL) | OP_BIT(OP_TEXT) | OP_BIT(OP_LINE) | OP_BIT(OP_ELLIPSE) |
               OP_BIT(OP_SHOW),
        .pages = kenic->model->pages,
        .text_size = 16,
        .text = {.max_bytes = kenic->model->max_text,
                 .transparent = kenic->model->transparent_text},
        .backlight = true,
        .buzzer = kenic_has(kenic, KENIC_BUZZER),
        .touch = TOUCH_RAW,
        .touch_max = TOUCH_MAX,
        .touch_interval = KENIC_TOUCH_MS * MSEC,
    };
    static const int sizes[] = {16, 24, 32, 48};
    size_t count = 0;

    for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
        if (sizes[i] % 24 != 0 || kenic->font24)
            caps.text.sizes[count++] = sizes[i];
    }
    if (kenic_has(kenic, KENIC_COPY))
        caps.ops |= OP_BIT(OP_COPY);
    if (kenic_has(kenic, KENIC_PATTERN)) {
        caps.ops |= OP_BIT(OP_PATTERN);
        caps.pattern.max_width = KENIC_MAX_PATTERN;
        caps.pattern.max_height = 1;
    }
    return caps;
}

static struct panel *create(const struct driver *driver, const json_t *settings,
                            const struct driver_host *host, struct caps *caps, struct line *line,
                            struct error *error UNUSED)
{
    struct kenic *kenic = xcalloc(1, sizeof(*kenic));
    int flash = param_choice(settings, "flash", FLASH_KINDS);

    kenic->model = driver->model;
    kenic->host = host;
    kenic->sjis = sjis_create();
    kenic->device = param_string(settings, "device");
    kenic->screen.w = param_int(settings, "width", 0);
    kenic->screen.h = param_int(settings, "height", 0);
    kenic->window_size = (size_t)param_int(settings, "window", 0);
    kenic->timeout = (int64_t)(param_number(settings, "timeout", 0) * SEC);
    kenic->frequency = param_choice(settings, "backlight_frequency", KENIC_FREQUENCIES);
    kenic->font24 = param_bool(settings, "font24");
    kenic->touch_ack = !json_is_false(json_object_get(settings, "touch_ack"));
    kenic->flash = flash < 0 ? FLASH_UNKNOWN : (enum kenic_flash)flash;
    kenic->watch.interval = (int64_t)(param_number(settings, "gpio_interval", 0) * SEC);
    kenic->watch.due = NEVER;
    kenic->outputs.backlight = kenic_backlight(kenic, true, kenic->frequency, 100);
    kenic->outputs.direction =
        kenic_format(KENIC_DIRECTION, "%d%d", param_bool(settings, "direction_ud"),
                     param_bool(settings, "direction_rl"));
    kenic_reset_modes(kenic);

    *caps = describe_caps(kenic);
    *line = (struct line){
        .device = kenic->device,
        .baud = param_int(settings, "baud", 0),
        .rtscts = streq(param_string(settings, "flow"), "rtscts"),
    };
    return (struct panel *)kenic;
}

static void destroy(struct panel *panel)
{
    sjis_destroy(((struct kenic *)panel)->sjis);
    free(panel);
}

static bool check(const struct panel *panel, const struct command *command, struct error *error)
{
    struct request request;

    return kenic_encode((const struct kenic *)panel, command, &request, error);
}

static int glyph_bytes(const struct panel *panel, uint32_t code)
{
    uint8_t bytes[2];

    return sjis_encode(((const struct kenic *)panel)->sjis, code, bytes);
}

/* The name of the method for the letter, then the command without its trailer. */
static void describe(const struct panel *panel UNUSED, const uint8_t *bytes, size_t size,
                     char *text, size_t text_size)
{
    size = size ? size - 1 : 0;
    if (kenic_ends_with_checksum(bytes, size))
        size -= KENIC_TRAILER - 1;
    if (!size) {
        snprintf(text, text_size, "end of any half command");
        return;
    }

    size_t used = (size_t)snprintf(text, text_size, "%s ", kenic_name((char)bytes[0]));

    for (size_t i = 0; i < size && used < text_size; i++) {
        bool plain = bytes[i] >= ' ' && bytes[i] <= '~';

        used += (size_t)snprintf(text + used, text_size - used, plain ? "%c" : "\\x%02X", bytes[i]);
    }
}

#define OPERATIONS                                                                                 \
    .natives = kenic_natives, .create = create, .destroy = destroy, .start = kenic_start,          \
    .stop = kenic_stop, .restore = kenic_restore, .refresh = kenic_refresh, .input = kenic_input,  \
    .run = kenic_run, .ready = kenic_ready, .is_blind = kenic_is_blind, .draw = kenic_draw,        \
    .check = check, .command = kenic_command, .cost = kenic_cost, .glyph_bytes = glyph_bytes,      \
    .describe = describe

const struct driver kenic_wvct_driver = {
    .name = "kenic-wvct",
    .summary = "Kenic KS-WVCT-I1 and I2: 800x480 with touch, on RS-232C",
    .settings = wvct_settings,
    .model = &wvct,
    OPERATIONS,
};

const struct driver kenic_lcdc_driver = {
    .name = "kenic-lcdc",
    .summary = "Kenic's earlier controller for 3.5 to 5.7 inch panels with touch, on RS-232C",
    .settings = lcdc_settings,
    .model = &lcdc,
    OPERATIONS,
};
