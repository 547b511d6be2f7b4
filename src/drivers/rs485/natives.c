#include "drivers/rs485/natives.h"

#include <stdlib.h>

#include "base/base64.h"
#include "base/color.h"

#define PALETTE_SIZE 256
#define MAX_INDEX 65534
#define MAX_SIDE 2048
#define MAX_DATA (1 << 22)

/* In the order of their codes. */
static const int speeds[] = {1200,   2400,   4800,   9600,   19200,  31250,  38400,  76800,
                             100000, 120000, 150000, 200000, 250000, 300000, 500000, 600000};

struct making {
    const struct native *native;
    const json_t *params;
    struct rect screen;
    struct rs485_job *job;
    struct error *error;
};

struct method {
    enum rs485_code code;
    /* Gets a JOB_SIMPLE that holds the code. */
    bool (*make)(const struct making *m);
};

static int number(const struct making *m, const char *name)
{
    return param_int(m->params, name, 0);
}

/* Each parameter is one byte, or two if its range needs them. */
static bool make_plain(const struct making *m)
{
    for (const struct param *param = m->native->params; param && param->name; param++)
        rs485_job_put(m->job, number(m, param->name), param->max > UINT8_MAX ? 2 : 1);
    return true;
}

static bool make_speed(const struct making *m)
{
    for (size_t i = 0; i < ARRAY_SIZE(speeds); i++) {
        if (speeds[i] == number(m, "baud")) {
            rs485_job_put(m->job, (int64_t)i, 1);
            return true;
        }
    }
    return error_set(m->error, ERROR_PARAMS, "baud",
                     "baud must be 1200, 2400, 4800, 9600, 19200, 31250, 38400, 76800, 100000, "
                     "120000, 150000, 200000, 250000, 300000, 500000 or 600000");
}

/* The unit itself would take 31 February. */
static bool make_clock(const struct making *m)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    int month = number(m, "month");
    int last = days[month - 1] + (month == 2 && number(m, "year") % 4 == 0);

    if (number(m, "day") > last)
        return error_set(m->error, ERROR_PARAMS, "day", "day must be at most %d in that month",
                         last);
    return make_plain(m);
}

static bool make_draw(const struct making *m)
{
    const json_t *bytes = json_object_get(m->params, "bytes");

    rs485_job_put(m->job, number(m, "subcommand"), 1);
    for (size_t i = 0; i < json_array_size(bytes); i++)
        rs485_job_put(m->job, (int64_t)json_number_value(json_array_get(bytes, i)), 1);
    return true;
}

static bool make_size(const struct making *m)
{
    rs485_job_size(m->job);
    return true;
}

static void put_palette_range(struct rs485_job *job, enum rs485_step step, int first, int last)
{
    rs485_job_put(job, step, 1);
    rs485_job_put(job, first, 2);
    rs485_job_put(job, last, 2);
}

static bool make_palette_read(const struct making *m)
{
    int first = number(m, "first"), last = number(m, "last");

    if (last < first)
        return error_set(m->error, ERROR_PARAMS, "last", "last must be at least first, %d", first);
    put_palette_range(m->job, PALETTE_READ, first, last);
    m->job->kind = JOB_QUERY;
    m->job->size = (size_t)(last - first + 1) * RS485_PIXEL;
    return true;
}

static bool make_palette_write(const struct making *m)
{
    const json_t *colors = json_object_get(m->params, "colors");
    int first = number(m, "first"), count = (int)json_array_size(colors);

    if (first + count > PALETTE_SIZE)
        return error_set(m->error, ERROR_PARAMS, "colors",
                         "colors runs past the palette's end: at most %d fit from %d on",
                         PALETTE_SIZE - first, first);
    put_palette_range(m->job, PALETTE_WRITE, first, first + count - 1);
    for (size_t i = 0; i < json_array_size(colors); i++) {
        uint32_t rgb = 0;

        color_parse(json_string_value(json_array_get(colors, i)), &rgb);
        rs485_job_put(m->job, rgb, RS485_PIXEL);
    }
    return true;
}

static bool make_flash_erase(const struct making *m)
{
    rs485_job_put(m->job, FLASH_ERASE, 1);
    return true;
}

