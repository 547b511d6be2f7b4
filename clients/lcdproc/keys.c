/* Who gets a key: a client that reserved it, or else the rotation. */
#include <stdlib.h>
#include <string.h>

#include "lcdproc/server.h"

#define KEY_PREVIOUS "Left"
#define KEY_NEXT "Right"

static struct reservation *find_key(struct client *client, const char *key)
{
    for (int i = 0; i < client->key_count; i++) {
        if (streq(client->keys[i].key, key))
            return &client->keys[i];
    }
    return NULL;
}

/* A client that has `key`, or with `exclusive`, one that has it exclusively. */
static struct client *find_holder(const struct server *server, const char *key, bool exclusive)
{
    struct client *client;

    TAILQ_FOREACH(client, &server->clients, link) {
        const struct reservation *held = find_key(client, key);

        if (held && (held->exclusive || !exclusive))
            break;
    }
    return client;
}

static void reserve(struct client *client, const char *key, bool exclusive)
{
    if (!client_check_name(client, key))
        return;
    if (find_holder(client->server, key, !exclusive))
        client_refuse(client, "the key \"%.*s\" is taken", (int)strcspn(key, "\r\n"), key);
    else if (find_key(client, key))
        return;
    else if (client->key_count == MAX_KEYS)
        client_refuse(client, "a client may have at most %d keys", MAX_KEYS);
    else
        client->keys[client->key_count++] = (struct reservation){xstrdup(key), exclusive};
}

void command_client_add_key(struct client *client, const struct words *words)
{
    bool has_mode = words->at[1][0] == '-', exclusive = streq(words->at[1], "-exclusively");

    if (has_mode && !exclusive && !streq(words->at[1], "-shared"))
        client_refuse(client, "client_add_key has only the options -shared and -exclusively");
    for (int i = 1 + has_mode; i < words->count; i++)
        reserve(client, words->at[i], exclusive);
    client_succeed(client);
}

void command_client_del_key(struct client *client, const struct words *words)
{
    for (int i = 1; i < words->count; i++) {
        struct reservation *held = find_key(client, words->at[i]);

        if (!held)
            continue;
        free(held->key);
        client->key_count--;
        memmove(held, held + 1, (size_t)(client->keys + client->key_count - held) * sizeof(*held));
    }
    client_succeed(client);
}

void keys_press(struct server *server, const char *key, int64_t now)
{
    struct client *client = find_holder(server, key, true);

    if (!client && server->current && find_key(server->current->client, key))
        client = server->current->client;
    if (client)
        client_say(client, "key %s", key);
    else if (streq(key, KEY_HOLD))
        server->held = !server->held;
    else if (streq(key, KEY_NEXT) || streq(key, KEY_PREVIOUS))
        rotation_step(server, streq(key, KEY_NEXT), now);
}

/* Those of every client, so that no button moves from under a finger when the screen changes. */
struct buttons keys_in_use(const struct server *server)
{
    struct buttons buttons = {{KEY_PREVIOUS, KEY_HOLD, KEY_NEXT}, 3};
    const struct client *client;

    TAILQ_FOREACH(client, &server->clients, link) {
        for (int i = 0; i < client->key_count && buttons.count < MAX_BUTTONS; i++) {
            if (word_find(client->keys[i].key, buttons.keys, (size_t)buttons.count) < 0)
                buttons.keys[buttons.count++] = client->keys[i].key;
        }
    }
    return buttons;
}

bool keys_any_exclusive(const struct server *server)
{
    const struct client *client;

    TAILQ_FOREACH(client, &server->clients, link) {
        for (int i = 0; i < client->key_count; i++) {
            if (client->keys[i].exclusive)
                return true;
        }
    }
    return false;
}
