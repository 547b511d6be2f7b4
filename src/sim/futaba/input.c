/* Cuts the unframed byte stream into commands, and decides which the present mode accepts. */
#include "sim/futaba/panel.h"

#include <stdarg.h>
#include <stdio.h>

#define HOLD_TIME (100 * MSEC)

enum {
    CODE_BYTES = 2,
    REPORT_DATA = SIM_REPORT_SIZE - 1,
};

enum flags {
    NOT_IN_UPPER = 1, /* it changes the two layers that the upper one hides */
    FINDS_STATE = 2,  /* a host that cannot know the mode must be free to try it in the wrong one */
};

struct command {
    uint8_t prefix, code;
    const char *name;
    size_t fixed; /* argument bytes that are always there */
    /* All the argument bytes, as far as those that have arrived tell. NULL if there are no more. */
    size_t (*measure)(const uint8_t *args, size_t size);
    futaba_handler *run;
    unsigned flags;
};

static size_t measure_area(const uint8_t *args, UNUSED size_t size)
{
    return args[0] ? 9 : 1;
}

/* Here and below, an impossible length ends the command at its header. */
static size_t measure_mono(const uint8_t *args, UNUSED size_t size)
{
    size_t count = (size_t)futaba_word(args + 1);

    return count < 2 || count > FUTABA_GRAPH_POINTS ? 3 : 5 + 2 * count;
}

static size_t measure_multi(const uint8_t *args, UNUSED size_t size)
{
    size_t count = (size_t)futaba_word(args + 1);

    return count < 2 || count > FUTABA_GRAPH_POINTS ? 3 : 3 + 4 * count;
}

static size_t measure_graphic(const uint8_t *args, UNUSED size_t size)
{
    struct rect box = futaba_rect(args);

    return box.w > FUTABA_WIDTH || box.h > FUTABA_HEIGHT ? 8
                                                         : 8 + (size_t)box.w * ((box.h + 3) / 4);
}

static size_t measure_text_background(const uint8_t *args, UNUSED size_t size)
{
    return args[0] == FUTABA_OPAQUE ? 3 : 1;
}

static size_t measure_scroll_text(const uint8_t *args, UNUSED size_t size)
{
    return 2 + (size_t)args[0];
}

static size_t measure_jpeg(const uint8_t *args, size_t limit)
{
    size_t length = (size_t)args[1] << 16 | (size_t)futaba_word(args + 2);

    return 4 + (length > limit ? 0 : length);
}

static size_t measure_background(const uint8_t *args, UNUSED size_t size)
{
    return measure_jpeg(args, FUTABA_BACKGROUND_BYTES);
}

static size_t measure_part(const uint8_t *args, UNUSED size_t size)
{
    return measure_jpeg(args, FUTABA_PART_BYTES);
}

#define CODE(prefix, code) 0x##prefix, 0x##code, #prefix " " #code

