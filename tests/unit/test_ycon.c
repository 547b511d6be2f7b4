/* The Y-Con driver against the dialogues that its manual prints, and against lost ones. */
#include <stdlib.h>
#include <string.h>

#include "base/base64.h"
#include "base/color.h"
#include "drivers/ycon/ycon.h"
#include "fake_host.h"

#define QUIET (20 * MSEC)
#define PLUS_GAP (250 * MSEC)
#define START_WAIT (3500 * MSEC)
#define TIMEOUT (25 * SEC)

enum {
    BMP_BYTES = 2750,
};

/* The last table of the manual. */
static const char header[] = "BM\xBE\x0A\0\0\0\0\0\0\x3E\0\0\0\x28\0\0\0\xC8\0\0\0\x60\0\0\0"
                             "\1\0\1\0\0\0\0\0\x80\x0A\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
                             "\0\0\0\0\xFF\xFF\xFF\0";

static void hear(struct fake_host *fake, const char *text)
{
    fake_input(fake, text, strlen(text));
    fake_advance(fake, QUIET);
}

static void expect(struct fake_host *fake, const char *text)
{
    fake_expect(fake, text, strlen(text));
}

static void await_byte(struct fake_host *fake)
{
    fake_advance(fake, 0);
    while (fake->sent_size == 0)
        fake_advance(fake, fake->wake_at - fake->now);
}

static void expect_knock(struct fake_host *fake)
{
    await_byte(fake);
    expect(fake, "+");
    for (int i = 0; i < 2; i++) {
        int64_t last = fake->now;

        await_byte(fake);
        assert_in_range(fake->now - last, 100 * MSEC, 500 * MSEC);
        expect(fake, i == 0 ? "+" : "+\r");
    }
}

static void expect_exit(struct fake_host *fake)
{
    await_byte(fake);
    expect(fake, "EXIT\r");
    hear(fake, "exit\r\n>");
}

static void visit_command_mode(struct fake_host *fake)
{
    expect_knock(fake);
    hear(fake, "[Usage]\r\n!");
    expect_exit(fake);
}

static struct fake_host *connect_module(const char *settings)
{
    struct fake_host *fake = fake_create(&ycon_p020_driver, settings);

    hear(fake, ">");
    assert_true(fake_ready(fake));
    expect(fake, "");
    return fake;
}

/* Black, but for the top left and the bottom right pixel. */
static uint64_t draw(struct fake_host *fake)
{
    static const uint16_t pixels[200 * 96] = {COLOR_WHITE, [200 * 96 - 1] = COLOR_WHITE};

    return fake_draw(fake, (struct op){OP_PIXELS, {0, 0, 200, 96}, .data = pixels});
}

static void expect_picture(struct fake_host *fake)
{
    uint8_t bmp[BMP_BYTES] = {[0x3E + 24] = 0x01, [0xAA2] = 0x80};

    memcpy(bmp, header, sizeof(header) - 1);
    fake_expect(fake, bmp, sizeof(bmp));
}

static void a_frame_is_the_manuals_bmp_and_ok_confirms_it_even_when_cold(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);
    uint64_t serial = draw(fake);

    expect_picture(fake);
    fake_advance(fake, 16300 * MSEC);
    assert_false(fake_ready(fake));
    assert_int_equal(fake->confirmed, 0);
    hear(fake, "OK\r\n>");
    assert_int_equal(fake->confirmed, serial);
    expect(fake, "");
    fake_destroy(fake);
}

static void frames_wait_for_min_refresh_and_commands_do_not(UNUSED void **state)
{
    struct fake_host *fake = connect_module("{'min_refresh':7}");

    draw(fake);
    hear(fake, "OK>");
    assert_int_equal(fake->wake_at, fake->now + 7 * SEC);
    assert_true(fake->driver->ready_for_command(fake->panel, fake->now));
    fake_advance(fake, 7 * SEC - 1);
    assert_false(fake_ready(fake));
    fake_advance(fake, 1);
    assert_true(fake_ready(fake));
    fake_destroy(fake);
}

static void ng_refuses_the_frame_and_a_bare_prompt_only_doubts_it(UNUSED void **state)
{
    struct fake_host *fake = connect_module("{'min_refresh':0}");

    for (int refused = 0; refused < 2; refused++) {
        uint64_t serial = draw(fake);

        expect_picture(fake);
        hear(fake, refused ? "NG\r\n>" : ">");
        assert_int_equal(fake->doubts, 1 + refused);
        assert_int_equal(fake->refused, refused ? serial : 0);
        visit_command_mode(fake);
    }
    assert_int_equal(fake->confirmed, 0);
    fake_destroy(fake);
}

