/* The glass of each of the panel's pages, and which page suits the scene. */
#pragma once

#include "paint/glass.h"
#include "scene/scene.h"

#define MAX_PAGES 16

struct page {
    struct glass *glass; /* NULL until it is used */
    uint64_t screen;     /* a hash of the name of the screen that it holds; 0 for none */
    uint64_t used;       /* when it was last on view, by a count */
};

struct pages {
    const struct device *device;
    struct page all[MAX_PAGES];
    int current; /* where the scene is drawn */
    int shown;   /* what is on view once everything sent has arrived; -1 if that is in doubt */
    uint64_t uses;
};

/* Forgets everything. Page 0 is on view. */
void pages_reset(struct pages *pages);
void pages_clear(struct pages *pages);
struct glass *pages_glass(struct pages *pages, int index);

/*
 * After surfaces were rearranged: moves `current` to the page from which the scene is cheapest to
 * reach. Returns whether it moved.
 */
bool pages_choose(struct pages *pages, const struct scene *scene);
/* Takes a second page for the current screen. -1 if the panel has only one. */
int pages_take_spare(struct pages *pages);

/* Makes `rect` unknown on every page. Returns what the current page has lost. */
struct rect pages_forget(struct pages *pages, struct rect rect);
