/*
 * Without RTS, only an answered probe shows that the panel's buffer is empty. Commands that would
 * go beyond the window wait here until then.
 */
#include <stdlib.h>
#include <string.h>

#include "drivers/futaba/state.h"

enum {
    /* A longer command is not started behind others, since a busy panel could not hold it. */
    SHORT_COMMAND = 260,
};

struct futaba_held {
    STAILQ_ENTRY(futaba_held) next;
    size_t size;
    uint8_t bytes[];
};

static bool has_room(const struct futaba *futaba, size_t size)
{
    uint64_t unproven = futaba->sent - futaba->probed;

    return size > SHORT_COMMAND ? unproven == 0 : unproven < futaba->window;
}

/* Each character is a command that takes the panel time, so text is cut between two of them. */
static size_t first_piece(const uint8_t *bytes, size_t size)
{
    size_t at = 0;

    if (packet_code(bytes, size) != FUTABA_TEXT)
        return size;
    while (at < size && at + 2 <= SHORT_COMMAND)
        at += (bytes[at] >= 0x81 && bytes[at] <= 0x9F) || bytes[at] >= 0xE0 ? 2 : 1;
    return MIN(at, size);
}

static void hold(struct futaba *futaba, const uint8_t *bytes, size_t size)
{
    struct futaba_held *held = xreallocarray(NULL, 1, sizeof(*held) + size);

    held->size = size;
    memcpy(held->bytes, bytes, size);
    STAILQ_INSERT_TAIL(&futaba->held, held, next);
    futaba->held_size += size;
}

static struct futaba_held *take(struct futaba *futaba)
{
    struct futaba_held *held = STAILQ_FIRST(&futaba->held);

    STAILQ_REMOVE_HEAD(&futaba->held, next);
    futaba->held_size -= held->size;
    return held;
}

void futaba_release(struct futaba *futaba)
{
    while (futaba->held_size > 0 && has_room(futaba, STAILQ_FIRST(&futaba->held)->size)) {
        struct futaba_held *held = take(futaba);

        futaba_transmit(futaba, held->bytes, held->size);
        free(held);
    }
}

void futaba_send(struct futaba *futaba, const struct packet *packet)
{
    /* The other modes take no probe, and the other phases have the line to themselves. */
    if (futaba->window == 0 || futaba->mode != FUTABA_NORMAL || futaba->phase != FUTABA_IDLE) {
        futaba_transmit(futaba, packet->bytes, packet->size);
        return;
    }
    for (size_t at = 0, size; at < packet->size; at += size) {
        size = first_piece(packet->bytes + at, packet->size - at);
        hold(futaba, packet->bytes + at, size);
    }
    futaba_release(futaba);
}

bool futaba_window_is_full(const struct futaba *futaba)
{
    return futaba->window > 0 && (futaba->held_size > 0 || !has_room(futaba, 1));
}

void futaba_drop_held(struct futaba *futaba)
{
    while (futaba->held_size > 0)
        free(take(futaba));
}
