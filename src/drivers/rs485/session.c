#include "drivers/rs485/session.h"

#include <stdio.h>
#include <string.h>

#include "base/color.h"
#include "base/log.h"
#include "drivers/rs485/natives.h"

#define HEARTBEAT_INTERVAL (1500 * MSEC)
/* The manual gives no times. These are generous guesses. */
#define RESTART_TIME SEC
#define FLASH_TIME (10 * SEC)
#define ERASE_TIME (300 * SEC)
#define LISTEN_TIME (100 * MSEC)
#define PROBE_TIME (200 * MSEC)
/* None of these is a command, in case the unit takes the sequence number's place for the code. */
#define PROBE_SEQUENCE 0x80
#define PROBE_SEQUENCES 64
#define CHECKS_BEFORE_OFFLINE 2
/* Being called this much too late means that we were not running, and may not have listened. */
#define LATENESS (100 * MSEC)
#define MAX_EXCUSES 3
#define SLOW_BAUD 200000

static int64_t wire_time(const struct rs485 *unit, int64_t bytes)
{
    return bytes * RS485_BITS_PER_BYTE * SEC / unit->baud;
}

static int64_t patience(const struct rs485 *unit)
{
    const struct rs485_job *job = &unit->job;
    bool reads = job->kind == JOB_QUERY || job->kind == JOB_FLASH_READ;
    size_t reply = RS485_OVERHEAD + 1 + (reads ? MIN(job->size, RS485_MAX_PAYLOAD) : 0);
    int64_t time = wire_time(unit, (int64_t)reply);

    if (unit->task == TASK_PROBE)
        return time + PROBE_TIME;
    if (rs485_job_erases(job))
        time += ERASE_TIME;
    else if (job->head[0] >= RS485_FLASH && job->head[0] <= RS485_IMAGE_STORE)
        time += FLASH_TIME;
    return time + unit->timeout;
}

static void send_next(struct rs485 *unit, int64_t now)
{
    const struct driver_host *host = unit->host;
    struct rs485_exchange *exchange = &unit->exchange;
    struct rs485_job *job = &unit->job;
    struct rs485_layout layout =
        rs485_layout_ranked(&unit->layout, unit->task == TASK_PROBE ? unit->probe_rank : 0);
    size_t size = rs485_job_next(job, rs485_exchange_payload(exchange));

    if (unit->task == TASK_PROBE)
        exchange->sequence = PROBE_SEQUENCE + unit->probe_rank % PROBE_SEQUENCES;
    /* The reply with a last byte of flash that is 04 is the very request for it. */
    rs485_exchange_begin(exchange, &layout, size,
                         job->kind == JOB_FLASH_READ && job->begun && job->size - job->done == 1);
    host->send(host->context, exchange->sent, exchange->sent_size);

    int64_t left_at = host->drained_at(host->context);

    unit->deadline = MAX(now, left_at) + patience(unit);
    unit->excuses = 0;
}

static void begin(struct rs485 *unit, enum rs485_task task, int64_t now)
{
    unit->task = task;
    send_next(unit, now);
}

static void ask_size(struct rs485 *unit, enum rs485_task task, int64_t now)
{
    rs485_job_size(&unit->job);
    begin(unit, task, now);
}

static void end_task(struct rs485 *unit, int64_t next)
{
    rs485_job_free(&unit->job);
    unit->task = TASK_NONE;
    unit->deadline = next;
}

static void finish(struct rs485 *unit, const struct command **command, json_t *result,
                   const struct error *error)
{
    const struct command *finished = *command;

    *command = NULL;
    unit->host->finished(unit->host->context, finished, result, error);
}

/* An erase that was sent has probably run, even if its reply never came. */
static void abandon_command(struct rs485 *unit, int code, const char *why)
{
    struct error error;

    if (rs485_job_erases(&unit->job))
        unit->host->slot_changed(unit->host->context, -1);
    error_set(&error, code, NULL, "%s, so the command may or may not have run; it was not repeated",
              why);
    finish(unit, &unit->command, NULL, &error);
}

