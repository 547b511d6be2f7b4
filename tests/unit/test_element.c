#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>

#include "scene/element.h"

static void colours_are_read_as_hex_or_names_in_any_case(UNUSED void **state)
{
    static const struct {
        const char *text;
        uint32_t rgb;
    } good[] = {{"#12aBcF", 0x12ABCF},
                {"#f80", 0xFF8800},
                {"green", 0x008000},
                {"RebeccaPurple", 0x663399},
                {"LIGHTGOLDENRODYELLOW", 0xFAFAD2}};
    static const char *const bad[] = {
        "",         "#",      "#12", "#1234", "#12345g",
        "#1234567", "123456", "re",  "redd",  "lightgoldenrodyellowish"};
    uint32_t rgb;

    for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
        assert_true(color_parse(good[i].text, &rgb));
        assert_int_equal(rgb, good[i].rgb);
    }
    for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
        assert_false(color_parse(bad[i], &rgb));
}

static void a_copy_is_equal_and_independent(UNUSED void **state)
{
    double values[] = {1, 2};
    struct element original = {.text = "a", .min = NAN, .values = values, .count = 2}, copy;

    original.picture = picture_create(2, 2, true);
    element_copy(&copy, &original);
    assert_true(element_equal(&copy, &original));
    assert_int_equal(element_bytes(&copy), sizeof(copy) + 2 + 16 + sizeof(struct picture) + 12);
    values[1] = 3;
    assert_false(element_equal(&copy, &original));
    element_clear(&copy);
    assert_int_equal(original.picture->references, 1);
    picture_unref(original.picture);
}

static void pictures_are_compared_by_content(UNUSED void **state)
{
    struct element a = {.picture = picture_create(2, 2, true)};
    struct element b = {.picture = picture_create(2, 2, true)};

    assert_true(element_equal(&a, &b));
    b.picture->alpha[3] = 1;
    assert_false(element_equal(&a, &b));
    element_clear(&a);
    element_clear(&b);
}

static void a_picture_too_large_to_count_is_refused(UNUSED void **state)
{
    assert_null(picture_create(65536, 65536, false));
    assert_null(picture_create(-1, 1, false));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(colours_are_read_as_hex_or_names_in_any_case),
        cmocka_unit_test(a_copy_is_equal_and_independent),
        cmocka_unit_test(pictures_are_compared_by_content),
        cmocka_unit_test(a_picture_too_large_to_count_is_refused),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
