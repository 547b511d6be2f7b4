/* Clients, and the lines that go to and from them. */
#include "lcdproc/server.h"

#include <event2/buffer.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"

void server_init(struct server *server)
{
    *server = (struct server){0};
    TAILQ_INIT(&server->clients);
    TAILQ_INIT(&server->screens);
}

struct client *client_add(struct server *server)
{
    struct evbuffer *output = server->client_count < MAX_CLIENTS ? evbuffer_new() : NULL;

    if (!output)
        return NULL;
    struct client *client = xcalloc(1, sizeof(*client));

    client->server = server;
    client->output = output;
    TAILQ_INSERT_TAIL(&server->clients, client, link);
    server->client_count++;
    return client;
}

void client_remove(struct client *client)
{
    struct server *server = client->server;

    for (struct screen *screen = TAILQ_FIRST(&server->screens), *next; screen; screen = next) {
        next = TAILQ_NEXT(screen, link);
        if (screen->client == client)
            screen_remove(screen);
    }
    for (int i = 0; i < client->key_count; i++)
        free(client->keys[i].key);
    TAILQ_REMOVE(&server->clients, client, link);
    server->client_count--;
    evbuffer_free(client->output);
    free(client);
}

void client_say(struct client *client, const char *format, ...)
{
    va_list arguments;

    /* Many simple clients never read. Ending them, or not reading from them, would stop them. */
    if (evbuffer_get_length(client->output) >= MAX_UNSENT) {
        if (!client->deaf)
            log_warning(NULL, "a client does not read its replies; dropping them until it does");
        client->deaf = true;
        return;
    }
    va_start(arguments, format);
    evbuffer_add_vprintf(client->output, format, arguments);
    va_end(arguments);
    evbuffer_add(client->output, "\n", 1);
}

void client_succeed(struct client *client)
{
    client_say(client, "success");
}

bool client_check_name(struct client *client, const char *name)
{
    if (strlen(name) <= MAX_NAME)
        return true;
    client_refuse(client, "a name may have at most %d bytes", MAX_NAME);
    return false;
}

static void run_line(struct client *client)
{
    struct words words;

    if (client->line_length > MAX_LINE) {
        client_refuse(client, "a line may have at most %d bytes", MAX_LINE);
        return;
    }
    client->line[client->line_length] = '\0';
    const char *problem = words_split(&words, client->line);

    if (problem)
        client_refuse(client, "%s", problem);
    else
        command_run(client, &words);
}

void client_input(struct client *client, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size && !client->leaving; i++) {
        if (bytes[i] == '\n' || bytes[i] == '\r' || bytes[i] == '\0') {
            if (client->line_length)
                run_line(client);
            client->line_length = 0;
        } else if (client->line_length <= MAX_LINE) {
            client->line[client->line_length++] = bytes[i];
        }
    }
}
