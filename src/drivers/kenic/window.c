#include "drivers/kenic/window.h"

void window_push(struct window *window, const struct entry *entry)
{
    window->entries[(window->first + window->count++) % WINDOW_ENTRIES] = *entry;
    window->bytes += entry->size;
    window->unanswered[(uint8_t)entry->head[0]]++;
}

const struct entry *window_at(const struct window *window, size_t index)
{
    if (index >= window->count)
        return NULL;
    return &window->entries[(window->first + index) % WINDOW_ENTRIES];
}

const struct entry *window_expected(const struct window *window)
{
    return window_at(window, window->answered);
}

bool window_awaits(const struct window *window, char letter)
{
    return window->unanswered[(uint8_t)letter] > 0;
}

bool window_answer(struct window *window)
{
    const struct entry *entry = window_expected(window);

    window->answered++;
    window->bytes -= entry->size;
    return --window->unanswered[(uint8_t)entry->head[0]] == 0;
}

struct entry window_pop(struct window *window)
{
    struct entry entry = window->entries[window->first];

    if (!window->answered)
        window_answer(window);
    window->first = (window->first + 1) % WINDOW_ENTRIES;
    window->count--;
    window->answered--;
    return entry;
}
