/* The Futaba's commands, byte for byte as its manual gives them. */
#include <stdlib.h>
#include <string.h>

#include "base/base64.h"
#include "futaba_script.h"

struct example {
    const char *method, *params, *bytes;
};

static void check_examples(const struct example *examples, size_t count)
{
    struct fake_host *fake = script_connect(NULL);

    for (size_t i = 0; i < count; i++) {
        struct fake_call *call = fake_call(fake, examples[i].method, examples[i].params);

        if (call->error.code || !call->finished)
            fail_msg("%s: %s", examples[i].method, call->error.message);
        script_expect(fake, examples[i].bytes);
    }
    fake_destroy(fake);
}

/* The first example subtracts 1 from its corner, against the tables, so it is given as 149, 59. */
static void the_examples_of_the_manual_are_byte_exact(UNUSED void **state)
{
    static const struct example examples[] = {
        {"futaba.graph",
         "{'x':149, 'y':59, 'w':250, 'h':150, 'points':6, 'min':100, 'max':10000, 'frame':true, "
         "'grid':true, 'labels':true, 'color':'black'}",
         "1B29 0095 003B 00F9 0095 0006 0064 2710 D0 0000"},
        {"futaba.graph_data",
         "{'values':[3000,15000,100,6000,4000], 'color':'#C8BCE0', 'marker':'square', 'width':9}",
         "1B2A 38 0005 CDFC 0BB8 3A98 0064 1770 0FA0"},
        {"futaba.graph_colors",
         "{'values':[3000,15000,100,6000,4000], 'colors':['#C8BCE0','red','blue','yellow','lime'], "
         "'marker':'square', 'width':9}",
         "1B2B 38 0005 CDFC 0BB8 F800 3A98 001F 0064 FFE0 1770 07E0 0FA0"},
        {"futaba.graphic", "{'x':2, 'y':2, 'w':5, 'h':5, 'data':'1cA3AAwAOwDqwA=='}",
         "1B2F 0002 0002 0004 0004 D5C0 3700 0C00 3B00 EAC0"},
    };

    check_examples(examples, ARRAY_SIZE(examples));
}

static void the_tables_of_the_manual_are_byte_exact(UNUSED void **state)
{
    static const struct example examples[] = {
        {"futaba.clear", NULL, "1B0C"},
        {"futaba.dimming", "{'level':15}", "1B20 0F"},
        {"futaba.background", "{'slot':49}", "1B21 31"},
        {"futaba.text_direction", "{'direction':'vertical'}", "1B23"},
        {"futaba.text_direction", "{'direction':'horizontal'}", "1B22"},
        {"futaba.touch_area", "{'area':64, 'x':799, 'y':479, 'w':1, 'h':1}",
         "1B24 40 031F 01DF 0000 0000"},
        {"futaba.clear_touch_areas", NULL, "1B24 00"},
        {"futaba.part", "{'x':798, 'y':478, 'slot':199}", "1B25 031E 01DE C7"},
        {"futaba.graph",
         "{'x':0, 'y':0, 'w':800, 'h':480, 'points':800, 'min':-32768, 'max':-2, 'frame':true, "
         "'zero_line':true, 'frame_width':16}",
         "1B29 0000 0000 031F 01DF 0320 8000 FFFE AF FFFF"},
        {"futaba.graph_data", "{'values':[-1,32767], 'marker':'star'}",
         "1B2A 70 0002 FFFF FFFF 7FFF"},
        {"futaba.line", "{'x1':1, 'y1':2, 'x2':799, 'y2':479, 'width':16, 'color':'red'}",
         "1B2C 0001 0002 031F 01DF 0F F800"},
        {"futaba.clear_area", "{'x':1, 'y':1, 'w':799, 'h':479}", "1B2D 0001 0001 031E 01DE"},
        {"futaba.fill", "{'x':0, 'y':0, 'w':800, 'h':480, 'color':'blue'}",
         "1B2E 0000 0000 031F 01DF 001F"},
        {"futaba.cursor", "{'x':799, 'y':256}", "1B30 031F 0100"},
        {"futaba.text_scale", "{'horizontal':2, 'vertical':4}", "1B31 01 02"},
        {"futaba.text_size", "{'size':32}", "1B32 01"},
        {"futaba.text_color", "{'color':'lime'}", "1B33 07E0"},
        {"futaba.text_background", "{'mode':'transparent'}", "1B34 00"},
        {"futaba.text_background", "{'mode':'opaque', 'color':'red'}", "1B34 01 F800"},
        {"futaba.text_background", "{'mode':'overtype'}", "1B34 02"},
        {"futaba.text_ornament", "{'lines':2}", "1B35 02"},
        {"futaba.text", "{'text':'A\\uFF71\\u6F22\\uE000\\uE00F'}", "41 B1 8ABF FEA1 FEB0"},
        {"futaba.scroll_box", "{'x':1, 'y':2, 'w':799, 'speed':15}", "1B40 0001 0002 031E 0F"},
        {"futaba.scroll_text", "{'text':'A'}", "1B41 00 41"},
        {"futaba.scroll_text", "{'text':'A', 'color':'red', 'background':'blue'}",
         "1B41 09 1B33F800 1B3401001F 41"},
        {"futaba.scroll_start", NULL, "1B42"},
        {"futaba.scroll_stop", NULL, "1B43"},
        {"futaba.upper_background", "{'slot':48}", "1B50 30"},
        {"futaba.upper_part", "{'x':1, 'y':1, 'slot':0}", "1B53 0001 0001 00"},
        {"futaba.upper_clear", NULL, "1B52"},
    };

    check_examples(examples, ARRAY_SIZE(examples));
}

