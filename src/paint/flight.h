/* The operations that are sent and not confirmed, and how often the panel has refused which. */
#pragma once

#include "drivers/op.h"

struct flown {
    uint64_t serial;
    enum op_kind kind;
    struct rect rect;
    bool backdrop;
    int page;
};

#define REFUSAL_SLOTS 16

/* All zero is empty. */
struct flight {
    struct flown *ops;
    size_t first, count, capacity; /* those from `first` to `count` are in flight */
    uint64_t last_serial;
    int shown_page; /* by the last OP_SHOW that was confirmed */
    struct {
        uint64_t key;
        int times;
    } refusals[REFUSAL_SLOTS];
    size_t next_slot;
};

void flight_clear(struct flight *flight);
/* Returns the operation's serial. */
uint64_t flight_add(struct flight *flight, const struct op *op);
void flight_confirm(struct flight *flight, uint64_t serial);
/* Whether `serial` is no longer in flight, nor any before it. */
bool flight_landed(const struct flight *flight, uint64_t serial);
/* The serial of the oldest in flight, or else of the next to be added. */
uint64_t flight_oldest(const struct flight *flight);
/* Forgets what is in flight. */
void flight_abandon(struct flight *flight);

/*
 * Counts a refusal. Returns the operation if it, or its kind, has by now been refused so often
 * with no success in between that noise cannot explain it.
 */
const struct flown *flight_refuse(struct flight *flight, uint64_t serial);
