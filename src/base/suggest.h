/* Finds the name that a misspelt one was meant to be. */
#pragma once

#include <stddef.h>

/* Start with only `wrong` set, and offer each valid name. */
struct suggestion {
    const char *wrong;
    const char *best; /* NULL while nothing was near enough */
    size_t distance;
};

void suggestion_offer(struct suggestion *suggestion, const char *name);
