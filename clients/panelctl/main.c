/* panelctl: the global options, and the table of built-in commands. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "panelctl/ctl.h"

static const struct ctl_command commands[] = {
    {"status", "", "Show each display's state and traffic.", command_status},
    {"doctor", "", "Explain why a display is offline, and how to cure it.", command_doctor},
    {"ports", "", "List serial ports and USB panels with their stable paths.", command_ports,
     ports_options},
    {"watch", "[EVENT...]", "Print touches and other events as they come.", command_watch,
     watch_options},
    {"trace", "", "Show the decoded traffic on the wire.", command_trace, trace_options},
    {"screenshot", "FILE", "Save the screen as a PNG; - is standard output.", command_screenshot},
    {"view", "", "Serve a read-only mirror of the screen to a browser, on loopback.", command_view,
     view_options},
    {"load", "FILE", "Apply a scene file as one change; - is standard input.", command_load},
    {"feed", "KEY [KIND ARGUMENT...]",
     "Update an element from each line of standard input. KIND draws it first, and is text, "
     "digits, bar, chart, marquee, button or qr, with that command's arguments.",
     command_feed, feed_options},
    {"calibrate", "", "Calibrate the touch screen with targets on the panel.", command_calibrate},
    {"call", "METHOD [JSON]", "Call a method with its parameters as a JSON object.", command_call},
    {"help", "[COMMAND]", "Describe a command, or list a group such as surface.", command_help},
};

const struct ctl_command *ctl_command_at(size_t index)
{
    return index < ARRAY_SIZE(commands) ? &commands[index] : NULL;
}

const struct ctl_command *ctl_command_find(const char *name)
{
    for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
        if (streq(commands[i].name, name))
            return &commands[i];
    }
    return NULL;
}

struct globals {
    const char *socket, *timeout;
    bool help, version;
};

/* Whether `**at` is `name`, as "--name=value" or "--name value". Moves past a separate value. */
static bool take_value(char ***at, const char *name, const char **value)
{
    const char *word = **at;
    size_t length = strlen(name);

    if (strncmp(word, name, length) != 0 || (word[length] && word[length] != '='))
        return false;
    if (word[length])
        *value = word + length + 1;
    else
        *value = (*at)[1] ? *++*at : "";
    return true;
}

/* The global options may stand anywhere before "--". The other words close up. */
static void take_globals(struct ctl *ctl, struct globals *globals, char **words)
{
    char **kept = words;
    bool literal = false;

    for (char **at = words; *at; at++) {
        literal |= streq(*at, "--");
        if (literal)
            *kept++ = *at;
        else if (streq(*at, "--json"))
            ctl->json = true;
        else if (streq(*at, "--hold"))
            ctl->hold = true;
        else if (streq(*at, "--help") || (streq(*at, "-h") && kept == words))
            globals->help = true;
        else if (streq(*at, "--version") && kept == words)
            globals->version = true;
        else if (!take_value(&at, "--socket", &globals->socket) &&
                 !take_value(&at, "--display", &ctl->display) &&
                 !take_value(&at, "--timeout", &globals->timeout))
            *kept++ = *at;
    }
    *kept = NULL;
}

static int set_up(struct ctl *ctl, const struct globals *globals)
{
    if (streq(globals->socket, "") || streq(ctl->display, ""))
        return ctl_fail(CTL_USAGE, "--socket and --display each need a value");
    if (globals->timeout) {
        char *end;
        double seconds = strtod(globals->timeout, &end);

        if (*end || !(seconds >= 0.001 && seconds < INT_MAX / 1000.0))
            return ctl_fail(CTL_USAGE, "--timeout takes a number of seconds above 0");
        ctl->timeout = (int)(seconds * 1000);
    }
    ctl->panel = paneld_new(globals->socket);
    if (!ctl->panel)
        return ctl_fail(CTL_FAILED, "cannot start: %s", strerror(errno));
    if (globals->timeout)
        paneld_set_timeout(ctl->panel, ctl->timeout);
    return paneld_set_display(ctl->panel, ctl->display) < 0 ? ctl_report_last(ctl) : CTL_OK;
}

static int run(struct ctl *ctl, const struct globals *globals, char **words)
{
    const struct ctl_command *command = ctl_command_find(words[0]);

    if (globals->version) {
        puts("panelctl " PACKAGE_VERSION);
        return CTL_OK;
    }
    if (globals->help)
        return command_help(ctl, words);
    if (!words[0])
        return ctl_fail(CTL_USAGE, "name a command; 'panelctl help' lists them");
    return command ? command->run(ctl, words + 1) : command_method(ctl, words);
}

int main(int argc, char **argv)
{
    struct ctl ctl = {.timeout = PANELD_FOREVER};
    struct globals globals = {0};
    /* The shell's completion passes the words before the cursor. */
    bool complete = argc > 1 && streq(argv[1], "--complete");

    if (argc < 1)
        return CTL_USAGE;
    char **words = argv + 1 + complete;

    setvbuf(stdout, NULL, _IOLBF, 0);
    take_globals(&ctl, &globals, words);
    int status = set_up(&ctl, &globals);

    if (status == CTL_OK)
        status = complete ? command_complete(&ctl, words) : run(&ctl, &globals, words);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == CTL_OK)
        status = ctl_fail(CTL_FAILED, "cannot write the output");
    json_decref(ctl.document);
    paneld_free(ctl.panel);
    return status;
}
