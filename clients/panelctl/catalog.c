#include "panelctl/catalog.h"

#include <fcntl.h>
#include <libgen.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/suggest.h"

/* Help should come from the program on disk rather than wait for a daemon that hangs. */
#define HELP_PATIENCE 3000

/* The groups whose methods are commands by themselves. Where both have a name, the first wins. */
static const char *const bare_groups[] = {"draw", "display"};

static json_t *ask_program(const char *program)
{
    char *const arguments[] = {"paneld", "--openrpc", NULL};
    posix_spawn_file_actions_t actions;
    json_t *document = NULL;
    int ends[2];
    pid_t child;

    if (pipe2(ends, O_CLOEXEC) < 0)
        return NULL;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    bool started = posix_spawnp(&child, program, &actions, NULL, arguments, environ) == 0;
    FILE *output = fdopen(ends[0], "r");

    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    if (output) {
        document = json_loadf(output, 0, NULL);
        fclose(output);
    } else {
        close(ends[0]);
    }
    if (started)
        waitpid(child, NULL, 0);
    return document;
}

static json_t *load_offline(void)
{
    char *self = realpath("/proc/self/exe", NULL);
    const char *folder = self ? dirname(self) : "/usr/bin";
    char *beside = xasprintf("%s/paneld", folder), *sbin = xasprintf("%s/../sbin/paneld", folder);
    const char *const programs[] = {beside, sbin, "paneld", "/usr/sbin/paneld"};
    json_t *document = NULL;

    for (size_t i = 0; i < ARRAY_SIZE(programs) && !document; i++)
        document = ask_program(programs[i]);
    free(sbin);
    free(beside);
    free(self);
    return document;
}

int catalog_load(struct ctl *ctl, bool offline)
{
    if (ctl->document)
        return CTL_OK;
    if (!offline)
        return ctl_call(ctl, "rpc.discover", NULL, &ctl->document);
    paneld_set_timeout(ctl->panel, HELP_PATIENCE);
    if (paneld_call(ctl->panel, "rpc.discover", NULL, &ctl->document) < 0)
        ctl->document = load_offline();
    if (!ctl->document)
        return ctl_fail(CTL_NO_DAEMON, "the other commands come from paneld, which is neither "
                                       "running nor on PATH");
    return CTL_OK;
}

json_t *catalog_methods(const struct ctl *ctl)
{
    return json_object_get(ctl->document, "methods");
}

const char *catalog_member(const json_t *method, const char *group)
{
    const char *name = member_text(method, "name");
    size_t length = strlen(group);

    return strncmp(name, group, length) == 0 && name[length] == '.' ? name + length + 1 : NULL;
}

const json_t *catalog_method(const struct ctl *ctl, const char *name)
{
    json_t *method;
    size_t index;

    json_array_foreach(catalog_methods(ctl), index, method) {
        if (streq(member_text(method, "name"), name))
            return method;
    }
    return NULL;
}

static const json_t *find_in(const struct ctl *ctl, const char *group, const char *member)
{
    char *name = group ? xasprintf("%s.%s", group, member) : xstrdup(member);

    for (char *dash = name; (dash = strchr(dash, '-'));)
        *dash = '_';
    const json_t *method = catalog_method(ctl, name);

    free(name);
    return method;
}

static const json_t *find_word(const struct ctl *ctl, const char *word)
{
    const json_t *method = find_in(ctl, NULL, word);

    for (size_t i = 0; i < ARRAY_SIZE(bare_groups) && !method; i++)
        method = find_in(ctl, bare_groups[i], word);
    return method;
}

const json_t *catalog_find(const struct ctl *ctl, char ***words)
{
    char **at = *words;
    const json_t *method = at[0] && at[1] ? find_in(ctl, at[0], at[1]) : NULL;

    if (method)
        *words += 2;
    else if (at[0] && (method = find_word(ctl, at[0])))
        *words += 1;
    return method;
}

bool catalog_is_group(const struct ctl *ctl, const char *name)
{
    json_t *method;
    size_t index;

    json_array_foreach(catalog_methods(ctl), index, method) {
        if (catalog_member(method, name))
            return true;
    }
    return false;
}

char *catalog_command(const struct ctl *ctl, const json_t *method)
{
    char *command = xstrdup(member_text(method, "name")), *dot = strchr(command, '.');

    if (dot && find_word(ctl, dot + 1) == method)
        memmove(command, dot + 1, strlen(dot + 1) + 1);
    else if (dot)
        *dot = ' ';
    return command;
}

