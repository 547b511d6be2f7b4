/* Lines, checksums and ACKs, and the checks that every command goes through. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"
#include "sim/kenic/panel.h"

#define CR '\r'
#define CHECKSUM_SIZE 2
#define COMMAND_TIME 20 /* microseconds to parse one; assumed */

static void make_checksum(const uint8_t *bytes, size_t size, uint8_t out[CHECKSUM_SIZE])
{
    unsigned sum = 0;

    for (size_t i = 0; i < size; i++)
        sum += bytes[i];
    out[0] = (uint8_t)('0' + (sum >> 4 & 0xF));
    out[1] = (uint8_t)('0' + (sum & 0xF));
}

static void send_line(struct ksim *panel, const void *text, size_t size, bool checksum)
{
    uint8_t line[32];

    memcpy(line, text, size);
    if (checksum) {
        make_checksum(line, size, line + size);
        size += CHECKSUM_SIZE;
    }
    line[size++] = CR;
    sim_send(panel->sim, line, size);
}

void ksim_reply(struct ksim *panel, const char *format, ...)
{
    char text[24];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof(text), format, args);
    va_end(args);
    send_line(panel, text, strlen(text), panel->modes.checksum);
}

enum ksim_outcome ksim_fail(struct ksim *panel, const char *why)
{
    sim_error(panel->sim, "%s", why);
    return KSIM_FAILED;
}

int ksim_hex_digit(uint8_t digit)
{
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    return digit >= 'A' && digit <= 'F' ? digit - 'A' + 10 : -1;
}

/* Splits what follows the letter into fields. Gives the reason if it cannot. */
static const char *parse(const struct ksim_command *command, const uint8_t *data, size_t size,
                         struct ksim_request *request)
{
    size_t at = 0;

    for (size_t i = 0; command->fields[i].name; i++) {
        if (at + (size_t)command->fields[i].digits > size)
            return "too few bytes";
        for (int n = 0; n < command->fields[i].digits; n++) {
            int digit = ksim_hex_digit(data[at++]);

            if (digit < 0)
                return "a character other than 0-9 and A-F";
            request->value[i] = request->value[i] * 16 + digit;
        }
    }
    request->tail = data + at;
    request->tail_size = size - at;
    if (command->tail_limit)
        return at == size ? "too few bytes" : NULL;
    return at < size ? "too many bytes" : NULL;
}

static void describe(struct ksim *panel, const struct ksim_command *command,
                     const struct ksim_request *request, char *out, size_t size)
{
    FILE *text = fmemopen(out, size - 1, "w");

    if (!text)
        return;
    fputs(command->name, text);
    for (size_t i = 0; command->fields[i].name; i++)
        fprintf(text, command->fields[i].type == KSIM_COLOR ? " %s=%04X" : " %s=%d",
                command->fields[i].name, request->value[i]);
    if (request->tail_size) {
        fputs(" \"", text);
        for (size_t at = 0; at < request->tail_size;) {
            struct ksim_char c = ksim_next_char(panel, request->tail + at, request->tail_size - at);
            char utf8[4];

            fwrite(utf8, 1, utf8_put(utf8, c.code < ' ' ? UTF8_REPLACEMENT : c.code), text);
            at += c.size;
        }
        fputc('"', text);
    }
    fclose(text);
}

static bool check_field(struct ksim *panel, char letter, const struct ksim_field *field, int value)
{
    struct rect screen = sim_screen(panel->sim);

    if (field->type == KSIM_X || field->type == KSIM_Y) {
        if (value < (field->type == KSIM_X ? screen.w : screen.h))
            return true;
        sim_violation(panel->sim, "off_screen", "%c: %s=%d is off the %dx%d screen", letter,
                      field->name, value, screen.w, screen.h);
        return false;
    }
    if (field->reserved && field->reserved >> value & 1) {
        sim_violation(panel->sim, "reserved", "%c: %s=%d is reserved", letter, field->name, value);
        return false;
    }
    return field->type == KSIM_COLOR || (value >= field->min && value <= field->max);
}

