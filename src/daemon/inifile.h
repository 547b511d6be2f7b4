/* INI text as people write it, turned into sections of keys and values that know their place. */
#pragma once

#include "base/error.h"

/* A place is "FILE:LINE", or a command-line option. */
struct ini_entry {
    char *key, *value, *place;
};

struct ini_section {
    char *title, *place;
    struct ini_entry *entries;
    size_t count, capacity;
};

/* All zero is empty. */
struct ini_file {
    struct ini_section *sections;
    size_t count, capacity;
};

/* Adds the sections in `text`, which comes from base/textfile.h and is overwritten. */
bool ini_file_parse(struct ini_file *file, const char *name, char *text, struct error *error);
void ini_file_clear(struct ini_file *file);

/* The result is valid until the next section is added. */
struct ini_section *ini_file_add(struct ini_file *file, const char *title, const char *place);

/* Puts the key in lower case, with underscores. A key may come again only with the same value. */
bool ini_section_add(struct ini_section *section, const char *key, const char *value,
                     const char *place, struct error *error);
const struct ini_entry *ini_section_find(const struct ini_section *section, const char *key);

/* Turns full-width letters, digits and signs into ASCII, and blanks into single spaces. */
void ini_narrow(char *text);
