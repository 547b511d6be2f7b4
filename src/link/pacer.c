#include "link/pacer.h"

#include <stdlib.h>
#include <string.h>

/* The line is topped up to HIGH when it has fallen to LOW. */
#define HIGH (35 * MSEC)
#define LOW (15 * MSEC)
/* USB has no line rate; a few reports keep it busy. */
#define HID_AHEAD 192
/* How often a port is asked whether it has drained, and how often once it seems stuck. */
#define POLL (4 * MSEC)
#define STUCK_POLL (250 * MSEC)

struct packet {
    STAILQ_ENTRY(packet) next;
    size_t size;
    uint8_t bytes[];
};

static int64_t time_for(const struct pacer *pacer, size_t bytes)
{
    return pacer->port->hid ? 0 : (int64_t)bytes * SEC / pacer->bytes_per_second;
}

static size_t bytes_in(const struct pacer *pacer, int64_t time)
{
    return time > 0 ? (size_t)((time * pacer->bytes_per_second + SEC - 1) / SEC) : 0;
}

/* How long what is below the daemon will take. */
static int64_t level(const struct pacer *pacer, int64_t now)
{
    return MAX(pacer->line_free - now, time_for(pacer, pacer->queued));
}

void pacer_init(struct pacer *pacer, struct port *port, const struct line *line, int64_t now)
{
    int bits = line->even_parity ? 11 : 10;

    *pacer = (struct pacer){.port = port,
                            .bytes_per_second = MAX(line->baud / bits, 1),
                            .unbroken = line->unbroken,
                            .line_free = now,
                            .drained_at = now,
                            .moved_at = now,
                            .written = pacer->written};
    STAILQ_INIT(&pacer->packets);
}

static void drop_first(struct pacer *pacer)
{
    struct packet *packet = STAILQ_FIRST(&pacer->packets);

    STAILQ_REMOVE_HEAD(&pacer->packets, next);
    pacer->offset = 0;
    free(packet);
}

void pacer_discard(struct pacer *pacer, int64_t now)
{
    while (!STAILQ_EMPTY(&pacer->packets))
        drop_first(pacer);
    pacer->held = 0;
    pacer->blocked = false;
    pacer->port->ops->discard(pacer->port);
    pacer_poll(pacer, now);
}

void pacer_add(struct pacer *pacer, const void *bytes, size_t size)
{
    struct packet *packet = xreallocarray(NULL, 1, sizeof(*packet) + size);

    packet->size = size;
    memcpy(packet->bytes, bytes, size);
    STAILQ_INSERT_TAIL(&pacer->packets, packet, next);
    pacer->held += size;
}

void pacer_poll(struct pacer *pacer, int64_t now)
{
    size_t before = pacer->queued;

    if (before > 0) {
        pacer->queued = pacer->port->ops->queued(pacer->port);
        if (pacer->queued > 0 && now > pacer->line_free)
            pacer->drained_at = now;
    }
    if (pacer->queued < before || (before == 0 && !pacer->blocked))
        pacer->moved_at = now;
}

/* Copies out up to `room` bytes: several commands for a serial line, so that they take one write.
 */
static size_t gather(const struct pacer *pacer, uint8_t *buffer, size_t room)
{
    const struct packet *packet;
    size_t size = 0, offset = pacer->offset;

    STAILQ_FOREACH(packet, &pacer->packets, next) {
        size_t part = MIN(packet->size - offset, room - size);

        memcpy(buffer + size, packet->bytes + offset, part);
        size += part;
        offset = 0;
        if (size == room)
            break;
    }
    return size;
}

static bool put(struct pacer *pacer, const uint8_t *bytes, size_t size, int64_t now)
{
    size_t taken = pacer->port->ops->write(pacer->port, bytes, size);

    /* Rounding is carried over, or the line would fall behind its own rate. */
    if (pacer->line_free < now)
        pacer->line_free = now;
    if (!pacer->port->hid) {
        int64_t scaled = (int64_t)taken * SEC + pacer->remainder;

        pacer->line_free += scaled / pacer->bytes_per_second;
        pacer->remainder = scaled % pacer->bytes_per_second;
    }
    pacer->held -= taken;
    pacer->written += taken;
    pacer->blocked = taken < size;
    for (pacer->offset += taken; !STAILQ_EMPTY(&pacer->packets);) {
        size_t first = STAILQ_FIRST(&pacer->packets)->size, beyond = pacer->offset - first;

        if (pacer->offset < first)
            break;
        drop_first(pacer);
        pacer->offset = beyond;
    }
    if (taken > 0 && pacer->queued == 0)
        pacer->moved_at = now;
    return taken == size;
}

void pacer_flush(struct pacer *pacer, int64_t now)
{
    uint64_t before = pacer->written;
    uint8_t buffer[4096];

    while (pacer->held > 0) {
        const struct packet *first = STAILQ_FIRST(&pacer->packets);
        size_t room = MIN(bytes_in(pacer, HIGH - level(pacer, now)), sizeof(buffer));

        if (pacer->unbroken && room > 0)
            room = MIN(MAX(room, first->size - pacer->offset), sizeof(buffer));
        if (pacer->port->hid) {
            if (!put(pacer, first->bytes, first->size, now))
                break;
        } else if (room == 0 || !put(pacer, buffer, gather(pacer, buffer, room), now) ||
                   room < sizeof(buffer)) {
            break;
        }
    }
    if (pacer->written != before)
        pacer->queued = pacer->port->ops->queued(pacer->port);
}

bool pacer_wants_more(const struct pacer *pacer, int64_t now)
{
    if (pacer->blocked)
        return false;
    if (pacer->port->hid)
        return pacer->held + pacer->queued < HID_AHEAD;
    return level(pacer, now) + time_for(pacer, pacer->held) < HIGH - POLL;
}

size_t pacer_backlog(const struct pacer *pacer, int64_t now)
{
    return pacer->held + MAX(pacer->queued, bytes_in(pacer, pacer->line_free - now));
}

int64_t pacer_drained_at(const struct pacer *pacer, int64_t now)
{
    if (pacer_backlog(pacer, now) == 0)
        return MAX(pacer->line_free, pacer->drained_at);
    return now + MAX(level(pacer, now) + time_for(pacer, pacer->held), MSEC);
}

int64_t pacer_deadline(const struct pacer *pacer, bool more, int64_t now)
{
    bool waiting = more || pacer->held > 0;

    if (!waiting && pacer->queued == 0)
        return NEVER;
    if (now - pacer->moved_at > SEC)
        return now + STUCK_POLL;
    if (pacer->blocked || pacer->port->hid)
        return now + 8 * POLL; /* the port says when it has room; this is for the stall check */
    return now + MAX(level(pacer, now) - (waiting ? LOW : 0), POLL);
}
