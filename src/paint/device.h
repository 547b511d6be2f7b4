/* The panel as paint sees it: what it can do, and at what cost. */
#pragma once

#include "drivers/driver.h"
#include "widget/widget.h"

/* A picture that the panel's flash holds. */
struct stored {
    int slot;
    bool exact;    /* it shows the host's very pixels, as a JPEG would not */
    bool backdrop; /* see struct slot_plan */
};

struct device {
    struct caps caps;
    const struct driver *driver;
    const struct panel *panel;
    struct look look;
    /* Whether the flash holds this very picture under that asset's name. May be NULL. */
    bool (*find_stored)(void *context, const char *asset, const struct picture *picture,
                        struct stored *stored);
    void *context;
};

static inline bool device_has(const struct device *device, enum op_kind kind)
{
    return device->caps.ops & OP_BIT(kind);
}

static inline size_t device_cost(const struct device *device, enum op_kind kind, struct rect rect)
{
    return device->driver->cost(device->panel, &(struct op){.kind = kind, .rect = rect});
}

/* The half-cells, and bytes, of a character of the panel's font. 0 if it lacks the character. */
static inline int device_glyph(const struct device *device, uint32_t code)
{
    return device->driver->glyph_bytes(device->panel, code);
}
