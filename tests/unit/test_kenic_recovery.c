/* The Kenic driver's window, and how it gets back in step, on a virtual clock. */
#include <string.h>

#include "kenic_peer.h"

#define HANDSHAKE "\rU085\rR1\rU1\r"
#define SETUP "f0 N0 T32 O1FF Z0000 G00 t2 Y1C64 "
#define BOX_BYTES 21

static const struct op box = {OP_FILL, {0, 0, 2, 2}};
static const struct op dot = {OP_FILL, {0, 0, 1, 1}};
static const struct op text = {
    OP_TEXT, {0, 0, 8, 16}, .size = 16, .data = (const uint32_t[]){'A'}, .count = 1};

static int setup(void **state)
{
    *state = peer_online(&kenic_wvct_driver, NULL);
    return 0;
}

static int teardown(void **state)
{
    fake_destroy(*state);
    return 0;
}

static void assert_holds(const char *commands, const char *part)
{
    if (!strstr(commands, part))
        fail_msg("no \"%s\" in \"%s\"", part, commands);
}

static void expect_handshake(struct fake_host *fake)
{
    assert_memory_equal(fake->sent, HANDSHAKE, strlen(HANDSHAKE));
}

/* A panel that has rebooted is silent until it gets R1 with no checksum. */
static void play_rebooted(struct fake_host *fake)
{
    int64_t end = fake->now + 3 * SEC;

    while (!strstr((char *)fake->sent, "R1\r")) {
        assert_true(fake->now < end);
        fake_advance(fake, 10 * MSEC);
    }
    peer_ignore(fake);
    fake_input(fake, "RK\r", 3);
    expect_handshake(fake);
}

static void the_start_sets_every_mode_despite_junk(void **state UNUSED)
{
    struct fake_host *fake = fake_create(&kenic_wvct_driver, NULL);
    const char *junk = "\xFF\x01"
                       "BE\rT13EF12B\rUE\rRK\rUK\r";

    expect_handshake(fake);
    fake_input(fake, junk, strlen(junk));
    assert_false(fake->online);
    assert_holds(peer_settle(fake), SETUP);
    assert_true(fake->online);
    assert_int_equal(fake->touches, 0);
    fake_destroy(fake);
}

static void a_silent_panel_is_offline_until_it_answers(void **state UNUSED)
{
    struct fake_host *fake = fake_create(&kenic_lcdc_driver, NULL);

    fake_advance(fake, 60 * SEC);
    assert_true(fake->offlines > 0);
    assert_false(fake->heard_noise);
    fake_input(fake, "\xF8\x80", 2);
    peer_ignore(fake);
    fake->backlog = 1;
    fake_advance(fake, SEC);
    assert_true(fake->heard_noise);
    assert_int_equal(fake->discards, 1);
    assert_holds(peer_settle(fake), "T32 t2 Y064 ");
    assert_true(fake->online);
    fake_destroy(fake);
}

static void a_run_of_one_letter_is_confirmed_only_when_closed(void **state)
{
    struct fake_host *fake = *state;

    fake_draw(fake, box);
    fake_draw(fake, box);
    fake_draw(fake, dot);
    peer_answer(fake);
    assert_int_equal(fake->confirmed, 0);
    peer_answer(fake);
    assert_int_equal(fake->confirmed, 2);
    peer_answer(fake);
    assert_int_equal(fake->confirmed, 3);
}

static void commands_that_are_lost_whole_are_never_confirmed(void **state)
{
    struct fake_host *fake = *state;

    /* The first two are lost, so that the replies to the others look like theirs. */
    for (int i = 0; i < 4; i++)
        fake_draw(fake, i % 2 ? dot : box);
    peer_ignore(fake);
    peer_say(fake, "BK");
    peer_say(fake, "DK");
    for (int i = 0; i < 4; i++) {
        fake_advance(fake, 300 * MSEC);
        peer_settle(fake);
    }
    assert_int_equal(fake->confirmed, 0);
    assert_int_equal(fake->doubts, 1);
    assert_int_equal(fake->refused, 0);
    assert_int_equal(fake->losses, 0);
    assert_true(fake_ready(fake));
}