static void the_dialogues_of_the_manual_are_byte_exact_and_parsed(UNUSED void **state)
{
    static const struct {
        const char *method, *params, *line, *reply, *result;
    } dialogues[] = {
        {"ycon.white", NULL, "W\r", "W\r\nOK\r\n!"},
        {"ycon.black", NULL, "B\r", "OK\r!"},
        {"ycon.invert", NULL, "N\r", "N\nOK\n! "},
        {"ycon.show_page", "{'page':1}", "D 1\r", "D 1\r\nOK\r\n!"},
        {"ycon.interval", NULL, "INTERVAL\r", "Page Interval 3000 ms\r\n!", "{'ms':3000}"},
        {"ycon.set_interval", "{'ms':1234}", "INTERVAL 1234\r",
         "INTERVAL 1234\r\nPage Interval 1234 ms\r\n!", "{'ms':1234}"},
        {"ycon.last_wait", NULL, "LASTWAIT\r", "Last Page Wait 0 ms\r\n!", "{'ms':0}"},
        {"ycon.set_last_wait", "{'ms':1234}", "LASTWAIT 1234\r", "Last Page Wait 1234 ms\r\n!",
         "{'ms':1234}"},
        {"ycon.standby", NULL, "STANDBY\r", "Standby Screen Enable\r\n!", "{'enabled':true}"},
        {"ycon.set_standby", "{'enabled':false}", "STANDBY 0\r", "Standby Screen Disable\r\n!",
         "{'enabled':false}"},
        {"ycon.led", NULL, "LED\r", "LED Control Enable\r\n!", "{'enabled':true}"},
        {"ycon.set_led", "{'enabled':false}", "LED 0\r", "LED Control Disable\r\n!",
         "{'enabled':false}"},
        {"ycon.ready_signal", NULL, "P37\r", "Ready Signal Enable!", "{'enabled':true}"},
        {"ycon.set_ready_signal", "{'enabled':false}", "P37 0\r", "Ready Signal Disable\r\n!",
         "{'enabled':false}"},
        {"ycon.help", NULL, "?\r", "?\r\n[Usage]\r\n?: Command list  ?\r\nW: White  W\r\n!",
         "{'commands':['?','W'], 'text':'[Usage]\\n?: Command list  ?\\nW: White  W'}"},
        {"ycon.maker", NULL, "YSLAB\r", "yslab\r\nYSLAB INFORMATION\r\n!",
         "{'text':'YSLAB INFORMATION'}"},
        {"ycon.exit", NULL, "EXIT\r", "exit\r\n>"},
    };
    struct fake_host *fake = connect_module(NULL);

    for (size_t i = 0; i < ARRAY_SIZE(dialogues); i++) {
        struct fake_call *call = fake_call(fake, dialogues[i].method, dialogues[i].params);

        if (i == 0) {
            expect_knock(fake);
            hear(fake, "!");
        }
        expect(fake, dialogues[i].line);
        hear(fake, dialogues[i].reply);
        assert_true(call->finished);
        assert_string_equal(call->error.message, "");
        if (dialogues[i].result)
            fake_assert_json(call->result, dialogues[i].result);
    }
    assert_int_equal(fake->losses, 0);
    fake_destroy(fake);
}

static struct fake_call *begin(struct fake_host *fake, const char *method, const char *params,
                               const char *line)
{
    struct fake_call *call = fake_call(fake, method, params);

    expect_knock(fake);
    hear(fake, "!");
    expect(fake, line);
    return call;
}

static void the_manuals_system_information_is_parsed(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);
    struct fake_call *call = begin(fake, "ycon.info", NULL, "I\r");

    hear(fake, "i\r\n/**** System Information ****/\r\nUID: 69813030080A050792081B003200F8FE\r\n"
               "H/W: YSPCB-YL_NBEPD01-2_0EPD_EVA2\r\nS/W: EVA2_EPD_2_0_V110_R025\r\nVCC: 3.426\r\n"
               "Temperature: 24.4\r\nElapsed time: 0:48:08\r\nEPD Drew Count : 391\r\n"
               "EPD Size   : 1.44 inch\r\nEPD Resolution:  0 x 0\r\nEPD Driver : COG G1 Driver\r\n"
               "EPD FPL    : V110\r\nSP: SP1(Open),SP2(Open),SP3(Open),SP4(Open)\r\n"
               "UART: 115200bps 8N1\r\n!");
    assert_int_equal(json_object_del(call->result, "text"), 0);
    fake_assert_json(call->result,
                     "{'uid':'69813030080A050792081B003200F8FE', 'vcc':3.426, 'temperature':24.4, "
                     "'hardware':'YSPCB-YL_NBEPD01-2_0EPD_EVA2', 'elapsed':2888, 'draw_count':391, "
                     "'software':'EVA2_EPD_2_0_V110_R025', 'size':'1.44 inch', 'fpl':'V110', "
                     "'resolution':'0 x 0', 'driver':'COG G1 Driver', 'uart':'115200bps 8N1', "
                     "'jumpers':{'sp1':false, 'sp2':false, 'sp3':false, 'sp4':false}}");
    fake_destroy(fake);
}

