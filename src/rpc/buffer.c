#include "rpc/buffer.h"

#include <stdlib.h>
#include <string.h>

#define SMALLEST 128
/* With more digits, 0.1 would come out as 0.10000000000000001. */
#define DUMP_FLAGS (JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15))

char *buffer_reserve(struct buffer *buffer, size_t size)
{
    if (buffer->memory && buffer->capacity - buffer->start - buffer->length >= size)
        return buffer_data(buffer) + buffer->length;
    if (size > SIZE_MAX / 4 || buffer->length > SIZE_MAX / 4)
        return NULL;
    if (buffer->memory && buffer->start) {
        memmove(buffer->memory, buffer_data(buffer), buffer->length);
        buffer->start = 0;
    }
    /* The slack keeps the cost of moving and growing in proportion to what is added. */
    size_t capacity = MAX(buffer->length + buffer->length / 2 + size, SMALLEST);

    if (capacity > buffer->capacity) {
        char *memory = realloc(buffer->memory, capacity);

        if (!memory)
            return NULL;
        buffer->memory = memory;
        buffer->capacity = capacity;
    }
    return buffer->memory + buffer->length;
}

bool buffer_add(struct buffer *buffer, const char *data, size_t size)
{
    if (size == 0)
        return true;
    char *room = buffer_reserve(buffer, size);

    if (!room)
        return false;
    memcpy(room, data, size);
    buffer->length += size;
    return true;
}

bool buffer_add_text(struct buffer *buffer, const char *text)
{
    return buffer_add(buffer, text, strlen(text));
}

static int add_piece(const char *data, size_t size, void *buffer)
{
    return buffer_add(buffer, data, size) ? 0 : -1;
}

bool buffer_add_json(struct buffer *buffer, const json_t *value)
{
    return json_dump_callback(value, add_piece, buffer, DUMP_FLAGS) == 0;
}

void buffer_drain(struct buffer *buffer, size_t size)
{
    buffer->start += size;
    buffer->length -= size;
    if (buffer->length == 0)
        buffer_clear(buffer);
}

void buffer_clear(struct buffer *buffer)
{
    free(buffer->memory);
    *buffer = (struct buffer){0};
}
