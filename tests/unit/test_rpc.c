/* The server's promises that need a handler which holds its calls, or a socket that is full. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <event2/event.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/log.h"
#include "rpc/internal.h"

#define CALL(method) "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"" method "\"}"

struct bench {
    struct event_base *base;
    struct rpc_server *server;
    struct rpc_call **held;
    size_t held_count, held_capacity;
    struct buffer order; /* a letter for each thing that happened */
    json_t *reply;
};

static void note(struct bench *bench, const char *letter)
{
    assert_true(buffer_add_text(&bench->order, letter));
}

static void mark(struct rpc_call *call)
{
    note(rpc_call_context(call), rpc_call_method(call)->data);
    rpc_reply(call, json_true());
}

static void hold(struct rpc_call *call)
{
    struct bench *bench = rpc_call_context(call);

    bench->held =
        array_reserve(bench->held, bench->held_count, &bench->held_capacity, sizeof(*bench->held));
    bench->held[bench->held_count++] = call;
}

static void subscribe(struct rpc_call *call)
{
    rpc_reply(call, rpc_subscribe(call, NULL, true, NULL));
}

static void large(struct rpc_call *call)
{
    rpc_reply(call, json_sprintf("%1000000s", ""));
}

static void closed(void *context, uint64_t peer UNUSED)
{
    note(context, "X");
}

static const struct rpc_method methods[] = {
    {"mark", "", mark, .data = "m"},
    {"slow", "", mark, .prepare = hold, .data = "s"},
    {"hold", "", hold},
    {"subscribe", "", subscribe},
    {"large", "", large},
    {0},
};

static int set_up(void **state)
{
    struct bench *bench = *state = xcalloc(1, sizeof(*bench));

    log_set_level(LOG_ERR);
    bench->base = event_base_new();
    bench->server = rpc_server_create(bench->base);
    rpc_server_add_methods(bench->server, methods, bench);
    rpc_server_add_event(bench->server, "touch", "", true, 0);
    rpc_server_on_close(bench->server, closed, bench);
    return 0;
}

static void release_held(struct bench *bench)
{
    while (bench->held_count)
        rpc_reply(bench->held[--bench->held_count], json_true());
}

/* Every test thereby also checks that held calls outlive the server. */
static int tear_down(void **state)
{
    struct bench *bench = *state;

    rpc_server_destroy(bench->server);
    release_held(bench);
    event_base_free(bench->base);
    buffer_clear(&bench->order);
    json_decref(bench->reply);
    free(bench->held);
    free(bench);
    return 0;
}

static void settle(struct bench *bench)
{
    do
        event_base_loop(bench->base, EVLOOP_NONBLOCK);
    while (bench->server->run_due);
}

static int connect_peer(struct bench *bench)
{
    int ends[2];

    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends), 0);
    assert_non_null(peer_create(bench->server, ends[0]));
    return ends[1];
}

static void say(struct bench *bench, int fd, const char *text)
{
    assert_int_equal(send(fd, text, strlen(text), MSG_NOSIGNAL), strlen(text));
    settle(bench);
}

/* Sends `line` again and again until the server takes no more, and gives the count. */
static size_t flood(struct bench *bench, int fd, const char *line)
{
    size_t count = 0, before;

    do {
        before = count;
        while (send(fd, line, strlen(line), MSG_NOSIGNAL) > 0)
            count++;
        settle(bench);
    } while (count > before);
    return count;
}

/* All that the server has to say. The caller frees it. */
static char *hear(struct bench *bench, int fd)
{
    struct buffer text = {0};
    ssize_t count;

    do {
        settle(bench);
        count = recv(fd, buffer_reserve(&text, MIB), MIB, 0);
        text.length += (size_t)MAX(count, 0);
    } while (count > 0);
    assert_true(buffer_add(&text, "", 1));
    return text.memory;
}

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0, length = strlen(part);

    for (; *text; text++)
        count += *text == *part && strncmp(text, part, length) == 0;
    return count;
}

static size_t count_heard(struct bench *bench, int fd, const char *part)
{
    char *text = hear(bench, fd);
    size_t count = occurrences(text, part);

    free(text);
    return count;
}

static void assert_order(const struct bench *bench, const char *expected)
{
    assert_int_equal(bench->order.length, strlen(expected));
    if (*expected)
        assert_memory_equal(buffer_data(&bench->order), expected, strlen(expected));
}

