/* Help and shell completion, both from the command table and the OpenRPC document. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "panelctl/catalog.h"

#define COLUMN 24

static const struct {
    const char *name, *value, *summary;
} global_options[] = {
    {"--socket", " PATH",
     "The daemon's socket. Default: $PANELD_SOCKET, or " PANELD_DEFAULT_SOCKET},
    {"--display", " NAME", "The display. Default: the first one."},
    {"--json", "", "Print results, events and errors as lines of JSON."},
    {"--hold", "", "Keep the connection, with its lease or surface, until interrupted."},
    {"--timeout", " SECONDS", "Give up waiting for a reply."},
};

static void print_entry(const char *left, const char *right, const char *summary)
{
    int width = 2 + (int)(strlen(left) + strlen(right));

    print_safe(stdout, "  %s%s", left, right);
    if (width + 2 > COLUMN)
        printf("\n%*s", COLUMN, "");
    else
        printf("%*s", COLUMN - width, "");
    print_folded(COLUMN, summary);
}

static void print_params(const struct param *param)
{
    if (param && param->name)
        puts("\nParameters:");
    for (; param && param->name; param++) {
        char buffer[1024];
        const char *kind = param->type == PARAM_BYTES
                               ? "a file's name, or - for standard input"
                               : param_describe(param, buffer, sizeof(buffer));
        const char *summary = param->summary ? param->summary : "";
        bool open = *summary && summary[strlen(summary) - 1] != '.';
        char *text =
            xasprintf("%s%s%sTakes %s%s%s.", summary, open ? "." : "", *summary ? " " : "", kind,
                      param->fallback ? "; default " : "", param->fallback ? param->fallback : "");

        print_entry("--", param->name, text);
        free(text);
    }
}

static void print_method(const struct ctl *ctl, const json_t *method)
{
    struct param *params = catalog_params(method);
    char *command = catalog_command(ctl, method);
    const struct param *param;

    print_safe(stdout, "Usage: panelctl %s", command);
    for (size_t i = 0; (param = arguments_bare(params, i)); i++) {
        fputs(param->required ? " " : " [", stdout);
        for (const char *letter = param->type == PARAM_BYTES ? "file" : param->name; *letter;
             letter++)
            print_safe(stdout, "%c", toupper((unsigned char)*letter));
        fputs(param->type == PARAM_ARRAY ? "..." : "", stdout);
        fputs(param->required ? "" : "]", stdout);
    }
    puts(params->name ? " [--NAME VALUE]...\n" : "\n");
    print_folded(0, member_text(method, "summary"));
    if (*member_text(method, "description"))
        print_folded(0, member_text(method, "description"));
    print_safe(stdout, "Calls the method %s.\n", member_text(method, "name"));
    print_params(params);
    catalog_params_free(params);
    free(command);
}

static void print_group(const struct ctl *ctl, const char *group)
{
    json_t *method;
    size_t index;

    json_array_foreach(catalog_methods(ctl), index, method) {
        char *command = catalog_command(ctl, method);

        if (catalog_member(method, group) && !ctl_command_find(command))
            print_entry(command, "", member_text(method, "summary"));
        free(command);
    }
}

/* The groups' names are the keys, in the document's order. */
static json_t *list_groups(const struct ctl *ctl)
{
    json_t *groups = json_object(), *method;
    size_t index;

    json_array_foreach(catalog_methods(ctl), index, method) {
        const char *name = member_text(method, "name");

        json_object_setn(groups, name, strcspn(name, "."), json_null());
    }
    return groups;
}

