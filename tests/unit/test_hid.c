/* The HID transport, against a socket that plays the panel. */
#include <event2/event.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cmocka.h>

#include "link/hid_find.h"

enum {
    PACKET = 65,
    LONG_COMMAND = 63 * 1000,
};

struct bench {
    char directory[32];
    struct sockaddr_un address;
    struct line line;
    struct event_base *base;
    struct port *port;
    int listener, panel;
    uint8_t input[256];
    size_t input_size;
    int writable, failures;
    struct fault fault;
};

static void on_input(void *context, const uint8_t *bytes, size_t size)
{
    struct bench *bench = context;

    assert_in_range(size, 1, sizeof(bench->input) - bench->input_size);
    memcpy(bench->input + bench->input_size, bytes, size);
    bench->input_size += size;
}

static void on_writable(void *context)
{
    ((struct bench *)context)->writable++;
}

static void on_failed(void *context, const struct fault *fault)
{
    struct bench *bench = context;

    bench->failures++;
    bench->fault = *fault;
}

static struct port *open_port(struct bench *bench)
{
    return hid_open(bench->base, &bench->line,
                    &(struct port_events){bench, on_input, on_writable, on_failed}, &bench->fault);
}

static int set_up(void **state)
{
    struct bench *bench = *state = xcalloc(1, sizeof(*bench));

    snprintf(bench->directory, sizeof(bench->directory), "/tmp/paneld-hid-XXXXXX");
    assert_non_null(mkdtemp(bench->directory));
    bench->address.sun_family = AF_UNIX;
    snprintf(bench->address.sun_path, sizeof(bench->address.sun_path), "%s/link", bench->directory);
    bench->listener = socket(AF_UNIX, SOCK_SEQPACKET, 0);
    assert_int_equal(
        bind(bench->listener, (struct sockaddr *)&bench->address, sizeof(bench->address)), 0);
    assert_int_equal(listen(bench->listener, 1), 0);
    bench->line = (struct line){bench->address.sun_path, .hid = {0x1008, 0x1023, 6, 7, 0x40}};
    bench->base = event_base_new();
    bench->port = open_port(bench);
    assert_non_null(bench->port);
    bench->panel = accept(bench->listener, NULL, NULL);
    return 0;
}

static int tear_down(void **state)
{
    struct bench *bench = *state;

    if (bench->port)
        bench->port->ops->close(bench->port);
    /* This returns only when a closed port has left nothing behind. */
    event_base_dispatch(bench->base);
    event_base_free(bench->base);
    close(bench->panel);
    close(bench->listener);
    unlink(bench->address.sun_path);
    rmdir(bench->directory);
    free(bench);
    return 0;
}

static void put(struct bench *bench, uint8_t byte, size_t size)
{
    uint8_t *bytes = memset(xcalloc(size, 1), byte, size);

    assert_int_equal(bench->port->ops->write(bench->port, bytes, size), size);
    free(bytes);
}

static void expect_report(struct bench *bench, uint8_t size_byte, uint8_t byte, size_t count)
{
    uint8_t report[PACKET + 1], wanted[PACKET] = {0, size_byte};

    memset(wanted + 2, byte, count);
    assert_int_equal(recv(bench->panel, report, sizeof(report), 0), PACKET);
    assert_memory_equal(report, wanted, PACKET);
}

static void each_command_starts_a_report_and_long_ones_are_marked_as_continued(void **state)
{
    struct bench *bench = *state;

    put(bench, 'a', 2);
    put(bench, 'b', 63);
    put(bench, 'c', 64);
    expect_report(bench, 2, 'a', 2);
    expect_report(bench, 63, 'b', 63);
    expect_report(bench, 0x40, 'c', 63);
    expect_report(bench, 1, 'c', 1);
    while (bench->writable < 3)
        event_base_loop(bench->base, EVLOOP_ONCE);
    assert_int_equal(bench->port->ops->queued(bench->port), 0);
}

static void input_is_as_long_as_the_size_byte_says_and_never_longer_than_a_report(void **state)
{
    struct bench *bench = *state;
    const uint8_t sizes[] = {0, 1, 0x40, 0xFF};

    for (size_t i = 0; i < ARRAY_SIZE(sizes); i++)
        assert_int_equal(send(bench->panel, (uint8_t[64]){sizes[i], 0x31}, 64, 0), 64);
    while (bench->input_size < 1 + 63 + 63)
        event_base_loop(bench->base, EVLOOP_ONCE);
    assert_int_equal(bench->input_size, 1 + 63 + 63);
    assert_memory_equal(bench->input, "\x31\x31\x00", 3);
}

static void the_queue_falls_as_a_long_command_goes_out(void **state)
{
    struct bench *bench = *state;

    put(bench, 'a', LONG_COMMAND);
    assert_true(bench->port->ops->queued(bench->port) > LONG_COMMAND * 3 / 4);
    for (int i = 0; i < 600; i++)
        expect_report(bench, 0x40, 'a', 63);
    assert_in_range(bench->port->ops->queued(bench->port), 1, LONG_COMMAND / 2);
}

