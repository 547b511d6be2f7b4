/* Table-driven tests of the emulator's models, on a virtual clock. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "sim/sim.h"

/*
 * A script is a row of words:
 *
 *     1B 002E     bytes in hex              'text'      those characters
 *     FF*256      that word so many times   $name       what the suite's `expand` appends
 *     [09]        an RS-485 frame in the default layout, with the next sequence number, and then |
 *     |           wait until the panel is idle (implied at the end)
 *     ~200        wait for 200 ms           /           forget the replies so far
 *     v10,20      a finger lands there      ^           it lifts
 *     !           the power dips
 */
struct model_case {
    const char *name;
    const char *script;
    const char *reply;     /* all that the panel sent, as a script of bytes; NULL not to check */
    const char *violation; /* the kind of the first one; NULL if there must be none */
    const char *state;     /* JSON with ' for ", all of which must be in the state */
    const char *pixels;    /* "10,20=F800 ...", in RGB565 */
    const char *settings;  /* JSON with ' for " */
    bool induced;          /* `violation` must not be held against the host */
};

struct model_bytes {
    uint8_t *data;
    size_t size, capacity;
};

struct model_suite {
    const char *model;
    const char *prelude; /* a script that runs before each case, or NULL */
    void (*expand)(const char *name, struct model_bytes *bytes);
    const char *noise; /* a script of valid input, which the test of garbage mutates */
};

void model_bytes_add(struct model_bytes *bytes, const void *data, size_t size);

/* Runs each case as a cmocka test, and then a test that feeds the model garbage. */
int model_run_cases(const struct model_suite *suite, const struct model_case *cases, size_t count);
