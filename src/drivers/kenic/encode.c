/* The parameters of native methods, checked against the manual and turned into commands. */
#include "drivers/kenic/encode.h"

#include <string.h>

#include "base/color.h"
#include "base/utf8.h"
#include "drivers/sjis.h"

enum shape {
    SHAPE_ELLIPSE,
    SHAPE_UPRIGHT_CYLINDER,
    SHAPE_LYING_CYLINDER,
};

enum scale {
    SCALE_NORMAL,
    SCALE_TALL,
    SCALE_DOUBLE,
};

enum source {
    SOURCE_FLASH,
    SOURCE_USB,
    SOURCE_LAST_PICTURE,
};

struct encoding {
    const struct kenic *kenic;
    const struct native *native;
    const json_t *params;
    char letter;
    struct error *error;
    struct kenic_command command;
    enum expectation expects;
};

static int number(const struct encoding *e, const char *name)
{
    return param_int(e->params, name, 0);
}

/* Black where it is optional and absent. */
static int color(const struct encoding *e, const char *name)
{
    int value = param_color(e->params, name);

    return value == COLOR_NONE ? COLOR_BLACK : value;
}

static bool given(const struct encoding *e, const char *name)
{
    return json_object_get(e->params, name) != NULL;
}

/* Choices are declared in the order of their codes. */
static int choice(const struct encoding *e, const char *name)
{
    const struct param *param = param_find((const struct param *[]){e->native->params, NULL}, name);

    return param ? param_choice(e->params, name, param->choices) : 0;
}

/* Whether columns `first` to `last` are on the screen. Otherwise `name` is blamed. */
static bool across(struct encoding *e, const char *name, int first, int last)
{
    int width = e->kenic->screen.w;

    return (first >= 0 && last < width) ||
           error_set(e->error, ERROR_PARAMS, name,
                     "%s reaches column %d, but the screen has 0 to %d and the panel does not clip",
                     name, first < 0 ? first : last, width - 1);
}

static bool down(struct encoding *e, const char *name, int first, int last)
{
    int height = e->kenic->screen.h;

    return (first >= 0 && last < height) ||
           error_set(e->error, ERROR_PARAMS, name,
                     "%s reaches row %d, but the screen has 0 to %d and the panel does not clip",
                     name, first < 0 ? first : last, height - 1);
}

static bool point(struct encoding *e, const char *x, const char *y, struct point *at)
{
    *at = (struct point){number(e, x), number(e, y)};
    return across(e, x, at->x, at->x) && down(e, y, at->y, at->y);
}

bool kenic_encode_dot(struct encoding *e)
{
    struct point at;

    if (!point(e, "x", "y", &at))
        return false;
    e->command = kenic_format(e->letter, "%03X%03X%04X", at.x, at.y, color(e, "color"));
    return true;
}

static bool encode_corners(struct encoding *e, bool outline, bool sort)
{
    struct point a, b;

    if (!point(e, "x1", "y1", &a) || !point(e, "x2", "y2", &b))
        return false;

    struct point first = sort ? (struct point){MIN(a.x, b.x), MIN(a.y, b.y)} : a;
    struct point last = sort ? (struct point){MAX(a.x, b.x), MAX(a.y, b.y)} : b;

    e->command = kenic_format(e->letter, "%d%03X%03X%03X%03X%04X", outline, first.x, first.y,
                              last.x, last.y, color(e, "color"));
    return true;
}

bool kenic_encode_line(struct encoding *e)
{
    return encode_corners(e, false, false);
}

bool kenic_encode_box(struct encoding *e)
{
    return encode_corners(e, param_bool(e->params, "outline"), true);
}

bool kenic_encode_circle(struct encoding *e)
{
    int shape = choice(e, "shape"), rx = number(e, "rx"), ry = number(e, "ry");
    int length = number(e, "length");
    struct point at;

    if (!point(e, "cx", "cy", &at) || !across(e, "rx", at.x - rx, at.x + rx) ||
        !down(e, "ry", at.y - ry, at.y + ry))
        return false;
    if (shape == SHAPE_ELLIPSE && length)
        return error_set(e->error, ERROR_PARAMS, "length",
                         "an ellipse has no length: leave it out, or choose a cylinder as shape");
    /* The manual's text does not say which way a cylinder grows, so both must fit. */
    if (shape == SHAPE_UPRIGHT_CYLINDER &&
        !down(e, "length", at.y - ry - length, at.y + ry + length))
        return false;
    if (shape == SHAPE_LYING_CYLINDER &&
        !across(e, "length", at.x - rx - length, at.x + rx + length))
        return false;
    e->command = kenic_format(e->letter, "%d%03X%03X%03X%03X%03X%04X%04X", shape, at.x, at.y, rx,
                              ry, length, color(e, "stroke"), color(e, "fill"));
    return true;
}