static void a_long_run_stays_in_the_window_and_fences_cost_under_two_percent(void **state)
{
    struct fake_host *fake = *state;
    size_t total = 0;

    while (fake->serial < 2000) {
        while (fake_ready(fake))
            fake_draw(fake, box);
        assert_in_range(fake->sent_size, 400, 480);
        assert_in_range(fake->serial - fake->confirmed, 0, 64);
        total += strcspn((char *)fake->sent, "\r") + 1;
        peer_answer(fake);
    }
    total += fake->sent_size;
    assert_true(total < fake->serial * BOX_BYTES * 102 / 100);
    peer_settle(fake);
    assert_int_equal(fake->confirmed, fake->serial);
}

static void without_a_window_the_backlog_is_still_bounded(void **state UNUSED)
{
    struct fake_host *fake = peer_online(&kenic_wvct_driver, "{'window':0}");

    while (fake_ready(fake))
        fake_draw(fake, box);
    assert_in_range(fake->serial, 400, 512);
    fake_destroy(fake);
}

static void a_refusal_doubts_only_what_was_in_flight(void **state)
{
    struct fake_host *fake = *state;
    struct op pattern = {OP_PATTERN, {0, 0, 1, 1}, .page = 3, .data = "\1"};

    fake_draw(fake, pattern);
    peer_settle(fake);
    fake_draw(fake, pattern);
    peer_ignore(fake);

    struct fake_call *beep = fake_command(fake, (struct command){COMMAND_BEEP, .value = 10});

    peer_say(fake, "QE");
    assert_int_equal(fake->refused, 2);
    assert_int_equal(beep->error.code, ERROR_PANEL);
    peer_expect(fake, "Z100A");
    assert_int_equal(fake->sent_size, 0); /* the line drains first */
    peer_say(fake, "ZK");

    const char *commands = peer_settle(fake);

    assert_holds(commands, "I3 ");
    assert_null(strchr(commands, 'Z'));
    assert_int_equal(fake->losses, 0);
    fake_draw(fake, pattern);
    peer_expect(fake, "q100000000");
}

static void a_failed_change_of_page_loses_the_picture(void **state)
{
    struct fake_host *fake = *state;

    fake_draw(fake, (struct op){OP_FILL, {0, 0, 2, 2}, .page = 1});
    peer_expect(fake, "I1");
    peer_say(fake, "IE");
    assert_holds(peer_settle(fake), "I0 ");
    assert_int_equal(fake->confirmed, 0);
    assert_int_equal(fake->losses, 1);
}

static void a_text_that_may_have_swallowed_a_command_loses_the_picture(void **state)
{
    struct fake_host *fake = *state;

    fake_draw(fake, text);
    fake_draw(fake, box);
    fake_draw(fake, dot);
    peer_ignore(fake);
    peer_say(fake, "FK");
    peer_say(fake, "DK");
    fake_advance(fake, 300 * MSEC);
    peer_settle(fake);
    assert_int_equal(fake->losses, 1);
}

static void late_acks_never_confirm_later_work(void **state)
{
    struct fake_host *fake = *state;

    fake_draw(fake, box);
    fake_draw(fake, box);
    fake_advance(fake, 10 * SEC);
    assert_false(fake->online);
    /* Now it answers all that it was sent, of which only the last handshake may count. */
    while (!fake->online)
        peer_answer(fake);
    assert_int_equal(fake->sent_size, 0);
    assert_int_equal(fake->confirmed, 0);
}

static void a_slow_panel_is_neither_doubted_nor_overrun(void **state)
{
    struct fake_host *fake = *state;

    for (int i = 0; i < 200 || fake->confirmed < fake->serial; i++) {
        while (i < 200 && fake_ready(fake))
            fake_draw(fake, box);
        fake_advance(fake, fake->sent[0] == 'B' ? 4 * SEC : MSEC);
        assert_in_range(fake->sent_size, 1, 480);
        if (fake->sent[0] == 'R') {
            fake_take(fake, 3);
            peer_say(fake, "RE");
        } else {
            peer_answer(fake);
        }
    }
    assert_int_equal(fake->doubts + fake->offlines, 0);
}

