#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <string.h>

#include "base/base64.h"
#include "base/color.h"
#include "base/param.h"

static const struct param corner[] = {
    {"x", PARAM_INT, "", 0, 9, .required = true},
    {0},
};

static const struct param first[] = {
    {"count", PARAM_INT, "", -5, 100, .fallback = "0x10"},
    {"ratio", PARAM_NUMBER, "", 0, 1},
    {"wait", PARAM_BOOL, "", .fallback = "yes"},
    {"text", PARAM_STRING, "", 1, 5},
    {"align", PARAM_CHOICE, "", .choices = CHOICES("left", "right")},
    {"color", PARAM_COLOR, ""},
    {"data", PARAM_BYTES, "", 1, 3},
    {"values", PARAM_ARRAY, "", 0, 3, .items = &(const struct param){"value", PARAM_INT, "", 0, 9}},
    {"corner", PARAM_OBJECT, "", .items = corner},
    {0},
};

static const struct param second[] = {
    {"ratio", PARAM_INT, "", 0, 9, .required = true, .fallback = "7"},
    {0},
};

static const struct param *const lists[] = {first, second, NULL};

static void assert_json(json_t *value, const char *expected)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_SORT_KEYS | JSON_ENCODE_ANY);

    assert_non_null(text);
    assert_string_equal(text, expected);
    free(text);
    json_decref(value);
}

static json_t *checked(const char *text)
{
    json_t *values = json_loads(text, 0, NULL);

    assert_true(param_check(values, lists, NULL));
    return values;
}

static void null_means_absent_and_the_first_declaration_counts(void **state UNUSED)
{
    assert_json(checked("{\"count\":null,\"text\":null}"), "{\"count\":16,\"wait\":true}");
}

static void whole_numbers_become_integers_at_any_depth(void **state UNUSED)
{
    assert_json(checked("{\"count\":3.0,\"values\":[1e0],\"corner\":{\"x\":2.0}}"),
                "{\"corner\":{\"x\":2},\"count\":3,\"values\":[1],\"wait\":true}");
}

static void keywords_may_have_any_case_and_stray_spaces(void **state UNUSED)
{
    assert_json(checked("{\"align\":\" Right\",\"color\":\"red \"}"),
                "{\"align\":\"right\",\"color\":\"red\",\"count\":16,\"wait\":true}");
}

static void a_bad_value_is_named_with_what_would_do(void **state UNUSED)
{
    static const char *const cases[][3] = {
        {"{\"count\":101}", "count", "a whole number from -5 to 100, not 101"},
        {"{\"count\":1.5}", "count", "not 1.5"},
        {"{\"count\":\"1\"}", "count", "not \"1\""},
        {"{\"ratio\":-0.1}", "ratio", "a number from 0 to 1"},
        {"{\"wait\":1}", "wait", "true or false"},
        {"{\"text\":\"\"}", "text", "text of 1 to 5 bytes"},
        {"{\"text\":\"a\\u0000\"}", "text", "NUL"},
        {"{\"align\":\"up\"}", "align", "\"left\" or \"right\""},
        {"{\"color\":\"reddish\"}", "color", "#RRGGBB"},
        {"{\"data\":\"AAAAAA==\"}", "data", "not 4 bytes"},
        {"{\"data\":\"*\"}", "data", "base64"},
        {"{\"values\":[1,2,3,4]}", "values", "not a list of 4"},
        {"{\"values\":[1,10]}", "values", "at index 1"},
        {"{\"corner\":{}}", "corner", "\"x\" is missing"},
        {"{\"colour\":1}", "colour", "did you mean \"color\"?"},
        {"{\"txet\":null}", "txet", "did you mean \"text\"?"},
        {"{\"zzz\":1}", "zzz", "count, ratio, wait"},
    };
    struct error error;

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        json_t *values = json_loads(cases[i][0], JSON_ALLOW_NUL, NULL);

        assert_false(param_check(values, lists, &error));
        assert_int_equal(error.code, ERROR_PARAMS);
        assert_string_equal(error.param, cases[i][1]);
        if (!strstr(error.message, cases[i][2]))
            fail_msg("%s gave: %s", cases[i][0], error.message);
        json_decref(values);
    }
}

