/* A command line as parameters. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "panelctl/ctl.h"

/* In base64, more would not fit the daemon's longest line. */
#define MAX_FILE (((size_t)12 << 20) - 4096)

static json_t *read_file(const char *path)
{
    FILE *file = streq(path, "-") ? stdin : fopen(path, "rbe");
    char *bytes = file ? malloc(MAX_FILE + 1) : NULL;
    size_t size = bytes ? fread(bytes, 1, MAX_FILE + 1, file) : 0;
    json_t *value = NULL;

    if (size > MAX_FILE)
        ctl_fail(CTL_USAGE, "%s is too large; a file must be under 12 MiB", path);
    else if (!bytes || ferror(file) || !(value = paneld_bytes(bytes, size)))
        ctl_fail(CTL_USAGE, "cannot read %s: %s", path, strerror(errno));
    if (file && file != stdin)
        fclose(file);
    free(bytes);
    return value;
}

static bool set_value(json_t *values, const struct param *param, const char *text)
{
    json_t *old = json_object_get(values, param->name), *value;
    struct error error;

    if (param->type == PARAM_BYTES)
        value = read_file(text);
    else if (!(value = param_parse(param, text, &error)))
        ctl_fail(CTL_USAGE, "%s", error.message);
    if (!value)
        return false;
    /* A list that is given again grows; anything else is replaced. */
    if (json_is_array(old))
        json_array_extend(old, value);
    else
        json_object_set(values, param->name, value);
    json_decref(value);
    return true;
}

static const struct param *find_option(const struct param *params, const char *name)
{
    return param_find((const struct param *const[]){params, NULL}, name);
}

static bool is_truth(const struct param *param, const char *word)
{
    json_t *value = word && !strpbrk(word, "01") ? param_parse(param, word, NULL) : NULL;

    json_decref(value);
    return value != NULL;
}

static void report_unknown(const char *command, const struct param *params, const char *name)
{
    struct suggestion nearest = {.wrong = name};

    for (; params->name; params++)
        suggestion_offer(&nearest, params->name);
    if (nearest.best)
        ctl_fail(CTL_USAGE, "%s has no option --%s; did you mean --%s?", command, name,
                 nearest.best);
    else
        ctl_fail(CTL_USAGE, "%s has no option --%s; see 'panelctl help %s'", command, name,
                 command);
}

/* Reads the option at `*at`, and moves past a separate value. */
static bool take_option(json_t *values, const char *command, const struct param *params, char ***at)
{
    const char *word = **at + 2, *value = strchr(word, '=');
    char *name = xasprintf("%.*s", (int)strcspn(word, "="), word);

    for (char *dash = name; (dash = strchr(dash, '-'));)
        *dash = '_';
    const struct param *param = find_option(params, name);
    const struct param *negated = strncmp(name, "no_", 3) ? NULL : find_option(params, name + 3);
    bool good = false;

    if (!param && negated && negated->type == PARAM_BOOL && !value)
        good = set_value(values, negated, "false");
    else if (!param)
        report_unknown(command, params, name);
    else if (value)
        good = set_value(values, param, value + 1);
    else if (param->type == PARAM_BOOL && !is_truth(param, (*at)[1]))
        good = set_value(values, param, "true");
    else if ((*at)[1])
        good = set_value(values, param, *++*at);
    else
        ctl_fail(CTL_USAGE, "--%s needs a value", name);
    free(name);
    return good;
}

/* The one optional parameter that a bare word can give: what the method is about. */
static const struct param *find_subject(const struct param *params)
{
    bool any_required = false;

    for (const struct param *param = params; param->name; param++) {
        any_required |= param->required;
        if (!param->required && (param->type == PARAM_BYTES || streq(param->name, "text") ||
                                 streq(param->name, "value") || streq(param->name, "values")))
            return param;
    }
    /* As in `beep 100` and `clear navy`. */
    return !any_required && params->name && params->type != PARAM_BOOL ? params : NULL;
}

static const struct param *next_bare(const struct param *params, const json_t *values)
{
    const struct param *subject = find_subject(params);

    for (; params->name; params++) {
        if (params->required && !json_object_get(values, params->name))
            return params;
    }
    return subject && !json_object_get(values, subject->name) ? subject : NULL;
}

const struct param *arguments_bare(const struct param *params, size_t index)
{
    json_t *values = json_object();
    const struct param *param;

    while ((param = next_bare(params, values)) && index-- > 0)
        json_object_set(values, param->name, json_null());
    json_decref(values);
    return param;
}

static bool take_bare(json_t *values, const char *command, const struct param *params, char **words)
{
    const struct param *param = NULL;

    for (; *words; words++) {
        const struct param *next = next_bare(params, values);

        if (!next && !(param && param->type == PARAM_ARRAY)) {
            ctl_fail(CTL_USAGE,
                     "\"%s\" is one argument too many for %s; quote text that has spaces, or see "
                     "'panelctl help %s'",
                     *words, command, command);
            return false;
        }
        param = next ? next : param;
        if (!set_value(values, param, *words))
            return false;
    }
    param = next_bare(params, values);
    if (param && param->required) {
        ctl_fail(CTL_USAGE, "%s needs \"%s\"; see 'panelctl help %s'", command, param->name,
                 command);
        return false;
    }
    return true;
}

json_t *arguments_parse(const char *command, const struct param *params, char **words)
{
    static const struct param none[] = {{NULL}};
    json_t *values = json_object();
    size_t count = 0, bare_count = 0;
    bool good = true, literal = false;

    if (!params)
        params = none;
    while (words[count])
        count++;
    char **bare = xcalloc(count + 1, sizeof(*bare));

    /* Options have two dashes, so that -5 and - are plain values. */
    for (char **at = words; *at && good; at++) {
        if (literal || strncmp(*at, "--", 2) != 0 || (*at)[2] == '-')
            bare[bare_count++] = *at;
        else if (streq(*at, "--"))
            literal = true;
        else
            good = take_option(values, command, params, &at);
    }
    if (!good || !take_bare(values, command, params, bare)) {
        json_decref(values);
        values = NULL;
    }
    free(bare);
    return values;
}
