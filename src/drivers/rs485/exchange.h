/* One frame out and its reply back, on a line that may also echo what is sent. */
#pragma once

#include "drivers/rs485/frame.h"

struct rs485_exchange {
    struct rs485_layout layout;
    uint8_t sequence;
    uint8_t sent[RS485_MAX_FRAME];
    size_t sent_size;
    uint8_t heard[3 * RS485_MAX_FRAME];
    size_t heard_size;
    bool echoed;      /* this frame has come back */
    bool line_echoes; /* the last one that was answered had */
    bool may_mirror;  /* the right reply could be the same bytes as the frame */
};

/* Where to write the next payload. */
static inline uint8_t *rs485_exchange_payload(struct rs485_exchange *exchange)
{
    return exchange->sent + RS485_PAYLOAD_AT;
}

/* Frames that payload in `sent`, under a new sequence number. */
void rs485_exchange_begin(struct rs485_exchange *exchange, const struct rs485_layout *layout,
                          size_t payload_size, bool may_mirror);
/* Gives the reply's payload once it is whole, otherwise NULL. Noise and old replies are skipped. */
const uint8_t *rs485_exchange_hear(struct rs485_exchange *exchange, const uint8_t *bytes,
                                   size_t size, size_t *payload_size);