static void a_page_is_sent_when_asked_for_and_with_the_manuals_header(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);
    uint8_t file[BMP_BYTES];

    /* The same picture with the palette reversed, and with a resolution. */
    memset(file, 0xFF, sizeof(file));
    memcpy(file, header, 54);
    memset(file + 58, 0, 4);
    file[38] = 0xC4;
    file[0x3E + 24] = 0xFE;
    file[0xAA2] = 0x7F;

    char *data = base64_encode(file, sizeof(file));
    char *params = xasprintf("{'page':1, 'data':'%s'}", data);

    assert_string_equal(fake_call(fake, "ycon.store_page", "{'page':1}")->error.param, "data");
    assert_string_equal(
        fake_call(fake, "ycon.store_page", "{'page':1, 'data':'Qk0='}")->error.param, "data");

    struct fake_call *call = begin(fake, "ycon.store_page", params, "R 1\r");

    hear(fake, "R 1\r\nPlease send the BMP data(binary).\r\n");
    expect_picture(fake);
    hear(fake, "Registered the page 1\r\n!");
    assert_true(call->finished);
    assert_int_equal(call->error.code, 0);
    assert_int_equal(fake->losses, 1);
    free(data);
    free(params);
    fake_destroy(fake);
}

static void a_command_that_is_not_understood_is_tried_once_more(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);
    struct fake_call *call = begin(fake, "ycon.white", NULL, "W\r");

    hear(fake, "??\r\n!");
    expect(fake, "W\r");
    hear(fake, "??\r\n!");
    assert_int_equal(call->error.code, ERROR_PANEL);
    expect_exit(fake);
    assert_true(fake->online);
    fake_destroy(fake);
}

static void an_unanswered_command_fails_and_is_not_repeated(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);
    struct fake_call *call = begin(fake, "ycon.invert", NULL, "N\r");

    fake_advance(fake, TIMEOUT - SEC);
    expect(fake, "");
    visit_command_mode(fake);
    assert_int_equal(call->error.code, ERROR_PANEL);
    assert_int_equal(fake->losses, 1);
    fake_destroy(fake);
}

static void the_demo_runs_until_the_lease_ends(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);
    struct fake_call *call = begin(fake, "ycon.demo", NULL, "DEMO\r");

    hear(fake, "demo\r\nQuit CTRL+Z\r\n");
    assert_true(call->finished);
    fake_advance(fake, 600 * SEC);
    expect(fake, "");
    fake->driver->restore(fake->panel, fake->now);
    fake_advance(fake, 500 * MSEC);
    expect(fake, "\x1A\x1A");
    hear(fake, "!");
    expect_exit(fake);
    assert_true(fake_ready(fake));
    fake_destroy(fake);
}

static void a_reset_or_an_unasked_prompt_loses_the_picture(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);

    hear(fake, ">");
    assert_int_equal(fake->losses, 1);

    struct fake_call *call = begin(fake, "ycon.reset", NULL, "RESET\r");

    hear(fake, "reset\r\n");
    fake_advance(fake, 16 * SEC);
    hear(fake, ">");
    assert_true(call->finished);
    assert_int_equal(fake->losses, 2);
    expect(fake, "");
    fake_destroy(fake);
}

static void a_late_start_listens_and_then_goes_by_way_of_command_mode(UNUSED void **state)
{
    struct fake_host *fake = fake_create(&ycon_p020_driver, NULL);

    fake_advance(fake, START_WAIT - 1);
    expect(fake, "");
    expect_knock(fake);
    hear(fake, "+++\r\n??\r\n!");
    expect_exit(fake);
    assert_true(fake_ready(fake));
    assert_int_equal(fake->offlines, 0);
    fake_destroy(fake);
}

