/*
 * The table of commands, and those about the client as a whole. Clients count their replies, so
 * each command gives as many as LCDd does, even where that is a refusal and then a success.
 */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "lcdproc/server.h"

/* The release of LCDd whose behaviour this follows. Some clients check it. */
#define LCDD_VERSION "0.5.9"
#define LONGEST_SLEEP 60

static void command_hello(struct client *client, const struct words *words)
{
    if (words->count > 1)
        client_refuse(client, "hello takes no arguments");
    client->greeted = true;
    client_say(client,
               "connect LCDproc " LCDD_VERSION
               " protocol 0.3 lcd wid %d hgt %d cellwid %d cellhgt %d",
               client->server->columns, client->server->rows, CELL_WIDTH, CELL_HEIGHT);
}

static void command_bye(struct client *client, UNUSED const struct words *words)
{
    client->leaving = true;
}

static void command_noop(struct client *client, UNUSED const struct words *words)
{
    client_say(client, "noop complete");
}

static void command_info(struct client *client, const struct words *words)
{
    if (words->count > 1)
        client_refuse(client, "info takes no arguments");
    client_say(client, "paneld-lcdproc " PACKAGE_VERSION);
}

/* Shows a client's author how a line was split. */
static void command_test_func(struct client *client, const struct words *words)
{
    for (int i = 0; i < words->count; i++)
        client_say(client, "test_func_func:  %d -> %s", i, words->at[i]);
}

/* Only a menu would show the name. */
static void command_client_set(struct client *client, const struct words *words)
{
    if (streq(word_option(words->at[1]), "name")) {
        client_succeed(client);
        return;
    }
    for (int i = 1; i < words->count; i++)
        client_refuse(client, "client_set has only the option -name");
}

bool light_parse(enum light *light, const char *word)
{
    static const char *const names[] = {
        [LIGHT_OPEN] = "open",   [LIGHT_ON] = "on",       [LIGHT_OFF] = "off",
        [LIGHT_BLINK] = "blink", [LIGHT_FLASH] = "flash",
    };
    int found = word_find(word, names, ARRAY_SIZE(names));

    if (streq(word, "toggle"))
        found = *light == LIGHT_OFF ? LIGHT_ON : LIGHT_OFF;
    if (found >= 0)
        *light = found;
    return found >= 0;
}

static void command_backlight(struct client *client, const struct words *words)
{
    light_parse(&client->light, words->at[1]);
    client_succeed(client);
}

/* Succeeds with no effect, as on any display that has no outputs. */
static void command_output(struct client *client, const struct words *words)
{
    const char *word = words->at[1];
    char *end;

    (void)strtol(word, &end, 0);
    if (streq(word, "on") || streq(word, "off") || (*word && !*end))
        client_succeed(client);
    else
        client_refuse(client, "output takes on, off or a number");
}

static void command_sleep(struct client *client, const struct words *words)
{
    char *end;
    long seconds = strtol(words->at[1], &end, 0);

    if (*words->at[1] && !*end)
        client_say(client, "sleeping %ld seconds", CLAMP(seconds, 1, LONGEST_SLEEP));
    client_refuse(client, "sleep has no effect; wait in the client");
}

static void command_menu(struct client *client, UNUSED const struct words *words)
{
    client_refuse(client, "paneld-lcdproc has no menus; use client_add_key for input");
}

static const struct command {
    const char *name;
    void (*run)(struct client *client, const struct words *words);
    int least, most; /* arguments */
    const char *usage;
} commands[] = {
    {"widget_set", command_widget_set, 3, MAX_WORDS, "SCREEN WIDGET VALUE..."},
    {"widget_add", command_widget_add, 3, 5, "SCREEN WIDGET TYPE [-in FRAME]"},
    {"widget_del", command_widget_del, 2, 2, "SCREEN WIDGET"},
    {"screen_add", command_screen_add, 1, 1, "SCREEN"},
    {"screen_del", command_screen_del, 1, 1, "SCREEN"},
    {"screen_set", command_screen_set, 2, MAX_WORDS, "SCREEN -OPTION VALUE..."},
    {"client_set", command_client_set, 2, 2, "-name NAME"},
    {"client_add_key", command_client_add_key, 1, MAX_WORDS, "[-shared|-exclusively] KEY..."},
    {"client_del_key", command_client_del_key, 1, MAX_WORDS, "KEY..."},
    {"backlight", command_backlight, 1, 1, "on|off|toggle|blink|flash"},
    {"output", command_output, 1, 1, "on|off|NUMBER"},
    {"sleep", command_sleep, 1, 1, "SECONDS"},
    {"hello", command_hello, 0, MAX_WORDS, ""},
    {"bye", command_bye, 0, MAX_WORDS, ""},
    {"noop", command_noop, 0, MAX_WORDS, ""},
    {"info", command_info, 0, MAX_WORDS, ""},
    {"test_func", command_test_func, 0, MAX_WORDS, ""},
    {"menu_add_item", command_menu, 0, MAX_WORDS, ""},
    {"menu_del_item", command_menu, 0, MAX_WORDS, ""},
    {"menu_set_item", command_menu, 0, MAX_WORDS, ""},
    {"menu_goto", command_menu, 0, MAX_WORDS, ""},
    {"menu_set_main", command_menu, 0, MAX_WORDS, ""},
};

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
        if (streq(name, commands[i].name))
            return &commands[i];
    }
    return NULL;
}

void command_run(struct client *client, const struct words *words)
{
    const struct command *command = find_command(words->at[0]);
    int arguments = words->count - 1;

    if (!client->greeted && strcasecmp(words->at[0], "Host:") == 0) {
        /* Any web page can make a browser post commands to a loopback port. */
        client_refuse(client, "this is an LCDproc server, not a web server");
        client->leaving = true;
    } else if (!command) {
        client_refuse(client, "there is no command \"%.*s\"", (int)strcspn(words->at[0], "\r\n"),
                      words->at[0]);
    } else if (!client->greeted && command->run != command_hello && command->run != command_bye) {
        client_refuse(client, "say hello first");
    } else if (arguments < command->least || arguments > command->most) {
        client_refuse(client, "usage: %s %s", command->name, command->usage);
    } else {
        command->run(client, words);
    }
}