static void time_spent_descheduled_is_not_held_against_the_panel(void **state)
{
    struct fake_host *fake = *state;

    fake_draw(fake, box);
    fake->now += 60 * SEC;
    fake_advance(fake, 0);
    assert_string_equal(peer_settle(fake), "B00000000010010000 ");
    assert_int_equal(fake->confirmed, 1);
}

static void an_idle_line_wakes_less_than_twice_a_second(void **state)
{
    struct fake_host *fake = *state;

    fake->wake_ups = 0;
    for (int i = 0; i < 600; i++) {
        fake_advance(fake, 100 * MSEC);
        if (fake->sent_size)
            assert_string_equal(peer_settle(fake), "f0 ");
    }
    assert_in_range(fake->wake_ups, 40, 119);
}

static void a_reboot_is_noticed_and_outputs_come_back(void **state)
{
    struct fake_host *fake = *state;

    fake_call(fake, "kenic.gpio_direction", "{'port':3,'bit':10,'direction':'output'}");
    peer_settle(fake);
    fake_call(fake, "kenic.gpio_write", "{'port':3,'bit':10,'high':true}");
    peer_settle(fake);
    fake_call(fake, "kenic.direction", "{'ud':true,'rl':false}");
    peer_settle(fake);
    fake_command(fake, (struct command){COMMAND_BACKLIGHT, .value = 16});
    peer_settle(fake);
    play_rebooted(fake);
    assert_holds(peer_settle(fake), "G10 K3A1 J3A1 t2 Y1C10 ");
    assert_int_equal(fake->losses, 1);
    assert_int_equal(fake->offlines, 0);
}

static void a_reboot_during_recovery_is_noticed(void **state)
{
    struct fake_host *fake = *state;

    fake_draw(fake, box);
    fake_input(fake, "B\xFF\r", 3);
    play_rebooted(fake);
    peer_settle(fake);
    assert_int_equal(fake->losses, 1);
}

static void a_damaged_marker_is_sent_again(void **state)
{
    struct fake_host *fake = *state;

    fake_draw(fake, box);
    peer_say(fake, "BE");
    peer_ignore(fake);
    fake_advance(fake, 400 * MSEC);
    fake_expect(fake, "R1\r", 3);
    peer_say(fake, "RE");
    peer_settle(fake);
    assert_true(fake_ready(fake));
    assert_int_equal(fake->losses, 0);
}

static void a_mode_that_is_refused_for_ever_is_done_without(void **state UNUSED)
{
    static const char letters[] = "OH";

    for (const char *letter = letters; *letter; letter++) {
        struct fake_host *fake = fake_create(&kenic_wvct_driver, NULL);

        for (int i = 0; i < 1000 && !fake->online; i++) {
            if (!fake->sent_size) {
                fake_advance(fake, 100 * MSEC);
            } else if (fake->sent[0] == (uint8_t)*letter) {
                fake_take(fake, strcspn((char *)fake->sent, "\r") + 1);
                peer_say(fake, (char[]){*letter, 'E', '\0'});
            } else {
                peer_answer(fake);
            }
        }
        assert_true(fake->online);
        fake_destroy(fake);
    }
}

static void the_heartbeat_keeps_a_lease_holders_modes(void **state)
{
    struct fake_host *fake = *state;

    fake_call(fake, "kenic.encoding", "{'encoding':'utf8'}");
    peer_settle(fake);
    fake_call(fake, "kenic.checksum", "{'enable':false}");
    peer_expect(fake, "U0");
    fake_input(fake, "UK\r", 3);
    fake_advance(fake, 1500 * MSEC);
    fake_expect(fake, "f1\r", 3);
    fake_input(fake, "fK\r", 3);
    fake_assert_json(fake_call(fake, "kenic.ack", "{'enable':false}")->result, "{'status':'sent'}");
    fake_advance(fake, 60 * SEC);
    fake_expect(fake, "R0\r", 3);

    fake->driver->restore(fake->panel, fake->now);
    fake_advance(fake, 0);
    expect_handshake(fake);
    assert_holds(peer_settle(fake), "f0 N0 T32 O1FF ");
    assert_int_equal(fake->losses, 1);
}

