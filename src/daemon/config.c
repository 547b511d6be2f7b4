#include "daemon/config.h"

#include <ctype.h>
#include <grp.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <syslog.h>

#include "api/api.h"
#include "base/store.h"
#include "base/suggest.h"
#include "base/textfile.h"
#include "drivers/driver.h"

#define MAX_FILE_SIZE ((size_t)1 << 20)
#define MAX_NAME 32
#define MAX_DRIVERS 64
#define MAX_SOCKET_PATH 107

static const char *const log_levels[] = {"error", "warning", "info", "debug", NULL};

static const struct param daemon_settings[] = {
    {"socket", PARAM_STRING,
     "The socket that clients connect to. A socket passed in by systemd takes its place.", 1,
     MAX_SOCKET_PATH, .fallback = CONFIG_DEFAULT_SOCKET},
    {"state_dir", PARAM_STRING, "The folder for calibration and assets.", 1, PATH_MAX - 1,
     .fallback = CONFIG_DEFAULT_STATE_DIR},
    {"admin_group", PARAM_STRING,
     "A group, by name or number, whose members are administrators, as root and the daemon's own "
     "user are.",
     1, 255},
    {"log_level", PARAM_CHOICE, "The least urgent messages to log.", .fallback = "info",
     .choices = log_levels},
    {0},
};

const struct param *config_daemon_settings(void)
{
    return daemon_settings;
}

int config_log_level(const char *name)
{
    static const int priorities[] = {LOG_ERR, LOG_WARNING, LOG_INFO, LOG_DEBUG};

    for (size_t i = 0; log_levels[i]; i++) {
        if (streq(log_levels[i], name))
            return priorities[i];
    }
    return LOG_INFO;
}

/* Puts in front of the message the place of the key that it names, or else of the section. */
static bool locate(const struct ini_section *section, struct error *error)
{
    const struct ini_entry *entry = ini_section_find(section, error->param);

    return error_set(error, ERROR_PARSE, error->param, "%s: %s",
                     entry ? entry->place : section->place, error->message);
}

/* Says where a key belongs, if it is one of another section or of another driver. */
static const char *home_of(const char *key, const char **kind)
{
    *kind = "the section";
    if (param_find((const struct param *const[]){daemon_settings, NULL}, key))
        return "[paneld]";
    if (param_find((const struct param *const[]){api_display_settings(), NULL}, key))
        return "[display NAME]";
    *kind = "other drivers, such as";
    for (size_t i = 0; driver_at(i); i++) {
        if (param_find((const struct param *const[]){driver_at(i)->settings, NULL}, key))
            return driver_at(i)->name;
    }
    return NULL;
}

static bool refuse_key(const struct param *const *lists, const char *key, struct error *error)
{
    struct suggestion suggestion = {.wrong = key};
    const char *kind, *home = home_of(key, &kind);

    if (home)
        return error_set(error, ERROR_PARSE, NULL, "\"%s\" is not a key here; it belongs to %s %s",
                         key, kind, home);
    for (; *lists; lists++) {
        for (const struct param *param = *lists; param->name; param++)
            suggestion_offer(&suggestion, param->name);
    }
    if (suggestion.best)
        return error_set(error, ERROR_PARSE, NULL, "unknown key \"%s\"; did you mean \"%s\"?", key,
                         suggestion.best);
    return error_set(error, ERROR_PARSE, NULL, "unknown key \"%.60s\"; paneld.conf(5) lists them",
                     key);
}

static bool is_path(const char *key)
{
    return streq(key, "socket") || streq(key, "state_dir") || streq(key, "scene");
}

static json_t *parse_entry(const struct param *param, const struct ini_entry *entry,
                           const char *folder, struct error *error)
{
    if (!*entry->value && (param->type != PARAM_STRING || param->min > 0)) {
        error_set(error, ERROR_PARSE, NULL, "\"%s\" has no value; give one, or remove the key",
                  entry->key);
        return NULL;
    }
    bool relative = folder && is_path(entry->key) && *entry->value && *entry->value != '/';
    char *text = relative ? xasprintf("%s/%s", folder, entry->value) : xstrdup(entry->value);

    if (param->type != PARAM_STRING || streq(entry->key, "driver"))
        ini_narrow(text);
    json_t *value = param_parse(param, text, error);

    free(text);
    return value;
}

