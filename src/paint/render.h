/* Turns a part of the scene into a sheet. */
#pragma once

#include "paint/device.h"
#include "paint/sheet.h"
#include "scene/scene.h"

struct rendering {
    struct sheet *sheet;
    /* An OP_PICTURE for each picture that can come from the flash, in paint order. Their data
     * belongs to the scene. */
    struct op *pictures;
    size_t picture_count, picture_capacity;
    size_t work;         /* of the elements that were drawn, as element_work() has it */
    bool scroll_covered; /* something lies over the text that the panel was to scroll */
};

/*
 * Draws `focus`, and as much around it as decides what is native there. Inside `focus` the result
 * is the same as in a rendering of the whole screen. It leaves out the surface whose id is `omit`.
 */
void render_scene(struct rendering *rendering, const struct scene *scene,
                  const struct device *device, struct rect focus, uint64_t omit);
void rendering_clear(struct rendering *rendering);

/* The whole screen, with the host's pixels for everything. NULL if memory ran out. */
struct picture *render_screenshot(const struct scene *scene, const struct device *device);