static enum ksim_outcome check_and_run(struct ksim *panel, const struct ksim_command *command,
                                       const struct ksim_request *request)
{
    for (size_t i = 0; command->fields[i].name; i++) {
        if (!check_field(panel, command->letter, &command->fields[i], request->value[i])) {
            sim_error(panel->sim, "%c: %s is out of range", command->letter,
                      command->fields[i].name);
            return KSIM_FAILED;
        }
    }
    if (request->tail_size > command->tail_limit) {
        if (command->run != ksim_digits)
            sim_violation(panel->sim, "too_long", "%c: %zu bytes of data, and the limit is %zu",
                          command->letter, request->tail_size, command->tail_limit);
        return ksim_fail(panel, "too much data");
    }

    struct frame *target = ksim_target(panel);
    uint64_t changes = target->changes;
    enum ksim_outcome outcome = command->run(panel, request);
    bool on_view =
        target == &panel->background
            ? ksim_opacity(panel) < KSIM_OPAQUE
            : target == &panel->pages[panel->modes.display_page] && ksim_opacity(panel) > 0;

    if (on_view && target->changes != changes)
        sim_changed(panel->sim);
    return outcome;
}

static enum ksim_outcome reject_letter(struct ksim *panel, uint8_t letter)
{
    /* Without a checksum to vouch for it, an unknown letter may be the rest of a cut command. */
    if (letter && strchr(panel->variant->announced, letter))
        sim_violation(panel->sim, "reserved", "%c is announced, but not defined", letter);
    else if (panel->modes.checksum)
        sim_violation(panel->sim, "unknown_command", "this controller has no command %02Xh (%c)",
                      letter, letter > ' ' && letter <= '~' ? letter : '?');
    return ksim_fail(panel, "unknown command");
}

static enum ksim_outcome run_line(struct ksim *panel, const uint8_t *line, size_t size)
{
    const struct ksim_command *command = panel->variant->commands;
    struct ksim_request request = {.letter = (char)line[0]};
    char name[] = {request.letter, 0}, text[400] = "";
    bool vouched = panel->modes.checksum;

    if (size > sizeof(panel->line))
        return ksim_fail(panel, "the line is far too long");
    if (vouched) {
        uint8_t sum[CHECKSUM_SIZE];

        if (size <= CHECKSUM_SIZE)
            return ksim_fail(panel, "no checksum");
        size -= CHECKSUM_SIZE;
        make_checksum(line, size, sum);
        if (memcmp(sum, line + size, CHECKSUM_SIZE) != 0)
            return ksim_fail(panel, "wrong checksum");
    }
    while (command->letter && command->letter != request.letter)
        command++;
    if (!command->letter)
        return reject_letter(panel, line[0]);

    const char *problem = parse(command, line + 1, size - 1, &request);

    if (problem)
        return ksim_fail(panel, problem);
    if (sim_is_logging(panel->sim))
        describe(panel, command, &request, text, sizeof(text));

    enum sim_verdict verdict = sim_command(panel->sim, name, "%s", text);

    if (verdict == SIM_LOSE)
        return KSIM_ANSWERED;
    sim_busy(panel->sim, COMMAND_TIME);
    if (verdict == SIM_REFUSE)
        return ksim_fail(panel, "refused by an injected fault");
    /* A host that has missed a reboot may send a plain R, and then go on with its checksums. */
    if (vouched || command->run == ksim_checksum)
        panel->host_sums = vouched;
    if (vouched || command->run == ksim_checksum || (command->run == ksim_ack && !panel->host_sums))
        sim_in_step(panel->sim);
    return check_and_run(panel, command, &request);
}

void ksim_receive(void *self, uint8_t byte)
{
    struct ksim *panel = self;
    size_t size = panel->line_size;

    if (byte != CR) {
        if (size < sizeof(panel->line))
            panel->line[size] = byte;
        panel->line_size = MIN(size, sizeof(panel->line)) + 1;
        return;
    }
    panel->line_size = 0;
    if (panel->asleep) {
        sim_error(panel->sim, "lost in waking the controller");
        ksim_power_on(panel);
        return;
    }
    if (!size) {
        sim_error(panel->sim, "an empty line");
        return;
    }

    bool had_checksum = panel->modes.checksum;
    enum ksim_outcome outcome = run_line(panel, panel->line, size);
    uint8_t ack[] = {panel->line[0], outcome == KSIM_DONE ? 'K' : 'E'};

    if (panel->modes.ack && outcome != KSIM_ANSWERED)
        send_line(panel, ack, sizeof(ack),
                  panel->settings.early_checksum ? panel->modes.checksum : had_checksum);
}
