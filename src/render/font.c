/* The cache in front of the glyph renderer. */
#include "render/font.h"

#include <stdlib.h>
#include <sys/queue.h>

#include "render/glyph.h"

#define CACHE_BYTES ((size_t)2 * 1024 * 1024)
#define BUCKETS 1024
#define RECENT_FAMILIES 8

struct entry {
    struct glyph_key key;
    struct mask mask; /* with no coverage while only its advance has been asked for */
    bool lasting;     /* or else it is made again at its next use */
    LIST_ENTRY(entry) bucket;
    TAILQ_ENTRY(entry) age;
};

struct fonts {
    struct faces *faces;
    LIST_HEAD(, entry) buckets[BUCKETS];
    TAILQ_HEAD(, entry) oldest_first;
    size_t bytes;
    struct {
        char *name;
        int font;
    } recent[RECENT_FAMILIES];
    size_t next_recent;
};

struct fonts *fonts_create(void)
{
    struct fonts *fonts = xcalloc(1, sizeof(*fonts));

    TAILQ_INIT(&fonts->oldest_first);
    return fonts;
}

static size_t entry_bytes(const struct entry *entry)
{
    return sizeof(*entry) + (size_t)entry->mask.width * (size_t)entry->mask.height;
}

static void evict(struct fonts *fonts, struct entry *entry)
{
    fonts->bytes -= entry_bytes(entry);
    LIST_REMOVE(entry, bucket);
    TAILQ_REMOVE(&fonts->oldest_first, entry, age);
    free((void *)entry->mask.coverage);
    free(entry);
}

static void shrink_cache(struct fonts *fonts, size_t bytes)
{
    struct entry *entry = TAILQ_FIRST(&fonts->oldest_first), *next;

    for (; entry && fonts->bytes > bytes; entry = next) {
        next = TAILQ_NEXT(entry, age);
        evict(fonts, entry);
    }
}

void fonts_destroy(struct fonts *fonts)
{
    if (!fonts)
        return;
    shrink_cache(fonts, 0);
    for (size_t i = 0; i < RECENT_FAMILIES; i++)
        free(fonts->recent[i].name);
    faces_destroy(fonts->faces);
    free(fonts);
}

static struct faces *start(struct fonts *fonts)
{
    if (!fonts->faces)
        fonts->faces = faces_create();
    return fonts->faces;
}

static int find_family(struct fonts *fonts, const char *family)
{
    if (!family || !start(fonts))
        return FACE_NONE;
    for (size_t i = 0; i < RECENT_FAMILIES; i++)
        if (streq(fonts->recent[i].name, family))
            return fonts->recent[i].font;

    size_t slot = fonts->next_recent++ % RECENT_FAMILIES;

    free(fonts->recent[slot].name);
    fonts->recent[slot].name = xstrdup(family);
    fonts->recent[slot].font = faces_named(fonts->faces, family);
    return fonts->recent[slot].font;
}

bool fonts_check_family(struct fonts *fonts, const char *family, struct error *error)
{
    if (find_family(fonts, family) != FACE_NONE)
        return true;
    return error_set(error, ERROR_NOT_FOUND, "font",
                     "the host has no font \"%s\"; use sans-serif, serif, monospace or a family "
                     "that `fc-list : family` prints, and restart paneld after installing one",
                     family);
}

static bool same_key(const struct glyph_key *a, const struct glyph_key *b)
{
    return a->code == b->code && a->size == b->size && a->font == b->font && a->smooth == b->smooth;
}

static const struct mask *look_up(struct fonts *fonts, struct glyph_key key, bool draw)
{
    size_t bucket = (key.code + (uint32_t)key.size * 131 + (uint32_t)key.font * 521) % BUCKETS;
    struct entry *entry;

    LIST_FOREACH(entry, &fonts->buckets[bucket], bucket)
        if (same_key(&entry->key, &key))
            break;
    if (entry && entry->lasting && (entry->mask.coverage || !draw)) {
        TAILQ_REMOVE(&fonts->oldest_first, entry, age);
    } else {
        if (entry)
            evict(fonts, entry);
        shrink_cache(fonts, CACHE_BYTES);
        entry = xcalloc(1, sizeof(*entry));
        entry->key = key;
        entry->lasting = glyph_render(start(fonts), &key, draw, &entry->mask);
        fonts->bytes += entry_bytes(entry);
        LIST_INSERT_HEAD(&fonts->buckets[bucket], entry, bucket);
    }
    TAILQ_INSERT_TAIL(&fonts->oldest_first, entry, age);
    return &entry->mask;
}

const struct mask *fonts_glyph(struct fonts *fonts, const char *family, int size, uint32_t code,
                               bool smooth)
{
    return look_up(fonts, (struct glyph_key){find_family(fonts, family), size, code, smooth}, true);
}

int fonts_advance(struct fonts *fonts, const char *family, int size, uint32_t code, bool smooth)
{
    struct glyph_key key = {find_family(fonts, family), size, code, smooth};

    if (key.font == FACE_NONE)
        return font_columns(code) * size / 2;
    return look_up(fonts, key, false)->advance;
}
