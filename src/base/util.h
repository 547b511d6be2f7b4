/* Small helpers that every part uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(v, low, high) MIN(MAX(v, low), high)
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#define UNUSED __attribute__((unused))

/*
 * Allocations whose size the program bounds. Running out of memory for one ends the process, which
 * systemd restarts with its saved scene. Use plain malloc(), and report failure, for anything as
 * large as a client chooses.
 */
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xreallocarray(void *old, size_t count, size_t size) __attribute__((returns_nonnull));
void *xmemdup(const void *data, size_t size) __attribute__((returns_nonnull));
char *xasprintf(const char *format, ...) PRINTF_LIKE(1, 2) __attribute__((returns_nonnull));
/* Gives NULL for NULL. */
char *xstrdup(const char *text);

/* Returns `items`, moved if need be, with room for one more than `count`. */
void *array_reserve(void *items, size_t count, size_t *capacity, size_t size)
    __attribute__((returns_nonnull));

/* String equality, where NULL equals only NULL. */
bool streq(const char *a, const char *b);

/* 64-bit FNV-1a. Start with HASH_INIT, or continue from an earlier result. */
#define HASH_INIT UINT64_C(0xcbf29ce484222325)
uint64_t hash_bytes(uint64_t hash, const void *data, size_t size);
