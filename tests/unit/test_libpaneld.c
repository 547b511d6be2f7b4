/* libpaneld against a scripted server, which can misbehave in ways that the daemon does not. */
#include <errno.h>
#include <paneld.h>
#include <poll.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cmocka.h>

#include "base/util.h"

#define PATIENCE 60000

struct fixture {
    char folder[32];
    struct sockaddr_un address;
    int listener;
    pthread_t thread;
    json_t *heard; /* on all connections; the server's own */
    struct paneld *panel;
    char told[256]; /* what the callbacks heard */
};

/* The method's name says what to do. Gives NULL for no reply. */
static json_t *answer(struct fixture *fixture, const json_t *request, int fd)
{
    const char *method = json_string_value(json_object_get(request, "method"));
    json_t *id = json_object_get(request, "id");

    if (strcmp(method, "heard") == 0)
        return json_pack("{s:O, s:O}", "id", id, "result", fixture->heard);
    json_array_append_new(fixture->heard, json_string(method));
    if (strcmp(method, "die") == 0)
        shutdown(fd, SHUT_RDWR);
    if (strcmp(method, "die") == 0 || strcmp(method, "hang") == 0)
        return NULL;
    if (strcmp(method, "babble") == 0)
        dprintf(fd, "not JSON\n");
    if (strcmp(method, "emit") == 0)
        dprintf(fd, "{\"method\": \"touch\", \"params\": {\"x\": 7}}\n");
    if (strcmp(method, "fail") == 0 || strcmp(method, "refuse") == 0)
        return json_pack("{s:O, s:{s:i, s:s, s:{s:s}}}", "id", *method == 'f' ? id : json_null(),
                         "error", "code", PANELD_ERROR_PARAMS, "message", "bad x", "data", "param",
                         "x");
    return json_pack("{s:O, s:O}", "id", id, "result", json_object_get(request, "params"));
}

static void serve_line(struct fixture *fixture, const char *line, int fd)
{
    json_t *request = json_loads(line, 0, NULL);
    json_t *reply = json_is_array(request) ? json_array() : answer(fixture, request, fd);

    /* A batch's replies may come in any order. */
    for (size_t i = 0; i < json_array_size(request); i++)
        json_array_insert_new(reply, 0, answer(fixture, json_array_get(request, i), fd));
    char *text = json_dumps(reply, 0);

    if (text) {
        send(fd, text, strlen(text), MSG_NOSIGNAL);
        send(fd, "\n", 1, MSG_NOSIGNAL);
    }
    free(text);
    json_decref(reply);
    json_decref(request);
}

static void *serve(void *data)
{
    struct fixture *fixture = data;
    char *line = NULL;
    size_t capacity = 0;

    for (int fd; (fd = accept(fixture->listener, NULL, NULL)) >= 0;) {
        FILE *stream = fdopen(fd, "r");

        while (getline(&line, &capacity, stream) > 0 && strchr(line, '\n'))
            serve_line(fixture, line, fd);
        fclose(stream);
    }
    free(line);
    return NULL;
}

static int set_up(void **state)
{
    struct fixture *fixture = calloc(1, sizeof(*fixture));

    assert_non_null(fixture);
    *fixture = (struct fixture){"/tmp/libpaneld-XXXXXX", {AF_UNIX}, .heard = json_array()};
    assert_non_null(mkdtemp(fixture->folder));
    snprintf(fixture->address.sun_path, sizeof(fixture->address.sun_path), "%s/s", fixture->folder);
    fixture->listener = socket(AF_UNIX, SOCK_STREAM, 0);
    fixture->panel = paneld_new(fixture->address.sun_path);
    *state = fixture;
    return bind(fixture->listener, (struct sockaddr *)&fixture->address,
                sizeof(fixture->address)) ||
           listen(fixture->listener, 4) || pthread_create(&fixture->thread, NULL, serve, fixture);
}