static const struct command commands[] = {
    {CODE(1B, 0B), 0, NULL, futaba_do_reset, FINDS_STATE},
    {CODE(1B, 0C), 0, NULL, futaba_do_clear, NOT_IN_UPPER},
    {CODE(1B, 20), 1, NULL, futaba_do_dimming},
    {CODE(1B, 21), 1, NULL, futaba_do_background, NOT_IN_UPPER},
    {CODE(1B, 22), 0, NULL, futaba_do_horizontal},
    {CODE(1B, 23), 0, NULL, futaba_do_vertical},
    {CODE(1B, 24), 1, measure_area, futaba_do_touch_area},
    {CODE(1B, 25), 5, NULL, futaba_do_part, NOT_IN_UPPER},
    {CODE(1B, 29), 17, NULL, futaba_do_graph},
    {CODE(1B, 2A), 3, measure_mono, futaba_do_graph_mono},
    {CODE(1B, 2B), 3, measure_multi, futaba_do_graph_multi},
    {CODE(1B, 2C), 11, NULL, futaba_do_line},
    {CODE(1B, 2D), 8, NULL, futaba_do_clear_part, NOT_IN_UPPER},
    {CODE(1B, 2E), 10, NULL, futaba_do_fill},
    {CODE(1B, 2F), 8, measure_graphic, futaba_do_graphic, NOT_IN_UPPER},
    {CODE(1B, 30), 4, NULL, futaba_do_cursor},
    {CODE(1B, 31), 2, NULL, futaba_do_scale},
    {CODE(1B, 32), 1, NULL, futaba_do_size},
    {CODE(1B, 33), 2, NULL, futaba_do_color},
    {CODE(1B, 34), 1, measure_text_background, futaba_do_text_background},
    {CODE(1B, 35), 1, NULL, futaba_do_strike},
    {CODE(1B, 40), 7, NULL, futaba_do_scroll_box, NOT_IN_UPPER},
    {CODE(1B, 41), 1, measure_scroll_text, futaba_do_scroll_text, NOT_IN_UPPER},
    {CODE(1B, 42), 0, NULL, futaba_do_scroll_start, NOT_IN_UPPER},
    {CODE(1B, 43), 0, NULL, futaba_do_scroll_stop, NOT_IN_UPPER},
    {CODE(1B, 50), 1, NULL, futaba_do_upper_background},
    {CODE(1B, 52), 0, NULL, futaba_do_upper_clear},
    {CODE(1B, 53), 5, NULL, futaba_do_upper_part},
    {CODE(1B, 60), 0, NULL, futaba_do_read_comment, FINDS_STATE},
    {CODE(1A, A0), 0, NULL, futaba_do_from_enter},
    {CODE(1A, A1), 0, NULL, futaba_do_from_leave, FINDS_STATE},
    {CODE(1A, A2), 4, measure_background, futaba_do_store_background},
    {CODE(1A, A3), 4, measure_part, futaba_do_store_part},
    {CODE(1A, A4), 0, NULL, futaba_do_calibrate},
    {CODE(1A, A5), 1, futaba_characters_size, futaba_do_store_characters},
    {CODE(1A, A6), FUTABA_COMMENT_BYTES, NULL, futaba_do_store_comment},
};

static bool is_prefix(uint8_t byte)
{
    return byte == FUTABA_ESC || byte == FUTABA_FROM;
}

static const struct command *find_command(const uint8_t *bytes)
{
    for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
        if (commands[i].prefix == bytes[0] && commands[i].code == bytes[1])
            return &commands[i];
    return NULL;
}

/* The least length that a command or character with this start can have. */
static size_t least_length(const uint8_t *bytes, size_t length)
{
    if (!is_prefix(bytes[0]))
        return futaba_is_lead_byte(bytes[0]) ? 2 : 1;
    const struct command *command = length < CODE_BYTES ? NULL : find_command(bytes);

    if (!command)
        return CODE_BYTES;
    if (!command->measure || length < CODE_BYTES + command->fixed)
        return CODE_BYTES + command->fixed;
    return CODE_BYTES + command->measure(bytes + CODE_BYTES, length - CODE_BYTES);
}

void futaba_release_held(struct futaba_sim *panel)
{
    if (!panel->held_kind)
        return;
    sim_violation(panel->sim, panel->held_kind, "%s", panel->held);
    sim_timer(panel->sim, FUTABA_TIMER_HELD, NEVER);
    panel->held_kind = NULL;
}

void futaba_forbid(struct futaba_sim *panel, const char *kind, const char *format, ...)
{
    va_list args;

    if (panel->held_kind)
        return;
    va_start(args, format);
    vsnprintf(panel->held, sizeof(panel->held), format, args);
    va_end(args);
    panel->held_kind = kind;
    if (panel->input[panel->length - 1] == FUTABA_PADDING)
        sim_timer(panel->sim, FUTABA_TIMER_HELD, sim_now(panel->sim) + HOLD_TIME);
    else
        futaba_release_held(panel);
}

bool futaba_in_range(struct futaba_sim *panel, const char *what, int value, int min, int max)
{
    if (value >= min && value <= max)
        return true;
    futaba_forbid(panel, "bad_parameter", "%s is %d, outside %d to %d", what, value, min, max);
    return false;
}

