/* What the Kenic driver puts on the wire, against the examples of both manuals. */
#include <string.h>

#include "kenic_peer.h"

#define AIUEO "\x82\xA0\x82\xA2\x82\xA4\x82\xA6\x82\xA8"
#define TEN "0123456789"

struct example {
    const char *method, *params, *wire;
};

static void check_examples(const struct driver *driver, const char *settings,
                           const struct example *examples, size_t count)
{
    struct fake_host *fake = peer_online(driver, settings);

    for (const struct example *example = examples; example < examples + count; example++) {
        struct fake_call *call = fake_call(fake, example->method, example->params);

        assert_string_equal(call->error.message, "");
        peer_expect(fake, example->wire);
        assert_false(call->finished);
        peer_say(fake, (char[]){example->wire[0], 'K', '\0'});
        assert_true(call->finished);
        assert_int_equal(call->error.code, 0);
    }
    fake_destroy(fake);
}

static void wvct_examples_are_byte_exact(void **state UNUSED)
{
    static const struct example examples[] = {
        {"kenic.dot", "{'x':100,'y':50,'color':'red'}", "D064032F800"},
        {"kenic.line", "{'x1':10,'y1':20,'x2':100,'y2':200,'color':'blue'}", "L000A0140640C8001F"},
        {"kenic.box", "{'x1':10,'y1':20,'x2':100,'y2':200,'color':'lime'}", "B000A0140640C807E0"},
        {"kenic.circle",
         "{'cx':100,'cy':40,'rx':20,'ry':10,'length':30,'shape':'vertical_cylinder',"
         "'stroke':'red','fill':'lime'}",
         "C106402801400A01EF80007E0"},
        {"kenic.text",
         "{'x':10,'y':40,'text':'あいうえお','scale':'tall','color':'black','background':'white'}",
         "F0100A0280000FFFF" AIUEO},
        {"kenic.digits", "{'x':10,'y':20,'text':'1234','color':'red','background':'white'}",
         "S0400A014F800FFFF1234"},
        {"kenic.bmp_register", NULL, "W0"},
        {"kenic.bmp_draw", "{'x':0,'y':0,'index':0}", "P00000000000"},
        {"kenic.bmp_stencil", "{'x':0,'y':0,'index':0,'color':'red'}", "V00000000000F800"},
        {"kenic.jpeg_register", NULL, "w0"},
        {"kenic.jpeg_draw", "{'x':0,'y':0,'index':0}", "p00000000000"},
        {"kenic.jpeg_stencil", "{'x':0,'y':0,'index':0,'color':'red'}", "v00000000000F800"},
        {"kenic.pattern_colors", "{'color':'black','background':'white'}", "q00000FFFF"},
        {"kenic.pattern", "{'x':0,'y':0,'bits':'11111111'}", "Q000000008FF"},
        {"kenic.pattern", "{'x':0,'y':1,'bits':'10000001'}", "Q00000100881"},
        {"kenic.pattern", "{'x':0,'y':7,'bits':'11111111'}", "Q000007008FF"},
        {"kenic.copy", "{'x':100,'y':200,'w':80,'h':48,'to_x':300,'to_y':400}",
         "X0640C805003012C190"},
        {"kenic.show_page", "{'page':1}", "H1"},
        {"kenic.write_page", "{'page':1}", "I1"},
        {"kenic.touch_interval", "{'ms':50}", "T32"},
        {"kenic.direction", "{'ud':false,'rl':true}", "G01"},
        {"kenic.backlight", "{'duty':50,'frequency':'200Hz'}", "Y1132"},
        {"kenic.buzzer", "{'enable':true,'ms':200}", "Z10C8"},
        {"kenic.gpio_direction", "{'port':3,'bit':10,'direction':'output'}", "J3A1"},
        {"kenic.gpio_write", "{'port':3,'bit':10,'high':true}", "K3A1"},
        {"kenic.checksum", "{'enable':true}", "U1"},
        {"kenic.ack", "{'enable':true}", "R1"},
        {"kenic.plane", "{'plane':'background'}", "N1"},
        {"kenic.fade", "{'direction':'in','speed':10}", "O10A"},
        {"kenic.encoding", "{'encoding':'utf8'}", "f1"},
        {"kenic.text", "{'x':0,'y':15,'text':'あ'}", "F2000000FFFFF0000あ"},
        {"kenic.sleep", NULL, "E"},
    };

    check_examples(&kenic_wvct_driver, NULL, examples, ARRAY_SIZE(examples));
}

/*
 * The colour is 12CF, as printed. The manual's cylinder sticks out of the screen, so its centre is
 * moved. Its F and S have one F more than their own tables have room for.
 */
