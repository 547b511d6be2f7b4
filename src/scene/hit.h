/* What lies under a point of the screen. */
#pragma once

#include "scene/scene.h"

struct hit {
    struct surface *surface;
    struct item *keyed;  /* the topmost item with a key that is not hidden there, or NULL */
    struct item *button; /* the topmost button, unless something solid hides it there; or NULL */
};

struct hit scene_hit(struct scene *scene, struct point point);

/* Stores up to `capacity` rectangles, each an uncovered part of one button. Returns their number.
 */
size_t scene_button_zones(struct scene *scene, struct rect *zones, size_t capacity);

/* Whether `surface` hides an element of a surface below it. */
bool scene_hides_elements(struct scene *scene, const struct surface *surface);
