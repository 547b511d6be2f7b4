/* Our record of what one page of the panel holds. */
#pragma once

#include "paint/device.h"
#include "paint/sheet.h"

struct glass {
    struct sheet *sheet;
    uint32_t backdrop; /* the value that OP_REVEAL shows */
};

/* All unknown, over a black backdrop. */
struct glass *glass_create(struct rect area);
void glass_destroy(struct glass *glass);

/* Records what `op` does. An OP_PICTURE that is exact carries its pixels in `data`. */
void glass_apply(struct glass *glass, const struct op *op, const struct device *device);

/* Makes `rect` unknown, and returns it grown by the marks that it cut. */
struct rect glass_forget(struct glass *glass, struct rect rect);
