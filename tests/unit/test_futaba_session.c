/* How the Futaba driver finds the panel, keeps it, writes its flash and hears its touches. */
#include <stdlib.h>
#include <string.h>

#include "drivers/futaba/futaba.h"
#include "futaba_script.h"

#define HEARTBEAT (5 * SEC)
#define TIMEOUT (2 * SEC + 30 * MSEC)
#define DOT ((struct op){OP_REVEAL, {0, 0, 1, 1}})
#define AREA_BYTES ((size_t)11)

static void a_search_sends_no_flash_write_and_pads_out_the_longest_upload(UNUSED void **state)
{
    struct fake_host *fake = fake_create(&futaba_lc070_driver, NULL);
    size_t zeros = 0;

    fake_advance(fake, 30 * SEC);
    assert_int_equal(fake->offlines, 1);
    assert_false(fake->heard_noise);
    assert_int_equal(fake->sent[0], 0);
    for (size_t i = 0; i < fake->sent_size; i++) {
        zeros += fake->sent[i] == 0;
        assert_true(fake->sent[i] != 0x1A || fake->sent[i + 1] == 0xA1);
    }
    assert_true(zeros > (size_t)256 * 1024);
    fake_destroy(fake);
}

static void a_panel_left_in_flash_mode_is_found_without_going_offline(UNUSED void **state)
{
    struct fake_host *fake = fake_create(&futaba_lc070_driver, NULL);

    script_take_padding(fake);
    fake_advance(fake, TIMEOUT);
    script_expect(fake, "1B52 1B60 1AA1");
    fake_advance(fake, FUTABA_RESET_TIME);
    script_be_found(fake);
    assert_int_equal(fake->offlines, 0);
    fake_destroy(fake);
}

static void noise_is_reported_as_such(UNUSED void **state)
{
    struct fake_host *fake = fake_create(&futaba_lc070_driver, NULL);

    for (int i = 0; i < 50; i++) {
        script_input(fake, "F8 00");
        fake_advance(fake, 100 * MSEC);
    }
    assert_true(fake->heard_noise);
    assert_int_equal(fake->touches, 0);
    fake_destroy(fake);
}

static void work_is_done_when_its_bytes_have_left_the_host(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);

    fake->backlog = 10;
    uint64_t first = fake_draw(fake, DOT);

    fake->backlog = 13;
    struct fake_call *call = fake_command(fake, (struct command){COMMAND_BACKLIGHT, .value = 50});

    fake_advance(fake, SEC);
    assert_int_equal(fake->confirmed, 0);
    assert_true(fake->wake_ups < 256 + 30);
    fake->backlog = 3;
    fake_advance(fake, 0);
    assert_int_equal(fake->confirmed, first);
    assert_false(call->finished);
    fake->driver->stop(fake->panel);
    assert_int_equal(call->error.code, ERROR_OFFLINE);
    fake_destroy(fake);
}

static void an_unanswered_probe_leads_to_a_reset_with_the_settings_restored(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);

    fake_command(fake, (struct command){COMMAND_BACKLIGHT, .value = 40});
    fake_advance(fake, HEARTBEAT);
    script_expect(fake, "1B2006 1B60");
    assert_false(fake_ready(fake));
    fake_advance(fake, TIMEOUT);
    script_be_found(fake);
    assert_int_equal(fake->losses, 1);
    assert_int_equal(fake->offlines, 0);
    assert_memory_equal(fake->sent, "\x1B\x20\x06", 3);
    assert_int_equal(fake->sent_size, 3 + 48 * AREA_BYTES);
    fake_destroy(fake);
}

static void a_touch_just_before_the_reply_is_reported_and_the_reply_is_not(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);

    fake_advance(fake, HEARTBEAT);
    script_input(fake, "41"); /* also the comment's first byte */
    script_comment(fake, 0, 256);
    assert_true(fake_ready(fake));
    assert_int_equal(fake->touches, 1);
    assert_true(fake->touch.pressed);
    assert_int_equal(fake->touch.at.x, 50);
    assert_int_equal(fake->touch.at.y, 40);
    fake_destroy(fake);
}

