/* The screen_* commands. */
#include <stdlib.h>

#include "lcdproc/server.h"

/* Priorities were once numbers, of which the lowest was the most urgent. */
#define LAST_FOREGROUND 64
#define LAST_INFO 192

static struct screen *find_screen(const struct client *client, const char *id)
{
    struct screen *screen;

    TAILQ_FOREACH(screen, &client->server->screens, link) {
        if (screen->client == client && streq(screen->id, id))
            break;
    }
    return screen;
}

struct screen *screen_require(struct client *client, const char *id)
{
    struct screen *screen = find_screen(client, id);

    if (!screen)
        client_refuse(client, "there is no such screen; make it with screen_add");
    return screen;
}

void screen_remove(struct screen *screen)
{
    struct server *server = screen->client->server;

    if (server->current == screen)
        rotation_leave(server);
    widgets_remove(screen, &screen->widgets);
    TAILQ_REMOVE(&server->screens, screen, link);
    screen->client->screen_count--;
    free(screen->id);
    free(screen);
}

void command_screen_add(struct client *client, const struct words *words)
{
    struct server *server = client->server;

    if (!client_check_name(client, words->at[1]))
        return;
    if (find_screen(client, words->at[1])) {
        client_refuse(client, "that screen exists already");
        return;
    }
    if (client->screen_count == MAX_SCREENS) {
        client_refuse(client, "a client may have at most %d screens", MAX_SCREENS);
        return;
    }
    struct screen *screen = xcalloc(1, sizeof(*screen));

    *screen = (struct screen){
        .client = client,
        .id = xstrdup(words->at[1]),
        .priority = PRIORITY_INFO,
        .width = server->columns,
        .height = server->rows,
        .life = NEVER,
    };
    TAILQ_INIT(&screen->widgets);
    TAILQ_INSERT_TAIL(&server->screens, screen, link);
    client->screen_count++;
    client_succeed(client);
}

void command_screen_del(struct client *client, const struct words *words)
{
    struct screen *screen = screen_require(client, words->at[1]);

    if (screen) {
        screen_remove(screen);
        client_succeed(client);
    }
}

/* Each setter returns NULL, or why it refuses the value. */

static const char *set_name(UNUSED struct screen *screen, UNUSED const char *value)
{
    return NULL;
}

static const char *set_width(struct screen *screen, const char *value)
{
    screen->width = word_number(value);
    return NULL;
}

static const char *set_height(struct screen *screen, const char *value)
{
    screen->height = word_number(value);
    return NULL;
}

static const char *set_priority(struct screen *screen, const char *value)
{
    static const char *const names[] = {
        [PRIORITY_HIDDEN] = "hidden", [PRIORITY_BACKGROUND] = "background",
        [PRIORITY_INFO] = "info",     [PRIORITY_FOREGROUND] = "foreground",
        [PRIORITY_ALERT] = "alert",   [PRIORITY_INPUT] = "input",
    };
    int number = word_number(value), found = word_find(value, names, ARRAY_SIZE(names));

    if (number > 0)
        found = number <= LAST_FOREGROUND ? PRIORITY_FOREGROUND
                : number <= LAST_INFO     ? PRIORITY_INFO
                                          : PRIORITY_BACKGROUND;
    if (found < 0)
        return "-priority takes hidden, background, info, foreground, alert, input or a number";
    screen->priority = found;
    return NULL;
}

static const char *set_duration(struct screen *screen, const char *value)
{
    if (word_number(value) > 0)
        screen->duration = word_number(value) * TICK;
    return NULL;
}

static const char *set_timeout(struct screen *screen, const char *value)
{
    struct server *server = screen->client->server;

    if (word_number(value) <= 0)
        return NULL;
    screen->life = word_number(value) * TICK;
    /* The time that it has been on view so far does not count. */
    if (server->current == screen)
        server->aged_at = NEVER;
    return NULL;
}

static const char *set_heartbeat(struct screen *screen, const char *value)
{
    if (streq(value, "on") || streq(value, "off") || streq(value, "open"))
        screen->heartbeat = streq(value, "on");
    return NULL;
}

static const char *set_backlight(struct screen *screen, const char *value)
{
    if (!light_parse(&screen->light, value))
        client_refuse(screen->client, "-backlight takes on, off, toggle, blink, flash or open");
    return NULL;
}

static const char *set_cursor(struct screen *screen, const char *value)
{
    static const char *const names[] = {
        [CURSOR_OFF] = "off",
        [CURSOR_ON] = "on",
        [CURSOR_UNDER] = "under",
        [CURSOR_BLOCK] = "block",
    };
    int found = word_find(value, names, ARRAY_SIZE(names));

    if (found >= 0)
        screen->cursor = found;
    return NULL;
}

static const char *move_cursor(int *coordinate, const char *value, int limit)
{
    int number = word_number(value);

    if (number < 1 || number > limit)
        return "the cursor would be outside the screen";
    *coordinate = number - 1;
    return NULL;
}

static const char *set_cursor_x(struct screen *screen, const char *value)
{
    return move_cursor(&screen->cursor_at.x, value, screen->width);
}

static const char *set_cursor_y(struct screen *screen, const char *value)
{
    return move_cursor(&screen->cursor_at.y, value, screen->height);
}

static const struct screen_option {
    const char *name;
    const char *(*set)(struct screen *screen, const char *value);
} options[] = {
    {"name", set_name},           {"wid", set_width},           {"hgt", set_height},
    {"priority", set_priority},   {"duration", set_duration},   {"timeout", set_timeout},
    {"heartbeat", set_heartbeat}, {"backlight", set_backlight}, {"cursor", set_cursor},
    {"cursor_x", set_cursor_x},   {"cursor_y", set_cursor_y},
};

static const struct screen_option *find_option(const char *word)
{
    for (size_t i = 0; i < ARRAY_SIZE(options); i++) {
        if (streq(word_option(word), options[i].name))
            return &options[i];
    }
    return NULL;
}

void command_screen_set(struct client *client, const struct words *words)
{
    struct screen *screen = screen_require(client, words->at[1]);

    for (int i = 2; screen && i < words->count; i++) {
        const struct screen_option *option = find_option(words->at[i]);

        if (!option) {
            client_refuse(client, "word %d is not an option of screen_set", i + 1);
        } else if (++i == words->count) {
            client_refuse(client, "-%s needs a value", option->name);
        } else {
            const char *problem = option->set(screen, words->at[i]);

            if (problem)
                client_refuse(client, "%s", problem);
            else
                client_succeed(client);
        }
    }
}
