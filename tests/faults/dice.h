/* Seeded random numbers (SplitMix64), the same on every machine. */
#pragma once

#include "base/util.h"

struct dice {
    uint64_t state;
};

static inline uint64_t dice_next(struct dice *dice)
{
    uint64_t z = dice->state += UINT64_C(0x9E3779B97F4A7C15);

    z = (z ^ z >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ z >> 27) * UINT64_C(0x94D049BB133111EB);
    return z ^ z >> 31;
}

/* From `low` to `high`, both included. */
static inline int roll(struct dice *dice, int low, int high)
{
    return low + (int)(dice_next(dice) % (uint64_t)(high - low + 1));
}

static inline bool one_in(struct dice *dice, int times)
{
    return roll(dice, 1, times) == 1;
}

#define PICK(dice, array) ((array)[roll(dice, 0, (int)ARRAY_SIZE(array) - 1)])
