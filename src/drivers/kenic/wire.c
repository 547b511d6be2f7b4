#include "drivers/kenic/wire.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define TOUCH_SIZE 8
#define GPIO_SIZE 4
#define PICTURE_SIZE 10
#define ACK_SIZE 2
#define CHECKSUM_SIZE 2
#define ADC_MAX 0x3FF

struct kenic_command kenic_format(char letter, const char *format, ...)
{
    struct kenic_command command = {.text = {letter}};
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(command.text + 1, sizeof(command.text) - 1, format, arguments);
    va_end(arguments);
    command.size = strlen(command.text);
    return command;
}

void kenic_append(struct kenic_command *command, const void *bytes, size_t size)
{
    if (size > KENIC_MAX_COMMAND - command->size)
        return;
    memcpy(command->text + command->size, bytes, size);
    command->size += size;
    command->text[command->size] = '\0';
}

void kenic_append_pixels(struct kenic_command *command, const uint8_t *pixels, size_t count)
{
    for (size_t i = 0; i < count; i += 4) {
        unsigned digit = 0;

        for (size_t k = i; k < i + 4; k++)
            digit = digit << 1 | (k < count && pixels[k]);
        kenic_append(command, &"0123456789ABCDEF"[digit], 1);
    }
}

uint8_t kenic_sum(const void *bytes, size_t size)
{
    uint8_t sum = 0;

    for (size_t i = 0; i < size; i++)
        sum += ((const uint8_t *)bytes)[i];
    return sum;
}

/* Not hexadecimal: the digits after 9 are :;<=>? */
static void put_checksum(const uint8_t *bytes, size_t size, uint8_t out[CHECKSUM_SIZE])
{
    uint8_t sum = kenic_sum(bytes, size);

    out[0] = '0' + (sum >> 4);
    out[1] = '0' + (sum & 0xF);
}

size_t kenic_frame(const struct kenic_command *command, bool checksum,
                   uint8_t out[KENIC_MAX_COMMAND + KENIC_TRAILER])
{
    size_t size = command->size;

    memcpy(out, command->text, size);
    if (checksum) {
        put_checksum(out, size, out + size);
        size += CHECKSUM_SIZE;
    }
    out[size] = '\r';
    return size + 1;
}

bool kenic_ends_with_checksum(const uint8_t *line, size_t size)
{
    uint8_t checksum[CHECKSUM_SIZE];

    if (size <= CHECKSUM_SIZE)
        return false;
    put_checksum(line, size - CHECKSUM_SIZE, checksum);
    return memcmp(checksum, line + size - CHECKSUM_SIZE, CHECKSUM_SIZE) == 0;
}

int kenic_hex(const void *digits, size_t count)
{
    int value = 0;

    for (size_t i = 0; i < count; i++) {
        uint8_t digit = ((const uint8_t *)digits)[i];

        if (digit >= '0' && digit <= '9')
            value = value * 16 + digit - '0';
        else if (digit >= 'A' && digit <= 'F')
            value = value * 16 + digit - 'A' + 10;
        else
            return -1;
    }
    return value;
}

static struct kenic_reply with_values(enum kenic_reply_kind kind, const uint8_t *line,
                                      const size_t digits[3], const int limits[3])
{
    struct kenic_reply reply = {.kind = kind, .letter = (char)*line++};

    for (size_t i = 0; i < ARRAY_SIZE(reply.values); i++) {
        reply.values[i] = kenic_hex(line, digits[i]);
        if (reply.values[i] < 0 || reply.values[i] > limits[i])
            reply.kind = REPLY_GARBLED;
        line += digits[i];
    }
    return reply;
}

static struct kenic_reply parse_body(const uint8_t *line, size_t size, char touch_letter)
{
    if (size == ACK_SIZE && (line[1] == 'K' || line[1] == 'E'))
        return (struct kenic_reply){line[1] == 'K' ? REPLY_ACK : REPLY_REFUSAL, (char)line[0]};
    if (size == TOUCH_SIZE && line[0] == (uint8_t)touch_letter)
        return with_values(REPLY_TOUCH, line, (size_t[]){1, 3, 3}, (int[]){1, ADC_MAX, ADC_MAX});
    if (size == GPIO_SIZE && line[0] == KENIC_GPIO_READ)
        return with_values(REPLY_GPIO, line, (size_t[]){1, 1, 1}, (int[]){0xF, 0xF, 1});
    if (size == PICTURE_SIZE && (line[0] == KENIC_JPEG_DRAW || line[0] == KENIC_JPEG_STENCIL))
        return with_values(REPLY_PICTURE, line, (size_t[]){4, 4, 1}, (int[]){0xFFFF, 0xFFFF, 0xF});
    return (struct kenic_reply){REPLY_GARBLED};
}

struct kenic_reply kenic_parse(const uint8_t *line, size_t size, char touch_letter)
{
    if (kenic_ends_with_checksum(line, size)) {
        struct kenic_reply reply = parse_body(line, size - CHECKSUM_SIZE, touch_letter);

        reply.checksummed = true;
        if (reply.kind != REPLY_GARBLED)
            return reply;
    }
    return parse_body(line, size, touch_letter);
}

void kenic_describe_reply(const struct kenic_reply *reply, char *text, size_t size)
{
    const int *value = reply->values;
    char letter = isgraph((unsigned char)reply->letter) ? reply->letter : '?';

    switch (reply->kind) {
    case REPLY_GARBLED:
        snprintf(text, size, "not a reply");
        break;
    case REPLY_ACK:
        snprintf(text, size, "%c done", letter);
        break;
    case REPLY_REFUSAL:
        snprintf(text, size, "%c refused", letter);
        break;
    case REPLY_TOUCH:
        snprintf(text, size, "touch %s at %d,%d", value[0] ? "pressed" : "released", value[1],
                 value[2]);
        break;
    case REPLY_GPIO:
        snprintf(text, size, "port %d bit %d is %s", value[0], value[1], value[2] ? "high" : "low");
        break;
    case REPLY_PICTURE:
        snprintf(text, size, "JPEG of %dx%d, format %d", value[0], value[1], value[2]);
        break;
    }
}
