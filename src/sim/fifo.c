#include "sim/fifo.h"

#include <stdlib.h>

/* The capacity is a power of two. */
static struct timed_byte *item(const struct fifo *fifo, size_t index)
{
    return &fifo->items[(fifo->head + index) & (fifo->capacity - 1)];
}

void fifo_push(struct fifo *fifo, uint8_t byte, int64_t time)
{
    if (fifo->count == fifo->capacity) {
        struct fifo grown = {.count = fifo->count, .capacity = MAX(64, 2 * fifo->capacity)};

        grown.items = xcalloc(grown.capacity, sizeof(*grown.items));
        for (size_t i = 0; i < fifo->count; i++)
            grown.items[i] = *item(fifo, i);
        free(fifo->items);
        *fifo = grown;
    }
    *item(fifo, fifo->count++) = (struct timed_byte){time, byte};
}

uint8_t fifo_pop(struct fifo *fifo)
{
    uint8_t byte = item(fifo, 0)->byte;

    fifo->head++;
    fifo->count--;
    return byte;
}

int64_t fifo_time(const struct fifo *fifo, size_t index)
{
    return item(fifo, index)->time;
}

void fifo_clear(struct fifo *fifo)
{
    free(fifo->items);
    *fifo = (struct fifo){0};
}
