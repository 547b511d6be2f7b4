#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "base/scenefile.h"
#include "base/textfile.h"

#define CLEAR "{\"method\":\"draw.clear\"}"
#define TEXT "{\"method\":\"draw.text\",\"params\":{\"text\":\"温度の表示 // #,]\"}}"
#define CLEAN CLEAR "\n" TEXT "\n"

static json_t *parse(const char *data, size_t size, struct error *error)
{
    char *text = textfile_decode("f", data, size, error);
    json_t *requests = text ? scenefile_parse("f", text, error) : NULL;

    free(text);
    return requests;
}

static void assert_same_as_clean(const char *data, size_t size)
{
    struct error error;
    json_t *requests = parse(data, size, &error), *request;
    json_t *expected = json_pack("[{s:s, s:s, s:{}}, {s:s, s:s, s:{s:s}}]", "jsonrpc", "2.0",
                                 "method", "draw.clear", "params", "jsonrpc", "2.0", "method",
                                 "draw.text", "params", "text", "温度の表示 // #,]");
    size_t i;

    if (!requests)
        fail_msg("%s", error.message);
    json_array_foreach(requests, i, request)
        json_object_del(request, "id");
    assert_true(json_equal(requests, expected));
    json_decref(requests);
    json_decref(expected);
}

static void every_layout_gives_the_same_requests(void **state UNUSED)
{
    static const char *const layouts[] = {
        CLEAN,
        "[" CLEAR "," TEXT "]",
        "\xEF\xBB\xBF" CLEAR "\r\n\r\n" TEXT "\r\n\x1A",
        CLEAR "\r" TEXT,
        "[" CLEAR "]\n\xEF\xBB\xBF[" TEXT "]",
        "# caf\xE9\n[\n　" CLEAR ", // one\n /* two,\n */ " TEXT ",\n]",
        "{\n \"Method\": \" Draw.Clear\",\n \"id\": 7,\n \"params\": null,\n}\n"
        "{\"jsonrpc\":\"2.0\",\"method\":\"draw.text\",\"PARAMS\":{\"Text\":\"温度の表示 // "
        "#,]\"}}",
    };

    for (size_t i = 0; i < ARRAY_SIZE(layouts); i++)
        assert_same_as_clean(layouts[i], strlen(layouts[i]));
}

static void every_encoding_gives_the_same_requests(void **state UNUSED)
{
    static const char *const encodings[] = {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32", "CP932"};

    for (size_t i = 0; i < ARRAY_SIZE(encodings); i++) {
        char clean[] = CLEAN, encoded[4 * sizeof(clean)], *from = clean, *to = encoded;
        size_t left = strlen(clean), room = sizeof(encoded);
        iconv_t converter = iconv_open(encodings[i], "UTF-8");

        assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
        iconv_close(converter);
        assert_same_as_clean(encoded, (size_t)(to - encoded));
    }
}

static void an_id_is_the_calls_place_in_the_file(void **state UNUSED)
{
    const char text[] = "/*\n*/\n[ " CLEAR "]";
    json_t *requests = parse(text, strlen(text), NULL);

    assert_string_equal(json_string_value(json_object_get(json_array_get(requests, 0), "id")),
                        "3:3");
    json_decref(requests);
}

static void assert_refused(const char *data, size_t size, const char *start)
{
    struct error error;

    assert_null(parse(data, size, &error));
    if (strncmp(error.message, start, strlen(start)) != 0)
        fail_msg("expected %s, not %s", start, error.message);
}

static void a_mistake_is_reported_with_its_line_and_cause(void **state UNUSED)
{
    static const char *const cases[][2] = {
        {CLEAN "{\n\"method\" \"x\"}", "f:4: this is not valid JSON"},
        {CLEAN "{\"method\":\"x\",\n", "f:3: the call that starts here is not closed"},
        {"\n[\n" CLEAN, "f:2: the list that starts here is not closed"},
        {"", "f:1: the file is empty"},
        {"\xEF\xBB\xBF\r\n", "f:1: the file is empty"},
        {CLEAN "42", "f:3: expected a call"},
        {CLEAN "{\"parmas\":{}}", "f:3: unknown member \"parmas\"; did you mean \"params\"?"},
        {"{\"method\":\"x\",\"color\":1}", "f:1: unknown member \"color\"; parameters belong"},
        {"{\"params\":{}}", "f:1: a call needs a \"method\""},
        {"{\"method\":\"x\",\"params\":[1]}", "f:1: \"params\" must be an object"},
        {"{\"method\":\"x\",\"method\":\"y\"}", "f:1: this is not valid JSON: duplicate"},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
        assert_refused(cases[i][0], strlen(cases[i][0]), cases[i][1]);
    assert_refused(CLEAN "\0" CLEAN, 2 * strlen(CLEAN) + 1, "f:3: this line has a NUL");
    assert_refused("\xFF\xFE\n\0\0\xD8\n\0", 8, "f:2: the file looks like UTF-16");
}

static void other_encodings_are_not_mistaken_for_shift_jis(void **state UNUSED)
{
    static const char *const texts[] = {
        "21 \260C",           /* Latin-1, or a half-width katakana */
        "\351lan",            /* Latin-1, or a kanji */
        "\223Hi\224!",        /* Windows quotes */
        "\xB2\xB9\xC5\xD9",   /* EUC-JP */
        "あいうえお\xE3\x81", /* UTF-8 that was cut */
    };

    for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
        char *file = xasprintf("\n{\"method\":\"x\",\"params\":{\"text\":\"%s \"}}", texts[i]);

        assert_refused(file, strlen(file), "f:2: " TEXTFILE_NOT_UTF8);
        free(file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_gives_the_same_requests),
        cmocka_unit_test(every_encoding_gives_the_same_requests),
        cmocka_unit_test(an_id_is_the_calls_place_in_the_file),
        cmocka_unit_test(a_mistake_is_reported_with_its_line_and_cause),
        cmocka_unit_test(other_encodings_are_not_mistaken_for_shift_jis),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
