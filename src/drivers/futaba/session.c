/*
 * Finding the panel and keeping it. The stream has no framing, so the only proof that both ends
 * agree on where a command starts is an answered probe.
 *
 * A search goes in rounds: pad, leave the upper layer, probe and, if nothing comes back, leave
 * flash mode. The padding grows until the longest command would have been completed.
 */
#include "drivers/futaba/state.h"

#define CALM_AFTER_TOUCH (1 * SEC)
#define LONGEST_PAD_TIME (2 * SEC)

enum {
    SHORTEST_PAD = 252, /* completes any pattern of the driver's own */
    LONGEST_PAD = 64 * 1024,
    PAD_GROWTH = 4,
    PAD_AHEAD = 8 * SHORTEST_PAD,
    ROUNDS_BEFORE_OFFLINE = 2,
    ROUNDS_BETWEEN_SWEEPS = 128,
    MAX_RETRIES = 3,
};

static void fail_commands(struct futaba *futaba, int code, const char *message)
{
    struct error error;

    error_set(&error, code, NULL, "%s", message);
    futaba_drop_held(futaba);
    futaba_drop_marks(futaba, &error);
    /* A write whose notice has come has succeeded, whatever happens on the way back. */
    if (futaba->command && !futaba->searching)
        futaba->failure = error;
    futaba_finish(futaba);
}

static void begin_round(struct futaba *futaba, UNUSED int64_t now)
{
    futaba->phase = FUTABA_PADDING;
    futaba->pad_left = futaba->pad_size;
    futaba->retries = 0;
}

void futaba_search(struct futaba *futaba, int64_t now)
{
    futaba_lift_finger(futaba);
    futaba->searching = true;
    futaba->round = 0;
    futaba->swept = 0;
    futaba->pad_size = SHORTEST_PAD;
    begin_round(futaba, now);
}

void futaba_reset(struct futaba *futaba, enum futaba_code code,
                  void (*resume)(struct futaba *futaba, int64_t now))
{
    futaba->phase = FUTABA_PAUSED;
    futaba_send_code(futaba, code);
    futaba_lift_finger(futaba);
    futaba_forget_pen(futaba);
    futaba_forget_areas(futaba);
    futaba->scroll = (struct rect){0};
    futaba->graph_set = false;
    futaba->mode = FUTABA_NORMAL;
    futaba->resume = resume;
}

void futaba_send_settings(struct futaba *futaba)
{
    if (futaba->phase != FUTABA_IDLE || futaba->mode != FUTABA_NORMAL)
        return;
    if (futaba->dimming_due)
        futaba_send_byte(futaba, FUTABA_DIMMING, futaba->dimming);
    futaba->dimming_due = false;
    futaba_send_areas(futaba);
}

static void end_search(struct futaba *futaba, int64_t now)
{
    const struct driver_host *host = futaba->host;
    bool was_online = futaba->online;

    futaba->phase = FUTABA_IDLE;
    futaba->online = true;
    futaba->offline = futaba->searching = futaba->resync_due = futaba->refresh_due = false;
    futaba->round = 0;
    futaba->inbox_size = 0;
    futaba->next_probe = now + futaba->heartbeat;
    futaba->touch.custom = false;
    futaba->dimming_due = futaba->dimming != FUTABA_DIMMING_FULL;
    futaba_send_settings(futaba);
    (was_online ? host->lost : host->online)(host->context);
    futaba_finish(futaba);
}

static void go_offline(struct futaba *futaba, bool noise)
{
    if (futaba->offline && (futaba->noise || !noise))
        return;
    futaba->online = false;
    futaba->offline = true;
    futaba->noise = noise;
    futaba->host->offline(futaba->host->context, noise);
}

/* Zeros, because they make a header that was cut off ask for no data, and so for no flash write. */
static void pad(struct futaba *futaba)
{
    static const uint8_t zeros[SHORTEST_PAD] = {FUTABA_PAD};

    while (futaba->pad_left > 0 && futaba->sent - futaba->left < PAD_AHEAD) {
        packet_start(&futaba->packet, FUTABA_TEXT);
        packet_bytes(&futaba->packet, zeros, sizeof(zeros));
        futaba_send(futaba, &futaba->packet);
        futaba->pad_left -= MIN(futaba->pad_left, sizeof(zeros));
        futaba->swept += sizeof(zeros);
    }
    if (futaba->pad_left == 0) {
        futaba_send_code(futaba, FUTABA_UPPER_CLEAR);
        futaba_probe(futaba);
    }
}

