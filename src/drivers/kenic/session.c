/* The driver's life on an open port: lines in, the heartbeat, and what to do about silence. */
#include <string.h>

#include "drivers/kenic/state.h"

/* Two wake-ups a beat. With the first challenge, a reboot is known after at most 2.1 s. */
#define HEARTBEAT_INTERVAL (1500 * MSEC)
#define PROD_INTERVAL (300 * MSEC)
#define REGISTRATION_SILENCE (120 * SEC)
/* Being called this much too late means that we were not running, and may not have listened. */
#define LATENESS (100 * MSEC)
#define MAX_EXCUSES 3
#define RETRY_REFUSED (30 * SEC)
#define CHECKSUMMED_ACK_SIZE 4

static bool in_step(const struct kenic *kenic)
{
    return kenic->phase == PHASE_SETUP || kenic->phase == PHASE_RUNNING;
}

void kenic_start(struct panel *panel, int64_t now)
{
    struct kenic *kenic = (struct kenic *)panel;

    kenic->online = kenic->said_offline = false;
    kenic->line_size = 0;
    kenic->attempts = 0;
    kenic->wake_at = NEVER;
    /* Unlike that of an earlier process, whose marker may still be on its way. */
    kenic->generation += (unsigned)(now / MSEC);
    memset(kenic->refusals, 0, sizeof(kenic->refusals));
    kenic_handshake(kenic, now);
}

void kenic_stop(struct panel *panel)
{
    struct kenic *kenic = (struct kenic *)panel;
    struct error error;

    error_set(&error, ERROR_OFFLINE, NULL, "the port went away before the panel had answered");
    kenic_forget(kenic, &error);
    if (kenic->deferred)
        kenic->host->finished(kenic->host->context, kenic->deferred, NULL, &error);
    kenic->deferred = NULL;
    kenic->online = false;
    kenic->phase = PHASE_CLOSED;
}

void kenic_restore(struct panel *panel, int64_t now UNUSED)
{
    struct kenic *kenic = (struct kenic *)panel;

    kenic->restoring = kenic->online;
}

void kenic_refresh(struct panel *panel)
{
    ((struct kenic *)panel)->refreshing = true;
}

static void keep_output(struct kenic *kenic, const uint8_t *line, size_t size)
{
    const size_t half = sizeof(kenic->output) / 2;

    if (!size)
        return;
    if (kenic->output_size + size + 2 > sizeof(kenic->output)) {
        kenic->output_size -= half;
        memmove(kenic->output, kenic->output + half, kenic->output_size);
    }
    for (size_t i = 0; i < size; i++)
        kenic->output[kenic->output_size++] =
            line[i] >= ' ' && line[i] <= '~' ? (char)line[i] : '?';
    kenic->output[kenic->output_size++] = '\n';
}

/* During a registration, all is free text but touches and the ACK, which may end a line of it. */
static bool take_chatter(struct kenic *kenic, char letter, struct kenic_reply *reply, int64_t now)
{
    size_t ack_size = CHECKSUMMED_ACK_SIZE - (kenic->modes.checksum ? 0 : 2);
    size_t text_size = kenic->line_size - MIN(ack_size, kenic->line_size);

    if (reply->kind == REPLY_TOUCH)
        return false;
    *reply = kenic_parse(kenic->line + text_size, kenic->line_size - text_size, '\0');

    bool chatter = reply->kind == REPLY_GARBLED || reply->letter != letter ||
                   reply->checksummed != kenic->modes.checksum;

    keep_output(kenic, kenic->line, chatter ? kenic->line_size : text_size);
    kenic_progress(kenic, now);
    return chatter;
}

/* Whether the reply has a checksum exactly if it should. That of U itself may go either way. */
static bool has_right_form(const struct kenic *kenic, const struct kenic_reply *reply)
{
    return reply->checksummed == kenic->modes.checksum ||
           (reply->letter == KENIC_CHECKSUM && window_awaits(&kenic->window, KENIC_CHECKSUM));
}

/* Only a panel that has forgotten its checksums accepts a challenge, or answers without one. */
static bool shows_reboot(const struct kenic *kenic, const struct kenic_reply *reply)
{
    return kenic->phase != PHASE_HANDSHAKE && !reply->checksummed && reply->letter == KENIC_ACK &&
           reply->kind == REPLY_ACK && kenic->modes.checksum;
}