void rs485_start(struct panel *panel, int64_t now)
{
    struct rs485 *unit = (struct rs485 *)panel;

    unit->open = unit->unchecked = unit->picture_lost = true;
    unit->online = unit->restoring = false;
    unit->failures = 0;
    /* Unlike that of an earlier process, whose reply may still be on its way. */
    unit->exchange.sequence += (uint8_t)(now / MSEC);
    /* Talking into that reply would destroy both. */
    end_task(unit, now + wire_time(unit, RS485_MAX_FRAME) + LISTEN_TIME);
}

void rs485_stop(struct panel *panel)
{
    struct rs485 *unit = (struct rs485 *)panel;
    struct error error;

    if (unit->command)
        abandon_command(unit, ERROR_OFFLINE, "the port went away");
    if (unit->probe) {
        error_set(&error, ERROR_OFFLINE, NULL, "the port went away during the probe");
        finish(unit, &unit->probe, NULL, &error);
    }
    end_task(unit, NEVER);
    unit->open = unit->online = false;
}

void rs485_restore(struct panel *panel, int64_t now UNUSED)
{
    ((struct rs485 *)panel)->restoring = true;
}

void rs485_refresh(struct panel *panel)
{
    ((struct rs485 *)panel)->backlight_due = true;
}

static void greet(struct rs485 *unit)
{
    const uint8_t *size = unit->job.owned;
    int width = size[0] << 8 | size[1], height = size[2] << 8 | size[3];

    if (width != unit->screen.w || height != unit->screen.h)
        log_warning(NULL, "the unit at %s says that it is %dx%d: set width and height to that",
                    unit->device, width, height);
    if (unit->baud < SLOW_BAUD && !unit->said_hint)
        log_info(NULL,
                 "a whole picture takes %d s at %d baud on %s. To go faster, call rs485.speed with "
                 "baud 600000, then rs485.restart, and set baud = 600000",
                 (int)(wire_time(unit, rect_area(unit->screen) * RS485_PIXEL) / SEC), unit->baud,
                 unit->device);
    unit->said_hint = true;
}

static void checked(struct rs485 *unit)
{
    const struct driver_host *host = unit->host;

    if (!unit->online) {
        greet(unit);
        host->online(host->context);
    } else if (unit->picture_lost) {
        host->lost(host->context);
    }
    unit->online = unit->backlight_due = true;
    unit->unchecked = unit->picture_lost = false;
    unit->failures = 0;
}

static void succeed(struct rs485 *unit, int64_t now)
{
    const struct driver_host *host = unit->host;
    int64_t next = now + HEARTBEAT_INTERVAL;

    if (rs485_job_erases(&unit->job))
        host->slot_changed(host->context, -1);
    if (unit->job.head[0] == RS485_IMAGE_SHOW)
        unit->refused_slot = -1;
    if (unit->job.head[0] == RS485_RESTART) {
        unit->unchecked = unit->picture_lost = true;
        unit->modes_changed = unit->speed_pending = false;
        next = now + RESTART_TIME;
    }
    if (unit->task == TASK_OP)
        host->confirmed(host->context, unit->serial);
    else if (unit->task == TASK_COMMAND)
        finish(unit, &unit->command, rs485_job_result(&unit->job), NULL);
    else if (unit->task == TASK_CHECK)
        checked(unit);
    else if (unit->task == TASK_PROBE)
        finish(unit, &unit->probe,
               json_pack("{s:o, s:b}", "settings", rs485_layout_settings(&unit->exchange.layout),
                         "echo", unit->exchange.line_echoes),
               NULL);
    end_task(unit, next);
}

static void try_next_layout(struct rs485 *unit)
{
    struct error error;

    if (++unit->probe_rank < rs485_layout_count()) {
        unit->host->progress(unit->host->context, unit->probe, unit->probe_rank,
                             rs485_layout_count());
        return;
    }
    error_set(&error, ERROR_PANEL, NULL,
              "no frame layout was answered at %d baud: check the power, whether A and B are "
              "swapped, and baud",
              unit->baud);
    finish(unit, &unit->probe, NULL, &error);
}