/* After a whole sweep in vain there is probably no panel, and short rounds find one sooner. */
static size_t next_pad_size(struct futaba *futaba, bool heard)
{
    if (futaba->round % ROUNDS_BETWEEN_SWEEPS == 0 && futaba->swept > FUTABA_BACKGROUND_BYTES)
        futaba->swept = 0;
    if (heard || futaba->round == 1 || futaba->swept > FUTABA_BACKGROUND_BYTES)
        return SHORTEST_PAD;

    size_t size = MIN(PAD_GROWTH * futaba->pad_size, (size_t)LONGEST_PAD);

    return futaba_wire_time(futaba, size) > LONGEST_PAD_TIME ? futaba->pad_size : size;
}

static void on_silence(struct futaba *futaba, int64_t now)
{
    if (!futaba->searching) {
        fail_commands(futaba, ERROR_PANEL, "the panel did not answer: check its power and cable");
        futaba_search(futaba, now);
        return;
    }
    futaba->round = futaba->round < INT32_MAX ? futaba->round + 1 : ROUNDS_BEFORE_OFFLINE;
    if (futaba->round >= ROUNDS_BEFORE_OFFLINE) {
        /* One byte is a notice or a touch. */
        go_offline(futaba, futaba->inbox_size > 1);
        futaba_finish(futaba);
    }
    futaba->pad_size = next_pad_size(futaba, futaba->inbox_size > 0);
    futaba_reset(futaba, FUTABA_LEAVE_FLASH, begin_round);
}

static void on_answer(struct futaba *futaba, int64_t now)
{
    futaba->retries = 0;
    futaba->next_probe = now + futaba->heartbeat;
    futaba->phase = FUTABA_IDLE;
    if (futaba->searching)
        futaba_reset(futaba, FUTABA_RESET, end_search);
    else if (futaba->command)
        futaba_command_proceed(futaba);
}

static int64_t listen_for_reply(struct futaba *futaba, int64_t now)
{
    int64_t wake = NEVER;
    enum futaba_reply reply = futaba_judge_reply(futaba, now, &wake);

    if (reply == FUTABA_ANSWERED)
        on_answer(futaba, now);
    else if (reply == FUTABA_GARBLED && futaba->retries++ < MAX_RETRIES)
        futaba_probe(futaba);
    else if (reply != FUTABA_PENDING)
        on_silence(futaba, now);
    return wake;
}

/* The panel reports no touch during a probe, so one waits while somebody is using the screen. */
static int64_t probe_time(const struct futaba *futaba)
{
    if (futaba->mode != FUTABA_NORMAL)
        return NEVER;
    if (futaba_window_is_full(futaba))
        return 0;
    if (futaba->touch.area != FUTABA_UNKNOWN || futaba->inbox_size > 0)
        return NEVER;
    return MAX(futaba->next_probe, futaba->touch.last_at + CALM_AFTER_TOUCH);
}

/* Undoes what a reboot or a damaged byte may have done, as far as that goes without a reset. */
static void resend_modes(struct futaba *futaba)
{
    futaba->refresh_due = false;
    if (futaba->mode != FUTABA_NORMAL || futaba->touch.custom)
        return;
    futaba_send_code(futaba, FUTABA_UPPER_CLEAR);
    futaba_send_code(futaba, FUTABA_SCROLL_STOP);
    futaba_send_code(futaba, FUTABA_HORIZONTAL);
    futaba_send_byte(futaba, FUTABA_TEXT_ORNAMENT, 0);
    futaba_send_byte(futaba, FUTABA_TOUCH_AREA, 0);
    futaba->scroll = (struct rect){0};
    futaba->dimming_due = true;
    futaba_forget_pen(futaba);
    futaba_forget_areas(futaba);
}

