/*
 * Dims the backlight while a client wants it off or blinking, and then puts back the level that it
 * found. Otherwise it leaves the backlight to paneld's other clients.
 */
#pragma once

#include <paneld.h>

#include "lcdproc/server.h"

/* Start with only the first four set. */
struct lamp {
    struct paneld *panel;
    int dim;
    void (*wake)(void *context); /* asks for lamp_run() */
    void *context;

    bool borrowed; /* `normal` is known, and has to be put back */
    int normal;
    int level; /* as last confirmed, or -1 */
    int asked;
    bool busy;
    int64_t retry_at;
};

/* Returns when it wants to run again, or NEVER. */
int64_t lamp_run(struct lamp *lamp, enum light light, int64_t now);

/* Puts the level back before the program ends. It blocks. */
void lamp_restore(struct lamp *lamp);