static void a_damaged_or_late_reply_presses_nothing_and_resets_nothing(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);

    fake_advance(fake, HEARTBEAT);
    script_comment(fake, 1, 256);
    fake_advance(fake, TIMEOUT);
    script_expect(fake, "1B60 1B60");
    script_comment(fake, 0, 256);
    assert_true(fake_ready(fake));
    script_comment(fake, 0, 256);
    fake_advance(fake, SEC);
    assert_int_equal(fake->touches + fake->losses, 0);
    fake_destroy(fake);
}

static void no_probe_goes_out_under_a_finger_and_a_lost_release_is_made_up(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);

    script_input(fake, "70");
    fake_advance(fake, 9 * SEC);
    script_expect(fake, "");
    fake_advance(fake, SEC);
    assert_int_equal(fake->touches, 2);
    assert_false(fake->touch.pressed);
    script_expect(fake, "1B60");
    fake_destroy(fake);
}

static void a_release_alone_is_a_tap_only_right_after_a_probe(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);

    fake_advance(fake, 3 * SEC);
    script_input(fake, "F0");
    assert_int_equal(fake->touches, 0);
    fake_advance(fake, 2 * SEC);
    script_comment(fake, 0, 256);
    script_input(fake, "F0");
    assert_int_equal(fake->touches, 2);
    fake_destroy(fake);
}

static void set_zones(struct fake_host *fake, const struct rect *zones, size_t count)
{
    fake->driver->set_zones(fake->panel, zones, count);
    fake_advance(fake, 0);
}

static void zones_take_the_low_areas_and_only_changes_are_sent(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);
    struct rect zones[48] = {{10, 20, 30, 40}, {790, 0, 100, 10}};

    set_zones(fake, zones, 2);
    script_expect(fake, "1B24 01 000A 0014 001D 0027  1B24 02 0316 0000 0009 0009");
    script_input(fake, "31 B1");
    assert_int_equal(fake->touch.zone, 0);
    assert_int_equal(fake->touch.at.x, 25);
    set_zones(fake, zones, 2);
    script_expect(fake, "");
    set_zones(fake, zones, 1);
    script_expect(fake, "1B24 02 031F 01DF 0000 0000");

    for (int i = 0; i < 48; i++)
        zones[i] = (struct rect){i, 0, 1, 1};
    set_zones(fake, zones, 48);
    assert_int_equal(fake->sent_size, 64 * AREA_BYTES);
    script_input(fake, "60");
    assert_int_equal(fake->touch.zone, 47);
    script_input(fake, "E0 70");
    assert_int_equal(fake->touch.zone, -1);
    assert_int_equal(fake->touch.at.x, 700);
    assert_int_equal(fake->touch.at.y, 420);
    fake_destroy(fake);
}

static void a_touch_outside_every_area_reveals_a_reboot(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);

    fake_advance(fake, 3 * SEC);
    script_input(fake, "30");
    script_be_found(fake);
    assert_int_equal(fake->losses, 1);
    assert_int_equal(fake->touches, 0);
    fake_destroy(fake);
}

static void a_healing_repaint_probes_and_sends_every_mode_without_a_reset(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);
    const struct op dot = {OP_PATTERN, {0, 0, 1, 1}, .data = "\1"};
    const char modes[] = "\x1B\x52\x1B\x43\x1B\x22\x1B\x35\x00\x1B\x24\x00\x1B\x20\x0F";

    fake_draw(fake, dot);
    fake_take(fake, fake->sent_size);
    fake->driver->refresh(fake->panel);
    assert_false(fake_ready(fake));
    fake_advance(fake, 0);
    script_expect(fake, "1B60");
    script_comment(fake, 0, 256);
    assert_memory_equal(fake->sent, modes, sizeof(modes) - 1);
    assert_int_equal(fake->sent_size, sizeof(modes) - 1 + 48 * AREA_BYTES);
    fake_take(fake, fake->sent_size);
    fake_draw(fake, dot);
    assert_memory_equal(fake->sent, "\x1B\x33", 2);
    assert_int_equal(fake->losses, 0);
    fake_destroy(fake);
}