static int tear_down(void **state)
{
    struct fixture *fixture = *state;

    paneld_free(fixture->panel);
    shutdown(fixture->listener, SHUT_RDWR);
    pthread_join(fixture->thread, NULL);
    close(fixture->listener);
    unlink(fixture->address.sun_path);
    rmdir(fixture->folder);
    json_decref(fixture->heard);
    free(fixture);
    return 0;
}

/* Takes over `value`. */
static void assert_json(json_t *value, const char *expected)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_SORT_KEYS);

    assert_non_null(text);
    assert_string_equal(text, expected);
    free(text);
    json_decref(value);
}

static void assert_heard(struct fixture *fixture, const char *expected)
{
    json_t *heard;

    assert_int_equal(paneld_call(fixture->panel, "heard", NULL, &heard), 0);
    assert_json(heard, expected);
}

static void tell(struct fixture *fixture, const char *word)
{
    size_t length = strlen(fixture->told);

    snprintf(fixture->told + length, sizeof(fixture->told) - length, "%s ", word);
}

static void on_reply(UNUSED struct paneld *panel, json_t *result, const struct paneld_error *error,
                     void *data)
{
    assert_true(!result != !error);
    tell(data, result ? "result" : error->code == PANELD_ERROR_DISCONNECTED ? "cut" : "error");
}

static void on_event(struct paneld *panel, const char *event, json_t *params, void *data)
{
    assert_int_equal(json_integer_value(json_object_get(params, "x")), 7);
    assert_int_equal(paneld_call(panel, "inner", NULL, NULL), 0);
    assert_int_equal(paneld_dispatch(panel, 0), PANELD_ERROR_USAGE);
    tell(data, event);
}

static void on_connection(UNUSED struct paneld *panel, bool connected, void *data)
{
    tell(data, connected ? "up" : "down");
}

/* As another event loop would: only the descriptor says when to dispatch. */
static void run_until(struct fixture *fixture, const char *told)
{
    struct pollfd source = {paneld_fd(fixture->panel), POLLIN, 0};

    while (strlen(fixture->told) < strlen(told)) {
        assert_int_equal(poll(&source, 1, PATIENCE), 1);
        paneld_dispatch(fixture->panel, 0);
    }
    assert_string_equal(fixture->told, told);
}

static void an_error_has_its_code_message_and_parameter(void **state)
{
    struct paneld *panel = ((struct fixture *)*state)->panel;
    json_t *result;

    assert_int_equal(paneld_call(panel, "fail", NULL, &result), PANELD_ERROR_PARAMS);
    assert_null(result);
    assert_string_equal(paneld_last_error(panel)->message, "bad x");
    assert_string_equal(paneld_last_error(panel)->param, "x");
    assert_int_equal(paneld_last_error(panel)->index, -1);
}

static void a_missing_daemon_is_named_and_sets_errno(void **state)
{
    struct fixture *fixture = *state;

    unlink(fixture->address.sun_path);
    assert_int_equal(paneld_clear(fixture->panel, NULL), PANELD_ERROR_CONNECT);
    assert_int_equal(errno, ENOENT);
    assert_non_null(strstr(paneld_last_error(fixture->panel)->message, fixture->folder));
}

static void a_batch_gives_results_in_order_and_its_first_failure(void **state)
{
    struct paneld *panel = ((struct fixture *)*state)->panel;
    json_t *results;

    paneld_set_display(panel, "d");
    paneld_set_surface(panel, "s");
    assert_int_equal(paneld_begin(panel), 0);
    paneld_draw_image(panel, NULL, 1, -2, "abc", 3);
    paneld_call(panel, "fail", NULL, NULL);
    paneld_call(panel, "daemon.info", NULL, NULL);
    paneld_call(panel, "fail", NULL, NULL);
    assert_int_equal(paneld_commit(panel, &results), PANELD_ERROR_PARAMS);
    assert_int_equal(paneld_last_error(panel)->index, 1);
    assert_json(results,
                "[{\"data\":\"YWJj\",\"display\":\"d\",\"surface\":\"s\",\"x\":1,\"y\":-2},"
                "null,{},null]");
}

