#include "render/glyph.h"

#include <math.h>
#include <stdlib.h>

#include "base/geom.h"

/* FreeType counts in 64ths of a pixel. */
#define UNIT 64

/* Below this size even anti-aliased text is easier to read from bitmaps. */
#define MIN_SMOOTH_SIZE 14
/* From this size Latin outlines have stems two pixels wide, and look better than thin bitmaps. */
#define MIN_STURDY_SIZE 20

/* As parts of the cell's height: the em and baseline of Latin fonts, and the Japanese baseline. */
#define LATIN_EM 0.88
#define LATIN_BASELINE 0.81
#define JAPANESE_BASELINE 0.88

#define DEGREE_SIGN 0x00B0
#define HIRAGANA_A 0x3042

enum outcome {
    GLYPH_DRAWN,
    GLYPH_MISSING,
    GLYPH_UNREADABLE,
};

/* JIS X 0208 has two spellings of these, which fonts draw differently. Take the full-width one. */
static uint32_t cell_spelling(uint32_t code)
{
    static const uint16_t pairs[][2] = {
        {0x301C, 0xFF5E}, {0x2212, 0xFF0D}, {0x2014, 0x2015}, {0x2016, 0x2225},
        {0x00A2, 0xFFE0}, {0x00A3, 0xFFE1}, {0x00AC, 0xFFE2},
    };

    for (size_t i = 0; i < ARRAY_SIZE(pairs); i++)
        if (pairs[i][0] == code)
            return pairs[i][1];
    return code;
}

static int cell_width(const struct glyph_key *key)
{
    return font_columns(key->code) * key->size / 2;
}

static int loaded_advance(FT_Face face)
{
    return (int)((face->glyph->advance.x + UNIT / 2) / UNIT);
}

static bool load_outline(FT_Face face, uint32_t code, double em_x, double em_y, bool smooth)
{
    FT_Int32 flags = FT_LOAD_NO_BITMAP | (smooth ? FT_LOAD_TARGET_LIGHT : FT_LOAD_TARGET_MONO);

    return !FT_Set_Char_Size(face, lround(MAX(em_x, 1) * UNIT), lround(MAX(em_y, 1) * UNIT), 0,
                             0) &&
           !FT_Load_Char(face, code, flags);
}

static bool load_bitmap(FT_Face face, uint32_t code, int size)
{
    for (int i = 0; i < face->num_fixed_sizes; i++)
        if (face->available_sizes[i].y_ppem == (FT_Pos)size * UNIT)
            return !FT_Select_Size(face, i) && !FT_Load_Char(face, code, FT_LOAD_SBITS_ONLY);
    return false;
}

static uint8_t bitmap_at(const FT_Bitmap *bitmap, int x, int y)
{
    const uint8_t *row = bitmap->buffer + (ptrdiff_t)y * bitmap->pitch;

    if (bitmap->pixel_mode == FT_PIXEL_MODE_MONO)
        return row[x / 8] & 0x80 >> x % 8 ? 255 : 0;
    return row[x];
}

/* Renders the loaded glyph and finds the part of its bitmap that has ink. */
static bool rasterize(FT_Face face, bool smooth, struct rect *ink)
{
    const FT_Bitmap *bitmap = &face->glyph->bitmap;

    if (FT_Render_Glyph(face->glyph, smooth ? FT_RENDER_MODE_NORMAL : FT_RENDER_MODE_MONO))
        return false;
    if (bitmap->pixel_mode != FT_PIXEL_MODE_MONO && bitmap->pixel_mode != FT_PIXEL_MODE_GRAY)
        return false;
    *ink = (struct rect){0};
    for (int y = 0; y < (int)bitmap->rows; y++) {
        int first = 0, end = (int)bitmap->width;

        while (first < end && !bitmap_at(bitmap, first, y))
            first++;
        while (first < end && !bitmap_at(bitmap, end - 1, y))
            end--;
        *ink = rect_union(*ink, (struct rect){first, y, end - first, 1});
    }
    return true;
}

static uint8_t *mask_allocate(struct mask *mask, struct rect place)
{
    uint8_t *coverage = xcalloc((size_t)rect_area(place) + 1, 1);

    *mask = (struct mask){place.x, place.y, place.w, place.h, mask->advance, coverage};
    return coverage;
}

