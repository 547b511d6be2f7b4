#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <string.h>
#include <syslog.h>

#include "base/textfile.h"
#include "daemon/config.h"

#define DISPLAY "[display main]\ndriver = kenic-wvct\ndevice = /nowhere/盤面の口\n"
#define CLEAN "[paneld]\nlog_level = debug\n" DISPLAY "baud = 9600\nflow = none\n"

static bool load(struct config *config, const char *data, struct error *error)
{
    char *text = textfile_decode("f", data, strlen(data), error);
    struct ini_file file = {0};
    bool loaded = text && ini_file_parse(&file, "f", text, error) &&
                  config_build(config, &file, "/etc/x", error);

    ini_file_clear(&file);
    free(text);
    return loaded;
}

static struct config must_load(const char *data)
{
    struct config config = {0};
    struct error error;

    if (!load(&config, data, &error))
        fail_msg("%s", error.message);
    return config;
}

static void every_spelling_gives_the_clean_files_settings(void **state UNUSED)
{
    static const char *const spellings[] = {
        "\xEF\xBB\xBF[paneld]\r\nlog_level=debug\r\n[display main]\r\ndriver=kenic-wvct\r\n"
        "device=/nowhere/盤面の口\r\nbaud=9600\r\nflow=none",

        "[ PanelD ]\nLog-Level: DEBUG\n[DISPLAY  \"main\"]\n  Driver = Kenic-WVCT\n"
        "\tdevice\t=\t/nowhere/盤面の口  \n    BAUD = 0x2580\n    flow = None\n",

        "; caf\xE9\n[paneld] # ours\nlog level = 'debug' ; loud\n[display main];x\n"
        "driver = \"kenic-wvct\"# y\ndevice = “/nowhere/盤面の口”\n// z\nbaud = 9600 # slow\n"
        "flow = none // no wires\nflow = none\n",

        "［paneld］\n　log_level　＝　debug　\n[display　main]\ndriver = ｋｅｎｉｃ－ｗｖｃｔ\n"
        "device =　/nowhere/盤面の口　＃ 注\nbaud = ９６００\nflow =\xC2\xA0none\n",

        "[display main]\nflow=none\nbaud=9600\ndriver=kenic-wvct\n"
        "device=/nowhere/\x94\xD5\x96\xCA\x82\xCC\x8C\xFB\n[paneld]\nlog_level=debug\n",
    };
    struct config clean = must_load(CLEAN);

    assert_int_equal(param_int(json_object_get(clean.displays, "main"), "baud", 0), 9600);
    assert_int_equal(config_log_level(param_string(clean.daemon, "log_level")), LOG_DEBUG);
    for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
        struct config config = must_load(spellings[i]);

        assert_true(json_equal(config.daemon, clean.daemon));
        assert_true(json_equal(config.displays, clean.displays));
        config_clear(&config);
    }
    config_clear(&clean);
}

static void values_keep_their_length_and_their_quoted_signs(void **state UNUSED)
{
    char *path = xasprintf("/a#b;c/%0900d # d", 0);
    char *text = xasprintf("#%5000s\n[paneld]%300s\nstate_dir%300s= \"%s\"\n", "x", "", "", path);
    struct config config = must_load(text);

    assert_string_equal(param_string(config.daemon, "state_dir"), path);
    config_clear(&config);
    free(text);
    free(path);
}

static void a_relative_path_starts_at_the_files_folder(void **state UNUSED)
{
    struct config config = must_load(DISPLAY "scene = boot#1.json\n");

    assert_string_equal(param_string(json_object_get(config.displays, "main"), "scene"),
                        "/etc/x/boot#1.json");
    config_clear(&config);
}

static void the_admin_group_is_a_name_or_a_number(void **state UNUSED)
{
    struct config named = must_load("[paneld]\nadmin_group = root");
    struct config numbered = must_load("[paneld]\nadmin_group = 4321");

    assert_true(named.access.has_admin_group);
    assert_int_equal(named.access.admin_group, 0);
    assert_int_equal(numbered.access.admin_group, 4321);
    config_clear(&named);
    config_clear(&numbered);
}

static void a_mistake_is_reported_with_its_line_and_cause(void **state UNUSED)
{
    static const char *const cases[][2] = {
        {DISPLAY "buad = 9600", "f:4: unknown key \"buad\"; did you mean \"baud\"?"},
        {DISPLAY "baudrate = 9600", "f:4: unknown key \"baudrate\"; did you mean \"baud\"?"},
        {DISPLAY "qqq = 1", "f:4: unknown key \"qqq\"; paneld.conf(5)"},
        {DISPLAY "socket = /x", "f:4: \"socket\" is not a key here; it belongs to the section"},
        {DISPLAY "min_refresh = 1", "f:4: \"min_refresh\" is not a key here; it belongs to other"},
        {DISPLAY "baud = 9,600", "f:4: \"baud\" must be a whole number"},
        {DISPLAY "baud = # later", "f:4: \"baud\" has no value"},
        {DISPLAY "baud 9600", "f:4: expected KEY = VALUE"},
        {DISPLAY "baud = \"9600", "f:4: the value's closing quote is missing"},
        {DISPLAY "baud = \"96\"00", "f:4: there is text after the closing quote"},
        {DISPLAY "Device = /other", "f:4: \"device\" is already set to another value, at f:3"},
        {DISPLAY "[display MAIN]", "f:4: there is already a display \"main\""},
        {DISPLAY "[display b]\ndriver=kenic-lcdc\ndevice=/nowhere/盤面の口",
         "f:6: display \"main\" already uses"},
        {DISPLAY "[display b]", "f:4: \"driver\" is missing; choose"},
        {"[display a]\n\ndrvier = kenic-wvct", "f:3: unknown key \"drvier\"; did you mean"},
        {"[display a]\ndriver = kenic-wcvt", "f:2: unknown driver \"kenic-wcvt\"; did you mean"},
        {"\n[display a]\ndriver = kenic-wvct", "f:2: \"device\" is missing"},
        {"[display a]\ndevice = /caf\xE9", "f:2: " TEXTFILE_NOT_UTF8},
        {"[display]", "f:1: a display needs a name"},
        {"[display a/b]", "f:1: a display's name is up to"},
        {"[display 0123456789012345678901234567890123456789012]",
         "f:1: the section's title is too"},
        {"[dispaly a]", "f:1: unknown section [dispaly a]; did you mean [display NAME]?"},
        {"[display a", "f:1: the section's title has no closing ]"},
        {"[paneld] log_level = info", "f:1: there is text after the section's title"},
        {"[paneld]\n[paneld]", "f:2: there is already a [paneld] section, at f:1"},
        {"[paneld]\nadmin_group = no-such-group", "f:2: there is no group"},
        {"# x\ndriver = kenic-wvct", "f:2: this key is in no section"},
    };
    struct config config;
    struct error error;

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        assert_false(load(&config, cases[i][0], &error));
        if (strncmp(error.message, cases[i][1], strlen(cases[i][1])) != 0)
            fail_msg("expected %s, not %s", cases[i][1], error.message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_gives_the_clean_files_settings),
        cmocka_unit_test(values_keep_their_length_and_their_quoted_signs),
        cmocka_unit_test(a_relative_path_starts_at_the_files_folder),
        cmocka_unit_test(the_admin_group_is_a_name_or_a_number),
        cmocka_unit_test(a_mistake_is_reported_with_its_line_and_cause),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
