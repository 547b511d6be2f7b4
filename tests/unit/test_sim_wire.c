/* The emulator's line, buffer, flow control and faults. */
#include "sim_bench.h"

#define DOT "D001001FFFF\r"
#define FLOOD 300

static struct sim *acking(const char *settings)
{
    struct sim *sim = bench_create("kenic-wvct", settings);

    assert_answer(sim, "R1\r", "RK\r");
    sim_reset_stats(sim);
    return sim;
}

static void flood(struct sim *sim)
{
    for (int i = 0; i < FLOOD; i++)
        bench_write(sim, DOT);
}

static void inject(struct sim *sim, struct sim_fault fault)
{
    sim_inject(sim, &fault);
}

static void bytes_take_ten_bits_each_however_seldom_the_time_is_given(void **state UNUSED)
{
    static const int64_t steps[] = {37, MSEC, 4 * SEC};

    for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
        struct sim *sim = bench_create("kenic-wvct", NULL);
        const struct sim_stats *stats = sim_stats(sim);

        sim_set_line(sim, 10000, false);
        flood(sim);
        while (!sim_is_idle(sim))
            sim_advance(sim, sim_now(sim) + steps[i]);
        assert_int_equal(stats->commands, FLOOD);
        assert_int_equal(stats->wire_busy_ns, FLOOD * strlen(DOT) * MSEC * 1000);
        assert_int_equal(stats->last_byte_ns - stats->first_byte_ns, stats->wire_busy_ns);
        assert_int_equal(stats->buffer_peak, 1);
        assert_violation(sim, NULL);
        sim_destroy(sim);
    }
}

static void a_reply_waits_for_the_drawing_the_line_and_the_adapter(void **state UNUSED)
{
    struct sim *sim = acking("'draw_scale': 0, 'draw_delay': 100, 'reply_delay': 16");
    int64_t start = sim_now(sim);

    sim_set_line(sim, 10000, false);
    assert_answer(sim, "H0\r", "HK\r");
    assert_int_equal(sim_now(sim) - start, (3 + 100 + 3 + 16) * MSEC);
    sim_destroy(sim);
}

static void a_slow_panel_is_overrun_unless_the_uart_stops_in_time(void **state UNUSED)
{
    static const struct {
        bool crtscts;
        const char *settings;
        size_t peak;
        bool overrun;
    } cases[] = {
        {true, NULL, 484},
        {true, "'overshoot': 3", 487},
        {true, "'overshoot': 17", 500, true},
        {true, "'cts': 'ignore'", 500, true},
        {false, NULL, 500, true},
        {false, "'cts': 'obey'", 484},
        {false, "'buffer': 4096", 3588},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct sim *sim = acking("'draw_delay': 1000");

        bench_configure(sim, cases[i].settings);
        sim_set_line(sim, 0, cases[i].crtscts);
        flood(sim);
        bench_ask(sim, "");
        assert_int_equal(sim_stats(sim)->buffer_peak, cases[i].peak);
        assert_int_equal(sim_stats(sim)->commands < FLOOD, cases[i].overrun);
        assert_violation(sim, cases[i].overrun ? "overrun" : NULL);
        sim_destroy(sim);
    }
}

static void the_wrong_speed_is_garbage_both_ways_and_no_violation(void **state UNUSED)
{
    struct sim *sim = acking("'baud': 115200");

    bench_ask(sim, "t5\r");
    sim_set_line(sim, 9600, false);
    sim_touch(sim, true, (struct point){0, 0}, NULL);
    struct heard heard = bench_listen(sim, SEC);

    assert_int_equal(heard.size, 9);
    assert_string_not_equal(heard.text, "T1000000\r");
    flood(sim);
    bench_ask(sim, "");
    assert_int_equal(sim_stats(sim)->commands, 1);
    assert_violation(sim, NULL);
    sim_set_line(sim, 114000, false);
    bench_ask(sim, "\r");
    assert_answer(sim, DOT, "DK\r");
    sim_destroy(sim);
}

