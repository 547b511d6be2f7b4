/*
 * Commands beside the scene. Most are just sent. A flash write has the line to itself: probe,
 * reset, enter flash mode, write, wait for the notice in silence, leave, and find the panel again.
 */
#include <stdlib.h>
#include <string.h>

#include "base/base64.h"
#include "base/utf8.h"
#include "drivers/futaba/jpeg.h"
#include "drivers/futaba/natives.h"

#define CALIBRATION_TIMEOUT (300 * SEC)
/* More than this still to send at a notice cannot be put down to the host's estimate. */
#define EARLY_NOTICE_TIME (1 * SEC)

enum {
    ERASED = 0xFF,
};

static bool encode(const struct futaba *futaba, const struct command *command,
                   struct packet *packet, struct error *error)
{
    bool part = command->value >= FUTABA_FIRST_PART_SLOT;

    switch (command->kind) {
    case COMMAND_NATIVE:
        return futaba_encode(command->native,
                             &(struct futaba_call){command->params, futaba->sjis, packet, error});
    case COMMAND_STORE:
        if (!futaba_check_jpeg(command->data, command->size,
                               part ? FUTABA_PART_BYTES : FUTABA_BACKGROUND_BYTES, error))
            return false;
        packet_jpeg(packet, part ? FUTABA_WRITE_PART : FUTABA_WRITE_BACKGROUND,
                    command->value - (part ? FUTABA_FIRST_PART_SLOT : 0), command->data,
                    command->size);
        return true;
    case COMMAND_CALIBRATE:
        packet_start(packet, FUTABA_CALIBRATE);
        return true;
    case COMMAND_BACKLIGHT:
        packet_start(packet, FUTABA_DIMMING);
        return true;
    default:
        return error_set(error, ERROR_UNSUPPORTED, NULL,
                         "this panel has no buzzer: show an alert with surface.create instead");
    }
}

bool futaba_check(const struct panel *panel, const struct command *command, struct error *error)
{
    struct packet packet = {0};
    bool good = encode((const struct futaba *)panel, command, &packet, error);

    free(packet.bytes);
    return good;
}

/* What depends on earlier commands cannot be checked until they have been sent. */
static bool check_mode(const struct futaba *futaba, const struct native *native,
                       struct error *error)
{
    const struct futaba_native *how = native->data;
    const char *cure = NULL;

    if (how->modes & futaba->mode) {
        if ((how->code == FUTABA_GRAPH_DATA || how->code == FUTABA_GRAPH_COLORS) &&
            !futaba->graph_set)
            cure = "futaba.graph";
        else if (how->code == FUTABA_TEXT && futaba->mode == FUTABA_UPPER &&
                 futaba->pen.backing != FUTABA_OVERTYPE)
            cure = "futaba.text_background with the mode overtype";
    } else if (futaba->mode == FUTABA_FLASH) {
        cure = "futaba.leave_flash_mode";
    } else if (how->modes == FUTABA_FLASH) {
        cure = "futaba.enter_flash_mode";
    } else {
        cure = futaba->mode == FUTABA_UPPER ? "futaba.upper_clear" : "futaba.upper_background";
    }
    return !cure || error_set(error, ERROR_UNSUPPORTED, NULL,
                              "the panel would not take %s now: call %s first", native->name, cure);
}

static enum futaba_code write_code(const struct futaba *futaba)
{
    return packet_code(futaba->write.bytes, futaba->write.size);
}

static void finish_with(struct futaba *futaba, json_t *result)
{
    const struct command *command = futaba->command;

    if (!command)
        return;
    futaba->command = NULL;
    free(futaba->write.bytes);
    futaba->write = (struct packet){0};
    futaba->host->finished(futaba->host->context, command, result,
                           futaba->failure.code ? &futaba->failure : NULL);
}

void futaba_finish(struct futaba *futaba)
{
    finish_with(futaba, NULL);
}

static void resume_idle(struct futaba *futaba, UNUSED int64_t now)
{
    futaba->phase = FUTABA_IDLE;
    futaba_finish(futaba);
}

