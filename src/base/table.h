/* A hash table whose entries are members of the caller's own structures. Hashes may repeat. */
#pragma once

#include "base/util.h"

struct table_entry {
    struct table_entry *next;
    uint64_t hash;
};

/* All zero is an empty table. */
struct table {
    struct table_entry **buckets;
    size_t size, count;
};

#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

void table_insert(struct table *table, struct table_entry *entry, uint64_t hash);
void table_remove(struct table *table, struct table_entry *entry);
/* The entries with one hash: the first, and the one after `entry`. NULL at the end. */
struct table_entry *table_first(const struct table *table, uint64_t hash);
struct table_entry *table_next(const struct table_entry *entry);
/* Frees the table's own memory and leaves it empty. */
void table_clear(struct table *table);
