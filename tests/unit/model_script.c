#include "model_script.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define GARBAGE_SEED 20161
#define GARBAGE_ROUNDS 60

struct job {
    const struct model_suite *suite;
    const struct model_case *test;
};

struct player {
    const struct model_suite *suite;
    struct sim *sim; /* NULL only to collect bytes */
    bool mutate;     /* damage a few of them, before any frame is put round them */
    struct model_bytes out, in;
    size_t frame_start;
    uint8_t sequence;
};

void model_bytes_add(struct model_bytes *bytes, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        bytes->data = array_reserve(bytes->data, bytes->size, &bytes->capacity, 1);
        bytes->data[bytes->size++] = ((const uint8_t *)data)[i];
    }
}

static json_t *parse_json(const char *text)
{
    char *copy = xstrdup(text ? text : "{}");

    for (char *quote = copy; (quote = strchr(quote, '\''));)
        *quote = '"';
    json_t *json = json_loads(copy, 0, NULL);

    free(copy);
    assert_non_null(json);
    return json;
}

static void advance(struct player *player, int64_t until)
{
    uint8_t bytes[256];

    sim_advance(player->sim, until);
    for (size_t size; (size = sim_read(player->sim, bytes, sizeof(bytes)));)
        model_bytes_add(&player->in, bytes, size);
}

static void send_bytes(struct player *player)
{
    for (size_t sent = 0; sent < player->out.size;) {
        sent += sim_write(player->sim, player->out.data + sent, player->out.size - sent);
        while (sim_queued(player->sim))
            advance(player, sim_deadline(player->sim));
    }
    player->out.size = 0;
}

static void settle(struct player *player)
{
    if (!player->sim)
        return;
    send_bytes(player);
    while (!sim_is_idle(player->sim))
        advance(player, sim_deadline(player->sim));
}

static void close_frame(struct player *player)
{
    uint8_t *frame = player->out.data + player->frame_start;
    size_t size = player->out.size - player->frame_start;
    unsigned crc = 0;

    frame[0] = (uint8_t)((size - 2) >> 8);
    frame[1] = (uint8_t)(size - 2);
    for (size_t bit = 0; bit < size * 8; bit++)
        crc = crc << 1 ^ ((crc >> 15 ^ frame[bit / 8] >> (7 - bit % 8)) & 1 ? 0x1021 : 0);
    model_bytes_add(&player->out, (uint8_t[]){(uint8_t)(crc >> 8), (uint8_t)crc}, 2);
    settle(player);
}

/* Appends one word of bytes, and returns what follows it. */
static const char *read_bytes(struct player *player, const char *at)
{
    struct model_bytes *out = &player->out;
    size_t start = out->size, length = *at == '\'' ? strcspn(at + 1, "'") + 2 : strcspn(at, " *]");
    char *word = xasprintf("%.*s", (int)length, at), *end;

    if (*word == '\'')
        model_bytes_add(out, word + 1, length - 2);
    else if (*word == '$')
        player->suite->expand(word + 1, out);
    else
        for (size_t i = 0; i < length; i += 2) {
            char digits[] = {word[i], word[i + 1], '\0'};

            model_bytes_add(out, &(uint8_t){(uint8_t)strtol(digits, &end, 16)}, 1);
            assert_ptr_equal(end, digits + 2);
        }
    free(word);
    at += length;
    if (*at == '*') {
        size_t total = (out->size - start) * strtoul(at + 1, &end, 10);

        for (size_t i = start; out->size < start + total; i++)
            model_bytes_add(out, &(uint8_t){out->data[i]}, 1);
        at = end;
    }
    if (player->mutate && !sim_random(player->sim, 12))
        out->data[start + sim_random(player->sim, (uint32_t)(out->size - start))] ^=
            (uint8_t)(1 << sim_random(player->sim, 8));
    return at;
}

/* Does what a word other than bytes says, and returns what follows it. */
static const char *act(struct player *player, const char *at)
{
    char *end;
    long first = strtol(at + 1, &end, 10);

    send_bytes(player);
    if (*at == '~') {
        advance(player, sim_now(player->sim) + first * MSEC);
        return end;
    }
    if (*at == 'v') {
        struct point point = {(int)first, (int)strtol(end + 1, &end, 10)};

        assert_true(sim_touch(player->sim, true, point, NULL));
        return end;
    }
    if (*at == '^')
        assert_true(sim_touch(player->sim, false, (struct point){0, 0}, NULL));
    else if (*at == '!')
        sim_reboot(player->sim);
    else if (*at == '/')
        player->in.size = 0;
    else
        settle(player);
    return at + 1;
}

static void play(struct player *player, const char *at)
{
    while (at && *at) {
        if (*at == '[') {
            player->frame_start = player->out.size;
            model_bytes_add(&player->out, (uint8_t[]){0, 0, player->sequence++}, 3);
        } else if (*at == ']') {
            close_frame(player);
        } else if (*at != ' ') {
            at = strchr("~v^!/|", *at) ? act(player, at) : read_bytes(player, at);
            continue;
        }
        at++;
    }
    settle(player);
}