static void a_fault_strikes_the_chosen_byte_or_command_once(void **state UNUSED)
{
    static const struct {
        struct sim_fault fault;
        const char *heard;
    } cases[] = {
        {{SIM_FAULT_LOSE, .after = 2, .count = 1}, "HE\r"},
        {{SIM_FAULT_LOSE, .after = 3, .count = 3}, "HK\r"},
        {{SIM_FAULT_REPEAT, .after = 4, .count = 1}, "HK\rIE\r"},
        {{SIM_FAULT_LOSE, .to_host = true, .after = 1, .count = 1}, "H\rIK\r"},
        {{SIM_FAULT_REPEAT, .to_host = true, .count = 1}, "HHK\rIK\r"},
        {{SIM_FAULT_LOSE_COMMAND, .count = 1}, "IK\r"},
        {{SIM_FAULT_LOSE_COMMAND, .count = 1, .command = "I"}, "HK\r"},
        {{SIM_FAULT_REFUSE, .duration = SEC, .command = "I"}, "HK\rIE\r"},
        {{SIM_FAULT_MUTE, .duration = SEC}, ""},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct sim *sim = acking(NULL);

        inject(sim, cases[i].fault);
        assert_answer(sim, "H1\rI1\r", cases[i].heard);
        bench_listen(sim, SEC);
        assert_answer(sim, "H1\rI1\r", "HK\rIK\r");
        sim_destroy(sim);
    }
}

static struct heard noisy_answers(const char *seed)
{
    struct sim *sim = acking(seed);

    inject(sim, (struct sim_fault){SIM_FAULT_DAMAGE, .to_host = true, .rate = 0.1});
    flood(sim);
    struct heard heard = bench_ask(sim, "");
    uint64_t damaged = 0;

    for (size_t i = 0; i < heard.size; i++)
        damaged += heard.text[i] != "DK\r"[i % 3];
    assert_int_equal(damaged, sim_stats(sim)->faults);
    assert_in_range(damaged, 60, 120);
    inject(sim, (struct sim_fault){SIM_FAULT_CLEAR});
    assert_answer(sim, DOT DOT DOT DOT, "DK\rDK\rDK\rDK\r");
    sim_destroy(sim);
    return heard;
}

static void faults_at_a_rate_follow_the_seed(void **state UNUSED)
{
    struct heard first = noisy_answers("'seed': 7"), again = noisy_answers("'seed': 7");
    struct heard other = noisy_answers("'seed': 8");

    assert_memory_equal(first.text, again.text, first.size);
    assert_memory_not_equal(first.text, other.text, first.size);
}

static void late_replies_and_held_bytes_arrive_whole_in_the_end(void **state UNUSED)
{
    static const enum sim_fault_kind kinds[] = {SIM_FAULT_LATE, SIM_FAULT_CTS_LOW};

    for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
        struct sim *sim = acking(NULL);

        sim_set_line(sim, 0, true);
        inject(sim, (struct sim_fault){kinds[i], .duration = 2 * SEC});
        bench_write(sim, DOT DOT);
        assert_heard(bench_listen(sim, 1999 * MSEC), "");
        assert_int_equal(sim_cts(sim), kinds[i] == SIM_FAULT_LATE);
        assert_answer(sim, "", "DK\rDK\r");
        sim_destroy(sim);
    }
}

static void a_stuck_cts_fills_the_hosts_queue_until_it_is_flushed(void **state UNUSED)
{
    struct sim *sim = acking(NULL);

    sim_set_line(sim, 0, true);
    inject(sim, (struct sim_fault){SIM_FAULT_CTS_LOW});
    while (sim_write(sim, DOT, strlen(DOT)) > 0)
        bench_listen(sim, SEC);
    assert_int_equal(sim_queued(sim), 4096);
    assert_true(sim_deadline(sim) == NEVER);
    sim_flush(sim);
    inject(sim, (struct sim_fault){SIM_FAULT_CLEAR});
    assert_answer(sim, "H0\r", "HK\r");
    sim_destroy(sim);
}

static void garbage_reaches_either_end(void **state UNUSED)
{
    struct sim *sim = acking(NULL);

    inject(sim, (struct sim_fault){SIM_FAULT_GARBAGE, .to_host = true, .count = 40});
    assert_int_equal(bench_listen(sim, 0).size, 40);
    inject(sim, (struct sim_fault){SIM_FAULT_GARBAGE, .count = 5});
    bench_ask(sim, DOT);
    assert_int_equal(sim_stats(sim)->errors, 1);
    assert_int_equal(sim_stats(sim)->commands, 0);
    sim_destroy(sim);
}

static void violations_after_a_fault_are_induced_until_the_host_is_in_step(void **state UNUSED)
{
    static const char at_the_edge[] = "F0031800F0000FFFFA01\r";
    struct sim *sim = acking(NULL);

    /* After a reboot, the checksum counts as two more characters. */
    sim_reboot(sim);
    bench_ask(sim, at_the_edge);
    assert_int_equal(sim_stats(sim)->induced, 1);
    assert_violation(sim, NULL);
    bench_ask(sim, "R1\r");
    bench_ask(sim, at_the_edge);
    assert_violation(sim, "spill");

    /* A host that goes away between commands earns no excuse. One that is cut short does. */
    sim_hang_up(sim);
    bench_ask(sim, at_the_edge);
    assert_violation(sim, "spill");
    bench_ask(sim, "F0000000F0000FFFF\x82");
    sim_hang_up(sim);
    bench_ask(sim, "\r");
    assert_int_equal(sim_stats(sim)->induced, 1);
    assert_violation(sim, NULL);
    sim_destroy(sim);
}

