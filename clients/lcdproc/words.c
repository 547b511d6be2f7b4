#include "lcdproc/words.h"

#include <stdlib.h>
#include <string.h>

#define BLANKS " \t"

static char unescape(char letter)
{
    switch (letter) {
    case 'n':
        return '\n';
    case 'r':
        return '\r';
    case 't':
        return '\t';
    default:
        return letter;
    }
}

/* Rewrites the word at `*rest` where it stands, and moves past it. */
static const char *take_word(char **rest)
{
    char *in = *rest, *out = in;
    char closer = '\0';

    for (; *in && (closer ? *in != closer : !strchr(BLANKS, *in)); in++) {
        if (*in == '\\') {
            if (!*++in)
                return "the line ends in a backslash";
            *out++ = unescape(*in);
        } else if (!closer && (*in == '"' || *in == '{')) {
            closer = *in == '"' ? '"' : '}';
        } else {
            *out++ = *in;
        }
    }
    if (closer && !*in)
        return closer == '"' ? "a quotation mark is not closed" : "a brace is not closed";
    *rest = *in ? in + 1 : in;
    *out = '\0';
    return NULL;
}

const char *words_split(struct words *words, char *line)
{
    words->count = 0;
    while (*(line += strspn(line, BLANKS))) {
        if (words->count == MAX_WORDS)
            return "the line has too many words; quote text that has spaces";
        words->at[words->count++] = line;
        const char *problem = take_word(&line);

        if (problem)
            return problem;
    }
    return words->count ? NULL : "the line has no command";
}

int word_number(const char *word)
{
    long number = strtol(word, NULL, 10);

    return (int)CLAMP(number, -MAX_NUMBER, MAX_NUMBER);
}

const char *word_option(const char *word)
{
    return word + (word[0] == '-');
}

int word_find(const char *word, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (streq(word, names[i]))
            return (int)i;
    }
    return -1;
}