static void finish_preparing(struct bench *bench)
{
    assert_int_equal(bench->held_count, 1);
    rpc_prepared(bench->held[--bench->held_count], xstrdup("never taken"), free);
    settle(bench);
}

static void a_batch_is_handled_only_when_all_of_it_is_prepared(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);

    say(bench, fd, "[" CALL("mark") "," CALL("slow") "," CALL("slow") "]\n" CALL("mark") "\n");
    finish_preparing(bench);
    assert_order(bench, "");
    finish_preparing(bench);
    assert_order(bench, "mssm");
    assert_int_equal(count_heard(bench, fd, "\"result\":true"), 4);
    close(fd);
}

static void a_failed_preparation_fails_only_its_own_call(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);

    say(bench, fd, "[" CALL("slow") "," CALL("mark") "]\n");
    rpc_fail(bench->held[--bench->held_count], &(struct error){ERROR_LIMIT, "pixels", "too many"});
    assert_int_equal(count_heard(bench, fd, "\"data\":{\"limit\":\"pixels\"}"), 1);
    assert_order(bench, "m");
    close(fd);
}

static void requests_sent_before_a_close_take_effect_before_it(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);

    say(bench, fd, CALL("slow") "\n");
    say(bench, fd, CALL("mark") "\n" CALL("mark"));
    close(fd);
    settle(bench);
    assert_false(rpc_call_wants_reply(bench->held[0]));
    finish_preparing(bench);
    assert_order(bench, "smmX");
}

static void a_preparation_may_end_after_the_server(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);

    say(bench, fd, "[" CALL("mark") "," CALL("slow") "," CALL("slow") "]\n");
    rpc_server_destroy(bench->server);
    bench->server = NULL;
    rpc_prepared(bench->held[--bench->held_count], xstrdup("released"), free);
    assert_order(bench, "X");
    close(fd);
}

static void a_half_closed_peer_lasts_until_its_calls_end(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);

    say(bench, fd, CALL("hold"));
    shutdown(fd, SHUT_WR);
    settle(bench);
    assert_order(bench, "");
    release_held(bench);
    assert_int_equal(count_heard(bench, fd, "\"result\":true"), 1);
    assert_order(bench, "X");
    close(fd);
}

static void a_full_close_after_a_half_close_is_noticed(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);

    say(bench, fd, CALL("hold") "\n" CALL("subscribe") "\n");
    shutdown(fd, SHUT_WR);
    settle(bench);
    assert_true(rpc_server_has_subscribers(bench->server, "touch"));
    close(fd);
    settle(bench);
    assert_order(bench, "X");
    assert_false(rpc_server_has_subscribers(bench->server, "touch"));
}

static void a_pipeline_is_held_back_rather_than_refused(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);
    size_t sent = flood(bench, fd, CALL("hold") "\n"), answered = 0;

    assert_int_equal(bench->held_count, LIMIT_WAITING_CALLS);
    while (bench->held_count) {
        release_held(bench);
        answered += count_heard(bench, fd, "\"result\":true");
    }
    assert_int_equal(answered, sent);
    close(fd);
}

static void a_close_is_noticed_while_reading_is_paused(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);
    size_t sent = flood(bench, fd, CALL("hold") "\n");

    close(fd);
    settle(bench);
    assert_order(bench, "X");
    assert_int_equal(bench->held_count, sent);
}

static void hogs_share_a_bound_that_locks_nobody_out(void **state)
{
    struct bench *bench = *state;
    int fds[8];

    for (size_t i = 0; i < ARRAY_SIZE(fds); i++) {
        fds[i] = connect_peer(bench);
        if (i > 0)
            flood(bench, fds[i], CALL("hold") "\n");
    }
    assert_in_range(bench->held_count, WAITING_CROWDED,
                    WAITING_CROWDED + ARRAY_SIZE(fds) * WAITING_ALLOWANCE);
    say(bench, fds[0], CALL("mark") "\n");
    assert_int_equal(count_heard(bench, fds[0], "\"result\":true"), 1);
    for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
        close(fds[i]);
}

static void calls_left_behind_by_reconnecting_are_bounded(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);

    say(bench, fd, CALL("hold") "\n");
    while (rpc_call_may_wait(bench->held[0])) {
        int hog = connect_peer(bench);

        assert_true(bench->held_count <= ABANDONED_FULL);
        flood(bench, hog, "[" CALL("hold") "," CALL("hold") "," CALL("hold") "]\n");
        close(hog);
        settle(bench);
    }
    while (bench->held_count > ABANDONED_FULL)
        rpc_reply(bench->held[--bench->held_count], json_true());
    assert_true(rpc_call_may_wait(bench->held[0]));
    close(fd);
}

