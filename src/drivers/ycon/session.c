/*
 * Each phase ends with a prompt or at its deadline.
 *
 * A search listens first, in case the module is drawing, and then goes in laps: knock for command
 * mode, send CTRL+Z for a demo, and pad for half a picture. It ends by way of command mode, because
 * only that proves that no stray byte is waiting to become part of the next picture.
 */
#include "drivers/ycon/session.h"

#include <stdio.h>
#include <string.h>

#include "drivers/ycon/natives.h"

#define QUIET_TIME (20 * MSEC) /* after a prompt, to tell it from a byte of noise */
#define PLUS_GAP (250 * MSEC)
#define LONGEST_PLUS_GAP (480 * MSEC)
#define KNOCK_RESTART (700 * MSEC) /* long enough for the module to forget a plus sign */
#define REPLY_TIME (3 * SEC)
#define MENU_LINGER (300 * MSEC)
#define ESCAPE_GAP (400 * MSEC)
#define WARM_REFRESH (3500 * MSEC)

enum {
    PLUSES = 3,
    MAX_TRIES = 2,
    DEMO_PAGES_TO_ESCAPE = 3,
};

static void enter(struct ycon *ycon, enum ycon_phase phase, int64_t deadline)
{
    ycon->phase = phase;
    ycon->deadline = deadline;
}

static int64_t drained_at(const struct ycon *ycon, int64_t now)
{
    int64_t at = ycon->host->drained_at(ycon->host->context);

    return MAX(at, now);
}

/* Returns when the bytes will have left. */
static int64_t say(struct ycon *ycon, const void *bytes, size_t size, int64_t now)
{
    ycon->spoken = true;
    ycon->host->send(ycon->host->context, bytes, size);
    return drained_at(ycon, now);
}

static int64_t say_line(struct ycon *ycon, const char *line, int64_t now)
{
    char text[YCON_LINE_BYTES + 1];

    snprintf(text, sizeof(text), "%s\r", line);
    ycon_clear_reply(ycon);
    return say(ycon, text, strlen(text), now);
}

static enum ycon_kind command_kind(const struct ycon *ycon)
{
    return ((const struct ycon_native *)ycon->command->native->data)->kind;
}

static void lose_picture(struct ycon *ycon)
{
    ycon->serial = 0;
    ycon->repaint_due = false;
    if (ycon->online)
        ycon->host->lost(ycon->host->context);
}

static void go_offline(struct ycon *ycon)
{
    if (ycon->offline && (ycon->noise || !ycon->heard_noise))
        return;
    ycon->online = false;
    ycon->offline = true;
    ycon->noise = ycon->heard_noise;
    ycon->serial = 0;
    ycon->host->offline(ycon->host->context, ycon->noise);
}

static void search(struct ycon *ycon, int64_t until)
{
    ycon_fail(ycon, ERROR_PANEL,
              "the module did not answer as expected: check its power and cable");
    ycon_clear_reply(ycon);
    ycon->searching = true;
    ycon->laps = ycon->tries = 0;
    enter(ycon, YCON_LISTENING, until);
}

static void knock(struct ycon *ycon, int64_t at)
{
    ycon->pluses = 0;
    enter(ycon, YCON_KNOCKING, at);
}

static void send_plus(struct ycon *ycon, int64_t now)
{
    if (ycon->pluses > 0 && now - ycon->deadline > LONGEST_PLUS_GAP - PLUS_GAP)
        knock(ycon, now + KNOCK_RESTART);
    else if (++ycon->pluses < PLUSES)
        enter(ycon, YCON_KNOCKING, say(ycon, "+", 1, now) + PLUS_GAP);
    else
        enter(ycon, YCON_ENTERING, say_line(ycon, "+", now) + REPLY_TIME);
}

static void escape(struct ycon *ycon, int64_t now, int64_t patience)
{
    ycon->give_up_at = now + patience;
    enter(ycon, YCON_ESCAPING, now);
}

static void send_command(struct ycon *ycon, int64_t now)
{
    enum ycon_kind kind = command_kind(ycon);
    bool slow = kind == YCON_DRAWS || kind == YCON_STORE || kind == YCON_RESET;

    enter(ycon, YCON_IN_COMMAND,
          say_line(ycon, ycon->line, now) + (slow ? ycon->timeout : REPLY_TIME));
}

