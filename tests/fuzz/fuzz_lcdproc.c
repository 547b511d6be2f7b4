/*
 * LCDproc commands from two clients, through to the elements that would be drawn. The first byte
 * picks the display. A line that starts with "!" is not sent, but acts: "!c" changes to the other
 * client, "!x" reconnects this one, "!tN" lets N ticks pass and draws, and "!kNAME" presses a key.
 */
#include <event2/buffer.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/param.h"
#include "lcdproc/elements.h"

#define MAX_DRAWS 8

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct {
    int width, height, colors;
    struct layout_wish wish;
} displays[] = {
    {800, 480, 65536, {.text_size = 32}},
    {200, 96, 2, {.no_keys = true}},
    {800, 480, 65536, {.columns = MAX_COLUMNS, .rows = MAX_ROWS}},
    {16, 16, 65536, {.columns = 1, .rows = 1}},
};

struct world {
    struct server server;
    struct layout layout;
    struct cells cells;
    struct client *client, *other;
    int64_t now;
    int draws;
};

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void draw(struct world *world)
{
    const char *key;
    json_t *element;

    require(rotation_run(&world->server, world->now) >= world->now);
    cells_compose(&world->cells, &world->server, world->now);
    require(world->cells.changes_at > world->now);

    struct buttons buttons = keys_in_use(&world->server);
    json_t *elements = elements_make(&world->cells, &world->layout, &buttons, world->server.held);

    json_object_foreach(elements, key, element) {
        const json_t *params = json_array_get(element, 1);
        struct rect box = {param_int(params, "x", -1), param_int(params, "y", -1),
                           param_int(params, "w", 1), param_int(params, "h", 1)};

        require(!rect_empty(box) && rect_contains(world->layout.region, box));
    }
    json_decref(elements);
}

static void act(struct world *world, const char *action)
{
    struct client *client = world->client;

    if (action[0] == 'c') {
        world->client = world->other;
        world->other = client;
    } else if (action[0] == 'x') {
        client_remove(client);
        world->client = client_add(&world->server);
    } else if (action[0] == 'k') {
        keys_press(&world->server, action + 1, world->now);
    } else if (action[0] == 't' && world->draws++ < MAX_DRAWS) {
        world->now += abs(word_number(action + 1)) * TICK;
        draw(world);
    }
}

/* It arrives in two pieces, and whatever it says, it is answered. */
static void send_line(struct client *client, const char *line, size_t length)
{
    evbuffer_drain(client->output, evbuffer_get_length(client->output));
    client_input(client, line, length / 2);
    client_input(client, line + length / 2, length - length / 2);
    client_input(client, "\n", 1);
    require(strcspn(line, "\r") == 0 || client->leaving || evbuffer_get_length(client->output));
}

static struct world *create_world(size_t display)
{
    struct world *world = xcalloc(1, sizeof(*world));
    json_t *info = json_pack("{s:i, s:i, s:{s:i, s:b}}", "width", displays[display].width, "height",
                             displays[display].height, "capabilities", "colors",
                             displays[display].colors, "touch", true);

    require(layout_make(&world->layout, &displays[display].wish, info, NULL));
    json_decref(info);
    server_init(&world->server);
    world->server.columns = world->layout.columns;
    world->server.rows = world->layout.rows;
    world->server.still = world->layout.mono;
    world->server.duration = SEC;
    world->client = client_add(&world->server);
    world->other = client_add(&world->server);
    return world;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    struct world *world = create_world(data[0] % ARRAY_SIZE(displays));
    char *text = memcpy(xcalloc(size, 1), data + 1, size - 1), *last = text + size - 1;

    log_set_level(LOG_ERR);
    for (char *line = text, *end; line < last; line = end + 1) {
        end = memchr(line, '\n', (size_t)(last - line));
        end = end ? end : last;
        *end = '\0';
        if (line[0] == '!')
            act(world, line + 1);
        else
            send_line(world->client, line, (size_t)(end - line));
    }
    draw(world);
    client_remove(world->other);
    while (!TAILQ_EMPTY(&world->server.screens))
        screen_remove(TAILQ_FIRST(&world->server.screens));
    require(!world->server.current && !world->client->screen_count &&
            !world->client->widget_count && !world->client->text_cells);
    client_remove(world->client);
    free(text);
    free(world);
    return 0;
}