/* Takes `data`. If the job has a size already, it must be that long. */
static bool take_data(const struct making *m)
{
    struct rs485_job *job = m->job;
    size_t size = 0;

    job->source = job->owned = param_bytes(m->params, "data", &size);
    if (!job->owned)
        return error_set(m->error, ERROR_LIMIT, "data", "there is no memory for data: send less");
    if (job->size && size != job->size)
        return error_set(m->error, ERROR_PARAMS, "data",
                         "data holds %zu bytes, but a picture of that size takes %zu", size,
                         job->size);
    job->size = size;
    return true;
}

static void put_flash_range(const struct making *m, enum job_kind kind, enum rs485_step step)
{
    m->job->kind = kind;
    rs485_job_put(m->job, step, 1);
    rs485_job_put(m->job, number(m, "address"), 4);
    rs485_job_put(m->job, (int64_t)m->job->size, 4);
}

static bool make_flash_write(const struct making *m)
{
    size_t offset = (size_t)number(m, "address") % RS485_FLASH_PAGE;

    if (!take_data(m))
        return false;
    if (offset && offset + m->job->size > RS485_FLASH_PAGE)
        return error_set(m->error, ERROR_PARAMS, "address",
                         "data would cross into the next page of 256 bytes: start at a multiple "
                         "of 256, or write at most %zu bytes here",
                         RS485_FLASH_PAGE - offset);
    put_flash_range(m, JOB_FLASH_WRITE, FLASH_WRITE);
    return true;
}

static bool make_flash_read(const struct making *m)
{
    m->job->size = (size_t)number(m, "count");
    put_flash_range(m, JOB_FLASH_READ, FLASH_READ);
    return true;
}

/* Whether the rectangle in x, y, w and h, of which any may be absent, is on the screen. */
static bool fits(const struct making *m, struct rect *rect)
{
    struct rect screen = m->screen;

    *rect = (struct rect){number(m, "x"), number(m, "y"), param_int(m->params, "w", 1),
                          param_int(m->params, "h", 1)};
    if (rect_contains(screen, *rect))
        return true;

    const char *name = rect->x + rect->w > screen.w ? "w" : "h";

    if (rect->x >= screen.w || rect->y >= screen.h)
        name = rect->x >= screen.w ? "x" : "y";
    return error_set(m->error, ERROR_PARAMS, name, "%s goes over the edge of the %dx%d screen",
                     name, screen.w, screen.h);
}

static bool make_image_show(const struct making *m)
{
    struct rect rect;

    if (!fits(m, &rect))
        return false;
    rs485_job_show(m->job, number(m, "index"), rect.x, rect.y);
    return true;
}

static bool make_image_store(const struct making *m)
{
    int bits = number(m, "bits");
    struct rect rect;

    if (bits != 8 && bits != 24)
        return error_set(m->error, ERROR_PARAMS, "bits", "bits must be 8 or 24, not %d", bits);
    if (!fits(m, &rect))
        return false;
    rs485_job_store(m->job, number(m, "index"), rect.w, rect.h, bits,
                    param_bool(m->params, "bottom_up"));
    return take_data(m);
}

static bool make_transfer(const struct making *m)
{
    struct rect rect;

    if (!fits(m, &rect))
        return false;
    rs485_job_transfer(m->job, rect, param_bool(m->params, "bottom_up"));
    return take_data(m);
}

#define PARAMS(...) ((const struct param[]){__VA_ARGS__, {NULL}})
#define METHOD(code, make) (&(const struct method){code, make})
#define NUMBER(name, summary, min, max)                                                            \
    {                                                                                              \
        name, PARAM_INT, summary, min, max, true                                                   \
    }
#define INDEX NUMBER("index", "The picture's number in the flash", 0, MAX_INDEX)
#define ADDRESS NUMBER("address", "Of the first byte", 0, INT32_MAX)
#define TOP_LEFT NUMBER("x", "Left column", 0, MAX_SIDE), NUMBER("y", "Top row", 0, MAX_SIDE)
#define EXTENT NUMBER("w", "Width", 1, MAX_SIDE), NUMBER("h", "Height", 1, MAX_SIDE)
#define DATA(summary)                                                                              \
    {                                                                                              \
        "data", PARAM_BYTES, summary, 1, MAX_DATA, true                                            \
    }