static void reach_menu(struct ycon *ycon, int64_t now, int64_t linger)
{
    ycon->tries = 0;
    if (ycon->command && command_kind(ycon) == YCON_STOP_DEMO) {
        ycon_clear_reply(ycon);
        ycon_finish(ycon);
    }
    if (ycon->command)
        send_command(ycon, now);
    else
        enter(ycon, YCON_IN_MENU, now + linger);
}

static void reach_prompt(struct ycon *ycon, int64_t now)
{
    ycon->tries = 0;
    ycon->heard_noise = false;
    enter(ycon, YCON_AT_PROMPT, ycon->heartbeat > 0 ? now + ycon->heartbeat : NEVER);
    if (ycon->searching || ycon->repaint_due)
        lose_picture(ycon);
    ycon->searching = false;
    if (!ycon->online) {
        ycon->online = true;
        ycon->offline = false;
        ycon->host->online(ycon->host->context);
    }
}

static void end_frame(struct ycon *ycon, int64_t now)
{
    const struct driver_host *host = ycon->host;
    uint64_t serial = ycon->serial;
    bool refused = strstr(ycon->reply, "NG");

    ycon->serial = 0;
    ycon->next_refresh = now + ycon->min_refresh;
    if (!refused && strstr(ycon->reply, "OK")) {
        if (serial)
            host->confirmed(host->context, serial);
        reach_prompt(ycon, now);
        return;
    }
    /* With neither word the module has probably restarted, and missed the picture's start. */
    host->doubt(host->context, refused ? serial : 0);
    knock(ycon, drained_at(ycon, now) + KNOCK_RESTART);
}

static void end_command(struct ycon *ycon, char prompt, int64_t now)
{
    enum ycon_kind kind = command_kind(ycon);
    bool leaves = kind == YCON_EXIT || kind == YCON_RESET;

    /* A stray byte was in front of the line, and nothing has been done. */
    if (ycon->phase == YCON_IN_COMMAND && prompt == YCON_COMMAND_PROMPT &&
        strstr(ycon->reply, "??") && ++ycon->tries < MAX_TRIES) {
        send_command(ycon, now);
        return;
    }
    if (leaves != (prompt == YCON_NORMAL_PROMPT)) {
        search(ycon, now);
        return;
    }
    if (kind == YCON_DRAWS || kind == YCON_RESET)
        ycon->next_refresh = now + ycon->min_refresh;
    /* The manual's list of commands says that storing also draws. */
    if (kind == YCON_STORE || kind == YCON_RESET)
        lose_picture(ycon);
    ycon_finish(ycon);
    if (leaves)
        reach_prompt(ycon, now);
    else
        reach_menu(ycon, now, MENU_LINGER);
}

static void on_normal_prompt(struct ycon *ycon, int64_t now)
{
    if (ycon->phase == YCON_IN_FRAME) {
        end_frame(ycon, now);
    } else if (ycon->phase == YCON_EXITING) {
        reach_prompt(ycon, now);
    } else if (ycon->phase == YCON_AT_PROMPT || !ycon->spoken) {
        /* Unasked, so it has restarted and drawn its standby picture. */
        ycon->repaint_due = true;
        reach_prompt(ycon, now);
    } else {
        ycon->repaint_due = true;
        if (++ycon->laps > MAX_TRIES) {
            ycon_fail(ycon, ERROR_PANEL, "the module does not enter command mode: restart it");
            go_offline(ycon);
        }
        knock(ycon, drained_at(ycon, now) + KNOCK_RESTART);
    }
}

static void on_command_prompt(struct ycon *ycon, int64_t now)
{
    if (ycon->phase == YCON_EXITING && ++ycon->tries > MAX_TRIES) {
        go_offline(ycon);
        search(ycon, now + REPLY_TIME);
    } else if (ycon->phase == YCON_EXITING) {
        enter(ycon, YCON_IN_MENU, now);
    } else {
        ycon->repaint_due |= ycon->phase == YCON_IN_FRAME;
        reach_menu(ycon, now, 0);
    }
}