static void begin_write(struct futaba *futaba)
{
    const struct command *command = futaba->command;
    enum futaba_code code = write_code(futaba);

    if (command->kind == COMMAND_NATIVE &&
        (code == FUTABA_WRITE_BACKGROUND || code == FUTABA_WRITE_PART))
        futaba->host->slot_changed(futaba->host->context,
                                   param_int(command->params, "slot", 0) +
                                       (code == FUTABA_WRITE_PART ? FUTABA_FIRST_PART_SLOT : 0));
    if (code == FUTABA_WRITE_COMMENT)
        futaba->comment_known = false;
    futaba->reported = 0;
    futaba->phase = FUTABA_WRITING;
    futaba_send(futaba, &futaba->write);
}

static void enter_flash_mode(struct futaba *futaba, int64_t now)
{
    futaba_send_code(futaba, FUTABA_ENTER_FLASH);
    if (write_code(futaba) != FUTABA_ENTER_FLASH) {
        begin_write(futaba);
        return;
    }
    futaba->mode = FUTABA_FLASH;
    resume_idle(futaba, now);
}

static json_t *comment_result(const struct futaba *futaba)
{
    char text[FUTABA_COMMENT_BYTES + 1] = {0};
    char *data = base64_encode(futaba->comment, FUTABA_COMMENT_BYTES);

    for (size_t i = 0; i < FUTABA_COMMENT_BYTES && futaba->comment[i] != ERASED; i++)
        text[i] = (char)futaba->comment[i];
    utf8_repair(text);

    json_t *result = json_pack("{s:s?, s:s}", "data", data, "text", text);

    free(data);
    return result;
}

void futaba_command_proceed(struct futaba *futaba)
{
    if (write_code(futaba) == FUTABA_READ_COMMENT)
        finish_with(futaba, comment_result(futaba));
    else
        futaba_reset(futaba, FUTABA_RESET, enter_flash_mode);
}

/* From here on `failure` is the outcome, even if the panel is not found again. */
static void leave_flash_mode(struct futaba *futaba)
{
    futaba_reset(futaba, FUTABA_LEAVE_FLASH, futaba_search);
    futaba->searching = true;
}

static void report_progress(struct futaba *futaba, size_t done)
{
    if (done <= futaba->reported || write_code(futaba) == FUTABA_CALIBRATE)
        return;
    futaba->reported = done;
    futaba->host->progress(futaba->host->context, futaba->command, done, futaba->write.size);
}

void futaba_hear_notice(struct futaba *futaba, uint8_t byte, int64_t now)
{
    const struct driver_host *host = futaba->host;
    enum futaba_code code = write_code(futaba);
    bool calibrating = code == FUTABA_CALIBRATE;

    if (calibrating && byte == FUTABA_CALIBRATION_FAILED) {
        host->heard(host->context, "calibration failed");
        error_set(&futaba->failure, ERROR_PANEL, NULL,
                  "the five touches did not agree: calibrate again, touching each cross's middle");
    } else if (byte == (code & 0xFF) || (calibrating && byte == FUTABA_CALIBRATED_IN_ENGLISH)) {
        host->heard(host->context, "flash written");
    } else {
        return;
    }
    if (futaba_wire_time(futaba, host->backlog(host->context)) > EARLY_NOTICE_TIME) {
        /* The rest of the file would be read as commands, and those of this mode write flash. */
        host->discard(host->context);
        error_set(&futaba->failure, ERROR_PANEL, NULL,
                  "the panel stored only part of the data: check the cable and write it again");
        futaba_search(futaba, now);
        return;
    }
    report_progress(futaba, futaba->write.size);
    if (futaba->mode == FUTABA_FLASH)
        resume_idle(futaba, now);
    else
        leave_flash_mode(futaba);
}