static void what_the_manual_forbids_is_refused_and_names_its_parameter(UNUSED void **state)
{
    static const struct {
        const char *method, *params, *culprit;
    } cases[] = {
        {"futaba.dimming", "{'level':1}", "level"},
        {"futaba.text", "{'text':'a\\u001B\\u000B'}", "text"},
        {"futaba.text", "{'text':'\\u001A'}", "text"},
        {"futaba.scroll_text", "{'text':'\\u2460'}", "text"},
        {"futaba.fill", "{'x':1, 'y':0, 'w':800, 'h':1}", "w"},
        {"futaba.touch_area", "{'area':1, 'x':0, 'y':479, 'w':1, 'h':2}", "h"},
        {"futaba.scroll_box", "{'x':0, 'y':457, 'w':1}", "y"},
        {"futaba.graph", "{'x':0, 'y':0, 'w':9, 'h':9, 'points':2, 'min':5, 'max':5}", "max"},
        {"futaba.graph", "{'x':0, 'y':0, 'w':9, 'h':9, 'points':2, 'min':0, 'max':5, 'grid':true}",
         "frame"},
        {"futaba.graph_colors", "{'values':[1,2,3], 'colors':['red','red']}", "colors"},
        {"futaba.graphic", "{'x':0, 'y':0, 'w':2, 'h':5, 'data':'AAAA'}", "data"},
        {"futaba.text_scale", "{'horizontal':1, 'vertical':3}", "vertical"},
        {"futaba.text_size", "{'size':28}", "size"},
        {"futaba.text_background", "{'mode':'opaque'}", "color"},
        {"futaba.write_part", "{'slot':0, 'data':'iVBORw0KGgo='}", "data"},
        {"futaba.write_comment", "{}", "text"},
    };
    struct fake_host *fake = script_connect(NULL);

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct fake_call *call = fake_call(fake, cases[i].method, cases[i].params);

        assert_int_equal(call->error.code, ERROR_PARAMS);
        assert_string_equal(call->error.param, cases[i].culprit);
    }
    script_expect(fake, "");
    fake_destroy(fake);
}

static void scrolling_text_holds_256_bytes_with_its_colours(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);
    char *fits = xasprintf("{'text':'%0256d'}", 0);
    char *coloured = xasprintf("{'text':'%0253d', 'color':'red'}", 0);

    assert_int_equal(fake_call(fake, "futaba.scroll_text", coloured)->error.code, ERROR_PARAMS);
    assert_int_equal(fake_call(fake, "futaba.scroll_text", fits)->error.code, 0);
    assert_int_equal(fake->sent_size, 3 + 256);
    assert_int_equal(fake->sent[2], 0xFF);
    free(fits);
    free(coloured);
    fake_destroy(fake);
}

static void only_a_baseline_jpeg_that_fits_is_stored(UNUSED void **state)
{
    static const struct {
        uint8_t frame;
        int width, height;
        size_t size;
        const char *cause;
    } cases[] = {
        {0xC2, 8, 8, 100, "baseline"}, {0xC1, 8, 8, 100, "baseline"},
        {0xC0, 801, 8, 100, "801x8"},  {0xC0, 8, 481, 100, "8x481"},
        {0xC0, 8, 8, 65537, "65536"},  {0xDA, 8, 8, 100, "not a JPEG"},
    };
    struct fake_host *fake = script_connect(NULL);
    uint8_t *file = xcalloc(65537, 1);

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct command store = {COMMAND_STORE, .value = 100, .data = file, .size = cases[i].size};

        script_jpeg(file, cases[i].size, cases[i].frame, cases[i].width, cases[i].height);
        assert_non_null(strstr(fake_command(fake, store)->error.message, cases[i].cause));
    }
    script_expect(fake, "");
    free(file);
    fake_destroy(fake);
}