static void on_prompt(struct ycon *ycon, char prompt, int64_t now)
{
    ycon->host->heard(ycon->host->context, prompt == YCON_COMMAND_PROMPT ? "command prompt"
                                           : strstr(ycon->reply, "NG")   ? "NG, prompt"
                                           : strstr(ycon->reply, "OK")   ? "OK, prompt"
                                                                         : "prompt");
    if (ycon->phase == YCON_IN_COMMAND || ycon->phase == YCON_IN_UPLOAD)
        end_command(ycon, prompt, now);
    else if (prompt == YCON_NORMAL_PROMPT)
        on_normal_prompt(ycon, now);
    else
        on_command_prompt(ycon, now);
    ycon_clear_reply(ycon);
}

/* Text that ends with no prompt. */
static void on_text(struct ycon *ycon, int64_t now)
{
    bool in_command = ycon->phase == YCON_IN_COMMAND;

    if (in_command && command_kind(ycon) == YCON_STORE && strstr(ycon->reply, "(binary).")) {
        ycon_clear_reply(ycon);
        enter(ycon, YCON_IN_UPLOAD, say(ycon, ycon->upload, YCON_BMP_BYTES, now) + ycon->timeout);
    } else if (in_command && command_kind(ycon) == YCON_DEMO && strstr(ycon->reply, "CTRL+Z")) {
        ycon_finish(ycon);
        ycon_clear_reply(ycon);
        enter(ycon, YCON_IN_DEMO, ycon->demo_unwanted ? now : NEVER);
    } else if (strstr(ycon->reply, "DEMO MODE")) {
        search(ycon, now);
        escape(ycon, now, DEMO_PAGES_TO_ESCAPE * ycon->timeout);
    } else if (ycon->phase == YCON_IN_DEMO) {
        ycon_clear_reply(ycon);
    } else if (ycon->phase == YCON_AT_PROMPT) {
        /* A power cut can leave a byte on the line, and the standby picture follows it. */
        ycon->spoken = false;
        search(ycon, now + ycon->start_wait);
    }
}

static void on_knock_unanswered(struct ycon *ycon, int64_t now)
{
    if (++ycon->tries < MAX_TRIES) {
        knock(ycon, now);
        return;
    }
    if (!ycon->searching)
        search(ycon, now);
    ycon->tries = 0;
    go_offline(ycon);
    escape(ycon, now, ycon->laps == 0 ? WARM_REFRESH : MAX(ycon->timeout, WARM_REFRESH));
}

static void send_escape(struct ycon *ycon, int64_t now)
{
    static const uint8_t padding[YCON_BMP_BYTES];

    if (now < ycon->give_up_at) {
        enter(ycon, YCON_ESCAPING, say(ycon, &(uint8_t){YCON_END_DEMO}, 1, now) + ESCAPE_GAP);
    } else if (ycon->searching) {
        ycon->laps = 1;
        enter(ycon, YCON_LISTENING, say(ycon, padding, sizeof(padding), now) + ycon->timeout);
    } else {
        search(ycon, now);
    }
}

static void on_frame_unanswered(struct ycon *ycon, int64_t now)
{
    bool only_prompt_lost = ycon->reply_size > 0;

    ycon->next_refresh = now + ycon->min_refresh;
    go_offline(ycon);
    /* If the picture is a byte short, this completes it. At a prompt it means nothing. */
    search(ycon, only_prompt_lost ? now : say(ycon, "+", 1, now) + ycon->timeout);
}

static void on_deadline(struct ycon *ycon, int64_t now)
{
    switch (ycon->phase) {
    case YCON_AT_PROMPT:
        ycon->laps = 0;
        knock(ycon, now);
        break;
    case YCON_LISTENING:
        knock(ycon, now);
        break;
    case YCON_KNOCKING:
        send_plus(ycon, now);
        break;
    case YCON_ENTERING:
        on_knock_unanswered(ycon, now);
        break;
    case YCON_IN_MENU:
        enter(ycon, YCON_EXITING, say_line(ycon, "EXIT", now) + REPLY_TIME);
        break;
    case YCON_IN_DEMO:
        escape(ycon, now, DEMO_PAGES_TO_ESCAPE * ycon->timeout);
        break;
    case YCON_ESCAPING:
        send_escape(ycon, now);
        break;
    case YCON_IN_FRAME:
        on_frame_unanswered(ycon, now);
        break;
    default:
        search(ycon, now);
        break;
    }
}

