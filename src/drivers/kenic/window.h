/*
 * The commands that were sent and are not yet confirmed.
 *
 * A reply names only its command's letter, and a command that is lost whole gets none, so a reply
 * may belong to a later command than it seems to. It proves something only when no later command
 * in flight has its letter: then every command up to its own was answered, and the count is closed.
 */
#pragma once

#include <limits.h>

#include "drivers/driver.h"

#define WINDOW_ENTRIES 512

enum entry_flags {
    ENTRY_SOLO = 1 << 0,     /* alone on the wire: it changes a mode, or may well be refused */
    ENTRY_DELICATE = 1 << 1, /* nothing at all may follow it before its reply */
    ENTRY_CHATTY = 1 << 2,   /* takes long, and prints free text */
    ENTRY_PREFIX = 1 << 3,   /* sets a mode for the operation that follows */
    ENTRY_FENCE = 1 << 4,
    ENTRY_CHALLENGE = 1 << 5, /* lacks its checksum, so that a healthy panel refuses it */
    ENTRY_FRAGILE = 1 << 6,   /* joined to the next command, it would pass the checksum */
};

enum expectation {
    EXPECT_ACK,
    EXPECT_DATA,
    EXPECT_TOUCH,
    EXPECT_NOTHING,
};

struct entry {
    char head[6]; /* the letter, and enough of the rest to tell which mode it sets */
    uint8_t size; /* on the wire */
    uint8_t flags;
    enum expectation expects;
    uint64_t serial;               /* of its operation, or 0 */
    const struct command *command; /* or NULL */
    int64_t left_at;               /* when its last byte should have left the host */
};

struct window {
    struct entry entries[WINDOW_ENTRIES];
    size_t first, count;
    size_t answered;                    /* so many of the oldest have had a reply */
    size_t bytes;                       /* of the others, which may be in the panel's buffer */
    uint16_t unanswered[UCHAR_MAX + 1]; /* by letter */
};

/* There must be room. */
void window_push(struct window *window, const struct entry *entry);
/* The oldest is number 0. Gives NULL past the newest. */
const struct entry *window_at(const struct window *window, size_t index);
/* The one that the next reply should be for, or NULL. */
const struct entry *window_expected(const struct window *window);
bool window_awaits(const struct window *window, char letter);
/* Counts a reply to the expected one, and tells whether that closes the count. */
bool window_answer(struct window *window);
/* Removes the oldest, answered or not. There must be one. */
struct entry window_pop(struct window *window);