static void a_search_tries_for_a_demo_and_then_for_half_a_picture(UNUSED void **state)
{
    struct fake_host *fake = fake_create(&ycon_p020_driver, NULL);
    static const uint8_t zeros[BMP_BYTES];

    expect_knock(fake);
    expect_knock(fake);
    for (await_byte(fake); fake->sent_size == 1; await_byte(fake))
        expect(fake, "\x1A");
    fake_expect(fake, zeros, sizeof(zeros));
    assert_int_equal(fake->offlines, 1);
    fake_advance(fake, 16300 * MSEC);
    hear(fake, "OK\r\n>");
    expect(fake, "");
    visit_command_mode(fake);
    assert_true(fake_ready(fake));
    fake_destroy(fake);
}

static void a_module_that_boots_into_the_demo_is_brought_out_of_it(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);

    hear(fake, "DEMO MODE\r\n");
    expect(fake, "\x1A");
    hear(fake, ">");
    visit_command_mode(fake);
    assert_true(fake_ready(fake));
    assert_int_equal(fake->losses, 1);
    fake_destroy(fake);
}

static void a_picture_that_is_a_byte_short_is_completed_and_left_to_draw(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);

    draw(fake);
    expect_picture(fake);
    fake_advance(fake, TIMEOUT + 16300 * MSEC);
    expect(fake, "+");
    assert_false(fake->online);
    hear(fake, "OK\r\n>");
    visit_command_mode(fake);
    assert_true(fake_ready(fake));
    assert_int_equal(fake->confirmed, 0);
    fake_destroy(fake);
}

static void a_port_that_returns_during_a_refresh_stays_silent(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);

    draw(fake);
    expect_picture(fake);
    fake->driver->stop(fake->panel);
    fake->driver->start(fake->panel, fake->now);
    fake_advance(fake, 16300 * MSEC);
    expect(fake, "");
    fake_destroy(fake);
}

static void the_heartbeat_repaints_nothing_and_notices_silence(UNUSED void **state)
{
    struct fake_host *fake = connect_module(NULL);

    fake_advance(fake, 59 * SEC);
    expect(fake, "");
    visit_command_mode(fake);
    assert_int_equal(fake->losses, 0);
    fake_advance(fake, 70 * SEC);
    assert_false(fake->online);
    assert_false(fake->heard_noise);
    hear(fake, "\xF8\x80");
    fake_advance(fake, 70 * SEC);
    assert_true(fake->heard_noise);
    fake_destroy(fake);
}

static void a_knock_that_a_stall_has_spoilt_starts_again(UNUSED void **state)
{
    struct fake_host *fake = fake_create(&ycon_p020_driver, NULL);

    await_byte(fake);
    expect(fake, "+");
    fake->now += 2 * PLUS_GAP;
    fake_advance(fake, 500 * MSEC);
    expect(fake, "");
    visit_command_mode(fake);
    assert_true(fake_ready(fake));
    fake_destroy(fake);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_frame_is_the_manuals_bmp_and_ok_confirms_it_even_when_cold),
        cmocka_unit_test(frames_wait_for_min_refresh_and_commands_do_not),
        cmocka_unit_test(ng_refuses_the_frame_and_a_bare_prompt_only_doubts_it),
        cmocka_unit_test(the_dialogues_of_the_manual_are_byte_exact_and_parsed),
        cmocka_unit_test(the_manuals_system_information_is_parsed),
        cmocka_unit_test(a_page_is_sent_when_asked_for_and_with_the_manuals_header),
        cmocka_unit_test(a_command_that_is_not_understood_is_tried_once_more),
        cmocka_unit_test(an_unanswered_command_fails_and_is_not_repeated),
        cmocka_unit_test(the_demo_runs_until_the_lease_ends),
        cmocka_unit_test(a_reset_or_an_unasked_prompt_loses_the_picture),
        cmocka_unit_test(a_late_start_listens_and_then_goes_by_way_of_command_mode),
        cmocka_unit_test(a_search_tries_for_a_demo_and_then_for_half_a_picture),
        cmocka_unit_test(a_module_that_boots_into_the_demo_is_brought_out_of_it),
        cmocka_unit_test(a_picture_that_is_a_byte_short_is_completed_and_left_to_draw),
        cmocka_unit_test(a_port_that_returns_during_a_refresh_stays_silent),
        cmocka_unit_test(the_heartbeat_repaints_nothing_and_notices_silence),
        cmocka_unit_test(a_knock_that_a_stall_has_spoilt_starts_again),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
