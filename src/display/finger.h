/*
 * Turns the reports of a resistive panel into a clean down, moves and up. It drops jitter and
 * single wild readings, and makes up a release that never came.
 */
#pragma once

#include "base/clock.h"
#include "base/geom.h"

enum finger_event {
    FINGER_DOWN,
    FINGER_MOVE,
    FINGER_UP,
};

/* Set the first three members; the rest start as zero. */
struct finger {
    void (*emit)(void *context, enum finger_event event, struct point at);
    void *context;
    int64_t timeout; /* silence that counts as a release */

    bool down;
    struct point at;
    int64_t heard_at;
    bool doubtful; /* `jump` is far from `at`, and waits for the next report to bear it out */
    struct point jump;
};

void finger_press(struct finger *finger, struct point at, int64_t now);
/* Readings are unreliable as the finger lifts, so a release has no place of its own. */
void finger_release(struct finger *finger);
/* Does what is due, and returns when to call again. */
int64_t finger_run(struct finger *finger, int64_t now);
