/* Someone who waits until a change is on the panel. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum outcome {
    OUTCOME_SHOWN,
    OUTCOME_SENT, /* it has left the host, and the panel cannot prove that it shows it */
    OUTCOME_SUPERSEDED,
    OUTCOME_QUEUED,
    OUTCOME_REFUSED, /* the panel keeps refusing what it takes to draw it */
};

/* A member of the caller's own structure. `done` runs exactly once, and must not call back. */
struct waiter {
    void (*done)(struct waiter *waiter, enum outcome outcome);

    /* The painter's. */
    struct waiter *next;
    uint64_t number;
    bool outdated;
};
