#include "kenic_peer.h"

#include <stdio.h>
#include <string.h>

#define MAX_LINE 160

static size_t add_trailer(char line[MAX_LINE], const char *text, size_t size)
{
    unsigned sum = 0;

    for (size_t i = 0; i < size; i++)
        sum += (uint8_t)text[i];
    return (size_t)snprintf(line, MAX_LINE, "%.*s%c%c\r", (int)size, text, '0' + (sum >> 4 & 15),
                            '0' + (sum & 15));
}

struct fake_host *peer_online(const struct driver *driver, const char *settings)
{
    struct fake_host *fake = fake_create(driver, settings);

    peer_settle(fake);
    assert_true(fake_ready(fake));
    return fake;
}

void peer_say(struct fake_host *fake, const char *text)
{
    char line[MAX_LINE];

    fake_input(fake, line, add_trailer(line, text, strlen(text)));
}

void peer_expect(struct fake_host *fake, const char *text)
{
    char line[MAX_LINE];
    size_t size = add_trailer(line, text, strlen(text));

    if (strncmp((char *)fake->sent, line, size) != 0)
        fail_msg("expected %s, got %.*s", text, (int)strcspn((char *)fake->sent, "\r"), fake->sent);
    fake_take(fake, size);
}

/* The length of the next command without its trailer, or 0 if it has no good checksum. */
static size_t checked_length(const struct fake_host *fake)
{
    const char *sent = (char *)fake->sent;
    size_t size = strcspn(sent, "\r");
    char line[MAX_LINE];

    if (size < 3 || strncmp(sent, line, add_trailer(line, sent, size - 2)) != 0)
        return 0;
    return size - 2;
}

void peer_answer(struct fake_host *fake)
{
    char ack[] = {(char)fake->sent[0], 'K', '\0'};
    bool good = checked_length(fake) > 0;

    fake_take(fake, strcspn((char *)fake->sent, "\r") + 1);
    if (good)
        peer_say(fake, ack);
}

const char *peer_settle(struct fake_host *fake)
{
    static char seen[8192];
    size_t used = 0;

    seen[0] = '\0';
    while (fake->sent_size) {
        size_t size = checked_length(fake);

        assert_true(used + MAX_LINE < sizeof(seen));
        if (size)
            used += (size_t)snprintf(seen + used, MAX_LINE, "%.*s ", (int)size, fake->sent);
        peer_answer(fake);
    }
    return seen;
}

void peer_ignore(struct fake_host *fake)
{
    fake_take(fake, fake->sent_size);
}
