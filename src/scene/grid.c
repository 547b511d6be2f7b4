#include "scene/grid.h"

#include <stdlib.h>

#include "scene/scene.h"

/* Tiles of 32 px. Places beyond 1024 by 512 wrap around and share their lists. */
enum {
    TILE_SHIFT = 5,
    COLUMNS = 32,
    ROWS = 16,
    LARGE_TILES = 48, /* an item on more tiles than this goes on one list of its own */
};

struct grid {
    struct item_list tiles[ROWS][COLUMNS];
    struct item_list large;
};

static struct rect tiles_of(struct rect r)
{
    int x = r.x >> TILE_SHIFT, y = r.y >> TILE_SHIFT;

    if (rect_empty(r))
        return (struct rect){0};
    return (struct rect){x, y, MIN(((r.x + r.w - 1) >> TILE_SHIFT) - x + 1, COLUMNS),
                         MIN(((r.y + r.h - 1) >> TILE_SHIFT) - y + 1, ROWS)};
}

static void list_add(struct item_list *list, struct item *item)
{
    list->items = array_reserve(list->items, list->count, &list->capacity, sizeof(struct item *));
    list->items[list->count++] = item;
}

static void list_remove(struct item_list *list, struct item *item)
{
    for (size_t i = list->count; i-- > 0;) {
        if (list->items[i] == item) {
            list->items[i] = list->items[--list->count];
            break;
        }
    }
    if (list->count == 0) {
        free(list->items);
        *list = (struct item_list){0};
    }
}

static void visit(struct grid *grid, struct item *item,
                  void (*action)(struct item_list *list, struct item *item))
{
    struct rect tiles = tiles_of(item->element.bounds);

    if (rect_area(tiles) > LARGE_TILES) {
        action(&grid->large, item);
        return;
    }
    for (int y = tiles.y; y < tiles.y + tiles.h; y++) {
        for (int x = tiles.x; x < tiles.x + tiles.w; x++)
            action(&grid->tiles[y & (ROWS - 1)][x & (COLUMNS - 1)], item);
    }
}

struct grid *grid_create(void)
{
    return xcalloc(1, sizeof(struct grid));
}

void grid_destroy(struct grid *grid)
{
    for (int y = 0; y < ROWS; y++) {
        for (int x = 0; x < COLUMNS; x++)
            free(grid->tiles[y][x].items);
    }
    free(grid->large.items);
    free(grid);
}

void grid_insert(struct grid *grid, struct item *item)
{
    visit(grid, item, list_add);
}

void grid_remove(struct grid *grid, struct item *item)
{
    visit(grid, item, list_remove);
}

static void collect(const struct item_list *list, struct rect rect, struct item_list *found)
{
    for (size_t i = 0; i < list->count; i++) {
        if (rect_overlaps(list->items[i]->element.bounds, rect))
            list_add(found, list->items[i]);
    }
}

static int by_order(const void *a, const void *b)
{
    uint64_t first = (*(struct item *const *)a)->id, second = (*(struct item *const *)b)->id;

    return (first > second) - (first < second);
}

void grid_find(const struct grid *grid, struct rect rect, struct item_list *found)
{
    struct rect tiles = tiles_of(rect);
    size_t unique = 1;

    found->count = 0;
    collect(&grid->large, rect, found);
    for (int y = tiles.y; y < tiles.y + tiles.h; y++) {
        for (int x = tiles.x; x < tiles.x + tiles.w; x++)
            collect(&grid->tiles[y & (ROWS - 1)][x & (COLUMNS - 1)], rect, found);
    }
    if (found->count < 2)
        return;
    qsort(found->items, found->count, sizeof(struct item *), by_order);
    for (size_t i = 1; i < found->count; i++) {
        if (found->items[i] != found->items[unique - 1])
            found->items[unique++] = found->items[i];
    }
    found->count = unique;
}
