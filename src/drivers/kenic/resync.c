/*
 * Getting in step with the panel: at the start, after a damaged exchange and after a reboot.
 *
 * Each attempt ends with a marker: six harmless commands whose letters spell a serial number. When
 * their checksummed replies have come back in a row, checksums and ACKs are on, and no reply to
 * anything older is still on its way.
 */
#include <string.h>

#include "base/log.h"
#include "drivers/kenic/state.h"

#define DRAIN_SILENCE (300 * MSEC)
#define PROBE_SILENCE (400 * MSEC)
#define HANDSHAKE_SILENCE SEC
/* So many markers in a row without reaching normal work mean that the line is of no use. */
#define MAX_ATTEMPTS 12

void kenic_progress(struct kenic *kenic, int64_t now)
{
    kenic->progress_at = now;
    kenic->prods = kenic->excuses = 0;
    kenic->heard_noise = false;
}

static void send_plain(struct kenic *kenic, const char *text)
{
    struct kenic_command command = {0};

    kenic_append(&command, text, strlen(text));
    kenic_send(kenic, command, false);
}

static void send_marker(struct kenic *kenic, enum kenic_phase phase, int64_t now)
{
    /* Neither all zeros nor all ones, so that every marker restates both pages. */
    unsigned number = 1 + kenic->generation++ % ((1u << (KENIC_MARKER_SIZE - 2)) - 2);

    kenic->marker[0] = kenic->marker[KENIC_MARKER_SIZE - 1] = KENIC_ACK;
    for (size_t i = 1; i < KENIC_MARKER_SIZE - 1; i++, number >>= 1)
        kenic->marker[i] = number & 1 ? KENIC_SHOW_PAGE : KENIC_WRITE_PAGE;
    for (size_t i = 0; i < KENIC_MARKER_SIZE; i++)
        kenic_send(kenic, kenic_restate(kenic, kenic->marker[i]), true);
    memset(kenic->recent, 0, sizeof(kenic->recent));
    kenic->phase = phase;
    kenic->attempts = MIN(kenic->attempts + 1, MAX_ATTEMPTS);
    kenic_progress(kenic, MAX(now, kenic->host->drained_at(kenic->host->context)));
}

static void lose_picture(struct kenic *kenic)
{
    kenic->picture_lost = true;
    kenic->restoring = kenic->misplaced = false;
    kenic_reset_modes(kenic);
}

void kenic_handshake(struct kenic *kenic, int64_t now)
{
    lose_picture(kenic);
    kenic->heard_sense = false;
    kenic->line_size = 0;
    /* End any half command; checksums off if they are on; ACKs on; checksums on. */
    send_plain(kenic, "");
    send_plain(kenic, "U085");
    send_plain(kenic, "R1");
    send_plain(kenic, "U1");
    send_marker(kenic, PHASE_HANDSHAKE, now);
}

void kenic_begin_setup(struct kenic *kenic, int64_t now)
{
    kenic->phase = PHASE_SETUP;
    kenic_progress(kenic, now);
    kenic_queue_setup(kenic);
    kenic_pump(kenic, now);
}

static void forget(struct kenic *kenic, const char *why)
{
    struct error error;

    error_set(&error, ERROR_PANEL, NULL,
              "%s, so the command may or may not have run; it was not repeated", why);
    kenic_forget(kenic, &error);
}

/* Whether what is in flight may have changed pixels that the repaint of its own will not reach. */
static bool may_have_strayed(const struct kenic *kenic)
{
    const struct entry *entry;

    /* If a change of the write page failed, what followed it landed on the old page. */
    for (size_t i = 0; (entry = window_at(&kenic->window, i)); i++) {
        if (entry->serial && entry->head[0] == KENIC_WRITE_PAGE)
            return true;
    }
    return kenic->merge == MERGE_LIKELY;
}

static void cast_doubt(struct kenic *kenic, const char *why, uint64_t refused)
{
    forget(kenic, why);
    if (kenic->phase == PHASE_RUNNING)
        kenic->host->doubt(kenic->host->context, refused);
}

static void probe(struct kenic *kenic, int64_t now)
{
    if (kenic->attempts >= MAX_ATTEMPTS && !kenic->said_offline) {
        kenic->heard_noise = true;
        kenic_go_offline(kenic, now);
    } else if (!kenic->modes.checksum || !kenic->modes.ack || kenic->modes.asleep) {
        kenic_handshake(kenic, now);
    } else {
        send_plain(kenic, "");
        send_marker(kenic, PHASE_PROBE, now);
    }
}

void kenic_recover(struct kenic *kenic, uint64_t refused, int64_t now)
{
    bool strayed = may_have_strayed(kenic);

    kenic->owed = kenic->window.count - kenic->window.answered;
    cast_doubt(kenic, "bytes were damaged or lost on the line", refused);
    if (strayed)
        lose_picture(kenic);
    kenic->phase = PHASE_DRAIN;
    kenic_progress(kenic, MAX(now, kenic->host->drained_at(kenic->host->context)));
    if (!kenic->owed)
        probe(kenic, now);
}