#define BOTTOM_UP                                                                                  \
    {                                                                                              \
        "bottom_up", PARAM_BOOL, "The rows start at the bottom", .fallback = "no"                  \
    }

const struct native rs485_natives[] = {
    {"rs485.speed", "Sets the speed that the unit uses after its next restart (02)",
     PARAMS(NUMBER("baud", "One of the unit's 16 speeds", 1200, 600000)), NATIVE_ADMIN,
     METHOD(RS485_SPEED, make_speed)},
    {"rs485.set_clock", "Sets the date and time, which last until power-off (03)",
     PARAMS(NUMBER("year", "Year", 2000, 2099), NUMBER("month", "Month", 1, 12),
            NUMBER("day", "Day", 1, 31), NUMBER("hour", "Hour", 0, 23),
            NUMBER("minute", "Minute", 0, 59), NUMBER("second", "Second", 0, 59)),
     0, METHOD(RS485_SET_CLOCK, make_clock)},
    {"rs485.clock_mode", "Shows or hides the unit's own clock (04)",
     PARAMS(NUMBER("mode", "Position and format, passed on as given", 0, UINT8_MAX),
            NUMBER("color", "A palette number", 0, UINT8_MAX)),
     NATIVE_LEASE, METHOD(RS485_CLOCK_MODE, make_plain)},
    {"rs485.backlight", "Sets the brightness, and ends its automatic control (06)",
     PARAMS(NUMBER("percent", "Brightness", 0, 100)), 0, METHOD(RS485_BACKLIGHT, make_plain)},
    {"rs485.draw", "Passes on a drawing sub-command as given (07)",
     PARAMS(NUMBER("subcommand", "Its number", 0, UINT8_MAX),
            {"bytes", PARAM_ARRAY, "Its parameters", 0, RS485_MAX_PAYLOAD - RS485_STEP_HEAD,
             .items = &(const struct param)NUMBER("byte", "One byte", 0, UINT8_MAX)}),
     NATIVE_LEASE, METHOD(RS485_DRAW, make_draw)},
    {"rs485.size", "Gives the width and height that the unit reports (09)", NULL, 0,
     METHOD(RS485_SIZE, make_size)},
    {"rs485.palette_read", "Gives colours of the palette (0A 01)",
     PARAMS({"first", PARAM_INT, "First palette number", 0, UINT8_MAX, .fallback = "0"},
            {"last", PARAM_INT, "Last palette number", 0, UINT8_MAX, .fallback = "255"}),
     0, METHOD(RS485_PALETTE, make_palette_read)},
    {"rs485.palette_write", "Sets colours of the palette; 254 and 255 are fixed (0A 02)",
     PARAMS(NUMBER("first", "First palette number", 0, UINT8_MAX),
            {"colors", PARAM_ARRAY, "The colours from there on", 1, PALETTE_SIZE, true,
             .items = &(const struct param){"color", PARAM_COLOR, "One colour"}}),
     NATIVE_LEASE, METHOD(RS485_PALETTE, make_palette_write)},
    {"rs485.flash_erase", "Erases the whole flash (0B 00)", NULL, NATIVE_ADMIN | NATIVE_CONFIRM,
     METHOD(RS485_FLASH, make_flash_erase)},
    {"rs485.flash_write", "Writes bytes to erased flash (0B 01, 0B 02)",
     PARAMS(ADDRESS, DATA("The bytes")), NATIVE_ADMIN, METHOD(RS485_FLASH, make_flash_write)},
    {"rs485.flash_read", "Gives bytes of the flash as data (0B 03, 0B 04)",
     PARAMS(ADDRESS, NUMBER("count", "How many", 1, 65536)), 0,
     METHOD(RS485_FLASH, make_flash_read)},
    {"rs485.erase", "Erases the whole flash, as rs485.flash_erase does (0C)", NULL,
     NATIVE_ADMIN | NATIVE_CONFIRM, METHOD(RS485_ERASE, make_plain)},
    {"rs485.image_show", "Draws a picture from the flash (0D)", PARAMS(INDEX, TOP_LEFT),
     NATIVE_LEASE, METHOD(RS485_IMAGE_SHOW, make_image_show)},
    {"rs485.image_store", "Writes a picture under an unused index; 0 is shown at boot (0E)",
     PARAMS(INDEX, EXTENT, DATA("Red, green and blue, or a palette number, for each pixel"),
            {"bits", PARAM_INT, "Bits a pixel: 8 or 24", 8, 24, .fallback = "24"}, BOTTOM_UP),
     NATIVE_ADMIN, METHOD(RS485_IMAGE_STORE, make_image_store)},
    {"rs485.transfer", "Draws pixels straight onto the screen (0F)",
     PARAMS(TOP_LEFT, EXTENT, DATA("Red, green and blue for each pixel"), BOTTOM_UP), NATIVE_LEASE,
     METHOD(RS485_TRANSFER, make_transfer)},
    {"rs485.restart", "Restarts the unit; the scene is then repainted (5E)", NULL, NATIVE_ADMIN,
     METHOD(RS485_RESTART, make_plain)},
    {"rs485.probe", "Tries frame layouts with the harmless 09, and gives the settings that work",
     NULL, NATIVE_ADMIN | NATIVE_OFFLINE, NULL},
    {NULL},
};