static void unplugging_loses_the_wire_and_with_the_power_the_modes(void **state UNUSED)
{
    for (int power_cycle = 0; power_cycle < 2; power_cycle++) {
        struct sim *sim = acking(NULL);

        bench_ask(sim, DOT);
        bench_write(sim, "H1\r");
        sim_unplug(sim, power_cycle);
        assert_int_equal(sim_write(sim, "H2\r", 3), 0);
        assert_heard(bench_listen(sim, SEC), "");
        sim_plug(sim);
        assert_answer(sim, "I0\r", power_cycle ? "" : "IK\r");
        assert_int_equal(bench_pixel(sim, 1, 1) == 0xFFFF, !power_cycle);
        sim_destroy(sim);
    }
}

static void the_log_keeps_the_newest_entries_with_their_bytes(void **state UNUSED)
{
    struct sim *sim = acking("'log': 3");

    bench_ask(sim, "H1\rF0000000F0000FFFF\x82\xa0\r");
    json_t *log = sim_log(sim, 0, 2), *entries = json_object_get(log, "entries");
    json_t *text = json_array_get(entries, 1);

    assert_int_equal(json_array_size(entries), 2);
    assert_int_equal(param_int(log, "next", 0), 5);
    assert_string_equal(param_string(json_array_get(entries, 0), "hex"), "484b0d");
    assert_string_equal(param_string(text, "text"),
                        "text font=0 size=0 x=0 y=15 color=0000 background=FFFF \"あ\"");
    assert_int_equal(param_int(text, "size", 0), 20);
    assert_true(param_number(text, "done", 0) > param_number(text, "time", 0));
    json_decref(log);
    sim_destroy(sim);
}

static void a_bad_change_of_settings_changes_nothing(void **state UNUSED)
{
    static const char *const bad[] = {"'overshoot': 1, 'width': 100", "'overshoot': 1, 'cts': 4"};
    struct sim *sim = acking(NULL);

    for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
        json_t *changes = bench_json(bad[i]);
        struct error error;

        assert_false(sim_configure(sim, changes, &error));
        assert_non_null(strstr(bad[i], error.param));
        assert_int_equal(param_int(sim_settings(sim), "overshoot", -1), 0);
        json_decref(changes);
    }
    sim_destroy(sim);
}

static void half_duplex_has_eleven_bits_an_echo_and_collisions(void **state UNUSED)
{
    struct sim_model model = *sim_model_find("kenic-wvct", NULL);

    model.parity = model.half_duplex = true;
    model.baud = 11000;
    struct sim *sim = sim_create(&model, NULL, 0, NULL);

    bench_configure(sim, "'echo': true, 'draw_scale': 0");
    assert_answer(sim, "R1\r", "R1\rRK\r");
    assert_int_equal(sim_now(sim), 6 * MSEC);
    assert_violation(sim, NULL);
    bench_ask(sim, "H0\rI0\r");
    assert_violation(sim, "collision");
    sim_destroy(sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bytes_take_ten_bits_each_however_seldom_the_time_is_given),
        cmocka_unit_test(a_reply_waits_for_the_drawing_the_line_and_the_adapter),
        cmocka_unit_test(a_slow_panel_is_overrun_unless_the_uart_stops_in_time),
        cmocka_unit_test(the_wrong_speed_is_garbage_both_ways_and_no_violation),
        cmocka_unit_test(a_fault_strikes_the_chosen_byte_or_command_once),
        cmocka_unit_test(faults_at_a_rate_follow_the_seed),
        cmocka_unit_test(late_replies_and_held_bytes_arrive_whole_in_the_end),
        cmocka_unit_test(a_stuck_cts_fills_the_hosts_queue_until_it_is_flushed),
        cmocka_unit_test(garbage_reaches_either_end),
        cmocka_unit_test(violations_after_a_fault_are_induced_until_the_host_is_in_step),
        cmocka_unit_test(unplugging_loses_the_wire_and_with_the_power_the_modes),
        cmocka_unit_test(the_log_keeps_the_newest_entries_with_their_bytes),
        cmocka_unit_test(a_bad_change_of_settings_changes_nothing),
        cmocka_unit_test(half_duplex_has_eleven_bits_an_echo_and_collisions),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