/* Copies the ink, for a pen at `pen`, moved and then cropped as need be to lie inside `room`. */
static void take_ink(FT_Face face, struct rect ink, struct point pen, struct rect room,
                     struct mask *mask)
{
    struct rect place =
        rect_move(ink, pen.x + face->glyph->bitmap_left, pen.y - face->glyph->bitmap_top);
    int spare_x = room.w - ink.w, spare_y = room.h - ink.h;

    place.x = CLAMP(place.x, room.x + MIN(spare_x, 0), room.x + MAX(spare_x, 0));
    place.y = CLAMP(place.y, room.y + MIN(spare_y, 0), room.y + MAX(spare_y, 0));
    struct rect kept = rect_intersect(place, room);
    uint8_t *coverage = mask_allocate(mask, kept);

    for (int y = kept.y; y < kept.y + kept.h; y++)
        for (int x = kept.x; x < kept.x + kept.w; x++)
            *coverage++ = bitmap_at(&face->glyph->bitmap, ink.x + x - place.x, ink.y + y - place.y);
}

static bool cell_from_bitmap(FT_Face face, const struct glyph_key *key, uint32_t code,
                             struct mask *mask)
{
    struct rect cell = {0, 0, mask->advance, key->size}, ink;

    /* At an odd size a half cell is narrower than the font's, so the next smaller one is used. */
    for (int size = key->size; size >= key->size - key->size % 2; size--) {
        if (size % 2 && cell.w < key->size)
            continue;
        if (!load_bitmap(face, code, size) || !rasterize(face, false, &ink) || ink.w > cell.w ||
            ink.h > cell.h)
            return false;
        struct point pen = {(cell.w - loaded_advance(face)) / 2,
                            (int)(face->size->metrics.ascender / UNIT)};

        take_ink(face, ink, pen, cell, mask);
        return true;
    }
    return false;
}

/* Where the bitmap font's Latin letters stand, or 0 if it has none of this size. */
static int bitmap_baseline(FT_Face face, const struct glyph_key *key)
{
    struct mask letter = {.advance = key->size / 2};

    if (!cell_from_bitmap(face, key, 'H', &letter))
        return 0;
    free((void *)letter.coverage);
    return letter.top + letter.height;
}

/* A `baseline` of 0 takes the usual one for the font. */
static bool cell_from_outline(FT_Face face, const struct glyph_key *key, uint32_t code,
                              int baseline, struct mask *mask)
{
    struct rect cell = {0, 0, mask->advance, key->size}, ink;
    bool japanese = FT_Get_Char_Index(face, HIRAGANA_A) != 0;
    double em = face->units_per_EM;

    if (FT_Load_Char(face, code, FT_LOAD_NO_SCALE))
        return false;
    const FT_Glyph_Metrics *metrics = &face->glyph->metrics;
    double width = (double)MAX(MAX(metrics->horiAdvance, metrics->width), 1) / em;
    double height = (double)MAX(metrics->height, 1) / em;
    double em_y = MIN(japanese ? cell.h : round(cell.h * LATIN_EM), cell.h / height);
    double em_x = MIN(em_y, cell.w / width);

    if (!load_outline(face, code, em_x, em_y, key->smooth) || !rasterize(face, key->smooth, &ink))
        return false;
    if (!baseline)
        baseline = (int)lround(cell.h * (japanese ? JAPANESE_BASELINE : LATIN_BASELINE));
    take_ink(face, ink, (struct point){(cell.w - loaded_advance(face)) / 2, baseline}, cell, mask);
    return true;
}

/* `first` if it has the character, or else the best font that does. */
static int choose_font(const struct faces *faces, int first, uint32_t code)
{
    int chain[] = {first, faces_for_role(faces, FACE_WIDE), faces_for_role(faces, FACE_NARROW)};

    for (size_t i = 0; i < ARRAY_SIZE(chain); i++)
        if (faces_has(faces, chain[i], code))
            return chain[i];
    return faces_covering(faces, code);
}

static bool suits_bitmap(const struct glyph_key *key)
{
    if (key->smooth)
        return key->size < MIN_SMOOTH_SIZE;
    return key->size < MIN_STURDY_SIZE || font_columns(key->code) == 2;
}