static void discarding_cuts_a_command_short_and_lets_the_next_through(void **state)
{
    struct bench *bench = *state;
    uint8_t report[PACKET];
    int stale = -1;

    put(bench, 'a', LONG_COMMAND);
    bench->port->ops->discard(bench->port);
    assert_int_equal(bench->port->ops->queued(bench->port), 0);
    put(bench, 'b', 1);
    do {
        assert_int_equal(recv(bench->panel, report, sizeof(report), 0), PACKET);
        stale++;
    } while (report[2] != 'b');
    assert_in_range(stale, 0, 100);
}

static void a_stalled_panel_fills_a_bounded_queue_and_does_not_block_closing(void **state)
{
    struct bench *bench = *state;
    int taken = 0;

    put(bench, 'a', LONG_COMMAND);
    while (bench->port->ops->write(bench->port, (const uint8_t *)"b", 1) == 1)
        assert_in_range(++taken, 1, 1000);
    bench->port->ops->close(bench->port);
    bench->port = NULL;
    event_base_dispatch(bench->base);
    assert_int_equal(bench->writable + bench->failures, 0);
}

static void unplugging_during_a_write_fails_the_port_once(void **state)
{
    struct bench *bench = *state;

    put(bench, 'a', LONG_COMMAND);
    shutdown(bench->panel, SHUT_RDWR);
    event_base_dispatch(bench->base);
    assert_int_equal(bench->failures, 1);
    assert_int_equal(bench->fault.cause, FAULT_UNPLUGGED);
    assert_int_equal(bench->port->ops->write(bench->port, (const uint8_t *)"b", 1), 0);
}

static void what_cannot_be_opened_has_a_cause(void **state)
{
    struct bench *bench = *state;

    assert_true(hid_names(&bench->line));
    assert_true(hid_names(&(struct line){"usb"}));
    assert_false(hid_names(&(struct line){bench->directory}));

    bench->line.hid.vendor = 0;
    assert_null(open_port(bench));
    assert_non_null(strstr(bench->fault.reason, "no USB HID form"));

    bench->line.hid.vendor = 0x1008;
    unlink(bench->address.sun_path);
    assert_null(open_port(bench));
    assert_int_equal(bench->fault.cause, FAULT_NO_PORT);

    bench->line.device = bench->directory;
    assert_null(open_port(bench));
    assert_int_equal(bench->fault.cause, FAULT_BAD_PORT);
}

static void the_usage_is_the_first_in_the_report_descriptor(UNUSED void **state)
{
    const uint8_t touch[] = {0x06, 0x7F, 0xFF, 0x09, 0x07, 0xA1, 0x01, 0x09, 0x80};
    const uint8_t page_like_a_usage[] = {0x06, 0x09, 0x09, 0x09, 0x06};

    assert_int_equal(hid_first_usage(touch, sizeof(touch)), 7);
    assert_int_equal(hid_first_usage(page_like_a_usage, sizeof(page_like_a_usage)), 6);
    for (size_t size = 0; size < 5; size++)
        assert_int_equal(hid_first_usage(touch, size), -1);
}

static void nodes_pair_by_their_parent_and_else_by_their_order(UNUSED void **state)
{
    const struct hid_node nodes[] = {
        {.usage = 6, .parent = "1-1"},
        {.usage = 7, .parent = "1-2"},
        {.usage = 6, .parent = "1-2"},
        {.usage = 7, .parent = "1-1"},
        {.usage = 6},
        {.usage = 7},
        {.usage = 6},
        {.usage = 7},
        {.usage = 6, .parent = "1-3"},
    };

    assert_ptr_equal(hid_partner(nodes, ARRAY_SIZE(nodes), 0, 7), &nodes[3]);
    assert_ptr_equal(hid_partner(nodes, ARRAY_SIZE(nodes), 1, 6), &nodes[2]);
    assert_ptr_equal(hid_partner(nodes, ARRAY_SIZE(nodes), 6, 6), &nodes[6]);
    assert_ptr_equal(hid_partner(nodes, ARRAY_SIZE(nodes), 6, 7), &nodes[7]);
    assert_null(hid_partner(nodes, ARRAY_SIZE(nodes), 8, 7));
}

#define ON_BENCH(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_BENCH(each_command_starts_a_report_and_long_ones_are_marked_as_continued),
        ON_BENCH(input_is_as_long_as_the_size_byte_says_and_never_longer_than_a_report),
        ON_BENCH(the_queue_falls_as_a_long_command_goes_out),
        ON_BENCH(discarding_cuts_a_command_short_and_lets_the_next_through),
        ON_BENCH(a_stalled_panel_fills_a_bounded_queue_and_does_not_block_closing),
        ON_BENCH(unplugging_during_a_write_fails_the_port_once),
        ON_BENCH(what_cannot_be_opened_has_a_cause),
        cmocka_unit_test(the_usage_is_the_first_in_the_report_descriptor),
        cmocka_unit_test(nodes_pair_by_their_parent_and_else_by_their_order),
    };

    /* A test that hangs must end as a failure. */
    alarm(300);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