/* Appends the text in the panel's present encoding, and counts its half-width cells. */
static bool append_text(struct encoding *e, int *cells)
{
    const struct kenic *kenic = e->kenic;
    const char *text = param_string(e->params, "text");
    size_t total = 0;

    while (*text) {
        const char *start = text;
        uint32_t code = utf8_next(&text);
        uint8_t sjis[2];
        int width = sjis_encode(kenic->sjis, code, sjis);
        size_t size = kenic->modes.utf8 ? (size_t)(text - start) : (size_t)width;

        if (!width)
            return error_set(e->error, ERROR_PARAMS, "text",
                             "text holds U+%04X, which %s: use draw.text, which takes any text",
                             (unsigned)code,
                             code < ' ' ? "is a control character" : "the panel's font lacks");
        kenic_append(&e->command, kenic->modes.utf8 ? (const void *)start : sjis, size);
        total += size;
        *cells += width;
    }
    return total <= (size_t)kenic->model->max_text ||
           error_set(e->error, ERROR_PARAMS, "text",
                     "text takes %zu bytes, and the panel at most %d: split it, or use draw.text",
                     total, kenic->model->max_text);
}

bool kenic_encode_text(struct encoding *e)
{
    int font = number(e, "font"), scale = choice(e, "scale"), cells = 0;
    bool transparent = !given(e, "background");
    struct point at;

    if (font != 16 && font != 24)
        return error_set(e->error, ERROR_PARAMS, "font", "font must be 16 or 24, not %d", font);
    if (font == 24 && !e->kenic->font24)
        return error_set(e->error, ERROR_UNSUPPORTED, "font",
                         "the 24-dot font exists only if it was flashed: then set font24 = yes, "
                         "otherwise use draw.text");
    if (transparent && !e->kenic->model->transparent_text)
        return error_set(e->error, ERROR_UNSUPPORTED, "background",
                         "%s has no transparent text: give background, or use draw.text",
                         e->kenic->model->name);
    if (!point(e, "x", "y", &at))
        return false;

    int height = font * (scale == SCALE_NORMAL ? 1 : 2);

    if (at.y < height - 1)
        return error_set(e->error, ERROR_PARAMS, "y",
                         "y is the bottom row of the text, so it must be at least %d", height - 1);
    e->command = kenic_format(e->letter, "%d%c%03X%03X%04X%04X", (font == 24) + 2 * transparent,
                              "013"[scale], at.x, at.y, color(e, "color"), color(e, "background"));
    return append_text(e, &cells) &&
           across(e, "text", at.x, at.x + cells * (scale == SCALE_DOUBLE ? font : font / 2) - 1);
}

bool kenic_encode_digits(struct encoding *e)
{
    const char *text = param_string(e->params, "text");
    struct point at;

    if (text[strspn(text, "0123456789")])
        return error_set(e->error, ERROR_PARAMS, "text",
                         "text may hold only 0 to 9: for a sign or a point, use draw.digits");
    if (!point(e, "x", "y", &at))
        return false;
    e->command = kenic_format(e->letter, "0%zu%03X%03X%04X%04X%s", strlen(text), at.x, at.y,
                              color(e, "color"), color(e, "background"), text);
    return true;
}

bool kenic_encode_register(struct encoding *e)
{
    e->command = kenic_format(e->letter, "%d", SOURCE_FLASH);
    return e->kenic->modes.ack ||
           error_set(e->error, ERROR_UNSUPPORTED, NULL,
                     "without ACKs the end of a registration is unknown: call kenic.ack first");
}

bool kenic_encode_picture(struct encoding *e)
{
    bool bmp = e->letter == KENIC_BMP_DRAW || e->letter == KENIC_BMP_STENCIL;
    const char *kind = bmp ? "bmp" : "jpeg";
    int source = choice(e, "source");
    struct point at;

    if (source == SOURCE_FLASH && e->kenic->flash != (bmp ? FLASH_BMP : FLASH_JPEG))
        return error_set(e->error, ERROR_UNSUPPORTED, bmp ? "index" : "source",
                         "the flash is not known to hold %s pictures, and reading the other kind "
                         "is forbidden: set flash = %s if it does, or call kenic.%s_register",
                         kind, kind, kind);
    if (!point(e, "x", "y", &at))
        return false;
    e->command = kenic_format(e->letter, "%d%03X%03X%04X", source, at.x, at.y, number(e, "index"));
    if (given(e, "color"))
        e->command = kenic_format(e->letter, "%s%04X", e->command.text + 1, color(e, "color"));
    return true;
}

