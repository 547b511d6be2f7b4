/* Finds a surface's items by place, so that a change costs the same among 100 as among 10,000. */
#pragma once

#include "base/geom.h"

struct item;
struct grid;

/* A growing list, which its owner frees with free(list.items). */
struct item_list {
    struct item **items;
    size_t count, capacity;
};

struct grid *grid_create(void);
void grid_destroy(struct grid *grid);

/* An item's bounds must not change between the two. */
void grid_insert(struct grid *grid, struct item *item);
void grid_remove(struct grid *grid, struct item *item);

/* Replaces the content of `found` with the items whose bounds meet `rect`, in paint order. */
void grid_find(const struct grid *grid, struct rect rect, struct item_list *found);
