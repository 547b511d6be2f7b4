/*
 * The bounds on what peers can make the server hold or do. docs/protocol.md explains them.
 *
 * Each shared bound leaves every peer a small allowance of its own, so that hogs slow each other
 * down and never lock out a modest client.
 */
#pragma once

#include "base/clock.h"

#define KIB ((size_t)1024)
#define MIB (KIB * KIB)

/* Refused with ERROR_LIMIT. */
#define LIMIT_LINE_BYTES (16 * MIB)
#define LIMIT_JSON_VALUES 100000
#define LIMIT_NESTING 32
#define LIMIT_BATCH_CALLS 4096
#define LIMIT_CLIENTS 1024
#define LIMIT_REPLY_BYTES (16 * MIB) /* of one batch; its later calls are not run */

/* Likewise. It counts from after the first calls, so that small batches always run whole. */
#define LIMIT_BATCH_MS 2000
#define UNTIMED_CALLS 64

/* Unfinished lines beyond a peer's allowance share one pool, which a slow sender cannot keep. */
#define INPUT_ALLOWANCE (32 * KIB)
#define LIMIT_INPUT_BYTES (32 * MIB)
#define INPUT_PATIENCE (5 * SEC)

/* A peer's next line waits while it has this many calls unanswered, or this much output unread. */
#define LIMIT_WAITING_CALLS 8192
#define OUTPUT_PAUSE MIB
/* The same, once all peers together have more than the CROWDED amounts. */
#define WAITING_ALLOWANCE 64
#define WAITING_CROWDED 32768
#define OUTPUT_ALLOWANCE (8 * KIB)
#define OUTPUT_CROWDED (16 * MIB)
/* Only short lines are begun while all peers together have this many calls, or this much parsed. */
#define SHORT_LINE (2 * KIB)
#define WAITING_FULL 131072
#define PARSED_FULL (48 * MIB)
/* Handlers are asked not to hold any more calls while they hold this many of peers that left. */
#define ABANDONED_FULL 65536

/* A peer is disconnected. */
#define LIMIT_EVENT_BYTES MIB
#define LIMIT_OUTPUT_BYTES (32 * MIB)
#define LIMIT_TOTAL_OUTPUT_BYTES (48 * MIB)
