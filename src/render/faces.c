#include "render/faces.h"

#include <fcntl.h>
#include <fontconfig/fontconfig.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/log.h"

#define MAX_OPEN 8

struct faces {
    FT_Library library;
    FcConfig *config;
    FcFontSet *set; /* belongs to `config` */
    int roles[FACE_ROLES];
    struct {
        int font;
        FT_Face face;
    } open[MAX_OPEN];
    size_t next_open;
};

static const char *const role_families[FACE_ROLES] = {
    [FACE_BITMAP] = "Konatu Tohaba",
    [FACE_NARROW] = "DejaVu Sans Mono",
    [FACE_WIDE] = "IPAGothic",
};

static int font_count(const struct faces *faces)
{
    return faces->set ? faces->set->nfont : 0;
}

static const char *get_string(const FcPattern *font, const char *property, int index)
{
    FcChar8 *value;

    return FcPatternGetString(font, property, index, &value) == FcResultMatch ? (const char *)value
                                                                              : NULL;
}

static int get_integer(const FcPattern *font, const char *property, int otherwise)
{
    int value;

    return FcPatternGetInteger(font, property, 0, &value) == FcResultMatch ? value : otherwise;
}

static bool has_outlines(const FcPattern *font)
{
    FcBool outline = FcFalse, color = FcFalse;

    FcPatternGetBool(font, FC_OUTLINE, 0, &outline);
    FcPatternGetBool(font, FC_COLOR, 0, &color);
    return outline && !color && get_string(font, FC_FILE, 0);
}

/* Zero for an upright font of regular weight and width. */
static int oddness(const FcPattern *font)
{
    return abs(get_integer(font, FC_WEIGHT, FC_WEIGHT_BLACK) - FC_WEIGHT_REGULAR) +
           abs(get_integer(font, FC_WIDTH, FC_WIDTH_NORMAL) - FC_WIDTH_NORMAL) +
           get_integer(font, FC_SLANT, FC_SLANT_ROMAN);
}

/* Ties go by file name, because the order of the set depends on the file system. */
static int plainer(const struct faces *faces, int a, int b)
{
    if (a == FACE_NONE)
        return b;
    const FcPattern *first = faces->set->fonts[a], *second = faces->set->fonts[b];
    int order = oddness(first) - oddness(second);

    if (order == 0)
        order = strcmp(get_string(first, FC_FILE, 0), get_string(second, FC_FILE, 0));
    return order <= 0 ? a : b;
}

static bool is_named(const FcPattern *font, const char *name)
{
    const char *family, *style;

    for (int i = 0; (family = get_string(font, FC_FAMILY, i)); i++) {
        size_t length = strlen(family);

        if (strncasecmp(name, family, length) != 0)
            continue;
        if (!name[length])
            return true;
        for (int k = 0; name[length] == ' ' && (style = get_string(font, FC_STYLE, k)); k++)
            if (strcasecmp(name + length + 1, style) == 0)
                return true;
    }
    return false;
}

static int find_family(const struct faces *faces, const char *name)
{
    int best = FACE_NONE;

    for (int i = 0; i < font_count(faces); i++)
        if (is_named(faces->set->fonts[i], name) && has_outlines(faces->set->fonts[i]))
            best = plainer(faces, best, i);
    return best;
}

/* The first family that the host's configuration offers for an alias and that is installed. */
static int find_alias(const struct faces *faces, const char *alias)
{
    FcPattern *pattern = FcPatternBuild(NULL, FC_FAMILY, FcTypeString, alias, NULL);
    int font = FACE_NONE;
    const char *family;

    if (!pattern)
        return FACE_NONE;
    FcConfigSubstitute(faces->config, pattern, FcMatchPattern);
    for (int i = 0; font == FACE_NONE && (family = get_string(pattern, FC_FAMILY, i)); i++)
        font = find_family(faces, family);
    FcPatternDestroy(pattern);
    return font;
}

/* A name is never parsed as a fontconfig pattern, which could name a file. */
int faces_named(const struct faces *faces, const char *name)
{
    static const char *const aliases[] = {"sans-serif", "sans", "serif", "monospace", "mono"};

    for (size_t i = 0; i < ARRAY_SIZE(aliases) && font_count(faces) > 0; i++)
        if (strcasecmp(name, aliases[i]) == 0)
            return find_alias(faces, aliases[i]);
    return find_family(faces, name);
}

int faces_for_role(const struct faces *faces, enum face_role role)
{
    return faces->roles[role];
}

bool faces_has(const struct faces *faces, int font, uint32_t code)
{
    FcCharSet *charset;

    return font != FACE_NONE &&
           FcPatternGetCharSet(faces->set->fonts[font], FC_CHARSET, 0, &charset) == FcResultMatch &&
           FcCharSetHasChar(charset, code);
}

int faces_covering(const struct faces *faces, uint32_t code)
{
    int best = FACE_NONE;

    for (int i = 0; i < font_count(faces); i++)
        if (faces_has(faces, i, code) && has_outlines(faces->set->fonts[i]))
            best = plainer(faces, best, i);
    return best;
}

FT_Face faces_open(struct faces *faces, int font)
{
    for (size_t i = 0; i < MAX_OPEN; i++)
        if (faces->open[i].face && faces->open[i].font == font)
            return faces->open[i].face;

    const FcPattern *pattern = faces->set->fonts[font];
    const char *path = get_string(pattern, FC_FILE, 0);
    FT_Face face;

    if (FT_New_Face(faces->library, path, get_integer(pattern, FC_INDEX, 0), &face)) {
        log_warning(NULL, "cannot read the font %s; its characters are drawn as boxes", path);
        return NULL;
    }
    size_t slot = faces->next_open++ % MAX_OPEN;

    if (faces->open[slot].face)
        FT_Done_Face(faces->open[slot].face);
    faces->open[slot].font = font;
    faces->open[slot].face = face;
    return face;
}

/* Short of descriptors, fontconfig would find no fonts, and that would last until a restart. */
static bool descriptors_to_spare(void)
{
    int fds[2];

    if (pipe2(fds, O_CLOEXEC) < 0)
        return false;
    close(fds[0]);
    close(fds[1]);
    return true;
}

struct faces *faces_create(void)
{
    FT_Library library;

    if (!descriptors_to_spare() || FT_Init_FreeType(&library))
        return NULL;
    struct faces *faces = xcalloc(1, sizeof(*faces));

    faces->library = library;
    faces->config = FcInitLoadConfigAndFonts();
    faces->set = faces->config ? FcConfigGetFonts(faces->config, FcSetSystem) : NULL;
    for (int role = 0; role < FACE_ROLES; role++)
        faces->roles[role] = find_family(faces, role_families[role]);
    if (faces_covering(faces, 'A') == FACE_NONE)
        log_warning(NULL, "no fonts are installed, so text that the panel cannot draw appears as "
                          "boxes; install fonts-dejavu-core, fonts-ipafont-gothic and "
                          "fonts-konatu, and restart");
    return faces;
}

void faces_destroy(struct faces *faces)
{
    if (!faces)
        return;
    FT_Done_FreeType(faces->library);
    if (faces->config)
        FcConfigDestroy(faces->config);
    free(faces);
}