static void lcdc_examples_are_byte_exact(void **state UNUSED)
{
    static const struct example examples[] = {
        {"kenic.dot", "{'x':19,'y':31,'color':'#105878'}", "D01301F12CF"},
        {"kenic.line", "{'x1':19,'y1':31,'x2':56,'y2':60,'color':'#105878'}", "L001301F03803C12CF"},
        {"kenic.box", "{'x1':19,'y1':31,'x2':56,'y2':60,'color':'#105878'}", "B001301F03803C12CF"},
        {"kenic.circle",
         "{'cx':275,'cy':31,'rx':56,'ry':10,'length':16,'shape':'vertical_cylinder',"
         "'stroke':'#105878','fill':'#105878'}",
         "C111301F03800A01012CF12CF"},
        {"kenic.text",
         "{'x':19,'y':31,'text':'あいうえお','scale':'tall','color':'#105878','background':'white'"
         "}",
         "F0101301F12CFFFFF" AIUEO},
        {"kenic.digits", "{'x':19,'y':31,'text':'1234','color':'#105878','background':'white'}",
         "S0401301F12CFFFFF1234"},
        {"kenic.backlight", "{'duty':100}", "Y064"},
        {"kenic.backlight", "{'duty':0,'enable':false}", "Y100"},
        {"kenic.touch_interval", "{'ms':50}", "T32"},
        {"kenic.show_page", "{'page':1}", "H1"},
        {"kenic.write_page", "{'page':0}", "I0"},
        {"kenic.checksum", "{'enable':true}", "U1"},
        {"kenic.ack", "{'enable':true}", "R1"},
    };

    check_examples(&kenic_lcdc_driver, "{'width':640}", examples, ARRAY_SIZE(examples));
}

static void the_checksum_is_not_hexadecimal(void **state UNUSED)
{
    struct fake_host *fake = peer_online(&kenic_wvct_driver, NULL);

    fake_draw(fake, (struct op){OP_FILL, {19, 31, 1, 1}, .color = 0x122F});
    assert_string_equal(fake->sent, "D01301F122F5:\r");
    fake_destroy(fake);
}

static void check_query(struct fake_host *fake, struct example example, const char *reply,
                        const char *result)
{
    struct fake_call *call = fake_call(fake, example.method, example.params);

    peer_expect(fake, example.wire);
    peer_say(fake, reply);
    fake_assert_json(call->result, result);
}

static void the_manuals_replies_become_results(void **state UNUSED)
{
    struct fake_host *fake = peer_online(&kenic_wvct_driver, NULL);
    struct example always = {"kenic.touch_mode", "{'mode':'always'}", "t1"};
    const char *picture = "{'width':800,'height':480,'format':'YCbCr420'}";

    check_query(fake, (struct example){"kenic.jpeg_info", NULL, "p20000000000"}, "p032001E02",
                picture);
    check_query(fake, (struct example){"kenic.jpeg_info", "{'stencil':true}", "v200000000000000"},
                "v032001E02", picture);
    check_query(fake, (struct example){"kenic.gpio_read", "{'port':3,'bit':10}", "M3A"}, "M3A1",
                "{'high':true}");
    check_query(fake, always, "T13EF12B", "{'pressed':true,'x':1007,'y':299}");
    fake_destroy(fake);
    fake = peer_online(&kenic_lcdc_driver, NULL);
    check_query(fake, always, "t13CF12B", "{'pressed':true,'x':975,'y':299}");
    assert_true(fake->touch.pressed);
    assert_int_equal(fake->touch.at.x, 0x3CF);
    fake_destroy(fake);
}