void kenic_rebooted(struct kenic *kenic, int64_t now)
{
    log_info(NULL, "the panel at %s has restarted", kenic->device);
    cast_doubt(kenic, "the panel restarted", 0);
    kenic_handshake(kenic, now);
}

void kenic_go_offline(struct kenic *kenic, int64_t now)
{
    const struct driver_host *host = kenic->host;
    bool noise = kenic->heard_noise || kenic->line_size;

    forget(kenic, "the panel stopped answering");
    if (kenic->deferred) {
        struct error error;

        error_set(&error, ERROR_OFFLINE, NULL,
                  "the panel does not answer; the command was not sent");
        host->finished(host->context, kenic->deferred, NULL, &error);
        kenic->deferred = NULL;
    }
    host->offline(host->context, noise);
    kenic->online = false;
    kenic->said_offline = true;
    if (!kenic->heard_sense)
        kenic->attempts = 1;
    /* Behind a stalled line, the handshakes would pile up. */
    if (host->backlog(host->context))
        host->discard(host->context);
    kenic_handshake(kenic, now);
}

static bool completes_marker(struct kenic *kenic, char letter)
{
    memmove(kenic->recent, kenic->recent + 1, KENIC_MARKER_SIZE - 1);
    kenic->recent[KENIC_MARKER_SIZE - 1] = letter;
    return memcmp(kenic->recent, kenic->marker, KENIC_MARKER_SIZE) == 0;
}

/* A refusal stands for an ACK only once it is clear that the panel never accepts the command. */
static char marker_letter(struct kenic *kenic, const struct kenic_reply *reply)
{
    uint8_t *refusals = &kenic->refusals[(uint8_t)reply->letter];

    if (!reply->checksummed)
        return '\0';
    if (reply->kind == REPLY_ACK) {
        kenic_accepted(kenic, reply->letter);
        return reply->letter;
    }
    if (reply->kind != REPLY_REFUSAL || !memchr(kenic->marker, reply->letter, KENIC_MARKER_SIZE))
        return '\0';
    if (*refusals >= KENIC_MAX_REFUSALS)
        return reply->letter;
    ++*refusals;
    return '\0';
}

void kenic_resync_heard(struct kenic *kenic, const struct kenic_reply *reply, int64_t now)
{
    bool challenged = kenic->prods > 0;

    if (reply->kind == REPLY_TOUCH)
        return;
    if (reply->kind != REPLY_GARBLED) {
        kenic->heard_sense = true;
        kenic_progress(kenic, MAX(now, kenic->progress_at));
    }
    if (kenic->phase == PHASE_DRAIN) {
        if (--kenic->owed == 0)
            probe(kenic, now);
    } else if (completes_marker(kenic, marker_letter(kenic, reply))) {
        kenic_begin_setup(kenic, now);
    } else if (kenic->phase == PHASE_PROBE && challenged && reply->kind == REPLY_REFUSAL) {
        /* The challenge has come through, so the marker before it was damaged. */
        probe(kenic, now);
    }
}

static int64_t handshake_patience(const struct kenic *kenic)
{
    /* A panel that answers, but late, gets longer each time to return the newest marker. */
    if (!kenic->heard_sense)
        return HANDSHAKE_SILENCE;
    return MIN(kenic->timeout, PROBE_SILENCE * kenic->attempts * 2);
}

static int64_t deadline(const struct kenic *kenic)
{
    if (kenic->phase == PHASE_DRAIN)
        return kenic->progress_at + DRAIN_SILENCE;
    if (kenic->phase == PHASE_HANDSHAKE)
        return kenic->progress_at + handshake_patience(kenic);
    return kenic->progress_at +
           MIN(kenic->timeout, PROBE_SILENCE << MIN(kenic->prods, KENIC_MAX_PRODS));
}

int64_t kenic_resync_run(struct kenic *kenic, int64_t now)
{
    if (now < deadline(kenic))
        return deadline(kenic);
    if (kenic->phase == PHASE_DRAIN) {
        probe(kenic, now);
    } else if (kenic->phase == PHASE_HANDSHAKE) {
        /* The first one may only have woken the panel, or been damaged. */
        if (kenic->attempts >= (kenic->heard_sense ? MAX_ATTEMPTS : 2))
            kenic_go_offline(kenic, now);
        else
            kenic_handshake(kenic, now);
    } else if (now - kenic->progress_at >= kenic->timeout || kenic->prods >= KENIC_MAX_PRODS) {
        kenic_go_offline(kenic, now);
    } else {
        kenic->prods++;
        send_plain(kenic, "R1");
    }
    return deadline(kenic);
}
