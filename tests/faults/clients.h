/* Random requests from several clients, and the books on their replies. */
#pragma once

#include "dice.h"
#include "world.h"

#define WITNESSES 4
#define MAX_REQUESTS 1024

struct request {
    struct waiter waiter;
    struct job job;
    struct clients *clients;
    int replies;
    int witness; /* its slot, or -1 */
    uint16_t color;
    bool seen; /* the panel has shown that colour in that slot */
};

/*
 * Witnesses are squares along the top of the screen, above everything else, that get a new colour
 * each time. They prove that no reply says `shown` before the panel has shown it.
 */
struct clients {
    struct world *world;
    struct dice *dice;
    struct request requests[MAX_REQUESTS];
    size_t count, unanswered;
    bool all_answered;
    bool unchecked; /* damage has struck a protocol with no checksum, so an ACK proves nothing */
    uint64_t revision;
    const char *complaint; /* the first promise that was broken, or NULL */
};

void clients_init(struct clients *clients, struct world *world, struct dice *dice);
/* One request, of any kind. */
void clients_act(struct clients *clients);
/* Ends leases, rotations and whatever else would keep the picture from standing still. */
void clients_settle(struct clients *clients);
/* A display.sync. */
void clients_sync(struct clients *clients);