static void operations_cost_what_they_send(void **state UNUSED)
{
    static const uint32_t text[] = {'A', 0x3042};
    static const uint8_t row[] = {1, 0, 0, 0, 1};
    static const struct {
        struct op op;
        const char *wire;
    } cases[] = {
        {{OP_FILL, {0, 0, 800, 480}, .color = 1}, "B000000031F1DF0001"},
        {{OP_FILL, {1, 2, 1, 1}, .color = 1}, "D0010020001"},
        {{OP_LINE, {1, 2, 3, 4}, .rising = true}, "L00010050030020000"},
        {{OP_ELLIPSE, {0, 0, 3, 5}, .color = 1, .background = 2}, "C000100200100200000010002"},
        {{OP_COPY, {1, 2, 3, 4}, .from = {5, 6}}, "X005006003004001002"},
        {{OP_SHOW, {0, 0, 800, 480}, .page = 9}, "H9"},
        {{OP_PATTERN, {1, 2, 5, 1}, .color = 7, .data = row}, "Q00100200588"},
        {{OP_TEXT, {0, 0, 24, 16}, .size = 16, .data = text, .count = 2},
         "F0000000F00000000A\x82\xA0"},
        {{OP_TEXT, {0, 0, 72, 48}, .transparent = true, .size = 48, .data = text, .count = 2},
         "F3300002F00000000A\x82\xA0"},
    };
    struct fake_host *fake = peer_online(&kenic_wvct_driver, "{'font24':true}");

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct op op = cases[i].op;

        fake_draw(fake, op);
        if (op.kind == OP_PATTERN)
            peer_expect(fake, "q100070000");
        peer_expect(fake, cases[i].wire);
        op.count = 3;
        assert_int_equal(fake->driver->cost(fake->panel, &op), strlen(cases[i].wire) + 3);
    }
    fake_destroy(fake);
}

static void page_and_colour_are_sent_only_when_they_change(void **state UNUSED)
{
    struct fake_host *fake = peer_online(&kenic_wvct_driver, NULL);
    struct op op = {OP_PATTERN, {0, 0, 1, 1}, .page = 2, .color = 7, .data = "\1"};

    fake_draw(fake, op);
    fake_draw(fake, op);
    assert_string_equal(peer_settle(fake), "I2 q100070000 Q0000000018 Q0000000018 ");
    assert_int_equal(fake->confirmed, 2);
    fake_destroy(fake);
}

struct refusal {
    const char *method, *params, *param;
    int code;
};

static void check_refusals(const struct driver *driver, const char *settings,
                           const struct refusal *refusals, size_t count)
{
    struct fake_host *fake = peer_online(driver, settings);

    for (const struct refusal *refusal = refusals; refusal < refusals + count; refusal++) {
        struct fake_call *call = fake_call(fake, refusal->method, refusal->params);

        assert_string_equal(call->error.param, refusal->param);
        assert_int_equal(call->error.code, refusal->code ? refusal->code : ERROR_PARAMS);
        assert_int_equal(fake->sent_size, 0);
    }
    fake_destroy(fake);
}

static void what_the_manual_forbids_is_refused_by_name(void **state UNUSED)
{
    static const struct refusal refusals[] = {
        {"kenic.dot", "{'x':800,'y':0,'color':'red'}", "x"},
        {"kenic.box", "{'x1':0,'y1':0,'x2':9,'y2':480,'color':'red'}", "y2"},
        {"kenic.circle", "{'cx':9,'cy':9,'rx':0,'ry':1,'stroke':'red','fill':'red'}", "rx"},
        {"kenic.circle", "{'cx':9,'cy':9,'rx':1,'ry':10,'stroke':'red','fill':'red'}", "ry"},
        {"kenic.circle",
         "{'cx':790,'cy':9,'rx':1,'ry':1,'length':9,'shape':'horizontal_cylinder',"
         "'stroke':'red','fill':'red'}",
         "length"},
        {"kenic.text", "{'x':0,'y':20,'text':'a\\rE'}", "text"},
        {"kenic.text", "{'x':0,'y':20,'text':'é'}", "text"},
        {"kenic.text", "{'x':0,'y':20,'text':'" TEN TEN TEN TEN TEN TEN TEN TEN TEN TEN "!'}",
         "text"},
        {"kenic.text", "{'x':785,'y':20,'text':'あ'}", "text"},
        {"kenic.text", "{'x':0,'y':30,'text':'a','scale':'tall'}", "y"},
        {"kenic.text", "{'x':0,'y':30,'text':'a','font':20}", "font"},
        {"kenic.text", "{'x':0,'y':30,'text':'a','font':24}", "font", ERROR_UNSUPPORTED},
        {"kenic.digits", "{'x':0,'y':0,'text':'1.5'}", "text"},
        {"kenic.pattern", "{'x':798,'y':0,'bits':'101'}", "bits"},
        {"kenic.pattern", "{'x':0,'y':0,'bits':'FF'}", "bits"},
        {"kenic.copy", "{'x':0,'y':0,'w':801,'h':1,'to_x':0,'to_y':9}", "w"},
        {"kenic.copy", "{'x':0,'y':0,'w':9,'h':9,'to_x':1,'to_y':0}", "to_x"},
        {"kenic.bmp_draw", "{'x':0,'y':0,'index':0}", "index", ERROR_UNSUPPORTED},
        {"kenic.gpio_write", "{'port':0,'bit':2,'high':true}", "bit"},
        {"kenic.gpio_read", "{'port':1,'bit':2}", "port"},
    };

    check_refusals(&kenic_wvct_driver, "{'flash':'jpeg'}", refusals, ARRAY_SIZE(refusals));
}