static enum outcome render_cell(struct faces *faces, const struct glyph_key *key, struct mask *mask)
{
    uint32_t code = cell_spelling(key->code);
    int font = faces_for_role(faces, FACE_BITMAP), baseline = 0;
    FT_Face face;

    if (suits_bitmap(key) && font != FACE_NONE) {
        if (!(face = faces_open(faces, font)))
            return GLYPH_UNREADABLE;
        if (faces_has(faces, font, code) && cell_from_bitmap(face, key, code, mask))
            return GLYPH_DRAWN;
        if (font_columns(code) == 1)
            baseline = bitmap_baseline(face, key);
    }
    font = faces_for_role(faces, font_columns(code) == 2 ? FACE_WIDE : FACE_NARROW);
    font = choose_font(faces, font, code);
    if (font == FACE_NONE)
        return GLYPH_MISSING;
    if (!(face = faces_open(faces, font)))
        return GLYPH_UNREADABLE;
    return cell_from_outline(face, key, code, baseline, mask) ? GLYPH_DRAWN : GLYPH_MISSING;
}

/* The size is the height of the whole line, from the font's ascender to its descender. */
static enum outcome render_named(struct faces *faces, const struct glyph_key *key, bool draw,
                                 struct mask *mask)
{
    int font = choose_font(faces, key->font, key->code);
    FT_Face face = faces_open(faces, key->font);
    struct rect ink;

    if (font == FACE_NONE)
        return GLYPH_MISSING;
    if (!face)
        return GLYPH_UNREADABLE;
    double line = MAX(face->ascender - face->descender, face->units_per_EM);
    double em = round(key->size * face->units_per_EM / line);
    struct point pen = {0, (int)lround(key->size * face->ascender / line)};

    /* For a character that the family lacks, a bitmap of about the same size is the crispest. */
    int bitmap = faces_for_role(faces, FACE_BITMAP);
    bool loaded = font != key->font && !key->smooth && faces_has(faces, bitmap, key->code) &&
                  (face = faces_open(faces, bitmap)) && load_bitmap(face, key->code, (int)em);

    if (!loaded && !(face = faces_open(faces, font)))
        return GLYPH_UNREADABLE;
    if (!loaded && !load_bitmap(face, key->code, key->smooth ? 0 : (int)em) &&
        !load_outline(face, key->code, em, em, key->smooth))
        return GLYPH_MISSING;
    mask->advance = loaded_advance(face);
    if (!draw)
        return GLYPH_DRAWN;
    if (!rasterize(face, key->smooth, &ink))
        return GLYPH_MISSING;
    take_ink(face, ink, pen, (struct rect){-key->size, 0, mask->advance + 2 * key->size, key->size},
             mask);
    return GLYPH_DRAWN;
}

static void render_box(const struct glyph_key *key, struct mask *mask)
{
    int pen = 1 + key->size / 32, margin = mask->advance >= 5 ? pen : 0;
    struct rect box = {margin, key->size / 8, mask->advance - 2 * margin, key->size * 3 / 4};
    bool blank = key->code == ' ' || key->code == 0xA0 || key->code == 0x3000;

    if (blank || rect_empty(box))
        box = (struct rect){0};
    uint8_t *coverage = mask_allocate(mask, box);

    for (int y = 0; y < box.h; y++)
        for (int x = 0; x < box.w; x++)
            *coverage++ = x < pen || y < pen || x >= box.w - pen || y >= box.h - pen ? 255 : 0;
}

bool glyph_render(struct faces *faces, const struct glyph_key *key, bool draw, struct mask *mask)
{
    enum outcome outcome = GLYPH_UNREADABLE;

    *mask = (struct mask){.advance = cell_width(key)};
    if (mask->advance == 0)
        outcome = GLYPH_MISSING;
    else if (faces && key->font == FACE_NONE)
        outcome = render_cell(faces, key, mask);
    else if (faces)
        outcome = render_named(faces, key, draw, mask);
    /* Japanese fonts push it to the left of its full cell, far from the C or F that follows. */
    if (key->font == FACE_NONE && key->code == DEGREE_SIGN)
        mask->left = (mask->advance - mask->width) / 2;
    if (outcome != GLYPH_DRAWN)
        render_box(key, mask);
    return outcome != GLYPH_UNREADABLE;
}
