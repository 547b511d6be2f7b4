/* An emulated panel on a virtual clock, with a scripted host. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "sim/sim.h"

#include <cmocka.h>

/* `settings` is JSON with single quotes, or NULL. */
static inline json_t *bench_json(const char *settings)
{
    char text[256];

    snprintf(text, sizeof(text), "{%s}", settings ? settings : "");
    for (char *quote; (quote = strchr(text, '\''));)
        *quote = '"';
    json_t *json = json_loads(text, 0, NULL);

    assert_non_null(json);
    return json;
}

static inline struct sim *bench_create(const char *model, const char *settings)
{
    json_t *json = bench_json(settings);
    struct error error = {0};

    if (!json_object_get(json, "glyphs"))
        json_object_set_new(json, "glyphs", json_string("hash"));
    struct sim *sim = sim_create(sim_model_find(model, NULL), json, 0, &error);

    json_decref(json);
    assert_string_equal(error.message, "");
    return sim;
}

static inline void bench_configure(struct sim *sim, const char *settings)
{
    json_t *json = bench_json(settings);

    assert_true(sim_configure(sim, json, NULL));
    json_decref(json);
}

static inline void bench_write(struct sim *sim, const char *text)
{
    assert_int_equal(sim_write(sim, text, strlen(text)), strlen(text));
}

struct heard {
    char text[2048];
    size_t size;
};

/* What the host receives in the next `duration`. */
static inline struct heard bench_listen(struct sim *sim, int64_t duration)
{
    struct heard heard = {0};

    sim_advance(sim, sim_now(sim) + duration);
    heard.size = sim_read(sim, heard.text, sizeof(heard.text) - 1);
    return heard;
}

/* Sends `text`, and gives what comes back until the panel is idle. */
static inline struct heard bench_ask(struct sim *sim, const char *text)
{
    struct heard heard = {0};

    bench_write(sim, text);
    while (!sim_is_idle(sim)) {
        assert_true(sim_deadline(sim) != NEVER);
        sim_advance(sim, sim_deadline(sim));
        heard.size += sim_read(sim, heard.text + heard.size, sizeof(heard.text) - 1 - heard.size);
    }
    return heard;
}

#define assert_heard(expression, expected)                                                         \
    do {                                                                                           \
        struct heard heard_ = (expression);                                                        \
        assert_string_equal(heard_.text, expected);                                                \
    } while (0)

#define assert_answer(sim, sent, expected) assert_heard(bench_ask(sim, sent), expected)

static inline int bench_pixel(struct sim *sim, int x, int y)
{
    return frame_get(sim_glass(sim), x, y);
}

/* Checks that the state includes these members. */
static inline void assert_state(struct sim *sim, const char *members)
{
    json_t *expected = bench_json(members), *state = sim_state(sim), *value;
    const char *name;

    json_object_foreach(expected, name, value) {
        if (!json_equal(value, json_object_get(state, name)))
            fail_msg("the state differs in \"%s\" from %s", name, members);
    }
    json_decref(expected);
    json_decref(state);
}

/* Checks that the host caused exactly one violation of `kind`, or with NULL none, and clears it. */
static inline void assert_violation(struct sim *sim, const char *kind)
{
    json_t *list = sim_violations(sim, false);
    const char *found = param_string(json_array_get(list, 0), "kind");

    assert_string_equal(found ? found : "none", kind ? kind : "none");
    assert_int_equal(json_array_size(list), kind != NULL);
    json_decref(list);
    sim_clear_violations(sim);
}
