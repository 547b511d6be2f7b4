/* Bytes of one command, as they are put together. */
#pragma once

#include "base/geom.h"
#include "drivers/futaba/protocol.h"

/* All zero is empty. The owner frees `bytes`. */
struct packet {
    uint8_t *bytes;
    size_t size, capacity;
};

/* Empties the packet and puts `code`, unless that is FUTABA_TEXT. */
void packet_start(struct packet *packet, enum futaba_code code);

void packet_byte(struct packet *packet, int value);
/* High byte first; a negative value in two's complement. */
void packet_word(struct packet *packet, int value);
void packet_bytes(struct packet *packet, const void *bytes, size_t size);
/* The corner as it is, and each side less one. */
void packet_rect(struct packet *packet, struct rect rect);

/* The whole command that writes a JPEG: FUTABA_WRITE_BACKGROUND or FUTABA_WRITE_PART. */
void packet_jpeg(struct packet *packet, enum futaba_code code, int slot, const uint8_t *jpeg,
                 size_t size);

/* The code that these bytes start with, or FUTABA_TEXT. */
enum futaba_code packet_code(const uint8_t *bytes, size_t size);