bool kenic_encode_picture_info(struct encoding *e)
{
    bool stencil = param_bool(e->params, "stencil");

    e->command = kenic_format(stencil ? KENIC_JPEG_STENCIL : KENIC_JPEG_DRAW, "%d0000000000%s",
                              SOURCE_LAST_PICTURE, stencil ? "0000" : "");
    e->expects = EXPECT_DATA;
    return true;
}

bool kenic_encode_pattern_colors(struct encoding *e)
{
    e->command = kenic_format(e->letter, "%d%04X%04X", !given(e, "background"), color(e, "color"),
                              color(e, "background"));
    return true;
}

bool kenic_encode_pattern(struct encoding *e)
{
    const char *bits = param_string(e->params, "bits");
    size_t count = strlen(bits);
    uint8_t pixels[KENIC_MAX_PATTERN];
    struct point at;

    if (count > sizeof(pixels) || bits[strspn(bits, "01")])
        return error_set(e->error, ERROR_PARAMS, "bits",
                         "bits must hold one 0 or 1 for each pixel, such as \"10000001\"");
    if (!point(e, "x", "y", &at) || !across(e, "bits", at.x, at.x + (int)count - 1))
        return false;
    for (size_t i = 0; i < count; i++)
        pixels[i] = bits[i] == '1';
    e->command = kenic_format(e->letter, "%03X%03X%03zX", at.x, at.y, count);
    kenic_append_pixels(&e->command, pixels, count);
    return true;
}

bool kenic_encode_copy(struct encoding *e)
{
    int w = number(e, "w"), h = number(e, "h");
    struct point from, to;

    if (!point(e, "x", "y", &from) || !across(e, "w", from.x, from.x + w - 1) ||
        !down(e, "h", from.y, from.y + h - 1))
        return false;
    to = (struct point){number(e, "to_x"), number(e, "to_y")};
    if (!across(e, "to_x", to.x, to.x + w - 1) || !down(e, "to_y", to.y, to.y + h - 1))
        return false;
    if (rect_overlaps((struct rect){from.x, from.y, w, h}, (struct rect){to.x, to.y, w, h}) &&
        (to.x > from.x || to.y > from.y))
        return error_set(e->error, ERROR_PARAMS, to.x > from.x ? "to_x" : "to_y",
                         "a copy onto itself is safe only leftward or upward: go by way of a "
                         "free area");
    e->command =
        kenic_format(e->letter, "%03X%03X%03X%03X%03X%03X", from.x, from.y, w, h, to.x, to.y);
    return true;
}

bool kenic_encode_page(struct encoding *e)
{
    const struct kenic_model *model = e->kenic->model;

    e->command = kenic_format(e->letter, "%d", number(e, "page"));
    return number(e, "page") < model->pages ||
           error_set(e->error, ERROR_PARAMS, "page", "page must be from 0 to %d on %s",
                     model->pages - 1, model->name);
}

bool kenic_encode_choice(struct encoding *e)
{
    e->command = kenic_format(e->letter, "%d", choice(e, e->native->params[0].name));
    return true;
}

bool kenic_encode_switch(struct encoding *e)
{
    e->command = kenic_format(e->letter, "%d", param_bool(e->params, "enable"));
    return true;
}

bool kenic_encode_fade(struct encoding *e)
{
    e->command = kenic_format(e->letter, "%d%02X", choice(e, "direction"), number(e, "speed"));
    return true;
}

bool kenic_encode_touch_mode(struct encoding *e)
{
    if (choice(e, "mode") < TOUCH_MODE_WHILE_PRESSED)
        e->expects = EXPECT_TOUCH;
    else if (!e->kenic->touch_ack)
        e->expects = EXPECT_NOTHING;
    return kenic_encode_choice(e);
}

bool kenic_encode_touch_interval(struct encoding *e)
{
    e->command = kenic_format(e->letter, "%02X", number(e, "ms"));
    return true;
}

bool kenic_encode_direction(struct encoding *e)
{
    e->command =
        kenic_format(e->letter, "%d%d", param_bool(e->params, "ud"), param_bool(e->params, "rl"));
    return true;
}