int64_t futaba_watch_write(struct futaba *futaba, int64_t now)
{
    bool calibrating = write_code(futaba) == FUTABA_CALIBRATE;
    int64_t deadline =
        futaba->drained_at + (calibrating ? CALIBRATION_TIMEOUT : futaba->flash_timeout);
    size_t step = futaba->write.size / 100 + 1;
    size_t waiting = (size_t)MIN(futaba->sent - futaba->left, futaba->write.size);

    /* The last step is the notice. */
    report_progress(futaba, (futaba->write.size - MAX(waiting, 1u)) / step * step);
    if (waiting > 0)
        return NEVER;
    if (now < deadline)
        return deadline;
    error_set(&futaba->failure, ERROR_PANEL, NULL, "%s",
              calibrating ? "nobody touched the five crosses: the panel waits until somebody does"
                          : "the panel did not confirm the write: check the cable and try again");
    futaba_search(futaba, now);
    return NEVER;
}

static void set_backlight(struct futaba *futaba, int percent)
{
    int level = (percent * FUTABA_DIMMING_FULL + 50) / 100;

    futaba->dimming =
        percent > 0 ? CLAMP(level, FUTABA_DIMMING_FORBIDDEN + 1, FUTABA_DIMMING_FULL) : 0;
    futaba->dimming_due = true;
    futaba_send_settings(futaba);
}

/* Keeps track of what later commands and touches depend on. */
static void note_effect(struct futaba *futaba, enum futaba_code code, const json_t *params)
{
    int area = param_int(params, "area", 0);

    if (code == FUTABA_UPPER_BACKGROUND || code == FUTABA_UPPER_CLEAR) {
        futaba->mode = code == FUTABA_UPPER_CLEAR ? FUTABA_NORMAL : FUTABA_UPPER;
    } else if (code == FUTABA_GRAPH) {
        futaba->graph_set = true;
    } else if (code == FUTABA_TEXT_BACKGROUND) {
        futaba->pen.backing = param_choice(params, "mode", futaba_backings);
    } else if (code == FUTABA_TOUCH_AREA) {
        futaba->touch.custom = true;
        if (area)
            futaba->touch.areas[area] = futaba_param_rect(params);
        else
            futaba_forget_areas(futaba);
    }
}

static void take_line(struct futaba *futaba, const struct command *command, enum futaba_code code)
{
    futaba->command = command;
    futaba->failure.code = 0;
    futaba->write = futaba->packet;
    futaba->packet = (struct packet){0};
    if (futaba->mode == FUTABA_UPPER) {
        futaba_send_code(futaba, FUTABA_UPPER_CLEAR);
        futaba->mode = FUTABA_NORMAL;
    }
    if (code == FUTABA_RESET) {
        futaba->touch.custom = true;
        futaba_reset(futaba, FUTABA_RESET, resume_idle);
    } else if (code == FUTABA_LEAVE_FLASH) {
        leave_flash_mode(futaba);
    } else if (futaba->mode == FUTABA_FLASH) {
        begin_write(futaba);
    } else {
        /* In a shifted stream the reset would be lost, and the data taken for commands. */
        futaba_probe(futaba);
    }
}

void futaba_command(struct panel *panel, const struct command *command, UNUSED int64_t now)
{
    struct futaba *futaba = (struct futaba *)panel;
    struct error error;

    if ((command->kind == COMMAND_NATIVE && !check_mode(futaba, command->native, &error)) ||
        !encode(futaba, command, &futaba->packet, &error)) {
        futaba->host->finished(futaba->host->context, command, NULL, &error);
        return;
    }

    enum futaba_code code = packet_code(futaba->packet.bytes, futaba->packet.size);

    if (code == FUTABA_RESET || code == FUTABA_READ_COMMENT ||
        (code >= FUTABA_ENTER_FLASH && code <= FUTABA_WRITE_COMMENT)) {
        take_line(futaba, command, code);
        return;
    }
    if (command->kind == COMMAND_BACKLIGHT) {
        set_backlight(futaba, command->value);
    } else {
        futaba_send(futaba, &futaba->packet);
        note_effect(futaba, code, command->params);
    }
    futaba_mark(futaba, 0, command);
}