static void a_window_holds_drawing_back_until_a_probe_is_answered(UNUSED void **state)
{
    struct fake_host *fake = script_connect("{'window':1000}");

    while (fake_ready(fake))
        fake_draw(fake, DOT);
    assert_in_range(fake->sent_size + 48 * AREA_BYTES, 990, 1012);
    script_comment(fake, 0, 256);
    assert_true(fake_ready(fake));
    fake_destroy(fake);
}

/* Returns a driver that holds a long graphic behind a probe. */
static struct fake_host *hold_a_graphic(uint64_t *serial)
{
    static const uint8_t pixels[200 * 8];
    struct fake_host *fake = script_connect("{'window':1000}");

    *serial = fake_draw(fake, (struct op){OP_PATTERN, {0, 0, 200, 8}, .data = pixels});
    script_expect(fake, "1B33 0000 1B60");
    return fake;
}

static void a_held_command_is_confirmed_only_when_its_last_byte_has_left(UNUSED void **state)
{
    uint64_t serial;
    struct fake_host *fake = hold_a_graphic(&serial);

    script_comment(fake, 0, 255);
    assert_int_equal(fake->sent_size, 0);
    fake->backlog = 1;
    script_comment(fake, 255, 256);
    assert_int_equal(fake->sent_size, 10 + 200 * 2);
    assert_true(fake->confirmed < serial);
    fake->backlog = 0;
    fake_advance(fake, SEC);
    assert_int_equal(fake->confirmed, serial);
    fake_destroy(fake);
}

static void a_held_command_is_dropped_when_the_probe_fails(UNUSED void **state)
{
    uint64_t serial;
    struct fake_host *fake = hold_a_graphic(&serial);

    fake_advance(fake, TIMEOUT);
    script_be_found(fake);
    assert_int_equal(fake->sent_size, 48 * AREA_BYTES);
    assert_true(fake->confirmed < serial);
    fake_destroy(fake);
}

/* Takes a command that writes flash as far as its write. */
static void reach_write(struct fake_host *fake)
{
    script_expect(fake, "1B60");
    script_comment(fake, 0, 256);
    script_expect(fake, "1B0B");
    fake_advance(fake, FUTABA_RESET_TIME);
    assert_memory_equal(fake->sent, "\x1A\xA0", 2);
    fake_take(fake, 2);
}

static void come_back(struct fake_host *fake)
{
    script_expect(fake, "1AA1");
    fake_advance(fake, FUTABA_RESET_TIME);
    script_be_found(fake);
    fake_take(fake, fake->sent_size);
}

static void a_store_waits_for_its_notice_in_silence_and_ends_in_normal_mode(UNUSED void **state)
{
    const size_t size = (size_t)256 * 1024;
    struct fake_host *fake = script_connect(NULL);
    uint8_t *file = xcalloc(size, 1);

    script_jpeg(file, size, 0xC0, 800, 480);

    struct fake_call *call = fake_command(
        fake, (struct command){COMMAND_STORE, .value = 49, .data = file, .size = size});

    reach_write(fake);
    assert_memory_equal(fake->sent, "\x1A\xA2\x31\x04\x00\x00", 6);
    fake_take(fake, 6);
    fake_expect(fake, file, size);
    script_input(fake, "31 A3");
    fake_advance(fake, 20 * SEC);
    script_expect(fake, "");
    script_input(fake, "A2");
    assert_false(call->finished);
    come_back(fake);
    assert_true(call->finished);
    assert_int_equal(call->error.code, 0);
    assert_int_equal(fake->losses, 1);
    assert_int_equal(fake->progress_reports, 2);
    assert_int_equal(fake->slot_changes, 0);
    free(file);
    fake_destroy(fake);
}

static void a_write_without_a_notice_fails_and_is_not_repeated(UNUSED void **state)
{
    struct fake_host *fake = script_connect("{'flash_timeout':3}");
    struct fake_call *call =
        fake_call(fake, "futaba.write_part", "{'slot':7, 'data':'/9j/wAALCAAIAAgB'}");

    reach_write(fake);
    script_expect(fake, "1AA3 07 00000C FFD8 FFC0 000B 08 0008 0008 01");
    assert_int_equal(fake->changed_slot, 107);
    fake_advance(fake, 3 * SEC);
    script_be_found(fake);
    assert_int_equal(call->error.code, ERROR_PANEL);
    assert_int_equal(fake->sent_size, 48 * AREA_BYTES);
    fake_destroy(fake);
}