static bool read_entries(json_t *values, const struct ini_section *section,
                         const struct param *const *lists, const char *folder, struct error *error)
{
    for (size_t i = 0; i < section->count; i++) {
        const struct ini_entry *entry = &section->entries[i];
        const struct param *param = param_find(lists, entry->key);
        json_t *value = param ? parse_entry(param, entry, folder, error) : NULL;

        if (!param)
            refuse_key(lists, entry->key, error);
        if (!value)
            return error_set(error, ERROR_PARSE, NULL, "%s: %s", entry->place, error->message);
        json_object_set_new(values, param->name, value);
    }
    return true;
}

static bool find_group(const char *name, gid_t *gid, struct error *error)
{
    const struct group *group = getgrnam(name);
    char *end;
    unsigned long long number = strtoull(name, &end, 10);

    if (!group && (!isdigit((unsigned char)*name) || *end || number >= (gid_t)-1))
        return error_set(error, ERROR_PARSE, "admin_group",
                         "there is no group \"%s\"; create it with addgroup, or name another",
                         name);
    *gid = group ? group->gr_gid : (gid_t)number;
    return true;
}

static bool read_daemon(struct config *config, const struct ini_section *section,
                        const char *folder, struct error *error)
{
    const struct param *const lists[] = {daemon_settings, NULL};

    if (!read_entries(config->daemon, section, lists, folder, error))
        return false;
    const char *group = param_string(config->daemon, "admin_group");

    config->access.has_admin_group = group != NULL;
    return !group || find_group(group, &config->access.admin_group, error) ||
           locate(section, error);
}

static bool refuse_driver(const char *name, struct error *error)
{
    struct suggestion suggestion = {.wrong = name ? name : ""};
    const char *names[MAX_DRIVERS + 1] = {0};
    char known[256];

    for (size_t i = 0; i < MAX_DRIVERS && driver_at(i); i++) {
        names[i] = driver_at(i)->name;
        suggestion_offer(&suggestion, names[i]);
    }
    param_describe(&(struct param){.type = PARAM_CHOICE, .choices = names}, known, sizeof(known));
    if (!name)
        return error_set(error, ERROR_PARSE, NULL, "\"driver\" is missing; choose %s", known);
    if (suggestion.best)
        return error_set(error, ERROR_PARSE, "driver",
                         "unknown driver \"%s\"; did you mean \"%s\"? Choose %s", name,
                         suggestion.best, known);
    return error_set(error, ERROR_PARSE, "driver", "unknown driver \"%.60s\"; choose %s", name,
                     known);
}

static const struct driver *find_driver(const struct ini_section *section, struct error *error)
{
    const struct ini_entry *entry = ini_section_find(section, "driver");
    char *name = entry ? xstrdup(entry->value) : NULL;

    /* A misspelt key is the likelier reason for a missing one, and the more useful to hear of. */
    for (size_t i = 0; !entry && i < section->count; i++) {
        struct suggestion suggestion = {.wrong = section->entries[i].key};

        suggestion_offer(&suggestion, "driver");
        if (suggestion.best) {
            error_set(error, ERROR_PARSE, suggestion.wrong,
                      "unknown key \"%s\"; did you mean \"driver\"?", suggestion.wrong);
            return NULL;
        }
    }
    if (name)
        ini_narrow(name);
    for (char *at = name; at && *at; at++)
        *at = (char)tolower((unsigned char)*at);
    const struct driver *driver = driver_find(name);

    if (!driver)
        refuse_driver(name, error);
    free(name);
    return driver;
}

/* Two links may lead to one port. A device that is not there yet is known only by its name. */
static bool same_device(const char *a, const char *b)
{
    char *real_a = realpath(a, NULL), *real_b = realpath(b, NULL);
    bool same = streq(real_a ? real_a : a, real_b ? real_b : b);

    free(real_a);
    free(real_b);
    return same;
}

static bool check_unique(json_t *displays, const char *name, const json_t *settings,
                         struct error *error)
{
    const char *device = param_string(settings, "device"), *other;
    json_t *others;

    json_object_foreach(displays, other, others) {
        if (strcasecmp(other, name) == 0)
            return error_set(error, ERROR_PARSE, NULL,
                             "there is already a display \"%s\"; rename one, or join the sections",
                             other);
        if (device && same_device(device, param_string(others, "device")))
            return error_set(error, ERROR_PARSE, "device",
                             "display \"%s\" already uses %s; give each display its own device",
                             other, device);
    }
    return true;
}

