/* Which screen is on view: those of the highest priority take turns. */
#include "lcdproc/server.h"

void rotation_leave(struct server *server)
{
    if (server->current)
        client_say(server->current->client, "ignore %s", server->current->id);
    server->current = NULL;
}

/* Counts the time since the last call against the screen's -timeout. */
static void age(struct server *server, int64_t now)
{
    struct screen *screen = server->current;

    if (screen && screen->life != NEVER && now > server->aged_at)
        screen->life -= now - server->aged_at;
    server->aged_at = now;
}

static void show(struct server *server, struct screen *screen, int64_t now)
{
    if (screen == server->current)
        return;
    age(server, now);
    rotation_leave(server);
    server->current = screen;
    server->shown_at = now;
    if (screen)
        client_say(screen->client, "listen %s", screen->id);
}

/* The oldest of the highest priority, or NULL if all are hidden. */
static struct screen *most_urgent(const struct server *server)
{
    struct screen *screen, *best = NULL;

    TAILQ_FOREACH(screen, &server->screens, link) {
        if (screen->priority > (best ? best->priority : PRIORITY_HIDDEN))
            best = screen;
    }
    return best;
}

/* The current screen itself if it is alone in its priority. */
static struct screen *neighbour(const struct server *server, bool forward)
{
    struct screen *screen = server->current;

    do {
        screen = forward ? TAILQ_NEXT(screen, link) : TAILQ_PREV(screen, screen_list, link);
        if (!screen)
            screen =
                forward ? TAILQ_FIRST(&server->screens) : TAILQ_LAST(&server->screens, screen_list);
    } while (screen->priority != server->current->priority);
    return screen;
}

void rotation_step(struct server *server, bool forward, int64_t now)
{
    if (server->current && server->current->priority != PRIORITY_HIDDEN)
        show(server, neighbour(server, forward), now);
}

int64_t rotation_duration(const struct server *server, const struct screen *screen)
{
    if (server->still)
        return MAX(screen->duration, server->duration);
    return screen->duration ? screen->duration : server->duration;
}

static int64_t end_of_turn(const struct server *server)
{
    const struct screen *screen = server->current;

    if (!screen || server->held || screen->priority > PRIORITY_FOREGROUND ||
        neighbour(server, true) == screen)
        return NEVER;
    return server->shown_at + rotation_duration(server, screen);
}

int64_t rotation_run(struct server *server, int64_t now)
{
    age(server, now);
    if (server->current && server->current->life <= 0)
        screen_remove(server->current);
    struct screen *best = most_urgent(server);

    if (!best || !server->current || server->current->priority != best->priority)
        show(server, best, now);
    else if (now >= end_of_turn(server))
        rotation_step(server, true, now);
    if (!server->current) {
        server->held = false;
        return NEVER;
    }
    int64_t life = server->current->life, next = end_of_turn(server);

    return life == NEVER ? next : MIN(next, now + MAX(life, 0));
}

enum light rotation_light(const struct server *server)
{
    const struct screen *screen = server->current;

    if (screen && screen->light != LIGHT_OPEN)
        return screen->light;
    return screen && screen->client->light != LIGHT_OPEN ? screen->client->light : LIGHT_ON;
}