static void fail_check(struct rs485 *unit)
{
    const struct driver_host *host = unit->host;

    /* A unit that stays silent this long may be restarting. */
    unit->picture_lost = true;
    unit->failures = MIN(unit->failures + 1, CHECKS_BEFORE_OFFLINE);
    if (unit->failures < CHECKS_BEFORE_OFFLINE)
        return;
    host->offline(host->context, unit->exchange.heard_size > 0);
    unit->online = false;
    if (host->backlog(host->context))
        host->discard(host->context);
}

/* A frame is never repeated: whether the unit would run it twice is unknown. */
static void time_out(struct rs485 *unit, int64_t now)
{
    if (unit->task == TASK_PROBE) {
        try_next_layout(unit);
    } else {
        unit->unchecked = true;
        /* On an idle line a repaint costs nothing, and a reboot gives no better sign. */
        if (unit->task == TASK_HEARTBEAT || unit->job.head[0] == RS485_RESTART)
            unit->picture_lost = true;
        if (unit->task == TASK_OP)
            unit->host->doubt(unit->host->context, 0);
        else if (unit->task == TASK_COMMAND)
            abandon_command(unit, ERROR_PANEL, "the unit did not answer");
        else if (unit->task == TASK_CHECK)
            fail_check(unit);
    }
    end_task(unit, now);
}

static void refuse_op(struct rs485 *unit)
{
    const struct driver_host *host = unit->host;
    const uint8_t *head = unit->job.head;

    /* Once could be damage. Twice means that the picture is not in the flash. */
    if (head[0] == RS485_IMAGE_SHOW) {
        int slot = head[1] << 8 | head[2];

        if (slot == unit->refused_slot)
            host->slot_changed(host->context, slot);
        unit->refused_slot = slot;
    }
    host->doubt(host->context, unit->serial);
}

static void refuse(struct rs485 *unit, uint8_t answer, int64_t now)
{
    uint8_t code = unit->job.head[0];
    const char *hint = "";
    struct error error;

    if (code == RS485_IMAGE_SHOW)
        hint = ": is there a picture with that index?";
    else if (code == RS485_IMAGE_STORE)
        hint = ": the index is in use or the flash is full; only rs485.erase frees either";
    if (unit->task == TASK_OP) {
        refuse_op(unit);
    } else if (unit->task == TASK_COMMAND) {
        error_set(&error, ERROR_PANEL, NULL, "the unit refused its command %02X with %02X%s", code,
                  answer, hint);
        finish(unit, &unit->command, NULL, &error);
    } else if (unit->task == TASK_PROBE) {
        try_next_layout(unit);
    } else if (unit->task == TASK_CHECK) {
        fail_check(unit);
    }
    end_task(unit, now + (unit->unchecked ? RESTART_TIME : HEARTBEAT_INTERVAL));
}

void rs485_input(struct panel *panel, const uint8_t *bytes, size_t size, int64_t now)
{
    struct rs485 *unit = (struct rs485 *)panel;
    const struct driver_host *host = unit->host;
    char description[64];
    size_t length = 0;
    const uint8_t *reply =
        unit->task ? rs485_exchange_hear(&unit->exchange, bytes, size, &length) : NULL;

    if (!reply)
        return;

    enum job_outcome outcome = rs485_job_reply(&unit->job, reply, length);

    snprintf(description, sizeof(description), "%s %02X, %zu bytes",
             outcome == JOB_REFUSED ? "refusal" : rs485_code_name(reply[0]), reply[0], length);
    host->heard(host->context, description);
    if (outcome == JOB_DONE) {
        succeed(unit, now);
    } else if (outcome == JOB_REFUSED) {
        refuse(unit, reply[0], now);
    } else {
        if (unit->command && unit->job.size > RS485_MAX_PAYLOAD)
            host->progress(host->context, unit->command, unit->job.done, unit->job.size);
        send_next(unit, now);
    }
}

/* The manual has no way to clear the layers, hide the clock or reset the palette but a restart. */
static void end_lease(struct rs485 *unit, int64_t now)
{
    unit->restoring = false;
    unit->unchecked = unit->picture_lost = true;
    if (unit->modes_changed && !unit->speed_pending) {
        rs485_job_init(&unit->job, JOB_SIMPLE, RS485_RESTART);
        begin(unit, TASK_RESET, now);
    } else {
        ask_size(unit, TASK_CHECK, now);
    }
}

