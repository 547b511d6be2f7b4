#include "paint/flight.h"

#include <stdlib.h>
#include <string.h>

#define MAX_SAME_REFUSALS 8
#define MAX_KIND_REFUSALS 16

static uint64_t kind_key(const struct flown *op)
{
    return (uint64_t)op->kind + 1;
}

static uint64_t own_key(const struct flown *op)
{
    return hash_bytes(HASH_INIT + op->kind, &op->rect, sizeof(op->rect));
}

void flight_clear(struct flight *flight)
{
    free(flight->ops);
    *flight = (struct flight){.last_serial = flight->last_serial};
}

uint64_t flight_add(struct flight *flight, const struct op *op)
{
    if (flight->first > 0 && flight->first >= flight->count / 2) {
        flight->count -= flight->first;
        memmove(flight->ops, &flight->ops[flight->first], flight->count * sizeof(*flight->ops));
        flight->first = 0;
    }
    flight->ops =
        array_reserve(flight->ops, flight->count, &flight->capacity, sizeof(*flight->ops));
    flight->ops[flight->count++] =
        (struct flown){++flight->last_serial, op->kind, op->rect, op->backdrop, op->page};
    return flight->last_serial;
}

void flight_confirm(struct flight *flight, uint64_t serial)
{
    for (; !flight_landed(flight, serial); flight->first++) {
        const struct flown *op = &flight->ops[flight->first];

        if (op->kind == OP_SHOW)
            flight->shown_page = op->page;
        for (size_t i = 0; i < REFUSAL_SLOTS; i++) {
            uint64_t key = flight->refusals[i].key;

            if (flight->refusals[i].times > 0 && (key == kind_key(op) || key == own_key(op)))
                flight->refusals[i].times = 0;
        }
    }
}

bool flight_landed(const struct flight *flight, uint64_t serial)
{
    return flight->first == flight->count || flight_oldest(flight) > serial;
}

uint64_t flight_oldest(const struct flight *flight)
{
    return flight->first < flight->count ? flight->ops[flight->first].serial
                                         : flight->last_serial + 1;
}

void flight_abandon(struct flight *flight)
{
    flight->first = flight->count = 0;
}

static int count_refusal(struct flight *flight, uint64_t key)
{
    size_t slot = 0;

    while (slot < REFUSAL_SLOTS && flight->refusals[slot].key != key)
        slot++;
    if (slot == REFUSAL_SLOTS) {
        slot = flight->next_slot++ % REFUSAL_SLOTS;
        flight->refusals[slot].key = key;
        flight->refusals[slot].times = 0;
    }
    return ++flight->refusals[slot].times;
}

const struct flown *flight_refuse(struct flight *flight, uint64_t serial)
{
    for (size_t i = flight->first; i < flight->count; i++) {
        const struct flown *op = &flight->ops[i];

        if (op->serial != serial)
            continue;
        int same = count_refusal(flight, own_key(op)), kind = count_refusal(flight, kind_key(op));
        return same >= MAX_SAME_REFUSALS || kind >= MAX_KIND_REFUSALS ? op : NULL;
    }
    return NULL;
}