bool rs485_is_probe(const struct command *command)
{
    return command->kind == COMMAND_NATIVE && !command->native->data;
}

static bool make_stored_asset(const struct command *command, struct rs485_job *job,
                              struct error *error)
{
    rs485_job_store(job, command->value, command->width, command->height, 8 * RS485_PIXEL, false);
    job->source = command->data;
    return command->size == job->size ||
           error_set(error, ERROR_INTERNAL, NULL, "the picture's data does not match its size");
}

bool rs485_make_job(const struct command *command, struct rect screen, struct rs485_job *job,
                    struct error *error)
{
    *job = (struct rs485_job){0};
    if (command->kind == COMMAND_NATIVE) {
        const struct method *method = command->native->data;

        rs485_job_init(job, JOB_SIMPLE, method->code);
        return method->make(&(struct making){command->native, command->params, screen, job, error});
    }
    if (command->kind == COMMAND_STORE)
        return make_stored_asset(command, job, error);
    if (command->kind != COMMAND_BACKLIGHT)
        return error_set(error, ERROR_UNSUPPORTED, NULL,
                         "rs485-lcd has neither a buzzer nor touch: show an alert with "
                         "surface.create instead");
    rs485_job_backlight(job, CLAMP(command->value, 0, 100));
    return true;
}

static json_t *palette_result(const struct rs485_job *job)
{
    json_t *colors = json_array();

    for (const uint8_t *rgb = job->owned; rgb < job->owned + job->size; rgb += RS485_PIXEL)
        json_array_append_new(colors, json_sprintf("#%02X%02X%02X", rgb[0], rgb[1], rgb[2]));
    return json_pack("{s:o}", "colors", colors);
}

static json_t *flash_result(const struct rs485_job *job)
{
    char *text = base64_encode(job->owned, job->size);
    json_t *result = json_pack("{s:s}", "data", text);

    free(text);
    return result;
}

json_t *rs485_job_result(const struct rs485_job *job)
{
    const uint8_t *data = job->owned;

    if (job->head[0] == RS485_SPEED)
        return json_pack("{s:i, s:s}", "baud", speeds[job->head[1]], "next",
                         "call rs485.restart, then set baud in the configuration and reload");
    if (job->head[0] == RS485_SIZE)
        return json_pack("{s:i, s:i}", "width", data[0] << 8 | data[1], "height",
                         data[2] << 8 | data[3]);
    if (job->kind == JOB_QUERY)
        return palette_result(job);
    return job->kind == JOB_FLASH_READ ? flash_result(job) : NULL;
}

const char *rs485_code_name(uint8_t code)
{
    if (code == RS485_PALETTE || code == RS485_FLASH)
        return code == RS485_PALETTE ? "palette" : "flash";
    for (const struct native *native = rs485_natives; native->data; native++) {
        if (((const struct method *)native->data)->code == code)
            return native->name + sizeof("rs485.") - 1;
    }
    return code == RS485_DONE ? "done" : "refusal";
}
