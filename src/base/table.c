#include "base/table.h"

#include <stdlib.h>

static struct table_entry **bucket(const struct table *table, uint64_t hash)
{
    return &table->buckets[(hash ^ hash >> 32) & (table->size - 1)];
}

static void link_entry(struct table *table, struct table_entry *entry)
{
    struct table_entry **head = bucket(table, entry->hash);

    entry->next = *head;
    *head = entry;
}

static void grow(struct table *table)
{
    struct table old = *table;

    table->size = MAX(old.size * 2, 8);
    table->buckets = xcalloc(table->size, sizeof(struct table_entry *));
    for (size_t i = 0; i < old.size; i++) {
        for (struct table_entry *entry = old.buckets[i], *next; entry; entry = next) {
            next = entry->next;
            link_entry(table, entry);
        }
    }
    free(old.buckets);
}

void table_insert(struct table *table, struct table_entry *entry, uint64_t hash)
{
    if (table->count == table->size)
        grow(table);
    entry->hash = hash;
    link_entry(table, entry);
    table->count++;
}

void table_remove(struct table *table, struct table_entry *entry)
{
    struct table_entry **link = bucket(table, entry->hash);

    while (*link != entry)
        link = &(*link)->next;
    *link = entry->next;
    table->count--;
}

static struct table_entry *seek(struct table_entry *entry, uint64_t hash)
{
    while (entry && entry->hash != hash)
        entry = entry->next;
    return entry;
}

struct table_entry *table_first(const struct table *table, uint64_t hash)
{
    return table->size ? seek(*bucket(table, hash), hash) : NULL;
}

struct table_entry *table_next(const struct table_entry *entry)
{
    return seek(entry->next, entry->hash);
}

void table_clear(struct table *table)
{
    free(table->buckets);
    *table = (struct table){0};
}
