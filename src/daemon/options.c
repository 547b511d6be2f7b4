#include "daemon/options.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "base/textfile.h"
#include "drivers/driver.h"

enum {
    OPTION_CONFIG = 256,
    OPTION_SOCKET,
    OPTION_STATE_DIR,
    OPTION_LOG_LEVEL,
    OPTION_DRIVER,
    OPTION_DEVICE,
    OPTION_SET,
    OPTION_CHECK_CONFIG,
    OPTION_OPENRPC,
    OPTION_VERSION,
};

static const struct option long_options[] = {
    {"config", required_argument, NULL, OPTION_CONFIG},
    {"socket", required_argument, NULL, OPTION_SOCKET},
    {"state-dir", required_argument, NULL, OPTION_STATE_DIR},
    {"log-level", required_argument, NULL, OPTION_LOG_LEVEL},
    {"driver", required_argument, NULL, OPTION_DRIVER},
    {"device", required_argument, NULL, OPTION_DEVICE},
    {"set", required_argument, NULL, OPTION_SET},
    {"check-config", no_argument, NULL, OPTION_CHECK_CONFIG},
    {"openrpc", no_argument, NULL, OPTION_OPENRPC},
    {"version", no_argument, NULL, OPTION_VERSION},
    {"help", no_argument, NULL, 'h'},
    {0},
};

void options_print_help(void)
{
    puts("Usage: paneld [--config FILE] [--socket PATH] [--state-dir DIR] [--check-config]\n"
         "       paneld --driver NAME --device PATH [--set KEY=VALUE]... [--socket PATH]\n"
         "              [--state-dir DIR]\n"
         "\n"
         "Shares serial and USB display panels between local programs. The second form serves\n"
         "one display, named \"default\", with no file.\n"
         "\n"
         "  --config FILE      default " CONFIG_DEFAULT_PATH "\n"
         "  --socket PATH      default " CONFIG_DEFAULT_SOCKET "\n"
         "  --state-dir DIR    for calibration and assets; default " CONFIG_DEFAULT_STATE_DIR "\n"
         "  --driver NAME      one of the drivers below\n"
         "  --device PATH      a serial port, a pty or a hidraw node; it need not exist yet\n"
         "  --set KEY=VALUE    any key of a [display] section; see paneld.conf(5)\n"
         "  --log-level LEVEL  error, warning, info or debug\n"
         "  --check-config     check the configuration and exit\n"
         "  --openrpc          print the OpenRPC document and exit\n"
         "  --version, --help\n"
         "\n"
         "Drivers:");
    for (size_t i = 0; driver_at(i); i++)
        printf("  %-18s %s\n", driver_at(i)->name, driver_at(i)->summary);
}

static bool override(struct options *options, const char *option, const char *key, const char *text,
                     struct error *error)
{
    const struct param *const lists[] = {config_daemon_settings(), NULL};
    json_t *value = param_parse(param_find(lists, key), text, error);

    if (!value)
        return error_set(error, ERROR_PARSE, NULL, "%s: %s", option, error->message);
    json_object_set_new(options->overrides, key, value);
    return true;
}

static bool set_key(struct options *options, const char *option, const char *key, const char *value,
                    struct error *error)
{
    if (!options->display.count)
        ini_file_add(&options->display, "display default", "the command line");
    return ini_section_add(options->display.sections, key, value, option, error);
}

static bool set_pair(struct options *options, const char *pair, struct error *error)
{
    char *value = xstrdup(pair), *key = strsep(&value, "=");
    bool valid =
        value ? set_key(options, "--set", key, textfile_trim(value), error)
              : error_set(error, ERROR_PARSE, NULL, "--set takes KEY=VALUE, not \"%s\"", pair);

    free(key);
    return valid;
}

static bool refuse_option(const char *word, struct error *error)
{
    char name[64];
    struct suggestion suggestion = {.wrong = name};

    word += strspn(word, "-");
    snprintf(name, sizeof(name), "%.*s", (int)strcspn(word, "="), word);
    for (const struct option *option = long_options; option->name; option++)
        suggestion_offer(&suggestion, option->name);
    if (streq(suggestion.best, name))
        return error_set(error, ERROR_PARSE, NULL, "--%s takes no value", name);
    if (suggestion.best)
        return error_set(error, ERROR_PARSE, NULL, "unknown option --%s; did you mean --%s?", name,
                         suggestion.best);
    return error_set(error, ERROR_PARSE, NULL, "unknown option --%s", name);
}

static bool take_option(struct options *options, int code, const char *word, struct error *error)
{
    switch (code) {
    case OPTION_CONFIG:
        options->config_path = optarg;
        return true;
    case OPTION_SOCKET:
        return override(options, "--socket", "socket", optarg, error);
    case OPTION_STATE_DIR:
        return override(options, "--state-dir", "state_dir", optarg, error);
    case OPTION_LOG_LEVEL:
        return override(options, "--log-level", "log_level", optarg, error);
    case OPTION_DRIVER:
        return set_key(options, "--driver", "driver", optarg, error);
    case OPTION_DEVICE:
        return set_key(options, "--device", "device", optarg, error);
    case OPTION_SET:
        return set_pair(options, optarg, error);
    case OPTION_CHECK_CONFIG:
        options->action = ACTION_CHECK;
        return true;
    case OPTION_OPENRPC:
        options->action = ACTION_OPENRPC;
        return true;
    case OPTION_VERSION:
        options->action = ACTION_VERSION;
        return true;
    case 'h':
        options->action = ACTION_HELP;
        return true;
    case ':':
        return error_set(error, ERROR_PARSE, NULL, "%s needs a value", word);
    default:
        if (optopt > 0 && optopt < OPTION_CONFIG && optopt != 'h')
            return error_set(error, ERROR_PARSE, NULL, "unknown option -%c", optopt);
        return refuse_option(word, error);
    }
}

bool options_parse(struct options *options, int argc, char **argv, struct error *error)
{
    int code;

    *options = (struct options){.overrides = json_object()};
    while ((code = getopt_long(argc, argv, ":h", long_options, NULL)) != -1) {
        if (!take_option(options, code, argv[optind - 1], error))
            return false;
    }
    if (optind < argc)
        return error_set(error, ERROR_PARSE, NULL,
                         "unexpected argument \"%s\"; a file goes after --config", argv[optind]);
    if (options->config_path && options->display.count)
        return error_set(error, ERROR_PARSE, NULL,
                         "--driver, --device and --set take the place of --config; use one form");
    return true;
}

void options_clear(struct options *options)
{
    json_decref(options->overrides);
    ini_file_clear(&options->display);
}

const char *options_config_path(const struct options *options)
{
    if (options->display.count)
        return NULL;
    return options->config_path ? options->config_path : CONFIG_DEFAULT_PATH;
}

bool options_load_config(const struct options *options, struct config *config, struct error *error)
{
    const char *path = options_config_path(options);
    bool loaded = path && config_read(config, path, error);

    /* Only a file that was asked for by name has to exist. */
    if (!path || (!loaded && !options->config_path && error->code == ERROR_NOT_FOUND))
        loaded = config_build(config, &options->display, NULL, error);
    if (loaded)
        json_object_update(config->daemon, options->overrides);
    return loaded;
}
