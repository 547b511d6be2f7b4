/* One line of JSON, in either direction. No I/O and no shared state, so any thread may use it. */
#pragma once

#include "base/error.h"
#include "rpc/buffer.h"

struct span {
    const char *text; /* NULL if there is none */
    size_t length;
};

struct message {
    json_t *value; /* NULL on failure, and for a blank line, whose `error.code` is 0 */
    struct error error;
    /* Ids as they were written, because a number may not survive being parsed and printed. */
    struct span *ids;
    size_t id_count, id_capacity;
    bool batch;
};

/* Checks the limits, and only then parses. The message points into `text`. */
void message_parse(struct message *message, const char *text, size_t length);
/* Refuses a line of which only the beginning is known. */
void message_refuse(struct message *message, const char *text, size_t length,
                    const struct error *error);
void message_clear(struct message *message);

/* The id of the request at `index`, if it is a string or a number. */
struct span message_id(const struct message *message, size_t index);
/* The id to which a failed message's error should go. */
struct span message_error_id(const struct message *message);

/* Adds a reply up to where its result or error belongs. With no `id` it is null. */
bool message_begin_reply(struct buffer *out, struct span id, bool failed);
/* Adds a whole error reply, with no newline. */
bool message_add_error(struct buffer *out, struct span id, const struct error *error);