int catalog_unknown(const struct ctl *ctl, char **words)
{
    bool group = catalog_is_group(ctl, words[0]);

    if (group && !words[1])
        return ctl_fail(CTL_USAGE, "\"%s\" is a group of commands; 'panelctl help %s' lists them",
                        words[0], words[0]);
    struct suggestion nearest = {.wrong = words[group]};
    json_t *method;
    size_t index;

    for (size_t i = 0; !group && ctl_command_at(i); i++)
        suggestion_offer(&nearest, ctl_command_at(i)->name);
    json_array_foreach(catalog_methods(ctl), index, method) {
        for (size_t i = 0; i < ARRAY_SIZE(bare_groups); i++) {
            const char *member = catalog_member(method, group ? words[0] : bare_groups[i]);

            if (member)
                suggestion_offer(&nearest, member);
        }
        if (!group)
            suggestion_offer(&nearest, member_text(method, "name"));
    }
    const char *first = group ? words[0] : "", *gap = group ? " " : "";

    if (nearest.best)
        return ctl_fail(CTL_USAGE, "there is no command \"%s%s%s\"; did you mean \"%s%s%s\"?",
                        first, gap, nearest.wrong, first, gap, nearest.best);
    return ctl_fail(CTL_USAGE, "there is no command \"%s%s%s\"; 'panelctl help%s%s' lists them",
                    first, gap, nearest.wrong, gap, first);
}

static enum param_type type_of(const json_t *schema)
{
    static const struct {
        const char *member, *value;
        enum param_type type;
    } marks[] = {
        {"type", "integer", PARAM_INT},   {"type", "number", PARAM_NUMBER},
        {"type", "boolean", PARAM_BOOL},  {"type", "array", PARAM_ARRAY},
        {"type", "object", PARAM_OBJECT}, {"contentEncoding", "base64", PARAM_BYTES},
        {"format", "color", PARAM_COLOR},
    };

    for (size_t i = 0; i < ARRAY_SIZE(marks); i++) {
        if (streq(member_text(schema, marks[i].member), marks[i].value))
            return marks[i].type;
    }
    return json_object_get(schema, "enum") ? PARAM_CHOICE : PARAM_STRING;
}

/* The reverse of param_schema(), as far as reading a command line and describing it need. */
static struct param from_schema(const char *name, const json_t *schema)
{
    const json_t *low = json_object_get(schema, "minimum");
    const json_t *high = json_object_get(schema, "maximum");
    const json_t *choices = json_object_get(schema, "enum");
    const json_t *items = json_object_get(schema, "items");
    const json_t *fallback = json_object_get(schema, "default");
    struct param param = {name, type_of(schema), member_text(schema, "description")};

    if (low || high) {
        param.min = low ? json_number_value(low) : -INFINITY;
        param.max = high ? json_number_value(high) : INFINITY;
    }
    if (fallback)
        param.fallback = json_is_string(fallback)
                             ? xstrdup(json_string_value(fallback))
                             : json_dumps(fallback, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
    if (choices) {
        const char **names = xcalloc(json_array_size(choices) + 1, sizeof(*names));

        for (size_t i = 0; i < json_array_size(choices); i++)
            names[i] = json_string_value(json_array_get(choices, i));
        param.choices = names;
    }
    if (items) {
        struct param *list = xcalloc(2, sizeof(*list));

        list[0] = from_schema(name, items);
        param.items = list;
    }
    return param;
}

struct param *catalog_params(const json_t *method)
{
    const json_t *declared = json_object_get(method, "params");
    struct param *params = xcalloc(json_array_size(declared) + 1, sizeof(*params)), *next = params;
    json_t *param;
    size_t index;

    json_array_foreach(declared, index, param) {
        if (streq(member_text(param, "name"), "display"))
            continue;
        *next = from_schema(member_text(param, "name"), json_object_get(param, "schema"));
        next++->required = json_is_true(json_object_get(param, "required"));
    }
    return params;
}

void catalog_params_free(struct param *params)
{
    for (const struct param *param = params; param && param->name; param++) {
        free((void *)param->fallback);
        free((void *)param->choices);
        catalog_params_free((struct param *)param->items);
    }
    free(params);
}
