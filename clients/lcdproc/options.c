#include "lcdproc/options.h"

#include <ctype.h>
#include <paneld.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/param.h"
#include "base/suggest.h"

#define MAX_PIXEL 32767

static const struct {
    const char *value; /* its name in the help */
    struct param param;
} table[] = {
    {"PATH",
     {"socket", PARAM_STRING, "paneld's; default $PANELD_SOCKET or " PANELD_DEFAULT_SOCKET,
      .min = 1, .max = 4096}},
    {"N", {"port", PARAM_INT, "on 127.0.0.1; 0 picks a free one", 0, 65535, .fallback = "13666"}},
    {"NAME", {"display", PARAM_STRING, "default paneld's first", .min = 1, .max = 128}},
    {"COLUMNSxROWS", {"size", PARAM_STRING, "default what suits the region", .min = 1, .max = 32}},
    {"PIXELS", {"text-size", PARAM_INT, "default the panel's own font", .min = 8, .max = 160}},
    {"WxH+X+Y", {"region", PARAM_STRING, "default the whole display", .min = 1, .max = 32}},
    {"NAME", {"surface", PARAM_STRING, "the surface to make", 1, 128, .fallback = "lcdproc"}},
    {"N", {"z", PARAM_INT, "its place among the surfaces", -1e9, 1e9, .fallback = "0"}},
    {"NAME", {"screen", PARAM_STRING, "paneld's screen for it; default all", .min = 1, .max = 128}},
    {"KEY,...",
     {"keys", PARAM_STRING, "the buttons, or none; default the keys in use", .min = 1,
      .max = 1024}},
    {"SECONDS",
     {"duration", PARAM_NUMBER, "of a screen's turn; default 4, or 30 on e-paper", .min = 0.125,
      .max = 86400}},
    {"PERCENT",
     {"dim", PARAM_INT, "the backlight when a client turns it off", 0, 100, .fallback = "20"}},
};

void options_print_help(void)
{
    puts("Usage: paneld-lcdproc [--socket PATH] [--port N] [OPTION]...\n"
         "\n"
         "Shows the screens of LCDproc clients on a display of paneld.\n");
    for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
        const struct param *param = &table[i].param;

        printf("  --%s %-*s %s%s%s\n", param->name, 18 - (int)strlen(param->name), table[i].value,
               param->summary, param->fallback ? "; default " : "",
               param->fallback ? param->fallback : "");
    }
    puts("  --version, --help");
}

static bool set_value(struct options *options, const struct param *param, const char *text,
                      struct error *error)
{
    json_t *value = param_parse(param, text, error);

    if (!value)
        return error_set(error, ERROR_PARSE, NULL, "--%s: %s", param->name, error->message);
    json_object_set_new(options->values, param->name, value);
    return true;
}

/* Takes "--name=value", or "--name" and the word after it. */
static bool take_option(struct options *options, char ***rest, struct error *error)
{
    const char *word = **rest, *equals = strchr(word, '=');
    char name[32];
    struct suggestion suggestion = {.wrong = name};

    if (strncmp(word, "--", 2) != 0)
        return error_set(error, ERROR_PARSE, NULL, "unexpected argument \"%s\"", word);
    snprintf(name, sizeof(name), "%.*s", (int)strcspn(word + 2, "="), word + 2);
    for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
        suggestion_offer(&suggestion, table[i].param.name);
        if (!streq(name, table[i].param.name))
            continue;
        const char *text = equals ? equals + 1 : *++*rest;

        return text ? set_value(options, &table[i].param, text, error)
                    : error_set(error, ERROR_PARSE, NULL, "%s needs a value", word);
    }
    if (suggestion.best)
        return error_set(error, ERROR_PARSE, NULL, "unknown option --%s; did you mean --%s?", name,
                         suggestion.best);
    return error_set(error, ERROR_PARSE, NULL, "unknown option --%s", name);
}

/* Reads one number more than there are `separators`. */
static bool read_numbers(const char *text, const char *separators, int *const *numbers)
{
    do {
        char *end;
        long number = strtol(text, &end, 10);

        if (!isdigit((unsigned char)*text) || number > MAX_PIXEL || *end != *separators)
            return false;
        **numbers++ = (int)number;
        text = end + 1;
    } while (*separators++);
    return true;
}

static bool read_geometry(struct layout_wish *wish, const json_t *values, struct error *error)
{
    const char *size = param_string(values, "size"), *region = param_string(values, "region");
    struct rect *box = &wish->region;

    if (size &&
        (!read_numbers(size, "x", (int *[]){&wish->columns, &wish->rows}) || wish->columns < 1 ||
         wish->columns > MAX_COLUMNS || wish->rows < 1 || wish->rows > MAX_ROWS))
        return error_set(error, ERROR_PARSE, NULL,
                         "--size takes columns and rows, from 1x1 to %dx%d, not \"%s\"",
                         MAX_COLUMNS, MAX_ROWS, size);
    if (region && (!read_numbers(region, "x++", (int *[]){&box->w, &box->h, &box->x, &box->y}) ||
                   rect_empty(*box)))
        return error_set(error, ERROR_PARSE, NULL,
                         "--region takes pixels as in 400x240+0+40, not \"%s\"", region);
    wish->text_size = param_int(values, "text-size", 0);
    return wish->text_size % 2 == 0 ||
           error_set(error, ERROR_PARSE, NULL, "--text-size must be even: a cell is half as wide");
}

static bool read_keys(struct options *options, struct error *error)
{
    char *rest = options->key_names = xstrdup(param_string(options->values, "keys"));

    options->wish.no_keys = streq(rest, "none");
    while (rest && !options->wish.no_keys) {
        const char *key = strsep(&rest, ",");

        if (!*key || options->keys.count == MAX_BUTTONS)
            return error_set(error, ERROR_PARSE, NULL,
                             "--keys takes up to %d names with commas between them, or none",
                             MAX_BUTTONS);
        options->keys.keys[options->keys.count++] = key;
    }
    return true;
}

bool options_parse(struct options *options, char **argv, struct error *error)
{
    json_t *values = json_object();

    *options = (struct options){.values = values};
    for (size_t i = 0; i < ARRAY_SIZE(table); i++) {
        if (table[i].param.fallback)
            set_value(options, &table[i].param, table[i].param.fallback, error);
    }
    for (char **word = argv + 1; *word; word++) {
        if (streq(*word, "--help") || streq(*word, "-h"))
            options->help = true;
        else if (streq(*word, "--version"))
            options->version = true;
        else if (!take_option(options, &word, error))
            return false;
    }
    options->socket = param_string(values, "socket");
    options->display = param_string(values, "display");
    options->screen = param_string(values, "screen");
    options->surface = param_string(values, "surface");
    options->port = param_int(values, "port", 0);
    options->z = param_int(values, "z", 0);
    options->duration = (int64_t)(param_number(values, "duration", 0) * SEC);
    options->dim = param_int(values, "dim", 0);
    return read_geometry(&options->wish, values, error) && read_keys(options, error);
}

void options_clear(struct options *options)
{
    json_decref(options->values);
    free(options->key_names);
}