static void take_line(struct kenic *kenic, int64_t now)
{
    const struct driver_host *host = kenic->host;
    const struct entry *expected = window_expected(&kenic->window);
    struct kenic_reply reply =
        kenic_parse(kenic->line, kenic->line_size, kenic->model->touch_letter);
    char description[64];

    if (expected && (expected->flags & ENTRY_CHATTY) &&
        take_chatter(kenic, expected->head[0], &reply, now)) {
        host->heard(host->context, "registration text");
        return;
    }
    kenic_describe_reply(&reply, description, sizeof(description));
    host->heard(host->context, description);
    if (shows_reboot(kenic, &reply)) {
        kenic_rebooted(kenic, now);
        return;
    }
    if (reply.kind == REPLY_GARBLED)
        kenic->heard_noise = true;
    else if (kenic->phase != PHASE_HANDSHAKE && !has_right_form(kenic, &reply))
        reply = (struct kenic_reply){REPLY_GARBLED};

    if (reply.kind == REPLY_TOUCH && kenic->online)
        host->touch(host->context,
                    (struct touch_report){reply.values[0], {reply.values[1], reply.values[2]}, -1});
    if (reply.kind == REPLY_GPIO && kenic->online)
        kenic_gpio_heard(kenic, &reply, now);
    if (!in_step(kenic))
        kenic_resync_heard(kenic, &reply, now);
    else if (expected || reply.kind != REPLY_GARBLED)
        kenic_match(kenic, &reply, now);
}

static void finish_setup(struct kenic *kenic)
{
    const struct driver_host *host = kenic->host;
    bool was_online = kenic->online, lost = kenic->picture_lost;

    kenic->phase = PHASE_RUNNING;
    kenic->online = true;
    kenic->said_offline = kenic->picture_lost = kenic->refreshing = false;
    kenic->heard_sense = false;
    kenic->attempts = 0;
    if (!was_online)
        host->online(host->context);
    else if (lost)
        host->lost(host->context);
}

/* Sends what can be sent, and takes the steps that had to wait for an empty window. */
static void advance(struct kenic *kenic, int64_t now)
{
    const struct command *command = kenic->deferred;

    if (!in_step(kenic))
        return;
    kenic_pump(kenic, now);
    if (!kenic_is_quiet(kenic))
        return;
    if (kenic->phase == PHASE_SETUP)
        finish_setup(kenic);
    if (command && !kenic->modes.asleep) {
        kenic->deferred = NULL;
        kenic_take(kenic, command);
        kenic_pump(kenic, now);
        if (!kenic_is_quiet(kenic))
            return;
    }
    if (kenic->deferred || kenic->restoring) {
        kenic_handshake(kenic, now);
    } else if (kenic->refreshing) {
        kenic->refreshing = false;
        if (kenic->modes.checksum && kenic->modes.ack && !kenic->modes.asleep) {
            kenic_queue(kenic, kenic_restate(kenic, KENIC_WRITE_PAGE), (struct entry){0});
            kenic_queue(kenic, kenic_restate(kenic, KENIC_SHOW_PAGE), (struct entry){0});
            kenic_begin_setup(kenic, now);
        }
    }
}

void kenic_input(struct panel *panel, const uint8_t *bytes, size_t size, int64_t now)
{
    struct kenic *kenic = (struct kenic *)panel;

    for (size_t i = 0; i < size && kenic->phase != PHASE_CLOSED; i++) {
        bool end = bytes[i] == '\r' || bytes[i] == '\n';

        if (!end)
            kenic->line[kenic->line_size++] = bytes[i];
        if (kenic->line_size && (end || kenic->line_size == sizeof(kenic->line))) {
            take_line(kenic, now);
            kenic->line_size = 0;
        }
    }
    /* Only now, or a reply that has already arrived could pass for that of a new command. */
    advance(kenic, now);
}

/* The first prod is a fence. Challenges follow, further and further apart. */
static int64_t prod_delay(int prods)
{
    return PROD_INTERVAL * (prods < 2 ? prods + 1 : 1 << MIN(prods, KENIC_MAX_PRODS));
}

/*
 * A silent panel may be slow, may have missed the end of a command, or may have rebooted. A fence
 * exposes the second and a challenge the third, and neither harms a panel that is only slow.
 */
