/* The frame around each command and reply of the RS-485 unit: length, sequence number and CRC. */
#include "sim/rs485/unit.h"

#include <string.h>

enum {
    CRC_BYTES = 2,
    POLYNOMIAL = 0x1021,
    POLYNOMIAL_REFLECTED = 0x8408,
};

static size_t header_size(const struct unit_layout *layout)
{
    return layout->length_size + 1;
}

static size_t length_offset(const struct unit_layout *layout)
{
    return layout->sequence_first ? 1 : 0;
}

static size_t sequence_offset(const struct unit_layout *layout)
{
    return layout->sequence_first ? 0 : layout->length_size;
}

/* The bytes of a frame that its length field leaves out. */
static size_t uncounted(const struct unit_layout *layout)
{
    switch (layout->counts) {
    case UNIT_COUNTS_BODY:
        return layout->length_size + CRC_BYTES;
    case UNIT_COUNTS_COMMAND:
        return header_size(layout) + CRC_BYTES;
    case UNIT_COUNTS_BODY_CRC:
        return layout->length_size;
    default:
        return 0;
    }
}

static size_t get_number(const uint8_t *bytes, size_t size, bool little)
{
    size_t value = 0;

    for (size_t i = 0; i < size; i++)
        value = value << 8 | bytes[little ? size - 1 - i : i];
    return value;
}

static void put_number(uint8_t *bytes, size_t size, bool little, size_t value)
{
    for (size_t i = 0; i < size; i++, value >>= 8)
        bytes[little ? i : size - 1 - i] = (uint8_t)value;
}

/* Of the `size` bytes that come before the CRC. */
static unsigned frame_crc(const struct unit_layout *layout, const uint8_t *frame, size_t size)
{
    bool reflected = layout->crc == UNIT_CRC_KERMIT || layout->crc == UNIT_CRC_X25;
    unsigned crc = layout->crc == UNIT_CRC_CCITT_FALSE || layout->crc == UNIT_CRC_X25 ? 0xFFFF : 0;

    for (size_t i = 0; i < size; i++) {
        if (layout->crc_skips_length && i < header_size(layout) && i != sequence_offset(layout))
            continue;
        crc ^= reflected ? frame[i] : frame[i] << 8;
        for (int bit = 0; bit < 8; bit++)
            crc = reflected ? crc >> 1 ^ (crc & 1) * POLYNOMIAL_REFLECTED
                            : (crc << 1 ^ (crc >> 15) * POLYNOMIAL) & 0xFFFF;
    }
    return layout->crc == UNIT_CRC_X25 ? crc ^ 0xFFFF : crc;
}

size_t unit_reply_room(const struct unit *unit)
{
    const struct unit_layout *layout = &unit->layout;
    size_t longest = layout->length_size == 1 ? UINT8_MAX + uncounted(layout) : UNIT_FRAME_BYTES;

    return longest - header_size(layout) - 1 - CRC_BYTES;
}

void unit_reply(struct unit *unit, uint8_t code, const uint8_t *data, size_t size)
{
    const struct unit_layout *layout = &unit->layout;
    uint8_t *frame = unit->ram.reply;
    size_t end = header_size(layout) + 1 + size;

    put_number(frame + length_offset(layout), layout->length_size, layout->length_little,
               end + CRC_BYTES - uncounted(layout));
    frame[sequence_offset(layout)] = unit->ram.sequence;
    frame[header_size(layout)] = code;
    if (size)
        memcpy(frame + header_size(layout) + 1, data, size);
    put_number(frame + end, CRC_BYTES, layout->crc_little, frame_crc(layout, frame, end));
    unit->ram.reply_size = end + CRC_BYTES;
    sim_send(unit->sim, frame, unit->ram.reply_size);
}

static void take_frame(struct unit *unit, size_t size)
{
    const struct unit_layout *layout = &unit->layout;
    struct unit_ram *ram = &unit->ram;
    size_t end = size - CRC_BYTES;
    unsigned got = (unsigned)get_number(ram->input + end, CRC_BYTES, layout->crc_little);
    unsigned wanted = frame_crc(layout, ram->input, end);
    uint8_t sequence = ram->input[sequence_offset(layout)];

    if (got == wanted && unit->ignore_repeats && ram->reply_size && sequence == ram->sequence) {
        sim_error(unit->sim, "sequence number %d again: only the reply is repeated", sequence);
        sim_send(unit->sim, ram->reply, ram->reply_size);
        return;
    }
    ram->sequence = sequence;
    ram->reply_size = 0;
    if (got == wanted) {
        unit_run(unit, ram->input + header_size(layout), end - header_size(layout));
        return;
    }
    sim_violation(unit->sim, "bad_crc", "a frame's CRC is %04X, not %04X", got, wanted);
    ram->skipping = !unit->refuse_bad_crc;
    if (unit->refuse_bad_crc)
        unit_reply(unit, unit->refusal, NULL, 0);
    ram->reply_size = 0; /* so that sending the frame again is no repeat */
}

void unit_receive(void *self, uint8_t byte)
{
    struct unit *unit = self;
    const struct unit_layout *layout = &unit->layout;
    struct unit_ram *ram = &unit->ram;

    if (ram->restarting) {
        if (!ram->skipping)
            sim_error(unit->sim, "the unit is restarting and hears nothing");
        sim_out_of_step(unit->sim);
        ram->skipping = true;
        return;
    }
    sim_timer(unit->sim, UNIT_TIMER_GAP, sim_now(unit->sim) + unit->gap);
    if (!ram->skipping && sim_is_busy(unit->sim)) {
        sim_violation(unit->sim, "sent_while_busy", "bytes came before the last command's reply");
        ram->skipping = true;
    }
    if (ram->skipping)
        return;
    ram->input[ram->length++] = byte;
    if (ram->length < header_size(layout))
        return;
    size_t size = uncounted(layout) + get_number(ram->input + length_offset(layout),
                                                 layout->length_size, layout->length_little);

    if (size <= header_size(layout) + CRC_BYTES || size > UNIT_FRAME_BYTES) {
        sim_violation(unit->sim, "bad_length", "a frame claims to have %zu bytes", size);
        ram->length = 0;
        ram->skipping = true;
    } else if (ram->length >= size) {
        ram->length = 0;
        take_frame(unit, size);
        sim_discard(unit->sim);
        if (!ram->skipping)
            sim_timer(unit->sim, UNIT_TIMER_GAP, NEVER);
    }
}

void unit_line_silent(struct unit *unit)
{
    if (unit->ram.length) {
        sim_error(unit->sim, "a frame was cut off after %zu bytes", unit->ram.length);
        sim_out_of_step(unit->sim);
    }
    sim_discard(unit->sim);
    unit->ram.length = 0;
    unit->ram.skipping = false;
}