static int print_overview(struct ctl *ctl)
{
    const char *const spelled_out[] = {"draw", "chart", "surface", "screen", "display", "asset"};
    const char *name;
    json_t *unused;

    puts("Usage: panelctl [OPTION]... COMMAND [ARGUMENT]... [--NAME VALUE]...\n"
         "       panelctl text 10 20 \"Hello\" --color red\n\nOptions:");
    for (size_t i = 0; i < ARRAY_SIZE(global_options); i++)
        print_entry(global_options[i].name, global_options[i].value, global_options[i].summary);
    puts("\nCommands:");
    for (size_t i = 0; ctl_command_at(i); i++)
        print_entry(ctl_command_at(i)->name, "", ctl_command_at(i)->summary);
    if (catalog_load(ctl, true) != CTL_OK)
        return CTL_OK;
    json_t *groups = list_groups(ctl);

    for (size_t i = 0; i < ARRAY_SIZE(spelled_out); i++) {
        putchar('\n');
        print_group(ctl, spelled_out[i]);
        json_object_del(groups, spelled_out[i]);
    }
    fputs("\nMore with 'panelctl help GROUP':", stdout);
    json_object_foreach(groups, name, unused)
        print_safe(stdout, " %s", name);
    putchar('\n');
    json_decref(groups);
    return CTL_OK;
}

int command_help(struct ctl *ctl, char **words)
{
    const struct ctl_command *command = ctl_command_find(words[0]);

    if (!words[0])
        return print_overview(ctl);
    if (command) {
        printf("Usage: panelctl %s%s%s%s\n\n", command->name, *command->arguments ? " " : "",
               command->arguments, command->options ? " [--NAME VALUE]..." : "");
        print_folded(0, command->summary);
        print_params(command->options);
        return CTL_OK;
    }
    int status = catalog_load(ctl, true);
    const json_t *method = catalog_find(ctl, &words);

    if (status != CTL_OK)
        return status;
    if (method)
        print_method(ctl, method);
    else if (!words[1] && catalog_is_group(ctl, words[0]))
        print_group(ctl, words[0]);
    else
        return catalog_unknown(ctl, words);
    return CTL_OK;
}

static void offer_commands(const struct ctl *ctl, const char *group)
{
    json_t *method;
    size_t index;

    for (size_t i = 0; !group && ctl_command_at(i); i++)
        puts(ctl_command_at(i)->name);
    json_array_foreach(catalog_methods(ctl), index, method) {
        char *command = catalog_command(ctl, method);
        const char *word = group ? catalog_member(method, group) : command;

        if (word)
            print_safe(stdout, "%.*s\n", (int)strcspn(word, " "), word);
        free(command);
    }
}

/* After an option that takes a value, offers its choices. Returns whether it was one. */
static bool offer_params(const struct param *params, const char *last)
{
    const struct param *option =
        params && last && strncmp(last, "--", 2) == 0
            ? param_find((const struct param *const[]){params, NULL}, last + 2)
            : NULL;

    if (option && option->type != PARAM_BOOL) {
        for (const char *const *choice = option->choices; choice && *choice; choice++)
            print_safe(stdout, "%s\n", *choice);
        return true;
    }
    for (; params && params->name; params++)
        print_safe(stdout, "--%s\n", params->name);
    return false;
}

/* Prints what may follow `words`, one a line. */
int command_complete(struct ctl *ctl, char **words)
{
    const char *last = NULL;
    bool value = false;

    if (streq(words[0], "help"))
        words++;
    for (char **at = words; *at; at++)
        last = *at;
    const struct ctl_command *command = ctl_command_find(words[0]);

    if (!command)
        catalog_load(ctl, true);
    char **rest = words;
    const json_t *method = catalog_find(ctl, &rest);

    if (!words[0] || (!words[1] && catalog_is_group(ctl, words[0])))
        offer_commands(ctl, words[0]);
    if (command) {
        value = offer_params(command->options, last);
    } else if (method) {
        struct param *params = catalog_params(method);

        value = offer_params(params, last);
        catalog_params_free(params);
    }
    for (size_t i = 0; !value && i < ARRAY_SIZE(global_options); i++)
        puts(global_options[i].name);
    return CTL_OK;
}