static int64_t watch_silence(struct kenic *kenic, const struct entry *expected, int64_t now)
{
    int64_t since = MAX(kenic->progress_at, expected->left_at);
    int64_t limit = since + kenic->timeout;

    if (expected->flags & ENTRY_CHATTY)
        limit += REGISTRATION_SILENCE;
    if (now >= limit) {
        kenic_go_offline(kenic, now);
        return kenic_resync_run(kenic, now);
    }
    if ((expected->flags & ENTRY_DELICATE) || kenic->prods >= KENIC_MAX_PRODS)
        return limit;
    /* If the reply to one challenge was lost, each new one would only answer for the last. */
    if (now >= since + prod_delay(2) && (expected->flags & ENTRY_CHALLENGE) &&
        expected->left_at < kenic->progress_at) {
        kenic_recover(kenic, 0, now);
        return kenic_resync_run(kenic, now);
    }
    if (now >= since + prod_delay(kenic->prods)) {
        bool fence = kenic->prods++ == 0 || !kenic->modes.checksum;
        const struct entry *newest = window_at(&kenic->window, kenic->window.count - 1);

        /*
         * A fence could undo the mode that a solo command sets. And a slow panel needs only one
         * prod behind its work, or they would breed while it answers them.
         */
        if (!fence && (!window_awaits(&kenic->window, KENIC_ACK) || kenic->prods > 2))
            kenic_prod(kenic, ENTRY_CHALLENGE);
        else if (fence && !(expected->flags & ENTRY_SOLO) &&
                 !(newest->flags & (ENTRY_FENCE | ENTRY_CHALLENGE)) &&
                 !window_awaits(&kenic->window, kenic->model->fence_letter))
            kenic_prod(kenic, ENTRY_FENCE);
    }
    return MIN(limit, MAX(since + prod_delay(kenic->prods), now + MSEC));
}

static void excuse_lateness(struct kenic *kenic, int64_t now)
{
    if (kenic->wake_at == NEVER || now - kenic->wake_at < LATENESS ||
        kenic->excuses >= MAX_EXCUSES || (in_step(kenic) && !kenic->window.count))
        return;
    kenic->excuses++;
    kenic->progress_at = MAX(kenic->progress_at, now);
}

/* A mode that the panel refused is still wrong, so it is offered again now and then. */
static void retry_refused(struct kenic *kenic, int64_t now)
{
    if (now < kenic->retry_refused_at ||
        !memchr(kenic->refusals, KENIC_MAX_REFUSALS, sizeof(kenic->refusals)))
        return;
    kenic->retry_refused_at = now + RETRY_REFUSED;
    kenic->refreshing = true;
}

static int64_t run_in_step(struct kenic *kenic, int64_t now)
{
    int64_t next = NEVER;

    /* Without ACKs silence means nothing, and a command might wake a sleeping panel. */
    if (kenic->phase == PHASE_RUNNING && kenic->modes.ack && !kenic->modes.asleep &&
        !kenic->restoring) {
        const struct entry *oldest = window_at(&kenic->window, 0);

        if (!kenic->waiting_count && !(oldest && (oldest->flags & ENTRY_SOLO)))
            next = kenic_gpio_poll(kenic, now);
        kenic_pump(kenic, now);
        if (kenic_is_quiet(kenic) && now >= kenic->progress_at + HEARTBEAT_INTERVAL) {
            kenic_prod(kenic, ENTRY_FENCE);
            retry_refused(kenic, now);
        }
        if (kenic_is_quiet(kenic))
            return MIN(next, kenic->progress_at + HEARTBEAT_INTERVAL);
    }

    const struct entry *expected = window_expected(&kenic->window);
    int64_t silence = expected ? watch_silence(kenic, expected, now) : NEVER;

    return MIN(next, silence);
}

int64_t kenic_run(struct panel *panel, bool idle UNUSED, int64_t now)
{
    struct kenic *kenic = (struct kenic *)panel;

    if (kenic->phase == PHASE_CLOSED)
        return NEVER;
    excuse_lateness(kenic, now);
    advance(kenic, now);
    kenic->wake_at = in_step(kenic) ? run_in_step(kenic, now) : kenic_resync_run(kenic, now);
    return kenic->wake_at;
}

bool kenic_ready(struct panel *panel, int64_t now UNUSED)
{
    const struct kenic *kenic = (struct kenic *)panel;
    const struct entry *oldest = window_at(&kenic->window, 0);

    return kenic->phase == PHASE_RUNNING && !kenic->waiting_count && !kenic->deferred &&
           !kenic->restoring && !kenic->refreshing && !(oldest && (oldest->flags & ENTRY_SOLO));
}

bool kenic_is_blind(const struct panel *panel)
{
    const struct kenic *kenic = (const struct kenic *)panel;

    return kenic->misplaced || kenic->refusals[KENIC_WRITE_PAGE] == KENIC_MAX_REFUSALS ||
           kenic->refusals[KENIC_SHOW_PAGE] == KENIC_MAX_REFUSALS;
}

void kenic_draw(struct panel *panel, const struct op *op, uint64_t serial, int64_t now)
{
    struct kenic *kenic = (struct kenic *)panel;

    kenic_queue_op(kenic, op, serial);
    kenic_pump(kenic, now);
}

void kenic_command(struct panel *panel, const struct command *command, int64_t now)
{
    struct kenic *kenic = (struct kenic *)panel;

    if (kenic->modes.asleep)
        kenic->deferred = command;
    else
        kenic_take(kenic, command);
    advance(kenic, now);
}