static bool backlight_is_due(const struct rs485 *unit)
{
    return unit->backlight_due && unit->backlight >= 0;
}

static void begin_own_task(struct rs485 *unit, int64_t now)
{
    if (unit->probe) {
        ask_size(unit, TASK_PROBE, now);
    } else if (unit->unchecked) {
        if (now >= unit->deadline)
            ask_size(unit, TASK_CHECK, now);
    } else if (unit->restoring) {
        end_lease(unit, now);
    } else if (backlight_is_due(unit)) {
        unit->backlight_due = false;
        rs485_job_backlight(&unit->job, unit->backlight);
        begin(unit, TASK_BACKLIGHT, now);
    } else if (now >= unit->deadline) {
        ask_size(unit, TASK_HEARTBEAT, now);
    }
}

int64_t rs485_run(struct panel *panel, bool idle UNUSED, int64_t now)
{
    struct rs485 *unit = (struct rs485 *)panel;

    if (!unit->open)
        return NEVER;
    if (unit->task && now - unit->deadline >= LATENESS && unit->excuses++ < MAX_EXCUSES)
        unit->deadline = now + MIN(patience(unit), SEC);
    if (unit->task && now >= unit->deadline)
        time_out(unit, now);
    if (!unit->task)
        begin_own_task(unit, now);
    return unit->deadline;
}

bool rs485_ready(struct panel *panel, int64_t now UNUSED)
{
    const struct rs485 *unit = (struct rs485 *)panel;

    return unit->online && !unit->task && !unit->unchecked && !unit->restoring && !unit->probe &&
           !backlight_is_due(unit);
}

void rs485_draw(struct panel *panel, const struct op *op, uint64_t serial, int64_t now)
{
    struct rs485 *unit = (struct rs485 *)panel;
    struct rs485_job *job = &unit->job;

    if (op->kind == OP_PICTURE) {
        rs485_job_show(job, op->slot, op->rect.x, op->rect.y);
    } else {
        const uint16_t *pixels = op->data;

        rs485_job_transfer(job, op->rect, false);
        job->source = job->owned = xcalloc(job->size, 1);
        for (uint8_t *out = job->owned; out < job->owned + job->size; out += RS485_PIXEL) {
            uint32_t rgb = color_to_rgb(*pixels++);

            memcpy(out, (uint8_t[]){rgb >> 16, rgb >> 8 & 0xFF, rgb & 0xFF}, RS485_PIXEL);
        }
    }
    unit->serial = serial;
    begin(unit, TASK_OP, now);
}

/* Noted on sending, since a command whose reply is lost may have run. */
static void note_effects(struct rs485 *unit)
{
    const uint8_t *head = unit->job.head;

    if (head[0] == RS485_BACKLIGHT) {
        unit->backlight = head[1];
        unit->backlight_due = false;
    }
    unit->speed_pending |= head[0] == RS485_SPEED;
    unit->modes_changed |= head[0] == RS485_DRAW || head[0] == RS485_CLOCK_MODE ||
                           (head[0] == RS485_PALETTE && head[1] == PALETTE_WRITE);
}

void rs485_command(struct panel *panel, const struct command *command, int64_t now)
{
    struct rs485 *unit = (struct rs485 *)panel;
    struct error error;

    if (rs485_is_probe(command) && unit->probe) {
        error_set(&error, ERROR_LIMIT, "probes", "a probe is running already: wait for its result");
        finish(unit, &command, NULL, &error);
    } else if (rs485_is_probe(command)) {
        unit->probe = command;
        unit->probe_rank = 0;
        if (!unit->task)
            begin_own_task(unit, now);
    } else if (rs485_make_job(command, unit->screen, &unit->job, &error)) {
        unit->command = command;
        note_effects(unit);
        begin(unit, TASK_COMMAND, now);
    } else {
        rs485_job_free(&unit->job);
        finish(unit, &command, NULL, &error);
    }
}
