/* The host's font files, found by fontconfig and opened by FreeType. Private to src/render. */
#pragma once

#include <ft2build.h>
#include FT_FREETYPE_H

#include "base/util.h"

/* A font is known by a number that holds for the life of its `faces`. */
#define FACE_NONE (-1)

/* The fonts that fixed cells are drawn with. Any of them may be missing. */
enum face_role {
    FACE_BITMAP, /* drawn dot by dot for small sizes, which no outline can match on one bit */
    FACE_NARROW,
    FACE_WIDE,
    FACE_ROLES,
};

struct faces;

/* NULL if the process is short of memory or descriptors, which may pass. */
struct faces *faces_create(void);
void faces_destroy(struct faces *faces);

int faces_for_role(const struct faces *faces, enum face_role role);
int faces_named(const struct faces *faces, const char *name);
/* Any font that has the character. */
int faces_covering(const struct faces *faces, uint32_t code);
/* Accepts FACE_NONE. */
bool faces_has(const struct faces *faces, int font, uint32_t code);

/* Valid until the next call. NULL if the file cannot be read. */
FT_Face faces_open(struct faces *faces, int font);
