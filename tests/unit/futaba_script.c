#include "futaba_script.h"

#include <stdlib.h>
#include <string.h>

#include "drivers/futaba/futaba.h"

enum {
    MAX_BYTES = 1024,
};

static size_t from_hex(const char *hex, uint8_t bytes[MAX_BYTES])
{
    size_t size = 0;

    for (; *(hex += strspn(hex, " ")); hex += 2) {
        assert_true(size < MAX_BYTES);
        bytes[size++] = (uint8_t)strtoul((char[]){hex[0], hex[1], '\0'}, NULL, 16);
    }
    return size;
}

void script_input(struct fake_host *fake, const char *hex)
{
    uint8_t bytes[MAX_BYTES];

    fake_input(fake, bytes, from_hex(hex, bytes));
}

void script_expect(struct fake_host *fake, const char *hex)
{
    uint8_t bytes[MAX_BYTES];

    fake_expect(fake, bytes, from_hex(hex, bytes));
}

size_t script_take_padding(struct fake_host *fake)
{
    size_t count = 0;

    while (count < fake->sent_size && fake->sent[count] == 0)
        count++;
    fake_take(fake, count);
    return count;
}

void script_comment(struct fake_host *fake, size_t from, size_t to)
{
    for (size_t i = from; i < to; i++)
        fake_input(fake, &(uint8_t){(uint8_t)('A' + i % 26)}, 1);
}

void script_be_found(struct fake_host *fake)
{
    assert_true(script_take_padding(fake) >= 250);
    script_expect(fake, "1B52 1B60");
    script_comment(fake, 0, 256);
    fake_advance(fake, FUTABA_QUIET_TIME);
    script_expect(fake, "1B0B");
    fake_advance(fake, FUTABA_RESET_TIME);
    assert_true(fake_ready(fake));
}

struct fake_host *script_connect(const char *settings)
{
    struct fake_host *fake = fake_create(&futaba_lc070_driver, settings);

    script_be_found(fake);
    fake_take(fake, fake->sent_size);
    return fake;
}

void script_jpeg(uint8_t *file, size_t size, uint8_t frame, int width, int height)
{
    size_t at = from_hex("FFD8 FFE0 0004 FFC0 FFFF", file);
    const uint8_t header[] = {
        frame,          0, 17, 8, (uint8_t)(height >> 8), (uint8_t)height, (uint8_t)(width >> 8),
        (uint8_t)width, 3,
    };

    memset(file + at, 0x55, size - at);
    memcpy(file + at, header, sizeof(header));
}