static void expect_cure(struct fake_host *fake, const char *method, const char *params,
                        const char *cure)
{
    fake_take(fake, fake->sent_size);

    struct fake_call *call = fake_call(fake, method, params);

    assert_int_equal(call->error.code, ERROR_UNSUPPORTED);
    assert_non_null(strstr(call->error.message, cure));
    script_expect(fake, "");
}

static void a_command_in_the_wrong_mode_names_the_call_that_must_come_first(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);

    expect_cure(fake, "futaba.graph_data", "{'values':[1,2]}", "futaba.graph first");
    expect_cure(fake, "futaba.upper_part", "{'x':0, 'y':0, 'slot':0}", "futaba.upper_background");
    expect_cure(fake, "futaba.leave_flash_mode", NULL, "futaba.enter_flash_mode");
    fake_call(fake, "futaba.upper_background", "{'slot':0}");
    expect_cure(fake, "futaba.clear", NULL, "futaba.upper_clear");
    expect_cure(fake, "futaba.text", "{'text':'A'}", "overtype");
    fake_call(fake, "futaba.reset", NULL);
    script_expect(fake, "1B52 1B0B");
    fake_destroy(fake);
}

static void flash_mode_once_entered_takes_writes_directly_and_nothing_else(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);
    uint8_t zeros[576] = {0};
    char *pixels = base64_encode(zeros, sizeof(zeros)), *mask = base64_encode(zeros, 36);
    char *params = xasprintf("{'characters':[{'format':'12x24', 'pixels':'%s', 'mask':'%s'}, "
                             "{'format':'12x24', 'pixels':'%s'}]}",
                             pixels, mask, pixels);

    fake_call(fake, "futaba.enter_flash_mode", NULL);
    script_comment(fake, 0, 256);
    fake_advance(fake, 60 * SEC);
    script_expect(fake, "1B60 1B0B 1AA0");

    struct fake_call *call = fake_call(fake, "futaba.write_characters", params);

    assert_int_equal(fake->sent_size, 3 + (2 + 576 + 36) + (2 + 576));
    assert_memory_equal(fake->sent, "\x1A\xA5\x01\x00\x00", 5);
    assert_memory_equal(fake->sent + 3 + 2 + 576 + 36, "\x00\x01", 2);
    script_input(fake, "A5");
    assert_true(call->finished);
    fake_take(fake, fake->sent_size);

    fake_call(fake, "futaba.write_comment", "{'text':'hi'}");
    assert_int_equal(fake->sent_size, 258);
    assert_memory_equal(fake->sent, "\x1A\xA6hi\0\0", 6);
    script_input(fake, "A6");
    expect_cure(fake, "futaba.clear", NULL, "futaba.leave_flash_mode");

    fake->driver->restore(fake->panel, fake->now);
    fake_advance(fake, 0);
    script_expect(fake, "1AA1");
    fake_advance(fake, FUTABA_RESET_TIME);
    script_be_found(fake);
    assert_int_equal(fake->losses, 1);
    free(pixels);
    free(mask);
    free(params);
    fake_destroy(fake);
}

static struct op text_op(int x, int size, const uint32_t *codes)
{
    return (struct op){OP_TEXT,      {x, 0, size / 2, size}, .color = 0xF800, .background = 0x001F,
                       .size = size, .data = codes,          .count = 1};
}

static void text_sends_only_the_modes_that_change(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);
    const uint32_t letter = 'A', kanji = 0x6F22;
    struct op transparent = text_op(36, 24, &letter);

    fake_draw(fake, text_op(0, 24, &letter));
    script_expect(fake, "1B33F800 1B3401001F 1B3200 1B310000 1B3000000000 41");
    fake_draw(fake, text_op(12, 24, &kanji));
    script_expect(fake, "8ABF");
    transparent.transparent = true;
    fake_draw(fake, transparent);
    script_expect(fake, "1B3402 41");
    fake_draw(fake, text_op(0, 128, &letter));
    script_expect(fake, "1B3401001F 1B3201 1B310202 1B3000000000 41");
    fake_draw(fake, text_op(64, 48, &letter));
    script_expect(fake, "1B3200 1B310101 41");
    /* Near the edge the cursor may have wrapped. */
    fake_draw(fake, text_op(752, 48, &letter));
    fake_draw(fake, text_op(776, 48, &letter));
    script_expect(fake, "1B3002F00000 41 1B3003080000 41");
    fake_destroy(fake);
}

