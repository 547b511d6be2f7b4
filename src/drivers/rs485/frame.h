/* The frame around each command and reply. The manual leaves it out, so each part is a setting. */
#pragma once

#include "base/param.h"

#define RS485_MAX_FRAME 1024
#define RS485_OVERHEAD 5 /* count, sequence number and CRC */
#define RS485_MAX_PAYLOAD (RS485_MAX_FRAME - RS485_OVERHEAD)

enum layout_part {
    LAYOUT_CRC,
    LAYOUT_CRC_ORDER,
    LAYOUT_CRC_COVERS,
    LAYOUT_COUNT_ORDER,
    LAYOUT_COUNT_COVERS,
    LAYOUT_FIRST_FIELD,
    LAYOUT_PARTS,
};

/* In the order of enum layout_part. The first choice of each is the assumed one. */
#define RS485_LAYOUT_SETTINGS                                                                      \
    {"crc", PARAM_CHOICE, "The kind of CRC-16", .fallback = "xmodem",                              \
     .choices = CHOICES("xmodem", "kermit", "ccitt_false", "x25")},                                \
        {"crc_order", PARAM_CHOICE, "Byte order of the CRC", .fallback = "big",                    \
         .choices = CHOICES("big", "little")},                                                     \
        {"crc_covers", PARAM_CHOICE, "The CRC is over all before it, or all but the count",        \
         .fallback = "all", .choices = CHOICES("all", "body")},                                    \
        {"count_order", PARAM_CHOICE, "Byte order of the count", .fallback = "big",                \
         .choices = CHOICES("big", "little")},                                                     \
        {"count_covers", PARAM_CHOICE,                                                             \
         "What is counted: sequence number to last parameter, the same without the sequence "      \
         "number "                                                                                 \
         "or with the CRC, or everything",                                                         \
         .fallback = "body", .choices = CHOICES("body", "payload", "body_crc", "frame")},          \
    {                                                                                              \
        "first_field", PARAM_CHOICE, "What a frame starts with",                                   \
            .fallback = "count", .choices = CHOICES("count", "sequence")                           \
    }

/* For each part, the index of its choice. */
struct rs485_layout {
    int part[LAYOUT_PARTS];
};

struct rs485_layout rs485_layout_read(const json_t *settings);
/* The settings that give `layout`. The caller owns them. */
json_t *rs485_layout_settings(const struct rs485_layout *layout);
size_t rs485_layout_count(void);
/* Every layout has a rank below the count: `near` has 0, and those most like it come next. */
struct rs485_layout rs485_layout_ranked(const struct rs485_layout *near, size_t rank);

/* The payload, a code and its parameters, starts at this offset in every layout. */
#define RS485_PAYLOAD_AT 3

/* Completes a frame whose payload is in place, and returns its length. */
size_t rs485_frame_seal(const struct rs485_layout *layout, uint8_t sequence, uint8_t *frame,
                        size_t payload_size);
/* The length of the whole, valid frame with this sequence number at the start of `bytes`, or 0. */
size_t rs485_frame_at(const struct rs485_layout *layout, uint8_t sequence, const uint8_t *bytes,
                      size_t size);