static int64_t rest(struct futaba *futaba, int64_t now)
{
    futaba_release(futaba);

    int64_t wake = futaba_judge_touches(futaba, now);
    int64_t touch_wake = futaba_watch_touch(futaba, now);

    if (futaba->resync_due && futaba->held_size == 0) {
        if (futaba->mark_count > 0)
            return NEVER;
        if (futaba->mode == FUTABA_FLASH)
            futaba_reset(futaba, FUTABA_LEAVE_FLASH, futaba_search);
        else
            futaba_search(futaba, now);
    } else if (now >= probe_time(futaba)) {
        futaba_probe(futaba);
    } else {
        if (futaba->refresh_due)
            resend_modes(futaba);
        futaba_send_settings(futaba);
    }
    wake = MIN(wake, touch_wake);
    return MIN(wake, probe_time(futaba));
}

static int64_t step(struct futaba *futaba, int64_t now)
{
    switch (futaba->phase) {
    case FUTABA_IDLE:
        return rest(futaba, now);
    case FUTABA_PADDING:
        pad(futaba);
        break;
    case FUTABA_LISTENING:
        return listen_for_reply(futaba, now);
    case FUTABA_PAUSED:
        if (futaba->left < futaba->sent)
            break;
        if (now < futaba->drained_at + futaba->reset_time)
            return futaba->drained_at + futaba->reset_time;
        futaba->resume(futaba, now);
        break;
    case FUTABA_WRITING:
        return futaba_watch_write(futaba, now);
    case FUTABA_CLOSED:
        break;
    }
    return NEVER;
}

int64_t futaba_run(struct panel *panel, UNUSED bool idle, int64_t now)
{
    struct futaba *futaba = (struct futaba *)panel;

    if (futaba->phase == FUTABA_CLOSED)
        return NEVER;
    futaba_watch_wire(futaba, now);
    for (;;) {
        enum futaba_phase phase = futaba->phase;
        uint64_t sent = futaba->sent;
        int64_t wake = step(futaba, now);
        int64_t wire_wake = futaba_watch_wire(futaba, now);

        if (futaba->phase == phase && futaba->sent == sent)
            return MIN(wake, wire_wake);
    }
}

bool futaba_ready(struct panel *panel, int64_t now)
{
    const struct futaba *futaba = (struct futaba *)panel;

    return futaba->phase == FUTABA_IDLE && !futaba->resync_due && !futaba->refresh_due &&
           futaba->mark_count < FUTABA_MAX_MARKS && now < probe_time(futaba);
}

void futaba_input(struct panel *panel, const uint8_t *bytes, size_t size, int64_t now)
{
    struct futaba *futaba = (struct futaba *)panel;

    for (; size > 0 && futaba->phase == FUTABA_WRITING; bytes++, size--)
        futaba_hear_notice(futaba, *bytes, now);
    if (futaba->phase == FUTABA_PADDING && size > 0) {
        /* The panel is out of its command. One more piece puts zeros before the probe. */
        futaba->pad_left = 1;
    } else if (futaba->phase == FUTABA_LISTENING) {
        futaba_hear(futaba, bytes, size, now);
    } else if (futaba->phase == FUTABA_IDLE) {
        futaba_hear(futaba, bytes, size, now);
        futaba_judge_touches(futaba, now);
    }
}

void futaba_start(struct panel *panel, int64_t now)
{
    struct futaba *futaba = (struct futaba *)panel;

    futaba->online = futaba->offline = false;
    futaba->left = futaba->sent;
    futaba->moved_at = NEVER;
    futaba->touch.last_at = now - CALM_AFTER_TOUCH;
    futaba_search(futaba, now);
}

void futaba_stop(struct panel *panel)
{
    struct futaba *futaba = (struct futaba *)panel;

    futaba_lift_finger(futaba);
    fail_commands(futaba, ERROR_OFFLINE, "the panel's port closed before the command was done");
    futaba->phase = FUTABA_CLOSED;
}

void futaba_restore(struct panel *panel, UNUSED int64_t now)
{
    ((struct futaba *)panel)->resync_due = true;
}

/* The probe goes first, so that no half-finished command swallows the modes unnoticed. */
void futaba_refresh(struct panel *panel)
{
    struct futaba *futaba = (struct futaba *)panel;

    futaba->refresh_due = true;
    futaba->next_probe = 0;
}
