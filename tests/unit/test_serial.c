/* The serial transport, on ptys that the test makes. */
#include <asm/termbits.h>
#include <errno.h>
#include <event2/event.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fake_host.h"
#include "link/port.h"

struct bench {
    char folder[32], link[64];
    int master;
    struct event_base *base;
    struct line line;
    struct port *port;
    struct fault fault;
    uint8_t heard[512];
    size_t heard_size;
    bool writable;
};

static void on_input(void *context, const uint8_t *bytes, size_t size)
{
    struct bench *bench = context;

    assert_true(bench->heard_size + size <= sizeof(bench->heard));
    memcpy(bench->heard + bench->heard_size, bytes, size);
    bench->heard_size += size;
}

static void on_writable(void *context)
{
    ((struct bench *)context)->writable = true;
}

static void on_failed(void *context, const struct fault *fault)
{
    ((struct bench *)context)->fault = *fault;
}

static void plug(struct bench *bench)
{
    bench->master = posix_openpt(O_RDWR | O_NOCTTY);
    assert_int_equal(unlockpt(bench->master), 0);
    unlink(bench->link);
    assert_int_equal(symlink(ptsname(bench->master), bench->link), 0);
}

static struct port *open_port(struct bench *bench)
{
    struct port_events events = {bench, on_input, on_writable, on_failed};

    return serial_open(bench->base, &bench->line, &events, &bench->fault);
}

static void reopen(struct bench *bench)
{
    bench->port->ops->close(bench->port);
    bench->port = open_port(bench);
    assert_non_null(bench->port);
}

static int setup(void **state)
{
    struct bench *bench = *state = xcalloc(1, sizeof(*bench));

    snprintf(bench->folder, sizeof(bench->folder), "/tmp/paneld-serial-XXXXXX");
    assert_non_null(mkdtemp(bench->folder));
    snprintf(bench->link, sizeof(bench->link), "%s/port", bench->folder);
    plug(bench);
    bench->base = event_base_new();
    bench->line = (struct line){.device = bench->link, .baud = 115200, .rtscts = true};
    bench->port = open_port(bench);
    return bench->port ? 0 : -1;
}

static int teardown(void **state)
{
    struct bench *bench = *state;

    bench->port->ops->close(bench->port);
    event_base_free(bench->base);
    close(bench->master);
    unlink(bench->link);
    rmdir(bench->folder);
    free(bench);
    return 0;
}

static void speed_and_flow_control_are_really_set(void **state)
{
    struct bench *bench = *state;
    struct termios mode;

    assert_int_equal(ioctl(bench->master, TCGETS, &mode), 0);
    assert_int_equal(mode.c_cflag & (CBAUD | CRTSCTS | HUPCL), B115200 | CRTSCTS);
}

static void a_speed_need_not_be_standard(void **state)
{
    struct bench *bench = *state;
    struct termios2 mode;

    if (ioctl(bench->master, TCGETS2, &mode) < 0 && errno == ENOSYS)
        skip(); /* qemu-user cannot pass such a speed on */
    bench->line = (struct line){bench->link, 76800, .even_parity = true, .rs485 = true};
    reopen(bench);
    assert_int_equal(ioctl(bench->master, TCGETS2, &mode), 0);
    assert_int_equal(mode.c_ospeed, 76800);
    assert_false(mode.c_cflag & CRTSCTS);
    assert_false(bench->port->ops->held(bench->port));
}

static void every_byte_passes_unchanged_and_stale_input_does_not(void **state)
{
    struct bench *bench = *state;
    uint8_t bytes[256], back[256];

    for (size_t i = 0; i < sizeof(bytes); i++)
        bytes[i] = (uint8_t)i;
    assert_int_equal(write(bench->master, "stale", 5), 5);
    reopen(bench);
    assert_int_equal(write(bench->master, bytes, sizeof(bytes)), sizeof(bytes));
    while (bench->heard_size < sizeof(bytes))
        event_base_loop(bench->base, EVLOOP_ONCE);
    assert_memory_equal(bench->heard, bytes, sizeof(bytes));
    assert_int_equal(bench->port->ops->write(bench->port, bytes, sizeof(bytes)), sizeof(bytes));
    for (size_t size = 0; size < sizeof(back);)
        size += (size_t)read(bench->master, back + size, sizeof(back) - size);
    assert_memory_equal(back, bytes, sizeof(bytes));
}

static void a_full_port_is_no_unplug(void **state)
{
    struct bench *bench = *state;
    uint8_t bytes[4096] = {0};
    size_t pending = 0, taken;

    while ((taken = bench->port->ops->write(bench->port, bytes, sizeof(bytes))))
        pending += taken;
    while (pending)
        pending -= (size_t)read(bench->master, bytes, sizeof(bytes));
    event_base_loop(bench->base, EVLOOP_ONCE);
    assert_true(bench->writable);
    assert_int_equal(bench->fault.cause, FAULT_NONE);
}

static void an_unplug_is_reported_and_the_link_is_followed_anew(void **state)
{
    struct bench *bench = *state;

    close(bench->master);
    assert_int_equal(bench->port->ops->write(bench->port, (const uint8_t *)"x", 1), 0);
    assert_int_equal(bench->fault.cause, FAULT_NONE);
    event_base_loop(bench->base, EVLOOP_ONCE);
    assert_int_equal(bench->fault.cause, FAULT_UNPLUGGED);
    plug(bench);
    reopen(bench);
}

static void a_port_in_use_is_busy_and_keeps_its_settings(void **state)
{
    struct bench *bench = *state;
    struct termios mode;

    bench->line.baud = 9600;
    assert_null(open_port(bench));
    assert_int_equal(bench->fault.cause, FAULT_BUSY);
    assert_int_equal(ioctl(bench->master, TCGETS, &mode), 0);
    assert_int_equal(mode.c_cflag & CBAUD, B115200);
}

static void a_missing_path_and_a_regular_file_are_told_apart(void **state)
{
    struct bench *bench = *state;

    unlink(bench->link);
    assert_null(open_port(bench));
    assert_int_equal(bench->fault.cause, FAULT_NO_PORT);
    close(creat(bench->link, 0600));
    assert_null(open_port(bench));
    assert_int_equal(bench->fault.cause, FAULT_BAD_PORT);
    assert_non_null(strstr(bench->fault.reason, "not a serial port"));
}

#define ON_PTY(test) cmocka_unit_test_setup_teardown(test, setup, teardown)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_PTY(speed_and_flow_control_are_really_set),
        ON_PTY(a_speed_need_not_be_standard),
        ON_PTY(every_byte_passes_unchanged_and_stale_input_does_not),
        ON_PTY(a_full_port_is_no_unplug),
        ON_PTY(an_unplug_is_reported_and_the_link_is_followed_anew),
        ON_PTY(a_port_in_use_is_busy_and_keeps_its_settings),
        ON_PTY(a_missing_path_and_a_regular_file_are_told_apart),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
