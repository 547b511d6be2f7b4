/* What the LCDproc bridge does as time passes, on a virtual clock. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "lcdproc/cells.h"

#define COLUMNS 4
#define TURN (4 * SEC)

struct bench {
    struct server server;
    struct client *client;
    struct cells cells;
    char row[COLUMNS + 1];
};

static void send_lines(struct bench *bench, const char *lines)
{
    client_input(bench->client, lines, strlen(lines));
}

static int set_up(void **state)
{
    struct bench *bench = *state = xcalloc(1, sizeof(*bench));

    server_init(&bench->server);
    bench->server.columns = COLUMNS;
    bench->server.rows = 1;
    bench->server.duration = TURN;
    bench->client = client_add(&bench->server);
    send_lines(bench, "hello\nscreen_add a\n");
    rotation_run(&bench->server, 0);
    return 0;
}

static int tear_down(void **state)
{
    struct bench *bench = *state;

    client_remove(bench->client);
    free(bench);
    return 0;
}

static const char *row_at(struct bench *bench, int64_t now)
{
    cells_compose(&bench->cells, &bench->server, now);
    for (int x = 0; x < COLUMNS; x++)
        bench->row[x] = (char)bench->cells.at[0][x].value;
    return bench->row;
}

static const char *screen_at(struct bench *bench, int64_t now)
{
    rotation_run(&bench->server, now);
    return bench->server.current->id;
}

static void a_still_screen_sets_no_timer(void **state)
{
    struct bench *bench = *state;

    send_lines(bench, "widget_add a w scroller\nwidget_set a w 1 1 4 1 h 1 fits\n");
    assert_string_equal(row_at(bench, SEC), "fits");
    assert_int_equal(bench->cells.changes_at, NEVER);
    assert_int_equal(rotation_run(&bench->server, SEC), NEVER);
}

static void a_speed_is_ticks_for_a_step_or_steps_in_a_tick(void **state)
{
    struct bench *bench = *state;

    send_lines(bench, "widget_add a w scroller\nwidget_set a w 1 1 4 1 m 3 abcdefghij\n");
    assert_string_equal(row_at(bench, 5 * TICK), "bcde");
    assert_int_equal(bench->cells.changes_at, 6 * TICK);
    send_lines(bench, "widget_set a w 1 1 4 1 m -3 abcdefghij\n");
    assert_string_equal(row_at(bench, 2 * TICK), "ghij");
    assert_string_equal(row_at(bench, 3 * TICK), "j  a");
}

static void a_high_screen_goes_by_once_in_its_turn(void **state)
{
    struct bench *bench = *state;

    send_lines(bench, "screen_set a -hgt 2\nwidget_add a w string\nwidget_set a w 1 2 down\n");
    assert_string_equal(row_at(bench, TURN / 2 - 1), "    ");
    assert_string_equal(row_at(bench, TURN / 2), "down");
}

static void epaper_turns_pages_and_has_no_short_turns(void **state)
{
    struct bench *bench = *state;

    bench->server.still = true;
    send_lines(bench, "screen_set a -duration 1 -heartbeat on\nscreen_add b\n"
                      "widget_add a w scroller\nwidget_set a w 1 1 4 1 m 1 abcdefghij\n");
    assert_string_equal(row_at(bench, 0), "abcd");
    assert_int_equal(bench->cells.changes_at, 10 * SEC);
    assert_string_equal(row_at(bench, 10 * SEC), "efgh");
    assert_string_equal(row_at(bench, 20 * SEC), "ghij");
    assert_string_equal(row_at(bench, 30 * SEC), "abcd");
    assert_int_equal(rotation_run(&bench->server, 0), TURN);
}

static void a_timeout_counts_only_the_time_on_view(void **state)
{
    struct bench *bench = *state;

    send_lines(bench, "screen_add b\nscreen_set b -timeout 40\n");
    assert_string_equal(screen_at(bench, TURN), "b");
    assert_string_equal(screen_at(bench, 2 * TURN), "a");
    assert_int_equal(rotation_run(&bench->server, 3 * TURN), 3 * TURN + SEC);
    assert_string_equal(screen_at(bench, 3 * TURN + SEC), "a");
    assert_int_equal(bench->client->screen_count, 1);
}

static void keys_step_through_screens_while_the_rotation_is_held(void **state)
{
    struct bench *bench = *state;

    send_lines(bench, "screen_add b\nscreen_add c\nscreen_add d\nscreen_set d -priority 200\n");
    keys_press(&bench->server, "Enter", 0);
    assert_string_equal(screen_at(bench, 10 * TURN), "a");
    keys_press(&bench->server, "Left", 10 * TURN);
    assert_string_equal(screen_at(bench, 20 * TURN), "c");
    keys_press(&bench->server, "Enter", 20 * TURN);
    assert_string_equal(screen_at(bench, 20 * TURN), "a");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_still_screen_sets_no_timer),
        TEST(a_speed_is_ticks_for_a_step_or_steps_in_a_tick),
        TEST(a_high_screen_goes_by_once_in_its_turn),
        TEST(epaper_turns_pages_and_has_no_short_turns),
        TEST(a_timeout_counts_only_the_time_on_view),
        TEST(keys_step_through_screens_while_the_rotation_is_held),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