static void values_are_read_as_people_write_them(void **state UNUSED)
{
    static const char *const cases[][3] = {
        {"count", "010", "10"},   {"count", "+0X1f", "31"}, {"count", "1e2", "100"},
        {"count", "12 px", NULL}, {"count", "", NULL},      {"count", "99999999999999999999", NULL},
        {"ratio", ".5", "0.5"},   {"ratio", "nan", NULL},   {"wait", "ON", "true"},
        {"wait", "No", "false"},  {"wait", "maybe", NULL},  {"align", "Left", "\"left\""},
        {"text", "12", "\"12\""}, {"text", "\xFF", NULL},   {"values", "1, 2 3", "[1,2,3]"},
        {"values", "[4]", "[4]"}, {"values", "1,x", NULL},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        json_t *value = param_parse(param_find(lists, cases[i][0]), cases[i][1], NULL);

        if (cases[i][2])
            assert_json(value, cases[i][2]);
        else
            assert_null(value);
    }
}

static void readers_give_the_value_or_what_stands_for_none(void **state UNUSED)
{
    json_t *values = checked("{\"color\":\"#f00\",\"align\":\"right\",\"data\":\"AQI\"}");
    size_t size;
    uint8_t *bytes = param_bytes(values, "data", &size);

    assert_int_equal(size, 2);
    assert_memory_equal(bytes, "\1\2", 2);
    assert_int_equal(param_color(values, "color"), 0xF800);
    assert_int_equal(param_color(values, "text"), COLOR_NONE);
    assert_int_equal(param_choice(values, "align", CHOICES("left", "right")), 1);
    assert_int_equal(param_int(values, "ratio", -3), -3);
    assert_null(param_bytes(values, "text", &size));
    free(bytes);
    json_decref(values);
}

static void a_schema_has_the_range_and_the_default(void **state UNUSED)
{
    assert_json(param_schema(first), "{\"default\":16,\"description\":\"\",\"maximum\":100,"
                                     "\"minimum\":-5,\"type\":\"integer\"}");
}

static void base64_matches_the_vectors_of_rfc_4648(void **state UNUSED)
{
    static const char *const vectors[] = {"",         "Zg==",     "Zm8=",    "Zm9v",
                                          "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"};
    uint8_t bytes[8];
    size_t size;

    for (size_t i = 0; i < ARRAY_SIZE(vectors); i++) {
        char *text = base64_encode("foobar", i);

        assert_string_equal(text, vectors[i]);
        assert_true(base64_decode(text, strlen(text), bytes, &size));
        assert_int_equal(size, i);
        assert_memory_equal(bytes, "foobar", i);
        free(text);
    }
}

static void base64_allows_spaces_and_no_padding_but_no_damage(void **state UNUSED)
{
    static const char *const damaged[] = {"Z", "Zg===", "Zm9v=", "Zg==Zg==", "Zm9\xFF"};
    uint8_t bytes[8];
    size_t size;

    assert_true(base64_decode("/+\r\n 9z 0A", 10, bytes, &size));
    assert_int_equal(size, 4);
    assert_memory_equal(bytes, "\xFF\xEF\x73\xD0", 4);
    for (size_t i = 0; i < ARRAY_SIZE(damaged); i++)
        assert_false(base64_decode(damaged[i], strlen(damaged[i]), NULL, &size));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(null_means_absent_and_the_first_declaration_counts),
        cmocka_unit_test(whole_numbers_become_integers_at_any_depth),
        cmocka_unit_test(keywords_may_have_any_case_and_stray_spaces),
        cmocka_unit_test(a_bad_value_is_named_with_what_would_do),
        cmocka_unit_test(values_are_read_as_people_write_them),
        cmocka_unit_test(readers_give_the_value_or_what_stands_for_none),
        cmocka_unit_test(a_schema_has_the_range_and_the_default),
        cmocka_unit_test(base64_matches_the_vectors_of_rfc_4648),
        cmocka_unit_test(base64_allows_spaces_and_no_padding_but_no_damage),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
