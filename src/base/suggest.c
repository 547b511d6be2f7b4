#include "base/suggest.h"

#include <ctype.h>
#include <string.h>

#include "base/util.h"

#define LONGEST 48

static bool same(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Edits from one to the other, where swapping neighbours is one and letter case is free. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    int cost[LONGEST + 1][LONGEST + 1];

    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (int)(i + j);
                continue;
            }
            int best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;

            best = MIN(best, cost[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return (size_t)cost[a_length][b_length];
}

void suggestion_offer(struct suggestion *suggestion, const char *name)
{
    const char *wrong = suggestion->wrong;
    size_t wrong_length = strnlen(wrong, LONGEST + 1), length = strlen(name);

    if (wrong_length == 0 || wrong_length > LONGEST || length > LONGEST)
        return;
    size_t longer = MAX(wrong_length, length), shorter = MIN(wrong_length, length);
    size_t distance = edit_distance(wrong, wrong_length, name, length);
    /* Also "baudrate" for "baud", "text" for "draw.text", and "width" for "w". */
    bool part = shorter >= 3 ? strcasestr(wrong, name) || strcasestr(name, wrong)
                             : length == 1 && same(*wrong, *name);

    if ((distance <= longer / 3 || part) &&
        (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = name;
        suggestion->distance = distance;
    }
}