static void touch(struct bench *bench, const char *type, int x, uint64_t key)
{
    rpc_broadcast(bench->server, "touch", json_pack("{s:s, s:i}", "type", type, "x", x), key);
}

static void a_slow_subscriber_gets_merged_moves_between_every_down_and_up(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);

    say(bench, fd, CALL("subscribe") "\n");
    for (int stroke = 0; stroke < 20; stroke++) {
        touch(bench, "down", 0, 0);
        for (int x = 1; x <= 1000; x++)
            touch(bench, "move", x, 1);
        touch(bench, "up", 0, 0);
    }
    touch(bench, "move", 7001, 1);
    touch(bench, "move", 7002, 2);
    char *text = hear(bench, fd);

    assert_int_equal(occurrences(text, "down"), 20);
    assert_int_equal(occurrences(text, "\"x\":1000}}\n{\"jsonrpc\":\"2.0\",\"method\":\"touch\","
                                       "\"params\":{\"type\":\"up\""),
                     20);
    assert_in_range(occurrences(text, "move"), 22, 10000);
    assert_int_equal(occurrences(text, "\"x\":700") - occurrences(text, "\"x\":700}"), 2);
    free(text);
    close(fd);
}

static void a_subscriber_that_would_miss_a_press_is_disconnected(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);

    say(bench, fd, CALL("subscribe") "\n");
    for (int i = 0; rpc_server_has_subscribers(bench->server, "touch"); i++) {
        assert_true(i < 100000);
        touch(bench, "down", i, 0);
    }
    assert_order(bench, "");
    settle(bench);
    assert_order(bench, "X");
    close(fd);
}

static void a_batch_stops_running_when_its_reply_is_too_large(void **state)
{
    struct bench *bench = *state;
    int fd = connect_peer(bench);

    say(bench, fd, "[");
    for (int i = 0; i < 20; i++)
        say(bench, fd, CALL("large") ",");
    say(bench, fd, CALL("mark") "]\n");
    assert_int_equal(count_heard(bench, fd, "{\"limit\":\"reply_bytes\"}"), 4);
    assert_order(bench, "");
    close(fd);
}

static void keep_reply(void *context, json_t *reply)
{
    struct bench *bench = context;

    note(bench, reply ? "R" : "-");
    if (reply)
        bench->reply = json_incref(reply);
}

static void the_daemons_own_requests_run_in_order_and_from_the_loop(void **state)
{
    struct bench *bench = *state;

    rpc_server_run(bench->server, json_pack("{s:s}", "method", "slow"), keep_reply, bench);
    rpc_server_run(bench->server,
                   json_pack("[{s:s, s:s}, {s:s, s:i}]", "method", "nothing", "id", "3:1", "method",
                             "mark", "id", 2),
                   keep_reply, bench);
    assert_order(bench, "");
    settle(bench);
    assert_int_equal(rpc_call_caller(bench->held[0])->id, 0);
    assert_true(rpc_call_caller(bench->held[0])->admin);
    finish_preparing(bench);
    assert_order(bench, "sm-R");
    assert_int_equal(json_array_size(bench->reply), 2);
    assert_string_equal(param_string(json_array_get(bench->reply, 0), "id"), "3:1");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_batch_is_handled_only_when_all_of_it_is_prepared),
        TEST(a_failed_preparation_fails_only_its_own_call),
        TEST(requests_sent_before_a_close_take_effect_before_it),
        TEST(a_preparation_may_end_after_the_server),
        TEST(a_half_closed_peer_lasts_until_its_calls_end),
        TEST(a_full_close_after_a_half_close_is_noticed),
        TEST(a_pipeline_is_held_back_rather_than_refused),
        TEST(a_close_is_noticed_while_reading_is_paused),
        TEST(hogs_share_a_bound_that_locks_nobody_out),
        TEST(calls_left_behind_by_reconnecting_are_bounded),
        TEST(a_slow_subscriber_gets_merged_moves_between_every_down_and_up),
        TEST(a_subscriber_that_would_miss_a_press_is_disconnected),
        TEST(a_batch_stops_running_when_its_reply_is_too_large),
        TEST(the_daemons_own_requests_run_in_order_and_from_the_loop),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