static void the_earlier_controller_refuses_what_it_lacks(void **state UNUSED)
{
    static const struct refusal refusals[] = {
        {"kenic.buzzer", "{'enable':true}", "", ERROR_UNSUPPORTED},
        {"kenic.bmp_register", NULL, "", ERROR_UNSUPPORTED},
        {"kenic.gpio_watch", "{'port':3,'bit':10}", "", ERROR_UNSUPPORTED},
        {"kenic.text", "{'x':0,'y':20,'text':'a'}", "background", ERROR_UNSUPPORTED},
        {"kenic.text", "{'x':0,'y':20,'background':'red','text':'" TEN TEN TEN TEN "!'}", "text"},
        {"kenic.backlight", "{'duty':1,'frequency':'1kHz'}", "frequency", ERROR_UNSUPPORTED},
        {"kenic.show_page", "{'page':2}", "page"},
    };

    check_refusals(&kenic_lcdc_driver, "{'width':640}", refusals, ARRAY_SIZE(refusals));
}

static void a_beep_never_sounds_for_ever_and_zero_percent_is_off(void **state UNUSED)
{
    struct fake_host *fake = peer_online(&kenic_wvct_driver, "{'backlight_frequency':'1kHz'}");

    fake_command(fake, (struct command){COMMAND_BEEP, .value = 0});
    fake_command(fake, (struct command){COMMAND_BEEP, .value = 9000});
    fake_command(fake, (struct command){COMMAND_BACKLIGHT, .value = 0});
    assert_string_equal(peer_settle(fake), "Z0000 Z1FFF Y0900 ");
    fake_destroy(fake);
}

static void a_registration_returns_its_text_and_may_take_long(void **state UNUSED)
{
    struct fake_host *fake = peer_online(&kenic_wvct_driver, NULL);
    struct fake_call *call = fake_call(fake, "kenic.bmp_register", NULL);

    peer_expect(fake, "W0");
    fake_input(fake, "OK\r\n", 4);
    fake_advance(fake, 100 * SEC);
    assert_int_equal(fake->sent_size, 0);
    fake_input(fake, "0001.bmp", 8);
    peer_say(fake, "WK");
    fake_assert_json(call->result, "{'output':'OK\\n0001.bmp\\n'}");

    call = fake_call(fake, "kenic.jpeg_register", NULL);
    fake_input(fake, "no stick\r", 9);
    peer_say(fake, "wE");
    assert_int_equal(call->error.code, ERROR_PANEL);
    assert_non_null(strstr(call->error.message, "no stick"));
    assert_int_equal(fake->doubts, 0);
    fake_destroy(fake);
}

static void a_watched_pin_is_reported_at_first_and_on_change(void **state UNUSED)
{
    struct fake_host *fake = peer_online(&kenic_wvct_driver, NULL);
    static const char *const replies[] = {"M020", "M020", "M021"};

    fake_call(fake, "kenic.gpio_watch", "{'port':0,'bit':2}");
    for (size_t i = 0; i < ARRAY_SIZE(replies); i++) {
        fake_advance(fake, 100 * MSEC);
        peer_expect(fake, "M02");
        peer_say(fake, replies[i]);
    }
    fake_assert_json(fake->events, "[{'name':'gpio','params':{'port':0,'bit':2,'high':false}},"
                                   "{'name':'gpio','params':{'port':0,'bit':2,'high':true}}]");
    fake_call(fake, "kenic.gpio_watch", "{'port':0,'bit':2,'enable':false}");
    fake_advance(fake, SEC);
    assert_int_equal(fake->sent_size, 0);
    fake_destroy(fake);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wvct_examples_are_byte_exact),
        cmocka_unit_test(lcdc_examples_are_byte_exact),
        cmocka_unit_test(the_checksum_is_not_hexadecimal),
        cmocka_unit_test(the_manuals_replies_become_results),
        cmocka_unit_test(operations_cost_what_they_send),
        cmocka_unit_test(page_and_colour_are_sent_only_when_they_change),
        cmocka_unit_test(what_the_manual_forbids_is_refused_by_name),
        cmocka_unit_test(the_earlier_controller_refuses_what_it_lacks),
        cmocka_unit_test(a_beep_never_sounds_for_ever_and_zero_percent_is_off),
        cmocka_unit_test(a_registration_returns_its_text_and_may_take_long),
        cmocka_unit_test(a_watched_pin_is_reported_at_first_and_on_change),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
