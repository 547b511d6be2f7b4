/* `feed`: each line of standard input updates one element. */
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "panelctl/catalog.h"

#define FEED_OPTIONS 3

const struct param feed_options[FEED_OPTIONS + 1] = {
    {"surface", PARAM_STRING, "The element's surface."},
    {"prefix", PARAM_STRING, "Text to put before each line."},
    {"suffix", PARAM_STRING, "Text to put after each line, such as a unit."},
    {NULL},
};

struct feed {
    struct ctl *ctl;
    const char *key;
    json_t *options;
    const char *method; /* that draws the element, or NULL if it exists already */
    json_t *element;    /* its parameters */
    bool numeric, drawn;
};

/* The parameters of the drawing method, less what the lines give, and then our own. */
static struct param *merge_params(struct feed *feed, const struct param *declared)
{
    size_t count = 0;

    while (declared[count].name)
        count++;
    struct param *params = xcalloc(count + FEED_OPTIONS + 1, sizeof(*params)), *next = params;

    for (; declared->name; declared++) {
        feed->numeric |= streq(declared->name, "value") || streq(declared->name, "values");
        if (!streq(declared->name, "text") && !streq(declared->name, "value") &&
            !streq(declared->name, "key"))
            *next++ = *declared;
    }
    memcpy(next, feed_options, FEED_OPTIONS * sizeof(*params));
    return params;
}

static int parse_kind(struct feed *feed, char **words)
{
    const char *const *kind = CHOICES("text", "digits", "bar", "chart", "marquee", "button", "qr");

    while (*kind && !streq(*kind, words[0]))
        kind++;
    if (!*kind)
        return ctl_fail(CTL_USAGE, "\"%s\" cannot be fed; see 'panelctl help feed'", words[0]);
    int status = catalog_load(feed->ctl, false);
    const json_t *method = catalog_find(feed->ctl, &words);

    if (!method)
        return status != CTL_OK ? status : catalog_unknown(feed->ctl, words);
    struct param *declared = catalog_params(method), *params = merge_params(feed, declared);

    feed->method = member_text(method, "name");
    feed->options = arguments_parse(*kind, params, words);
    free(params);
    catalog_params_free(declared);
    feed->element = json_copy(feed->options);
    json_object_del(feed->element, "prefix");
    json_object_del(feed->element, "suffix");
    json_object_set_new(feed->element, "key", json_string(feed->key));
    json_object_set_new(feed->element, "wait", json_false());
    if (streq(*kind, "bar"))
        json_object_set_new(feed->element, "value", json_integer(0));
    return feed->options ? CTL_OK : CTL_USAGE;
}

/* Nothing waits for the panel, so a fast source is thinned out by the daemon and never lags. */
static int update(struct feed *feed, const char *text)
{
    struct paneld *panel = feed->ctl->panel;

    paneld_begin(panel);
    if (feed->method && !feed->drawn) {
        if (!feed->numeric)
            json_object_set_new(feed->element, "text", json_string(text));
        paneld_call(panel, feed->method, json_incref(feed->element), NULL);
    }
    paneld_callf(panel, "draw.update", NULL, "{s:s, s:s, s:s*, s:b}", "key", feed->key, "text",
                 text, "surface", param_string(feed->options, "surface"), "wait", false);
    return paneld_commit(panel, NULL);
}

static int feed_line(struct feed *feed, char *line)
{
    const char *prefix = param_string(feed->options, "prefix");
    const char *suffix = param_string(feed->options, "suffix");

    line[strcspn(line, "\r\n")] = '\0';
    if (feed->numeric && !line[strspn(line, " \t")])
        return 0;
    utf8_repair(line);
    char *text = xasprintf("%s%s%s", prefix ? prefix : "", line, suffix ? suffix : "");
    int code = update(feed, text);

    /* Someone cleared it, or the daemon lost it. */
    if (code == PANELD_ERROR_NOT_FOUND && feed->drawn && feed->method) {
        feed->drawn = false;
        code = update(feed, text);
    }
    feed->drawn |= code == 0;
    free(text);
    return code;
}

static int feed_lines(struct feed *feed)
{
    struct ctl *ctl = feed->ctl;
    char *line = NULL, place[32];
    size_t capacity = 0;
    int status = CTL_OK;
    bool fatal = false;

    if (paneld_connect(ctl->panel) < 0)
        return ctl_report_last(ctl);
    paneld_set_reconnect(ctl->panel, true);
    paneld_set_timeout(ctl->panel, ctl->timeout);
    for (unsigned long long number = 1; !fatal && getline(&line, &capacity, stdin) >= 0; number++) {
        if (feed_line(feed, line) == 0)
            continue;
        const struct paneld_error *error = paneld_last_error(ctl->panel);

        /* A gauge outlives a bad line and a restart. What is wrong from the start ends it. */
        fatal = !feed->drawn && error->code != PANELD_ERROR_DISCONNECTED &&
                !streq(error->param, "text") && !streq(error->param, "value");
        snprintf(place, sizeof(place), "line %llu", number);
        status = ctl_report(ctl, place, error);
    }
    free(line);
    if (fatal || !feed->drawn)
        return status;
    int synced = ctl_call(ctl, "display.sync", NULL, NULL);

    return status != CTL_OK ? status : synced;
}

int command_feed(struct ctl *ctl, char **words)
{
    struct feed feed = {ctl, words[0]};
    int status = CTL_OK;

    if (!words[0] || strncmp(words[0], "--", 2) == 0)
        return ctl_fail(CTL_USAGE, "feed needs an element's key first; see 'panelctl help feed'");
    if (words[1] && strncmp(words[1], "--", 2) != 0)
        status = parse_kind(&feed, words + 1);
    else if (!(feed.options = arguments_parse("feed", feed_options, words + 1)))
        status = CTL_USAGE;
    if (status == CTL_OK)
        status = feed_lines(&feed);
    json_decref(feed.element);
    json_decref(feed.options);
    return status;
}
