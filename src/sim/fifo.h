/* A queue of bytes, each with a time. It grows as needed; its user bounds it. */
#pragma once

#include "base/util.h"

struct timed_byte {
    int64_t time;
    uint8_t byte;
};

/* All zero is empty. */
struct fifo {
    struct timed_byte *items;
    size_t head, count, capacity;
};

void fifo_push(struct fifo *fifo, uint8_t byte, int64_t time);
/* These two need the item to exist. */
uint8_t fifo_pop(struct fifo *fifo);
int64_t fifo_time(const struct fifo *fifo, size_t index);
/* Frees its memory, and leaves it empty. */
void fifo_clear(struct fifo *fifo);