static void a_sleeping_panel_is_left_alone_until_the_next_command(void **state)
{
    struct fake_host *fake = *state;

    fake_call(fake, "kenic.sleep", NULL);
    peer_settle(fake);
    fake_advance(fake, 60 * SEC);
    assert_int_equal(fake->sent_size, 0);

    struct fake_call *call = fake_call(fake, "kenic.dot", "{'x':0,'y':0,'color':'black'}");

    expect_handshake(fake);
    assert_holds(peer_settle(fake), "Y1C64 D0000000000 ");
    assert_true(call->finished);
    assert_int_equal(call->error.code, 0);
}

static void a_refresh_restates_the_modes_without_a_repaint(void **state)
{
    struct fake_host *fake = *state;

    fake->driver->refresh(fake->panel);
    fake_advance(fake, 0);
    assert_string_equal(peer_settle(fake), "I0 H0 f0 N0 T32 G00 t2 Y1C64 ");
    assert_int_equal(fake->losses, 0);
    assert_true(fake_ready(fake));
}

static void touches_pass_between_acks_unless_damaged(void **state)
{
    struct fake_host *fake = *state;

    fake_input(fake, "T13EF12B00\r", 11);
    fake_draw(fake, box);
    peer_say(fake, "T13EF12B");
    peer_settle(fake);
    assert_int_equal(fake->touches, 1);
    assert_int_equal(fake->confirmed, 1);
}

static void an_unplug_fails_the_commands_under_way(void **state)
{
    struct fake_host *fake = *state;
    struct fake_call *sent = fake_command(fake, (struct command){COMMAND_BEEP, .value = 10});
    struct fake_call *waiting = fake_call(fake, "kenic.show_page", "{'page':1}");

    fake->driver->stop(fake->panel);
    assert_int_equal(sent->error.code, ERROR_OFFLINE);
    assert_int_equal(waiting->error.code, ERROR_OFFLINE);
}

#define ONLINE(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_start_sets_every_mode_despite_junk),
        cmocka_unit_test(a_silent_panel_is_offline_until_it_answers),
        ONLINE(a_run_of_one_letter_is_confirmed_only_when_closed),
        ONLINE(commands_that_are_lost_whole_are_never_confirmed),
        ONLINE(a_long_run_stays_in_the_window_and_fences_cost_under_two_percent),
        cmocka_unit_test(without_a_window_the_backlog_is_still_bounded),
        ONLINE(a_refusal_doubts_only_what_was_in_flight),
        ONLINE(a_failed_change_of_page_loses_the_picture),
        ONLINE(a_text_that_may_have_swallowed_a_command_loses_the_picture),
        ONLINE(late_acks_never_confirm_later_work),
        ONLINE(a_slow_panel_is_neither_doubted_nor_overrun),
        ONLINE(time_spent_descheduled_is_not_held_against_the_panel),
        ONLINE(an_idle_line_wakes_less_than_twice_a_second),
        ONLINE(a_reboot_is_noticed_and_outputs_come_back),
        ONLINE(a_reboot_during_recovery_is_noticed),
        ONLINE(a_damaged_marker_is_sent_again),
        cmocka_unit_test(a_mode_that_is_refused_for_ever_is_done_without),
        ONLINE(the_heartbeat_keeps_a_lease_holders_modes),
        ONLINE(a_sleeping_panel_is_left_alone_until_the_next_command),
        ONLINE(a_refresh_restates_the_modes_without_a_repaint),
        ONLINE(touches_pass_between_acks_unless_damaged),
        ONLINE(an_unplug_fails_the_commands_under_way),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
