#include "drivers/futaba/packet.h"

#include <string.h>

void packet_start(struct packet *packet, enum futaba_code code)
{
    packet->size = 0;
    if (code != FUTABA_TEXT)
        packet_word(packet, (int)code);
}

void packet_byte(struct packet *packet, int value)
{
    packet_bytes(packet, &(uint8_t){(uint8_t)value}, 1);
}

void packet_word(struct packet *packet, int value)
{
    packet_bytes(packet, (uint8_t[]){(uint8_t)((unsigned)value >> 8), (uint8_t)value}, 2);
}

void packet_bytes(struct packet *packet, const void *bytes, size_t size)
{
    if (size == 0)
        return;
    if (size > packet->capacity - packet->size) {
        packet->capacity = 2 * packet->size + size;
        packet->bytes = xreallocarray(packet->bytes, packet->capacity, 1);
    }
    memcpy(packet->bytes + packet->size, bytes, size);
    packet->size += size;
}

void packet_rect(struct packet *packet, struct rect rect)
{
    packet_word(packet, rect.x);
    packet_word(packet, rect.y);
    packet_word(packet, rect.w - 1);
    packet_word(packet, rect.h - 1);
}

void packet_jpeg(struct packet *packet, enum futaba_code code, int slot, const uint8_t *jpeg,
                 size_t size)
{
    packet_start(packet, code);
    packet_byte(packet, slot);
    packet_byte(packet, (int)(size >> 16));
    packet_word(packet, (int)(size & 0xFFFF));
    packet_bytes(packet, jpeg, size);
}

enum futaba_code packet_code(const uint8_t *bytes, size_t size)
{
    if (size < 2 || (bytes[0] != FUTABA_RESET >> 8 && bytes[0] != FUTABA_ENTER_FLASH >> 8))
        return FUTABA_TEXT;
    return (enum futaba_code)(bytes[0] << 8 | bytes[1]);
}
