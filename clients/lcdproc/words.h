/* The words of a command line. */
#pragma once

#include "base/util.h"

#define MAX_WORDS 64

/* Numbers are clamped to this, so that arithmetic on them cannot overflow. */
#define MAX_NUMBER 10000000

struct words {
    int count;
    const char *at[MAX_WORDS];
};

/*
 * Splits `line` in place, at blanks and after "quoted" or {braced} text. A backslash escapes the
 * next character everywhere. Returns NULL, or what is wrong with the line.
 */
const char *words_split(struct words *words, char *line);

/* The number that `word` starts with, or 0. Clients rely on "12.5" being taken for 12. */
int word_number(const char *word);

/* An option's name without its dash, which older clients leave out. */
const char *word_option(const char *word);

/* The place of `word` among `count` names, or -1. */
int word_find(const char *word, const char *const *names, size_t count);
