/* The serial line: the host's UART, the panel's buffer and RTS, and the way back. */
#include "sim/core.h"

#define QUEUE_SIZE 4096     /* as in a Linux serial driver */
#define OUTPUT_LIMIT 262144 /* for a host that never reads */
#define RTS_MARGIN 16       /* free bytes in the buffer when RTS drops; assumed */
#define STREAM_TICK NS_PER_MS
#define USB_BYTE_TIME (NS_PER_MS / SIM_REPORT_SIZE) /* one report in each frame */

int wire_baud(const struct sim *sim)
{
    return sim->wire.host_baud ? sim->wire.host_baud : sim->model->baud;
}

static int panel_baud(const struct sim *sim)
{
    return sim->wire.panel_baud ? sim->wire.panel_baud : wire_baud(sim);
}

static int64_t byte_time(const struct sim *sim, int baud)
{
    if (sim->wire.usb)
        return USB_BYTE_TIME;
    return ((sim->model->parity ? 11 : 10) * NS_PER_SEC + baud / 2) / baud;
}

/* A UART samples the middle of each bit, so it bears a small difference. */
static bool speeds_differ(const struct sim *sim)
{
    int64_t host = wire_baud(sim), panel = panel_baud(sim);

    return !sim->wire.usb && (host * 100 < panel * 97 || host * 100 > panel * 103);
}

void sim_set_line(struct sim *sim, int baud, bool crtscts)
{
    sim->wire.host_baud = MAX(baud, 0);
    sim->wire.crtscts = crtscts;
    wire_start(sim);
}

void sim_set_baud(struct sim *sim, int baud)
{
    sim->wire.panel_baud = baud;
}

void sim_use_usb(struct sim *sim)
{
    sim->wire.usb = true;
}

bool sim_is_usb(const struct sim *sim)
{
    return sim->wire.usb;
}

/* From the host to the panel */

bool sim_cts(const struct sim *sim)
{
    return sim->plugged && !sim->wire.rts_low && sim->now >= sim->faults.cts_low_until;
}

static bool obeys_cts(const struct sim *sim)
{
    if (sim->wire.usb)
        return true;
    return sim->options.cts == CTS_HOST ? sim->wire.crtscts : sim->options.cts == CTS_OBEY;
}

static void update_rts(struct sim *sim)
{
    struct wire *wire = &sim->wire;
    size_t size = sim->options.buffer, margin = MIN(RTS_MARGIN, size / 4);

    if (!sim->model->rts && !wire->usb)
        return;
    if (!wire->rts_low && size && wire->buffer.count >= size - margin) {
        wire->rts_low = true;
        wire->overshoot_left = wire->usb ? 0 : sim->options.overshoot;
        sim->stats.rts_stops++;
    } else if (wire->rts_low && wire->buffer.count <= size - 2 * margin) {
        wire->rts_low = false;
        wire->overshoot_left = 0;
    }
}

void wire_start(struct sim *sim)
{
    struct wire *wire = &sim->wire;

    if (wire->arrival != NEVER || !wire->queue.count)
        return;
    if (obeys_cts(sim) && !sim_cts(sim)) {
        if (!wire->overshoot_left)
            return;
        wire->overshoot_left--;
    }
    if (wire->started++ == wire->cut &&
        (wire->buffer.count || sim->journal.pending_start != wire->consumed))
        fault_disturb(sim, 0);
    wire->in_flight = fifo_pop(&wire->queue);
    wire->departure = sim->now;
    wire->arrival = sim->now + byte_time(sim, wire_baud(sim));
}

size_t sim_room(const struct sim *sim)
{
    return sim->plugged ? QUEUE_SIZE - sim->wire.queue.count : 0;
}

size_t sim_write(struct sim *sim, const void *bytes, size_t size)
{
    size = MIN(size, sim_room(sim));
    for (size_t i = 0; i < size; i++)
        fifo_push(&sim->wire.queue, ((const uint8_t *)bytes)[i], sim->now);
    sim->wire.written += size;
    sim->stats.queue_peak = MAX(sim->stats.queue_peak, sim->wire.queue.count);
    wire_start(sim);
    return size;
}

void sim_write_report(struct sim *sim, const uint8_t *report, size_t size)
{
    if (!sim->plugged)
        return;
    size_t count = sim->model->report(sim->self, report, size);

    if (size > 0)
        sim_write(sim, report + 1, MIN(count, size - 1));
}

size_t sim_queued(const struct sim *sim)
{
    return sim->wire.queue.count + (sim->wire.arrival != NEVER);
}

void sim_hang_up(struct sim *sim)
{
    sim->wire.cut = sim->wire.written;
}

void sim_flush(struct sim *sim)
{
    if (!sim->wire.queue.count)
        return;
    fifo_clear(&sim->wire.queue);
    sim->wire.started = sim->wire.written;
    sim_hang_up(sim);
}

static void consume(struct sim *sim, uint8_t byte)
{
    journal_byte(sim, byte);
    sim->wire.consumed++;
    sim->model->receive(sim->self, byte);
}

void wire_accept(struct sim *sim, uint8_t byte)
{
    struct wire *wire = &sim->wire;

    if (!sim->powered)
        return;
    if (!sim->options.buffer) {
        wire->accepted++;
        consume(sim, byte);
        return;
    }
    if (wire->buffer.count >= sim->options.buffer) {
        if (!wire->overrunning)
            sim_violation(
                sim, "overrun", "the %zu-byte receive buffer is full, and bytes are lost%s",
                sim->options.buffer, obeys_cts(sim) ? "" : "; the host does not stop for CTS");
        wire->overrunning = true;
        fault_disturb(sim, 1);
        return;
    }
    wire->overrunning = false;
    wire->accepted++;
    fifo_push(&wire->buffer, byte, sim->now);
    sim->stats.buffer_peak = MAX(sim->stats.buffer_peak, wire->buffer.count);
    update_rts(sim);
}

