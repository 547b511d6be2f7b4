#include "drivers/rs485/exchange.h"

#include <string.h>

void rs485_exchange_begin(struct rs485_exchange *exchange, const struct rs485_layout *layout,
                          size_t payload_size, bool may_mirror)
{
    exchange->layout = *layout;
    exchange->sequence++;
    exchange->sent_size =
        rs485_frame_seal(layout, exchange->sequence, exchange->sent, payload_size);
    exchange->heard_size = 0;
    exchange->echoed = false;
    exchange->may_mirror = may_mirror;
}

static void drop(struct rs485_exchange *exchange, size_t size)
{
    exchange->heard_size -= size;
    memmove(exchange->heard, exchange->heard + size, exchange->heard_size);
}

static const uint8_t *find_reply(struct rs485_exchange *exchange, size_t *payload_size)
{
    for (size_t at = 0; at < exchange->heard_size;) {
        const uint8_t *bytes = exchange->heard + at;
        size_t left = exchange->heard_size - at;
        size_t size = rs485_frame_at(&exchange->layout, exchange->sequence, bytes, left);
        bool mirrors = memcmp(bytes, exchange->sent, MIN(left, exchange->sent_size)) == 0;

        /* The echo is still arriving, and its pixels may look like anything. */
        if (mirrors && left < exchange->sent_size)
            return NULL;
        if (mirrors && (!exchange->may_mirror || (exchange->line_echoes && !exchange->echoed))) {
            exchange->echoed = true;
            drop(exchange, at + exchange->sent_size);
            at = 0;
        } else if (size) {
            exchange->line_echoes = exchange->echoed || at >= exchange->sent_size - 1;
            *payload_size = size - RS485_OVERHEAD;
            return bytes + RS485_PAYLOAD_AT;
        } else {
            at++;
        }
    }
    return NULL;
}

const uint8_t *rs485_exchange_hear(struct rs485_exchange *exchange, const uint8_t *bytes,
                                   size_t size, size_t *payload_size)
{
    const uint8_t *reply = NULL;

    while (size && !reply) {
        size_t part = MIN(size, RS485_MAX_FRAME);

        if (exchange->heard_size + part > sizeof(exchange->heard))
            drop(exchange, RS485_MAX_FRAME);
        memcpy(exchange->heard + exchange->heard_size, bytes, part);
        exchange->heard_size += part;
        bytes += part;
        size -= part;
        reply = find_reply(exchange, payload_size);
    }
    return reply;
}
