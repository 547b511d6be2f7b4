#include "paint/pages.h"

#include <string.h>

#include "paint/plan.h"

static int page_count(const struct pages *pages)
{
    return MIN(pages->device->caps.pages, MAX_PAGES);
}

void pages_clear(struct pages *pages)
{
    for (int i = 0; i < MAX_PAGES; i++) {
        glass_destroy(pages->all[i].glass);
        pages->all[i] = (struct page){0};
    }
}

void pages_reset(struct pages *pages)
{
    pages_clear(pages);
    pages->current = pages->shown = 0;
    pages->all[0].used = ++pages->uses;
}

struct glass *pages_glass(struct pages *pages, int index)
{
    const struct caps *caps = &pages->device->caps;

    if (!pages->all[index].glass)
        pages->all[index].glass = glass_create((struct rect){0, 0, caps->width, caps->height});
    return pages->all[index].glass;
}

static size_t distance(struct pages *pages, int index, const struct scene *scene)
{
    struct plan plan;

    plan_make(&plan, scene, pages->device, pages_glass(pages, index),
              &(struct plan_request){.rect = scene->area});

    /* What one plan cannot take on is dearer than anything that it can. */
    size_t cost = rect_empty(plan.rest) ? plan.cost : SIZE_MAX / 2 + (size_t)rect_area(plan.rest);
    plan_clear(&plan);
    return cost;
}

static int least_recent(const struct pages *pages, int except)
{
    int found = -1;

    for (int i = 0; i < page_count(pages); i++) {
        if (i != except && (found < 0 || pages->all[i].used < pages->all[found].used))
            found = i;
    }
    return found;
}

static int other_holding(const struct pages *pages, uint64_t screen, int except)
{
    for (int i = 0; i < page_count(pages); i++) {
        if (i != except && pages->all[i].glass && pages->all[i].screen == screen)
            return i;
    }
    return -1;
}

bool pages_choose(struct pages *pages, const struct scene *scene)
{
    uint64_t screen =
        scene->screen ? hash_bytes(HASH_INIT, scene->screen, strlen(scene->screen)) : 0;
    int former = pages->current, best = former;

    if (page_count(pages) == 1)
        return false;
    /* The first screen grows out of what is on view. */
    if (pages->all[former].screen != screen && pages->all[former].screen != 0) {
        best = other_holding(pages, screen, former);
        if (best < 0)
            best = least_recent(pages, pages->shown);
    }

    int rival = other_holding(pages, screen, best);
    if (rival >= 0 && distance(pages, rival, scene) < distance(pages, best, scene))
        best = rival;
    pages->current = best;
    pages->all[best].screen = screen;
    pages->all[best].used = ++pages->uses;
    return best != former;
}

int pages_take_spare(struct pages *pages)
{
    uint64_t screen = pages->all[pages->current].screen;
    int spare = other_holding(pages, screen, pages->current);

    if (spare < 0)
        spare = least_recent(pages, pages->current);
    if (spare >= 0) {
        pages->all[spare].screen = screen;
        pages->all[spare].used = ++pages->uses;
    }
    return spare;
}

struct rect pages_forget(struct pages *pages, struct rect rect)
{
    for (int i = 0; i < MAX_PAGES; i++) {
        if (i != pages->current && pages->all[i].glass)
            glass_forget(pages->all[i].glass, rect);
    }
    return glass_forget(pages_glass(pages, pages->current), rect);
}
