/*
 * The reply to a probe is the 256 bytes of the panel's comment with no frame, and most text looks
 * like touches. So the driver learns the comment, and takes for touches only what cannot be it.
 */
#include <string.h>

#include "drivers/futaba/state.h"

#define QUIET_TIME (50 * MSEC)
#define SEARCH_TIMEOUT (500 * MSEC)

void futaba_probe(struct futaba *futaba)
{
    packet_start(&futaba->packet, FUTABA_READ_COMMENT);
    futaba_delay_marks(futaba, futaba->packet.size);
    futaba_transmit(futaba, futaba->packet.bytes, futaba->packet.size);
    futaba->probed = futaba->sent;
    futaba->inbox_size = 0;
    futaba->phase = FUTABA_LISTENING;
}

void futaba_hear(struct futaba *futaba, const uint8_t *bytes, size_t size, int64_t now)
{
    size = MIN(size, sizeof(futaba->inbox) - futaba->inbox_size);
    if (size == 0)
        return;
    memcpy(futaba->inbox + futaba->inbox_size, bytes, size);
    futaba->inbox_size += size;
    futaba->heard_at = now;
}

static void consume(struct futaba *futaba, size_t size)
{
    futaba->inbox_size -= size;
    memmove(futaba->inbox, futaba->inbox + size, futaba->inbox_size);
}

/* One finger gives presses and releases in turn. Anything else is the debris of a reply. */
static void report_touches(struct futaba *futaba, size_t size, int64_t now)
{
    const uint8_t *bytes = futaba->inbox;
    bool plausible = !futaba->searching;

    for (size_t i = 0; i < size && plausible; i++) {
        plausible = futaba_is_touch(bytes[i]) &&
                    (i == 0 || (bytes[i] >= FUTABA_RELEASE) != (bytes[i - 1] >= FUTABA_RELEASE));
    }
    for (size_t i = 0; i < size && plausible; i++)
        futaba_hear_touch(futaba, bytes[i], now);
    if (size > 0 && !plausible)
        futaba->host->heard(futaba->host->context, "stray bytes");
    consume(futaba, size);
}

static enum futaba_reply accept_reply(struct futaba *futaba, int64_t now)
{
    consume(futaba, FUTABA_COMMENT_BYTES);
    futaba->touch.deaf_at = now;
    futaba->host->heard(futaba->host->context, "comment");
    return FUTABA_ANSWERED;
}

static int64_t reply_deadline(const struct futaba *futaba)
{
    /* Only the first try can meet a panel that is still busy with earlier drawing. */
    int64_t patience = futaba->round > 0 ? MIN(futaba->timeout, SEARCH_TIMEOUT) : futaba->timeout;

    if (futaba->left < futaba->probed)
        return NEVER;
    return futaba->drained_at + patience + futaba_wire_time(futaba, FUTABA_COMMENT_BYTES);
}

enum futaba_reply futaba_judge_reply(struct futaba *futaba, int64_t now, int64_t *wake)
{
    const uint8_t *found = futaba->comment_known ? memmem(futaba->inbox, futaba->inbox_size,
                                                          futaba->comment, FUTABA_COMMENT_BYTES)
                                                 : NULL;

    if (found) {
        report_touches(futaba, (size_t)(found - futaba->inbox), now);
        return accept_reply(futaba, now);
    }

    int64_t deadline = futaba->inbox_size >= FUTABA_COMMENT_BYTES ? futaba->heard_at + QUIET_TIME
                                                                  : reply_deadline(futaba);

    if (now < deadline) {
        *wake = MIN(*wake, deadline);
        return FUTABA_PENDING;
    }
    if (futaba->inbox_size != FUTABA_COMMENT_BYTES)
        return futaba->inbox_size > FUTABA_COMMENT_BYTES / 2 ? FUTABA_GARBLED : FUTABA_SILENT;
    memcpy(futaba->comment, futaba->inbox, FUTABA_COMMENT_BYTES);
    futaba->comment_known = true;
    return accept_reply(futaba, now);
}

int64_t futaba_judge_touches(struct futaba *futaba, int64_t now)
{
    int64_t quiet_at = futaba->heard_at + QUIET_TIME;

    /* It may be the start of a late reply to a probe that was given up. */
    if (futaba->inbox_size > 0 && futaba->inbox[0] == futaba->comment[0] && now < quiet_at)
        return quiet_at;
    report_touches(futaba, futaba->inbox_size, now);
    return NEVER;
}
