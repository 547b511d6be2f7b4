#include "drivers/sjis.h"
#include "fake_host.h"

static void characters_take_the_roms_bytes_or_none(void **state UNUSED)
{
    static const uint32_t cases[][2] = {
        {'A', 0x41},      {0x00A5, 0x5C},   {0x203E, 0x7E},   {0xFF71, 0xB1},   {0x3042, 0x82A0},
        {0x8868, 0x955C}, {0x301C, 0x8160}, {0xFF5E, 0x8160}, {0x2212, 0x817C}, {0xFF0D, 0x817C},
        {0x00B0, 0x818B}, {0xFF3C, 0x815F}, {'\\', 0},        {'~', 0},         {'\r', 0},
        {0x7F, 0},        {0x85, 0},        {0x00E9, 0},      {0x00B5, 0},      {0x2460, 0},
        {0xD800, 0},      {0x13042, 0},     {0x3242, 0},
    };
    struct sjis *sjis = sjis_create();

    /* The second round comes from the cache. */
    for (size_t i = 0; i < 2 * ARRAY_SIZE(cases); i++) {
        const uint32_t *pair = cases[i % ARRAY_SIZE(cases)];
        uint8_t bytes[2];
        int size = sjis_encode(sjis, pair[0], bytes);

        assert_int_equal(size, (pair[1] > 0) + (pair[1] > 0xFF));
        if (size)
            assert_int_equal(size == 1 ? bytes[0] : bytes[0] << 8 | bytes[1], pair[1]);
    }
    sjis_destroy(sjis);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(characters_take_the_roms_bytes_or_none)};

    return cmocka_run_group_tests(tests, NULL, NULL);
}
