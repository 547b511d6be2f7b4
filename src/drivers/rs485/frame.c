#include "drivers/rs485/frame.h"

#define POLYNOMIAL 0x1021
#define REFLECTED_POLYNOMIAL 0x8408
#define CRC_SIZE 2

static const struct param parts[LAYOUT_PARTS] = {RS485_LAYOUT_SETTINGS};

/* Both tables follow the order of their setting's choices. */
static const struct crc_kind {
    uint16_t start, final;
    bool reflected;
} crc_kinds[] = {{0, 0, false}, {0, 0, true}, {0xFFFF, 0, false}, {0xFFFF, 0xFFFF, true}};
static const size_t counted_beyond_payload[] = {1, 0, 1 + CRC_SIZE, RS485_OVERHEAD};

static size_t choice_count(size_t part)
{
    size_t count = 1;

    while (parts[part].choices[count])
        count++;
    return count;
}

struct rs485_layout rs485_layout_read(const json_t *settings)
{
    struct rs485_layout layout;

    for (size_t i = 0; i < LAYOUT_PARTS; i++)
        layout.part[i] = MAX(param_choice(settings, parts[i].name, parts[i].choices), 0);
    return layout;
}

json_t *rs485_layout_settings(const struct rs485_layout *layout)
{
    json_t *settings = json_object();

    for (size_t i = 0; i < LAYOUT_PARTS; i++)
        json_object_set_new(settings, parts[i].name,
                            json_string(parts[i].choices[layout->part[i]]));
    return settings;
}

size_t rs485_layout_count(void)
{
    size_t count = 1;

    for (size_t i = 0; i < LAYOUT_PARTS; i++)
        count *= choice_count(i);
    return count;
}

struct rs485_layout rs485_layout_ranked(const struct rs485_layout *near, size_t rank)
{
    size_t count = rs485_layout_count();

    for (int distance = 0; distance <= LAYOUT_PARTS; distance++) {
        for (size_t number = 0; number < count; number++) {
            struct rs485_layout layout;
            int differences = 0;

            for (size_t i = 0, rest = number; i < LAYOUT_PARTS; rest /= choice_count(i++)) {
                layout.part[i] = (int)(rest % choice_count(i));
                differences += layout.part[i] != near->part[i];
            }
            if (differences == distance && rank-- == 0)
                return layout;
        }
    }
    return *near;
}

static uint16_t crc_add(const struct crc_kind *kind, uint16_t crc, uint8_t byte)
{
    crc ^= kind->reflected ? byte : byte << 8;
    for (int bit = 0; bit < 8; bit++) {
        if (kind->reflected)
            crc = (uint16_t)(crc >> 1 ^ (crc & 1 ? REFLECTED_POLYNOMIAL : 0));
        else
            crc = (uint16_t)(crc << 1 ^ (crc & 0x8000 ? POLYNOMIAL : 0));
    }
    return crc;
}

static size_t count_at(const struct rs485_layout *layout)
{
    return layout->part[LAYOUT_FIRST_FIELD] ? 1 : 0;
}

static size_t sequence_at(const struct rs485_layout *layout)
{
    return layout->part[LAYOUT_FIRST_FIELD] ? 0 : 2;
}

static uint16_t crc_of(const struct rs485_layout *layout, const uint8_t *frame, size_t size)
{
    const struct crc_kind *kind = &crc_kinds[layout->part[LAYOUT_CRC]];
    uint16_t crc = kind->start;

    for (size_t i = 0; i < size; i++) {
        if (!layout->part[LAYOUT_CRC_COVERS] || i == sequence_at(layout) || i >= RS485_PAYLOAD_AT)
            crc = crc_add(kind, crc, frame[i]);
    }
    return crc ^ kind->final;
}

static void put_word(uint8_t *at, size_t value, bool little)
{
    at[little] = (uint8_t)(value >> 8);
    at[!little] = (uint8_t)value;
}

static size_t get_word(const uint8_t *at, bool little)
{
    return (size_t)at[little] << 8 | at[!little];
}

size_t rs485_frame_seal(const struct rs485_layout *layout, uint8_t sequence, uint8_t *frame,
                        size_t payload_size)
{
    size_t end = RS485_PAYLOAD_AT + payload_size;

    frame[sequence_at(layout)] = sequence;
    put_word(frame + count_at(layout),
             payload_size + counted_beyond_payload[layout->part[LAYOUT_COUNT_COVERS]],
             layout->part[LAYOUT_COUNT_ORDER]);
    put_word(frame + end, crc_of(layout, frame, end), layout->part[LAYOUT_CRC_ORDER]);
    return end + CRC_SIZE;
}

size_t rs485_frame_at(const struct rs485_layout *layout, uint8_t sequence, const uint8_t *bytes,
                      size_t size)
{
    if (size <= RS485_OVERHEAD || bytes[sequence_at(layout)] != sequence)
        return 0;

    size_t count = get_word(bytes + count_at(layout), layout->part[LAYOUT_COUNT_ORDER]);
    size_t beyond = counted_beyond_payload[layout->part[LAYOUT_COUNT_COVERS]];

    if (count <= beyond || count - beyond + RS485_OVERHEAD > MIN(size, RS485_MAX_FRAME))
        return 0;

    size_t end = RS485_PAYLOAD_AT + count - beyond;

    if (get_word(bytes + end, layout->part[LAYOUT_CRC_ORDER]) != crc_of(layout, bytes, end))
        return 0;
    return end + CRC_SIZE;
}