/* On two wires, a byte sent during the panel's reply is destroyed. */
static bool collides(struct sim *sim)
{
    struct wire *wire = &sim->wire;
    bool overlap = sim->model->half_duplex && wire->departure < wire->reply_end &&
                   sim->now > wire->reply_start;

    if (overlap && !wire->colliding)
        sim_violation(sim, "collision", "the host sent while the panel was replying");
    wire->colliding = overlap;
    return overlap;
}

static void arrive(struct sim *sim)
{
    struct wire *wire = &sim->wire;
    uint8_t byte = wire->in_flight;

    wire->arrival = NEVER;
    if (!sim->stats.bytes_in++)
        sim->stats.first_byte_ns = wire->departure;
    sim->stats.last_byte_ns = sim->now;
    sim->stats.wire_busy_ns += sim->now - wire->departure;
    if (sim->model->half_duplex && sim->options.echo)
        wire_deliver(sim, byte, sim->now);
    if (collides(sim) || speeds_differ(sim)) {
        byte = (uint8_t)sim_random(sim, 256);
        fault_disturb(sim, 1);
    }
    for (int copies = fault_byte(sim, false, &byte); copies > 0; copies--)
        wire_accept(sim, byte);
}

static int64_t next_read(const struct sim *sim)
{
    return sim->wire.buffer.count ? MAX(sim->busy_until, sim->now) : NEVER;
}

/* The end of a fault that holds bytes back. */
static int64_t next_release(const struct sim *sim)
{
    bool held = sim->wire.queue.count && sim->faults.cts_low_until > sim->now;

    return held ? sim->faults.cts_low_until : NEVER;
}

int64_t wire_next(const struct sim *sim)
{
    return MIN(MIN(sim->wire.arrival, next_read(sim)), next_release(sim));
}

void wire_step(struct sim *sim)
{
    if (next_read(sim) <= sim->now) {
        uint8_t byte = fifo_pop(&sim->wire.buffer);

        update_rts(sim);
        consume(sim, byte);
    } else if (sim->wire.arrival <= sim->now) {
        arrive(sim);
    }
}

/* From the panel to the host */

void wire_deliver(struct sim *sim, uint8_t byte, int64_t time)
{
    if (!sim->plugged)
        return;
    for (int copies = fault_byte(sim, true, &byte); copies > 0; copies--) {
        if (sim->wire.output.count < OUTPUT_LIMIT)
            fifo_push(&sim->wire.output, byte, time);
    }
}

void sim_send(struct sim *sim, const void *bytes, size_t size)
{
    struct wire *wire = &sim->wire;
    int64_t start = MAX(sim->now, sim->busy_until);

    journal_reply(sim, bytes, size);
    if (wire->reply_end <= sim->now)
        wire->reply_start = start;
    wire->reply_end = MAX(wire->reply_end, start);
    for (size_t i = 0; i < size; i++) {
        uint8_t byte = ((const uint8_t *)bytes)[i];

        wire->reply_end += byte_time(sim, panel_baud(sim));
        wire_deliver(sim, speeds_differ(sim) ? (uint8_t)sim_random(sim, 256) : byte,
                     wire->reply_end);
    }
    sim->stats.bytes_out += size;
}

bool sim_is_sending(const struct sim *sim)
{
    return sim->wire.reply_end > sim->now;
}

static int64_t due(const struct sim *sim, size_t index)
{
    return MAX(fifo_time(&sim->wire.output, index) + sim->options.reply_delay,
               sim->faults.late_until);
}

size_t sim_read(struct sim *sim, void *bytes, size_t size)
{
    size_t count = 0;

    while (count < size && sim->wire.output.count && due(sim, 0) <= sim->now)
        ((uint8_t *)bytes)[count++] = fifo_pop(&sim->wire.output);
    return count;
}

int64_t wire_deadline(const struct sim *sim)
{
    const struct wire *wire = &sim->wire;
    int64_t next = MIN(next_read(sim), next_release(sim));

    if (wire->arrival != NEVER) {
        int64_t rest = (int64_t)wire->queue.count * byte_time(sim, wire_baud(sim));

        next = MIN(next, wire->arrival + MIN(rest, STREAM_TICK));
    }
    /* Bytes that are due already wait for the host, which no passing of time will bring. */
    if (wire->output.count && due(sim, wire->output.count - 1) > sim->now) {
        int64_t last = due(sim, wire->output.count - 1), first = MAX(due(sim, 0), sim->now);

        next = MIN(next, MIN(last, first + STREAM_TICK));
    }
    return next;
}

bool sim_is_idle(const struct sim *sim)
{
    return !sim_queued(sim) && !sim->wire.buffer.count && !sim->wire.output.count &&
           !sim_is_busy(sim);
}

void wire_reset_panel(struct sim *sim)
{
    struct wire *wire = &sim->wire;

    fifo_clear(&wire->buffer);
    wire->consumed = wire->accepted;
    wire->rts_low = wire->overrunning = false;
    while (wire->output.count && fifo_time(&wire->output, wire->output.count - 1) > sim->now)
        wire->output.count--;
    wire->reply_end = MIN(wire->reply_end, sim->now);
}

void wire_cut(struct sim *sim)
{
    sim_flush(sim);
    fifo_clear(&sim->wire.queue);
    fifo_clear(&sim->wire.output);
    sim->wire.arrival = NEVER;
}