static void each_operation_costs_the_bytes_that_it_sends(UNUSED void **state)
{
    const uint8_t pattern[] = {1, 0, 0, 1, 0, 0, 1, 1, 0, 1};
    const int16_t heights[] = {0, 9};
    const struct rect box = {1, 2, 3, 10};
    const struct {
        struct op op;
        const char *bytes;
    } cases[] = {
        {{OP_FILL, box, .color = 0x1234}, "1B2E 0001 0002 0002 0009 1234"},
        {{OP_REVEAL, box}, "1B2D 0001 0002 0002 0009"},
        {{OP_LINE, box, .color = 0x1234}, "1B2C 0001 0002 0003 000B 00 1234"},
        {{OP_LINE, box, .rising = true}, "1B2C 0001 000B 0003 0002 00 0000"},
        {{OP_PATTERN, {1, 2, 2, 5}, .data = pattern}, "1B2F 0001 0002 0001 0004 C300 33C0"},
        {{OP_GRAPH, box, .color = 0x1234, .size = 2, .slots = 3, .data = heights, .count = 2},
         "1B29 0001 0002 0002 0009 0003 0000 0009 00 1234  1B2A 01 0002 1234 0000 0009"},
        {{OP_PICTURE, box, .slot = 299}, "1B25 0001 0002 C7"},
        {{OP_PICTURE, {0, 0, 800, 480}, .slot = 49}, "1B21 31"},
    };
    struct fake_host *fake = script_connect(NULL);

    fake_draw(fake, (struct op){OP_PATTERN, {0, 0, 1, 1}, .data = pattern});
    script_expect(fake, "1B330000 1B2F 0000 0000 0000 0000 C0");
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        fake_draw(fake, cases[i].op);
        assert_int_equal(fake->driver->cost(fake->panel, &cases[i].op), fake->sent_size);
        script_expect(fake, cases[i].bytes);
    }
    fake_destroy(fake);
}

static void scrolling_stops_before_anything_is_drawn_over_it(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);
    const uint32_t letter = 'A';

    fake_draw(fake, (struct op){OP_SCROLL,
                                {0, 0, 100, 32},
                                .color = 0xF800,
                                .size = 32,
                                .speed = 28,
                                .data = &letter,
                                .count = 1});
    script_expect(fake, "1B3201 1B40 0000 0000 0063 02 1B41 09 1B33F800 1B34010000 41 1B42");
    fake_draw(fake, (struct op){OP_REVEAL, {0, 32, 1, 1}});
    script_expect(fake, "1B2D 0000 0020 0000 0000");
    fake_draw(fake, (struct op){OP_REVEAL, {99, 31, 1, 1}});
    script_expect(fake, "1B43 1B2D 0063 001F 0000 0000");
    fake_destroy(fake);
}

static void the_backlight_is_never_at_level_1_and_is_off_only_at_0(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);

    for (int percent = 0; percent <= 100; percent++) {
        fake_command(fake, (struct command){COMMAND_BACKLIGHT, .value = percent});
        assert_int_equal(fake->sent_size, 3);
        assert_in_range(fake->sent[2], percent ? 2 : 0, percent ? 15 : 0);
        assert_true(percent < 100 || fake->sent[2] == 15);
        fake_take(fake, 3);
    }
    fake_destroy(fake);
}

static void the_trace_names_commands_and_their_values(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);
    const uint8_t fill[] = {0x1B, 0x2E, 0, 1, 0, 2, 0, 2, 0, 3, 0xF8, 0};
    char text[64];

    fake->driver->describe(fake->panel, fill, sizeof(fill), text, sizeof(text));
    assert_string_equal(text, "fill x=1 y=2 w=3 h=4 color=0xF800");
    fake->driver->describe(fake->panel, (const uint8_t *)"A\x8A\xBF", 3, text, sizeof(text));
    assert_string_equal(text, "text A\\x8A\\xBF");
    fake_destroy(fake);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_examples_of_the_manual_are_byte_exact),
        cmocka_unit_test(the_tables_of_the_manual_are_byte_exact),
        cmocka_unit_test(what_the_manual_forbids_is_refused_and_names_its_parameter),
        cmocka_unit_test(scrolling_text_holds_256_bytes_with_its_colours),
        cmocka_unit_test(only_a_baseline_jpeg_that_fits_is_stored),
        cmocka_unit_test(a_command_in_the_wrong_mode_names_the_call_that_must_come_first),
        cmocka_unit_test(flash_mode_once_entered_takes_writes_directly_and_nothing_else),
        cmocka_unit_test(text_sends_only_the_modes_that_change),
        cmocka_unit_test(each_operation_costs_the_bytes_that_it_sends),
        cmocka_unit_test(scrolling_stops_before_anything_is_drawn_over_it),
        cmocka_unit_test(the_backlight_is_never_at_level_1_and_is_off_only_at_0),
        cmocka_unit_test(the_trace_names_commands_and_their_values),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