static void a_batch_with_a_call_that_cannot_be_made_is_not_sent(void **state)
{
    struct fixture *fixture = *state;

    paneld_begin(fixture->panel);
    paneld_call_async(fixture->panel, "echo", NULL, on_reply, fixture);
    assert_int_equal(paneld_update_text(fixture->panel, "k", "\xff"), PANELD_ERROR_USAGE);
    assert_int_equal(paneld_commit(fixture->panel, NULL), PANELD_ERROR_USAGE);
    run_until(fixture, "error ");
    assert_heard(fixture, "[]");
}

static void the_connection_outlives_a_timeout(void **state)
{
    struct fixture *fixture = *state;

    paneld_set_timeout(fixture->panel, 5);
    assert_int_equal(paneld_call(fixture->panel, "hang", NULL, NULL), PANELD_ERROR_TIMEOUT);
    paneld_set_timeout(fixture->panel, PATIENCE);
    assert_heard(fixture, "[\"hang\"]");
}

static void a_large_call_goes_out_through_the_descriptor(void **state)
{
    struct fixture *fixture = *state;
    const size_t size = 1 << 20;
    char *bytes = calloc(1, size);

    paneld_call_async(fixture->panel, "echo", json_pack("{s:o}", "data", paneld_bytes(bytes, size)),
                      on_reply, fixture);
    free(bytes);
    run_until(fixture, "result ");
}

static void callbacks_wait_for_dispatch_and_may_make_calls(void **state)
{
    struct fixture *fixture = *state;

    assert_int_equal(paneld_subscribe(fixture->panel, NULL, on_event, fixture), 0);
    paneld_call_async(fixture->panel, "fail", NULL, on_reply, fixture);
    assert_int_equal(paneld_call(fixture->panel, "emit", NULL, NULL), 0);
    assert_string_equal(fixture->told, "");
    run_until(fixture, "error touch ");
}

static void a_refusal_without_an_id_leaves_no_call_waiting(void **state)
{
    struct paneld *panel = ((struct fixture *)*state)->panel;

    assert_int_equal(paneld_call(panel, "refuse", NULL, NULL), PANELD_ERROR_PARAMS);
}

static void a_lost_connection_stays_lost_until_asked(void **state)
{
    struct paneld *panel = ((struct fixture *)*state)->panel;

    assert_int_equal(paneld_call(panel, "babble", NULL, NULL), PANELD_ERROR_DISCONNECTED);
    assert_int_equal(paneld_call(panel, "echo", NULL, NULL), PANELD_ERROR_DISCONNECTED);
    assert_int_equal(paneld_dispatch(panel, PANELD_FOREVER), PANELD_ERROR_DISCONNECTED);
    assert_int_equal(paneld_connect(panel), 0);
    assert_heard(*state, "[\"babble\"]");
}

static void reconnecting_resubscribes_and_repeats_no_call(void **state)
{
    struct fixture *fixture = *state;

    paneld_set_reconnect(fixture->panel, true);
    paneld_on_connection(fixture->panel, on_connection, fixture);
    assert_int_equal(paneld_subscribe(fixture->panel, NULL, on_event, fixture), 0);
    run_until(fixture, "up ");
    paneld_call_async(fixture->panel, "die", NULL, on_reply, fixture);
    run_until(fixture, "up cut down up ");
    assert_heard(fixture, "[\"events.subscribe\",\"die\",\"events.subscribe\"]");
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(an_error_has_its_code_message_and_parameter),
        TEST(a_missing_daemon_is_named_and_sets_errno),
        TEST(a_batch_gives_results_in_order_and_its_first_failure),
        TEST(a_batch_with_a_call_that_cannot_be_made_is_not_sent),
        TEST(the_connection_outlives_a_timeout),
        TEST(a_large_call_goes_out_through_the_descriptor),
        TEST(callbacks_wait_for_dispatch_and_may_make_calls),
        TEST(a_refusal_without_an_id_leaves_no_call_waiting),
        TEST(a_lost_connection_stays_lost_until_asked),
        TEST(reconnecting_resubscribes_and_repeats_no_call),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