bool futaba_on_screen(struct futaba_sim *panel, const char *what, struct rect rect)
{
    if (rect_contains(FUTABA_SCREEN, rect))
        return true;
    futaba_forbid(panel, "off_screen", "%s of %dx%d at %d,%d runs off the screen", what, rect.w,
                  rect.h, rect.x, rect.y);
    return false;
}

static void run_command(struct futaba_sim *panel, const struct command *command)
{
    struct futaba_call call = {command->name, panel->input + CODE_BYTES,
                               panel->length - CODE_BYTES};
    bool from_mode = panel->modes.from_mode, enters = command->run == futaba_do_from_enter;
    const char *mode = from_mode ? "FROM" : "normal";

    if (!enters && (command->prefix == FUTABA_FROM) != from_mode) {
        if (command->flags & FINDS_STATE)
            sim_error(panel->sim, "%s is ignored in %s mode", call.name, mode);
        else
            futaba_forbid(panel, "wrong_mode", "%s does not work in %s mode", call.name, mode);
    } else if (panel->modes.upper && command->flags & NOT_IN_UPPER) {
        futaba_forbid(panel, "upper_layer", "%s does not work while the upper layer is shown",
                      call.name);
    } else {
        if (!enters)
            panel->modes.fresh = false;
        command->run(panel, &call);
    }
}

static void run(struct futaba_sim *panel)
{
    const uint8_t *input = panel->input;

    if (is_prefix(input[0])) {
        const struct command *command = find_command(input);

        if (command)
            run_command(panel, command);
        else
            futaba_forbid(panel, "unknown_command", "there is no command %02X %02X", input[0],
                          input[1]);
    } else if (input[0] < ' ') {
        futaba_forbid(panel, "bad_character", "%02Xh is a control character", input[0]);
    } else if (panel->modes.from_mode) {
        futaba_forbid(panel, "wrong_mode", "text does not work in FROM mode");
    } else {
        panel->modes.fresh = false;
        futaba_do_character(panel, &(struct futaba_call){"text", input, panel->length});
    }
}

void futaba_sim_receive(void *self, uint8_t byte)
{
    struct futaba_sim *panel = self;
    bool padding = !panel->length && byte == FUTABA_PADDING;

    if (padding && !panel->padding) {
        sim_error(panel->sim, "padding");
        sim_out_of_step(panel->sim);
    }
    panel->padding = padding;
    futaba_release_held(panel);
    if (padding) {
        sim_discard(panel->sim);
        return;
    }
    if (panel->modes.notice || panel->modes.calibrating) {
        if (!panel->complained)
            sim_violation(panel->sim, "sent_while_busy", "bytes came before the notice of %s",
                          panel->modes.calibrating ? "the calibration" : "a flash write");
        panel->complained = true;
        sim_discard(panel->sim);
        return;
    }
    panel->complained = false;
    panel->input = array_reserve(panel->input, panel->length, &panel->capacity, 1);
    panel->input[panel->length++] = byte;
    if (panel->length >= panel->wanted)
        panel->wanted = least_length(panel->input, panel->length);
    if (panel->length >= panel->wanted) {
        run(panel);
        sim_discard(panel->sim);
        panel->length = panel->wanted = 0;
    }
}

size_t futaba_sim_report(void *self, const uint8_t *report, size_t size)
{
    struct futaba_sim *panel = self;
    bool starts_command = !panel->report_continues;

    if (size != SIM_REPORT_SIZE) {
        sim_violation(panel->sim, "bad_report", "a report has %zu bytes, not %d", size,
                      SIM_REPORT_SIZE);
        return 0;
    }
    panel->report_continues = report[0] == panel->settings.continued;
    if (panel->report_continues)
        return REPORT_DATA;
    if (report[0] > REPORT_DATA) {
        sim_violation(panel->sim, "bad_report", "a report's size byte is %02Xh", report[0]);
        return 0;
    }
    if (report[0] == REPORT_DATA && starts_command &&
        least_length(report + 1, REPORT_DATA) > REPORT_DATA)
        sim_violation(panel->sim, "bad_report",
                      "the size byte must be %02Xh when a command goes on in the next report",
                      panel->settings.continued);
    return report[0];
}