static struct player start(const struct model_suite *suite, const char *settings_text, int seed)
{
    json_t *settings = parse_json(settings_text);
    struct error error = {0};
    struct player player = {suite};

    json_object_set_new(settings, "glyphs", json_string("hash"));
    json_object_set_new(settings, "seed", json_integer(seed));
    player.sim = sim_create(sim_model_find(suite->model, NULL), settings, 0, &error);
    assert_string_equal(error.message, "");
    json_decref(settings);
    sim_set_line(player.sim, 0, true);
    play(&player, suite->prelude);
    return player;
}

static void stop(struct player *player)
{
    sim_destroy(player->sim);
    free(player->in.data);
    free(player->out.data);
}

static bool contains(json_t *actual, json_t *wanted)
{
    const char *key;
    json_t *value;
    size_t i;

    if (!json_is_object(wanted) && !json_is_array(wanted))
        return json_equal(actual, wanted);
    json_object_foreach(wanted, key, value)
        if (!contains(json_object_get(actual, key), value))
            return false;
    json_array_foreach(wanted, i, value)
        if (!contains(json_array_get(actual, i), value))
            return false;
    return !json_is_array(wanted) || json_array_size(wanted) || !json_array_size(actual);
}

static void check_violations(struct sim *sim, const struct model_case *test)
{
    json_t *list = sim_violations(sim, test->induced), *first = json_array_get(list, 0);

    if (!streq(json_string_value(json_object_get(first, "kind")), test->violation))
        fail_msg("the violations are %s", json_dumps(list, 0));
    if (test->induced)
        assert_int_equal(sim_stats(sim)->violations, 0);
    json_decref(list);
}

static void check_pixels(struct sim *sim, const char *at)
{
    const struct frame *glass = sim_glass(sim);

    for (char *end; *at; at = end) {
        int x = (int)strtol(at, &end, 10), y = (int)strtol(end + 1, &end, 10);
        long wanted = strtol(end + 1, &end, 16);

        if (frame_get(glass, x, y) != wanted)
            fail_msg("pixel %d,%d is %04X, not %04lX", x, y, frame_get(glass, x, y), wanted);
    }
}

static void run_case(void **data)
{
    const struct job *job = *data;
    const struct model_case *test = job->test;
    struct player player = start(job->suite, test->settings, 1), expected = {job->suite};

    play(&player, test->script);
    if (test->reply) {
        play(&expected, test->reply);
        assert_int_equal(player.in.size, expected.out.size);
        if (expected.out.size)
            assert_memory_equal(player.in.data, expected.out.data, expected.out.size);
    }
    json_t *state = sim_state(player.sim), *wanted = parse_json(test->state);

    if (!contains(state, wanted))
        fail_msg("the state is %s", json_dumps(state, 0));
    if (test->pixels)
        check_pixels(player.sim, test->pixels);
    /* A violation may be held back until it is clear that no padding follows. */
    advance(&player, sim_now(player.sim) + SEC);
    check_violations(player.sim, test);
    json_decref(state);
    json_decref(wanted);
    stop(&player);
    stop(&expected);
}

static void survives_damaged_input(void **data)
{
    const struct job *job = *data;
    uint64_t violations = 0;

    print_message("seeds from %d\n", GARBAGE_SEED);
    for (int round = 0; round < GARBAGE_ROUNDS; round++) {
        struct player player = start(job->suite, NULL, GARBAGE_SEED + round);

        player.mutate = round > 0;
        play(&player, job->suite->noise);
        if (!player.mutate)
            check_violations(player.sim, &(struct model_case){0});
        sim_inject(player.sim, &(struct sim_fault){SIM_FAULT_GARBAGE, .count = 300});
        settle(&player);
        json_t *state = sim_state(player.sim);

        assert_non_null(state);
        assert_non_null(sim_glass(player.sim)->pixels);
        violations += sim_stats(player.sim)->violations;
        json_decref(state);
        stop(&player);
    }
    assert_true(violations > 0);
}

int model_run_cases(const struct model_suite *suite, const struct model_case *cases, size_t count)
{
    struct CMUnitTest *tests = xcalloc(count + 1, sizeof(*tests));
    struct job *jobs = xcalloc(count + 1, sizeof(*jobs));

    for (size_t i = 0; i <= count; i++) {
        jobs[i] = (struct job){suite, cases + i};
        tests[i] = (struct CMUnitTest){i < count ? cases[i].name : "survives damaged input",
                                       i < count ? run_case : survives_damaged_input,
                                       .initial_state = &jobs[i]};
    }
    int failed = _cmocka_run_group_tests(suite->model, tests, count + 1, NULL, NULL);

    free(tests);
    free(jobs);
    return failed != 0;
}