bool kenic_encode_backlight(struct encoding *e)
{
    const struct kenic *kenic = e->kenic;
    int frequency = given(e, "frequency") ? choice(e, "frequency") : kenic->frequency;

    if (given(e, "frequency") && !kenic->model->backlight_frequency)
        return error_set(e->error, ERROR_UNSUPPORTED, "frequency",
                         "%s has a fixed PWM frequency: leave frequency out", kenic->model->name);
    e->command =
        kenic_backlight(kenic, param_bool(e->params, "enable"), frequency, number(e, "duty"));
    return true;
}

bool kenic_encode_buzzer(struct encoding *e)
{
    e->command =
        kenic_format(e->letter, "%d%03X", param_bool(e->params, "enable"), number(e, "ms"));
    return true;
}

bool kenic_encode_sleep(struct encoding *e)
{
    kenic_append(&e->command, &e->letter, 1);
    return true;
}

bool kenic_encode_pin(struct encoding *e)
{
    int port = number(e, "port"), bit = number(e, "bit");
    bool driven = e->letter != KENIC_GPIO_READ;
    bool value = param_bool(e->params, "high") || choice(e, "direction");

    e->command = kenic_format(e->letter, "%X%X", port, bit);
    if (driven)
        kenic_append(&e->command, value ? "1" : "0", 1);
    else
        e->expects = EXPECT_DATA;
    return kenic_check_pin(port, bit, driven, e->error);
}

bool kenic_encode_watch(struct encoding *e)
{
    return kenic_check_pin(number(e, "port"), number(e, "bit"), false, e->error);
}

static bool encode_native(struct encoding *e, unsigned *flags)
{
    const struct kenic_method *method = e->native->data;

    if (!kenic_has(e->kenic, method->letter))
        return error_set(e->error, ERROR_UNSUPPORTED, NULL, "%s has no command %c: %s",
                         e->kenic->model->name, method->letter, method->instead);
    e->letter = method->letter;
    *flags = method->flags;
    return method->encode(e);
}

static bool encode_portable(struct encoding *e, const struct command *command)
{
    const struct kenic *kenic = e->kenic;
    int value = command->value;

    if (command->kind == COMMAND_BACKLIGHT)
        e->command = kenic_backlight(kenic, value > 0, kenic->frequency, CLAMP(value, 0, 100));
    else if (command->kind == COMMAND_BEEP && kenic_has(kenic, KENIC_BUZZER))
        /* "On" with a time of 0 would sound for ever. */
        e->command =
            kenic_format(KENIC_BUZZER, "%d%03X", value > 0, CLAMP(value, 0, KENIC_MAX_BUZZ_MS));
    else
        return error_set(e->error, ERROR_UNSUPPORTED, NULL,
                         "%s cannot do that: display.info lists what it can", kenic->model->name);
    return true;
}

bool kenic_encode(const struct kenic *kenic, const struct command *command, struct request *request,
                  struct error *error)
{
    struct encoding e = {kenic, command->native, command->params, .error = error};
    unsigned flags = 0;

    if (!(command->kind == COMMAND_NATIVE ? encode_native(&e, &flags)
                                          : encode_portable(&e, command)))
        return false;

    bool acked = e.letter == KENIC_ACK ? param_bool(e.params, "enable") : kenic->modes.ack;

    if (e.expects == EXPECT_ACK && !acked)
        e.expects = EXPECT_NOTHING;
    *request = (struct request){
        e.command, {.flags = (uint8_t)flags, .expects = e.expects, .command = command}};
    return true;
}

static const char *pixel_format(int code)
{
    static const char *const names[] = {"YCbCr444", "YCbCr422", "YCbCr420", [6] = "YCbCr411"};

    return (size_t)code < ARRAY_SIZE(names) && names[code] ? names[code] : "unknown";
}

json_t *kenic_result(struct kenic *kenic, const struct entry *entry,
                     const struct kenic_reply *reply)
{
    const int *value = reply->values;
    size_t output_size = kenic->output_size;

    kenic->output_size = 0;
    if (entry->flags & ENTRY_CHATTY)
        return json_pack("{s:s%}", "output", kenic->output, output_size);
    if (reply->kind == REPLY_TOUCH)
        return json_pack("{s:b, s:i, s:i}", "pressed", value[0], "x", value[1], "y", value[2]);
    if (reply->kind == REPLY_GPIO)
        return json_pack("{s:b}", "high", value[2]);
    if (reply->kind == REPLY_PICTURE)
        return json_pack("{s:i, s:i, s:s}", "width", value[0], "height", value[1], "format",
                         pixel_format(value[2]));
    return NULL;
}
