/* Chooses a font for one character and draws it. Private to src/render. */
#pragma once

#include "render/faces.h"
#include "render/font.h"

struct glyph_key {
    int font; /* FACE_NONE for a fixed cell */
    int size;
    uint32_t code;
    bool smooth;
};

/*
 * Fills `mask`, or only its advance unless `draw`. The caller frees `mask->coverage`. `faces` may
 * be NULL. Gives false if a box stands in only because a font could not be read just now.
 */
bool glyph_render(struct faces *faces, const struct glyph_key *key, bool draw, struct mask *mask);