static bool check_name(const char *name, struct error *error)
{
    bool plain = strlen(name) <= MAX_NAME;

    if (!*name)
        return error_set(error, ERROR_PARSE, NULL, "a display needs a name, as in [display main]");
    for (const unsigned char *at = (const unsigned char *)name; *at; at++)
        plain &= isalnum(*at) || *at >= 0x80 || strchr("-_.", *at);
    return plain || error_set(error, ERROR_PARSE, NULL,
                              "a display's name is up to %d bytes of letters, digits, \"-\", \"_\" "
                              "and \".\", which \"%s\" is not",
                              MAX_NAME, name);
}

static bool read_display(struct config *config, const struct ini_section *section, const char *name,
                         const char *folder, struct error *error)
{
    if (!check_name(name, error) || !check_unique(config->displays, name, NULL, error))
        return locate(section, error);
    const struct driver *driver = find_driver(section, error);

    if (!driver)
        return locate(section, error);
    const struct param *const both[] = {driver->settings, api_display_settings(), NULL};
    const struct param *const *lists = both + !driver->settings;
    json_t *settings = json_object();
    bool valid = read_entries(settings, section, lists, folder, error);

    json_object_set_new(settings, "driver", json_string(driver->name));
    if (valid && !(param_check(settings, lists, error) && api_check_display(settings, error) &&
                   check_unique(config->displays, name, settings, error)))
        valid = locate(section, error);
    if (valid)
        json_object_set(config->displays, name, settings);
    json_decref(settings);
    return valid;
}

static char *unquote(char *name)
{
    size_t length = strlen(name);

    if (length < 2 || (*name != '"' && *name != '\'') || name[length - 1] != *name)
        return name;
    name[length - 1] = '\0';
    return name + 1;
}

static bool refuse_title(const struct ini_section *section, const char *kind, struct error *error)
{
    struct suggestion suggestion = {.wrong = kind};

    suggestion_offer(&suggestion, "display");
    suggestion_offer(&suggestion, "paneld");
    return error_set(error, ERROR_PARSE, NULL, "%s: unknown section [%s]; %s", section->place,
                     section->title,
                     !suggestion.best                   ? "use [display NAME] or [paneld]"
                     : streq(suggestion.best, "paneld") ? "did you mean [paneld]?"
                                                        : "did you mean [display NAME]?");
}

static bool read_sections(struct config *config, const struct ini_file *file, const char *folder,
                          struct error *error)
{
    const struct ini_section *daemon = NULL;
    bool valid = true;

    for (size_t i = 0; valid && i < file->count; i++) {
        const struct ini_section *section = &file->sections[i];
        char *name = xstrdup(section->title), *kind = strsep(&name, " ");

        if (strcasecmp(kind, "display") == 0) {
            valid = read_display(config, section, name ? unquote(name) : "", folder, error);
        } else if (strcasecmp(kind, "paneld") != 0 || name) {
            valid = refuse_title(section, kind, error);
        } else if (daemon) {
            valid = error_set(error, ERROR_PARSE, NULL,
                              "%s: there is already a [paneld] section, at %s; join the two",
                              section->place, daemon->place);
        } else {
            daemon = section;
            valid = read_daemon(config, section, folder, error);
        }
        free(kind);
    }
    return valid;
}

bool config_build(struct config *config, const struct ini_file *file, const char *folder,
                  struct error *error)
{
    *config = (struct config){json_object(), json_object()};
    if (read_sections(config, file, folder, error) &&
        param_check(config->daemon, (const struct param *const[]){daemon_settings, NULL}, error))
        return true;
    config_clear(config);
    return false;
}

bool config_read(struct config *config, const char *path, struct error *error)
{
    char *text = textfile_read(path, MAX_FILE_SIZE, error), *folder = store_folder(path);
    struct ini_file file = {0};
    bool valid = text && ini_file_parse(&file, textfile_name(path), text, error) &&
                 config_build(config, &file, folder, error);

    ini_file_clear(&file);
    free(folder);
    free(text);
    return valid;
}

void config_clear(struct config *config)
{
    json_decref(config->daemon);
    json_decref(config->displays);
    *config = (struct config){0};
}

static json_t *describe_keys(const struct param *keys, const char *summary)
{
    return param_schema(&(struct param){.type = PARAM_OBJECT, .summary = summary, .items = keys});
}

json_t *config_describe(void)
{
    json_t *drivers = json_object();

    for (size_t i = 0; driver_at(i); i++)
        json_object_set_new(drivers, driver_at(i)->name,
                            describe_keys(driver_at(i)->settings, driver_at(i)->summary));
    return json_pack("{s:o, s:o, s:o}", "paneld", describe_keys(daemon_settings, NULL), "display",
                     describe_keys(api_display_settings(), NULL), "drivers", drivers);
}
