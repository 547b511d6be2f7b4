/*
 * Bytes that are added at the end and taken from the front. Unlike an evbuffer they are always in
 * one piece, which the parser needs, and an empty one owns no memory.
 */
#pragma once

#include <jansson.h>

#include "base/util.h"

/* All zero is empty. */
struct buffer {
    char *memory;
    size_t start, length, capacity;
};

static inline char *buffer_data(const struct buffer *buffer)
{
    return buffer->memory ? buffer->memory + buffer->start : NULL;
}

/* Room for `size` more bytes, which count once `length` is raised. NULL if memory ran out. */
char *buffer_reserve(struct buffer *buffer, size_t size);

/* Each gives false if memory ran out. */
bool buffer_add(struct buffer *buffer, const char *data, size_t size);
bool buffer_add_text(struct buffer *buffer, const char *text);
bool buffer_add_json(struct buffer *buffer, const json_t *value);

void buffer_drain(struct buffer *buffer, size_t size);
void buffer_clear(struct buffer *buffer);
