/* The emulated Kenic touch panel. */
#include <stdlib.h>

#include "sim_bench.h"

/* On a screen 1024 pixels square, a reading equals its pixel. */
static struct sim *in_mode(const char *model, const char *command)
{
    struct sim *sim = bench_create(model, "'width': 1024, 'height': 1024");

    bench_ask(sim, command);
    return sim;
}

static struct heard touch(struct sim *sim, bool down, int x, int y)
{
    assert_true(sim_touch(sim, down, (struct point){x, y}, NULL));
    return bench_listen(sim, 5 * MSEC);
}

static void reports_are_those_of_the_manuals(void **state UNUSED)
{
    struct sim *wvct = in_mode("kenic-wvct", "R1\r"), *lcdc = in_mode("kenic-lcdc", "U1\r");

    assert_heard(touch(wvct, true, 0x3EF, 0x12B), "");
    assert_answer(wvct, "t0\r", "T13EF12B\r");
    assert_heard(touch(lcdc, true, 0x3CF, 0x12B), "");
    assert_answer(lcdc, "t0:4\r", "t13CF12B06\r");
    sim_destroy(wvct);
    sim_destroy(lcdc);
}

static void each_mode_reports_what_its_table_row_says(void **state UNUSED)
{
    static const struct {
        const char *mode, *press, *hold, *release, *rest;
    } modes[] = {
        {"t0\r", "", "", "", ""},
        {"t1\r", "T1001002\r", "T1001002\rT1001002\r", "T0001002\r", "T0001002\rT0001002\r"},
        {"t2\r", "T1001002\r", "T1001002\rT1001002\r", "T0001002\r", ""},
        {"t3\r", "T1001002\r", "", "", ""},
        {"t4\r", "", "", "T0001002\r", ""},
        {"t5\r", "T1001002\r", "", "T0001002\r", ""},
    };

    for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
        struct sim *sim = in_mode("kenic-wvct", modes[i].mode);

        assert_heard(touch(sim, true, 1, 2), modes[i].press);
        assert_heard(bench_listen(sim, 100 * MSEC), modes[i].hold);
        assert_heard(touch(sim, false, 1, 2), modes[i].release);
        assert_heard(bench_listen(sim, 100 * MSEC), modes[i].rest);
        sim_destroy(sim);
    }
}

static void a_drag_is_sampled_at_the_interval_and_where_it_ends(void **state UNUSED)
{
    struct sim *sim = in_mode("kenic-wvct", "TC8\rt2\r");

    assert_heard(touch(sim, true, 1, 1), "T1001001\r");
    assert_heard(touch(sim, true, 2, 2), "");
    assert_heard(bench_listen(sim, 185 * MSEC), "");
    assert_heard(bench_listen(sim, 10 * MSEC), "T1002002\r");
    assert_heard(touch(sim, false, 3, 3), "T1003003\rT0003003\r");
    sim_destroy(sim);
}

static void axes_can_be_swapped_mirrored_and_offset(void **state UNUSED)
{
    struct sim *sim = bench_create("kenic-wvct", NULL);

    bench_ask(sim, "t3\r");
    assert_heard(touch(sim, true, 799, 479), "T13FF3FF\r");
    touch(sim, false, 0, 0);
    bench_configure(sim, "'touch_swap': true, 'touch_mirror_x': true, 'touch_x_max': 768,"
                         "'touch_y_min': 32");
    assert_heard(touch(sim, true, 0, 0), "T1020300\r");
    sim_destroy(sim);
}

static void noise_stays_within_its_setting(void **state UNUSED)
{
    struct sim *sim = in_mode("kenic-wvct", "");
    long low = 1023, high = 0;

    bench_configure(sim, "'touch_noise': 3");
    touch(sim, true, 500, 500);
    for (int i = 0; i < 200; i++) {
        struct heard heard = bench_ask(sim, "t0\r");
        long y = strtol(heard.text + strlen("T1xxx"), NULL, 16);

        low = MIN(low, y);
        high = MAX(high, y);
    }
    assert_int_equal(low, 497);
    assert_int_equal(high, 503);
    sim_destroy(sim);
}

static void a_release_can_be_dropped(void **state UNUSED)
{
    struct sim *sim = in_mode("kenic-wvct", "t2\r");

    bench_configure(sim, "'touch_drop_release': true");
    assert_heard(touch(sim, true, 1, 1), "T1001001\r");
    assert_heard(touch(sim, false, 1, 1), "");
    assert_heard(bench_listen(sim, SEC), "");
    sim_destroy(sim);
}

static void a_touch_wakes_the_controller_and_one_off_the_screen_is_refused(void **state UNUSED)
{
    struct sim *sim = in_mode("kenic-wvct", "t5\rE\r");
    struct error error;

    assert_false(sim_touch(sim, true, (struct point){5, 1024}, &error));
    assert_string_equal(error.param, "y");
    assert_state(sim, "'asleep': true");
    assert_heard(touch(sim, true, 1, 1), "");
    assert_state(sim, "'asleep': false");
    sim_destroy(sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reports_are_those_of_the_manuals),
        cmocka_unit_test(each_mode_reports_what_its_table_row_says),
        cmocka_unit_test(a_drag_is_sampled_at_the_interval_and_where_it_ends),
        cmocka_unit_test(axes_can_be_swapped_mirrored_and_offset),
        cmocka_unit_test(noise_stays_within_its_setting),
        cmocka_unit_test(a_release_can_be_dropped),
        cmocka_unit_test(a_touch_wakes_the_controller_and_one_off_the_screen_is_refused),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