static void an_early_notice_stops_the_upload(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);
    uint8_t file[20000];

    script_jpeg(file, sizeof(file), 0xC0, 8, 8);

    struct fake_call *call = fake_command(
        fake, (struct command){COMMAND_STORE, .value = 100, .data = file, .size = sizeof(file)});

    reach_write(fake);
    fake->backlog = 19000;
    script_input(fake, "A3");
    assert_int_equal(fake->discards, 1);
    fake->backlog = 0;
    fake_advance(fake, 10 * SEC);
    assert_int_equal(call->error.code, ERROR_PANEL);
    fake_destroy(fake);
}

static void calibration_takes_both_notices_of_success_and_reports_failure(UNUSED void **state)
{
    static const char *const notices[] = {"A4", "A5", "FF"};
    struct fake_host *fake = script_connect(NULL);

    for (size_t i = 0; i < ARRAY_SIZE(notices); i++) {
        struct fake_call *call = fake_command(fake, (struct command){COMMAND_CALIBRATE});

        reach_write(fake);
        fake_advance(fake, 120 * SEC);
        script_expect(fake, "1AA4");
        script_input(fake, notices[i]);
        come_back(fake);
        assert_true(call->finished);
        assert_int_equal(call->error.code, i < 2 ? 0 : ERROR_PANEL);
    }
    fake_destroy(fake);
}

static void a_comment_read_gives_the_comment_or_fails(UNUSED void **state)
{
    struct fake_host *fake = script_connect(NULL);
    struct fake_call *call = fake_call(fake, "futaba.read_comment", NULL);
    uint8_t comment[256];

    memset(comment, 0xFF, sizeof(comment));
    comment[0] = 'v';
    fake_input(fake, comment, sizeof(comment));
    fake_advance(fake, FUTABA_QUIET_TIME);
    assert_string_equal(param_string(call->result, "text"), "v");
    assert_int_equal(strlen(param_string(call->result, "data")), 344);

    call = fake_call(fake, "futaba.read_comment", NULL);
    fake_advance(fake, TIMEOUT);
    assert_int_equal(call->error.code, ERROR_PANEL);
    fake_destroy(fake);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_search_sends_no_flash_write_and_pads_out_the_longest_upload),
        cmocka_unit_test(a_panel_left_in_flash_mode_is_found_without_going_offline),
        cmocka_unit_test(noise_is_reported_as_such),
        cmocka_unit_test(work_is_done_when_its_bytes_have_left_the_host),
        cmocka_unit_test(an_unanswered_probe_leads_to_a_reset_with_the_settings_restored),
        cmocka_unit_test(a_touch_just_before_the_reply_is_reported_and_the_reply_is_not),
        cmocka_unit_test(a_damaged_or_late_reply_presses_nothing_and_resets_nothing),
        cmocka_unit_test(no_probe_goes_out_under_a_finger_and_a_lost_release_is_made_up),
        cmocka_unit_test(a_release_alone_is_a_tap_only_right_after_a_probe),
        cmocka_unit_test(zones_take_the_low_areas_and_only_changes_are_sent),
        cmocka_unit_test(a_touch_outside_every_area_reveals_a_reboot),
        cmocka_unit_test(a_healing_repaint_probes_and_sends_every_mode_without_a_reset),
        cmocka_unit_test(a_window_holds_drawing_back_until_a_probe_is_answered),
        cmocka_unit_test(a_held_command_is_confirmed_only_when_its_last_byte_has_left),
        cmocka_unit_test(a_held_command_is_dropped_when_the_probe_fails),
        cmocka_unit_test(a_store_waits_for_its_notice_in_silence_and_ends_in_normal_mode),
        cmocka_unit_test(a_write_without_a_notice_fails_and_is_not_repeated),
        cmocka_unit_test(an_early_notice_stops_the_upload),
        cmocka_unit_test(calibration_takes_both_notices_of_success_and_reports_failure),
        cmocka_unit_test(a_comment_read_gives_the_comment_or_fails),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