int64_t ycon_run(struct panel *panel, UNUSED bool idle, int64_t now)
{
    struct ycon *ycon = (struct ycon *)panel;
    char last = ycon_last_heard(ycon);
    int64_t quiet_at = ycon->heard_at + QUIET_TIME;

    if (ycon->phase == YCON_CLOSED)
        return NEVER;
    if (last && now < quiet_at) {
        /* A reply may outlast its deadline, but endless noise must not hold everything up. */
        if (now - REPLY_TIME < ycon->deadline)
            return quiet_at;
    } else if (last == YCON_NORMAL_PROMPT || last == YCON_COMMAND_PROMPT) {
        on_prompt(ycon, last, now);
    } else if (last) {
        on_text(ycon, now);
    }
    while (now >= ycon->deadline)
        on_deadline(ycon, now);
    if (ycon->phase == YCON_AT_PROMPT && now < ycon->next_refresh)
        return MIN(ycon->deadline, ycon->next_refresh);
    return ycon->deadline;
}

void ycon_start(struct panel *panel, int64_t now)
{
    struct ycon *ycon = (struct ycon *)panel;

    ycon->online = ycon->offline = ycon->spoken = ycon->heard_noise = false;
    ycon->serial = 0;
    search(ycon, MAX(now + ycon->start_wait, ycon->busy_until));
}

void ycon_stop(struct panel *panel)
{
    struct ycon *ycon = (struct ycon *)panel;

    ycon_fail(ycon, ERROR_OFFLINE, "the module's port closed before the command was done");
    if (ycon->phase == YCON_IN_FRAME || ycon->phase == YCON_IN_COMMAND ||
        ycon->phase == YCON_IN_UPLOAD)
        ycon->busy_until = ycon->deadline;
    ycon->online = false;
    enter(ycon, YCON_CLOSED, NEVER);
}

void ycon_restore(struct panel *panel, int64_t now)
{
    struct ycon *ycon = (struct ycon *)panel;

    ycon->demo_unwanted = true;
    if (ycon->phase == YCON_IN_DEMO)
        ycon->deadline = now;
    lose_picture(ycon);
}

bool ycon_ready(struct panel *panel, int64_t now)
{
    const struct ycon *ycon = (struct ycon *)panel;

    return ycon->phase == YCON_AT_PROMPT && !ycon_last_heard(ycon) && now >= ycon->next_refresh;
}

bool ycon_ready_for_command(struct panel *panel, UNUSED int64_t now)
{
    const struct ycon *ycon = (struct ycon *)panel;

    return !ycon->searching && !ycon_last_heard(ycon) &&
           (ycon->phase == YCON_AT_PROMPT || ycon->phase == YCON_IN_MENU ||
            ycon->phase == YCON_IN_DEMO);
}

void ycon_draw(struct panel *panel, const struct op *op, uint64_t serial, int64_t now)
{
    struct ycon *ycon = (struct ycon *)panel;

    if (op->kind != OP_PIXELS ||
        !rect_equal(op->rect, (struct rect){0, 0, YCON_WIDTH, YCON_HEIGHT})) {
        ycon->host->doubt(ycon->host->context, serial);
        return;
    }
    ycon_bmp_from_pixels(ycon->frame, op->data);
    ycon->has_frame = true;
    ycon->serial = serial;
    ycon->laps = 0;
    ycon_clear_reply(ycon);
    enter(ycon, YCON_IN_FRAME, say(ycon, ycon->frame, YCON_BMP_BYTES, now) + ycon->timeout);
}

void ycon_command(struct panel *panel, const struct command *command, int64_t now)
{
    struct ycon *ycon = (struct ycon *)panel;
    struct error error;

    if (!ycon_prepare(ycon, command, &error)) {
        ycon->host->finished(ycon->host->context, command, NULL, &error);
        return;
    }
    ycon->command = command;
    ycon->demo_unwanted = false;
    ycon->laps = 0;
    /* From the prompt or the demo, the deadline is what leads to command mode. */
    if (ycon->phase == YCON_IN_MENU)
        reach_menu(ycon, now, MENU_LINGER);
    else
        on_deadline(ycon, now);
}
