/* The panel acknowledges nothing, so work is done when its bytes have left the host. */
#include "drivers/futaba/state.h"

#define SHORTEST_WAIT (2 * MSEC)
#define LONGEST_WAIT (250 * MSEC)

enum {
    BITS_PER_BYTE = 10,
};

void futaba_transmit(struct futaba *futaba, const uint8_t *bytes, size_t size)
{
    futaba->sent += size;
    futaba->host->send(futaba->host->context, bytes, size);
}

void futaba_send_code(struct futaba *futaba, enum futaba_code code)
{
    packet_start(&futaba->packet, code);
    futaba_send(futaba, &futaba->packet);
}

void futaba_send_byte(struct futaba *futaba, enum futaba_code code, int value)
{
    packet_start(&futaba->packet, code);
    packet_byte(&futaba->packet, value);
    futaba_send(futaba, &futaba->packet);
}

void futaba_mark(struct futaba *futaba, uint64_t serial, const struct command *command)
{
    futaba->marks[(futaba->first_mark + futaba->mark_count++) % FUTABA_MAX_MARKS] =
        (struct futaba_mark){futaba->sent + futaba->held_size, serial, command};
}

void futaba_delay_marks(struct futaba *futaba, size_t size)
{
    for (size_t i = 0; i < futaba->mark_count; i++) {
        struct futaba_mark *mark = &futaba->marks[(futaba->first_mark + i) % FUTABA_MAX_MARKS];

        if (mark->position > futaba->sent)
            mark->position += size;
    }
}

static struct futaba_mark take_mark(struct futaba *futaba)
{
    struct futaba_mark mark = futaba->marks[futaba->first_mark];

    futaba->first_mark = (futaba->first_mark + 1) % FUTABA_MAX_MARKS;
    futaba->mark_count--;
    return mark;
}

static void settle_marks(struct futaba *futaba)
{
    const struct driver_host *host = futaba->host;
    uint64_t serial = 0;

    while (futaba->mark_count > 0 && futaba->marks[futaba->first_mark].position <= futaba->left) {
        struct futaba_mark mark = take_mark(futaba);

        if (mark.command)
            host->finished(host->context, mark.command, NULL, NULL);
        else
            serial = mark.serial;
    }
    if (serial)
        host->confirmed(host->context, serial);
}

int64_t futaba_watch_wire(struct futaba *futaba, int64_t now)
{
    const struct driver_host *host = futaba->host;
    uint64_t backlog = host->backlog(host->context);
    uint64_t left = futaba->sent - MIN(backlog, futaba->sent);

    if (futaba->left < futaba->sent)
        futaba->drained_at = now;
    if (backlog == 0)
        futaba->moved_at = NEVER;
    else if (left != futaba->left || futaba->moved_at == NEVER)
        futaba->moved_at = now;
    futaba->left = left;
    settle_marks(futaba);
    if (backlog == 0)
        return NEVER;

    /* The longer a port has been stalled, the less often it is worth a look. */
    int64_t expected = host->drained_at(host->context) - now;
    int64_t wait = MAX(expected, (now - futaba->moved_at) / 2);

    return now + CLAMP(wait, SHORTEST_WAIT, LONGEST_WAIT);
}

void futaba_drop_marks(struct futaba *futaba, const struct error *error)
{
    while (futaba->mark_count > 0) {
        struct futaba_mark mark = take_mark(futaba);

        if (mark.command)
            futaba->host->finished(futaba->host->context, mark.command, NULL, error);
    }
}

int64_t futaba_wire_time(const struct futaba *futaba, size_t size)
{
    return (int64_t)size * BITS_PER_BYTE * SEC / futaba->baud;
}
