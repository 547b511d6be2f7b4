/* panelsim: an emulated display panel behind a pty or a HID device. */
#include <event2/event.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "sim/live.h"

#define EXIT_USAGE 2

struct arguments {
    const struct sim_model *model;
    const struct transport *transport;
    const char *link, *control;
    int http; /* -1 for no page */
    json_t *settings;
    bool help, version;
};

static void print_settings(const struct sim_model *model)
{
    const struct param *lists[3];

    sim_model_settings(model, lists);
    printf("\nSettings of %s:\n", model->name);
    for (const struct param **list = lists; *list; list++) {
        for (const struct param *param = *list; param->name; param++) {
            char takes[256];

            if (param_find(lists, param->name) == param)
                printf("  %-20s%s\n  %-20s%s%s%s\n", param->name, param->summary, "",
                       param_describe(param, takes, sizeof(takes)),
                       param->fallback ? "; default " : "", param->fallback ? param->fallback : "");
        }
    }
}

static void print_help(const struct sim_model *chosen)
{
    puts("Usage: panelsim --model NAME --link PATH [OPTION]...\n"
         "Emulates a display panel, and reports whatever its manual forbids.\n\n"
         "  --model NAME       the panel to emulate\n"
         "  --link PATH        where the device appears; give this to paneld as --device\n"
         "  --control SOCKET   serve screenshots, touches and faults by JSON-RPC\n"
         "  --http PORT        show the panel at http://127.0.0.1:PORT/; 0 picks a free port\n"
         "  --transport KIND   pty (the default), or for a USB panel hid or uhid\n"
         "  --set KEY=VALUE    change a setting; --model NAME --help lists them\n"
         "  --help, --version\n\n"
         "Models:");
    for (const struct sim_model *const *model = sim_models; *model; model++)
        printf("  %-19s%s\n", (*model)->name, (*model)->summary);
    if (chosen)
        print_settings(chosen);
}

static const struct transport *find_transport(const char *name, struct error *error)
{
    for (const struct transport *const *transport = transports; *transport; transport++) {
        if (streq((*transport)->name, name))
            return *transport;
    }
    error_set(error, ERROR_PARAMS, NULL, "there is no transport \"%s\"; choose pty, hid or uhid",
              name);
    return NULL;
}

static bool add_setting(struct arguments *arguments, const char *text, struct error *error)
{
    const char *equals = strchr(text, '=');
    const struct param *lists[3];

    if (!equals)
        return error_set(error, ERROR_PARAMS, NULL, "--set takes KEY=VALUE, not \"%s\"", text);
    char *key = xasprintf("%.*s", (int)(equals - text), text);

    sim_model_settings(arguments->model, lists);
    const struct param *param = param_find(lists, key);
    /* An unknown key goes in as it is, for the check that suggests the nearest one. */
    json_t *value = param ? param_parse(param, equals + 1, error) : json_true();

    if (value)
        json_object_set_new_nocheck(arguments->settings, key, value);
    free(key);
    return value != NULL;
}

static bool read_port(const char *text, int *port, struct error *error)
{
    json_t *value = param_parse(&(struct param){"--http", PARAM_INT, "", 0, 65535}, text, error);

    if (!value)
        return false;
    *port = (int)json_integer_value(value);
    json_decref(value);
    return true;
}

/* Settings depend on the model, so they wait for the pass `with_settings`. */
static bool read_options(int argc, char **argv, bool with_settings, struct arguments *arguments,
                         struct error *error)
{
    static const struct option options[] = {
        {"model", required_argument, NULL, 'm'},
        {"link", required_argument, NULL, 'l'},
        {"control", required_argument, NULL, 'c'},
        {"http", required_argument, NULL, 'p'},
        {"transport", required_argument, NULL, 't'},
        {"set", required_argument, NULL, 's'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {NULL},
    };
    bool ok = true;

    optind = 0;
    for (int option; ok && (option = getopt_long(argc, argv, ":h", options, NULL)) != -1;) {
        switch (option) {
        case 'm':
            arguments->model = sim_model_find(optarg, error);
            ok = arguments->model != NULL;
            break;
        case 'l':
            arguments->link = optarg;
            break;
        case 'c':
            arguments->control = optarg;
            break;
        case 'p':
            ok = read_port(optarg, &arguments->http, error);
            break;
        case 't':
            arguments->transport = find_transport(optarg, error);
            ok = arguments->transport != NULL;
            break;
        case 's':
            ok = !with_settings || add_setting(arguments, optarg, error);
            break;
        case 'h':
            arguments->help = true;
            break;
        case 'v':
            arguments->version = true;
            break;
        default:
            return error_set(error, ERROR_PARAMS, NULL, "%s %s; see panelsim --help",
                             argv[optind - 1],
                             option == ':' ? "needs a value" : "is not an option");
        }
    }
    if (ok && optind < argc)
        return error_set(error, ERROR_PARAMS, NULL, "unexpected \"%s\"; see panelsim --help",
                         argv[optind]);
    return ok;
}

static bool read_arguments(int argc, char **argv, struct arguments *arguments, struct error *error)
{
    if (!read_options(argc, argv, false, arguments, error))
        return false;
    if (arguments->help || arguments->version)
        return true;
    if (!arguments->model || !arguments->link)
        return error_set(error, ERROR_PARAMS, NULL, "give --model and --link; see panelsim --help");
    return read_options(argc, argv, true, arguments, error);
}

static void on_signal(evutil_socket_t number UNUSED, short what UNUSED, void *base)
{
    event_base_loopbreak(base);
}

static void print_violation(void *context UNUSED, const char *kind, const char *message)
{
    log_warning(NULL, "violation (%s): %s", kind, message);
}

/* A byte takes far less than epoll's millisecond. */
static struct event_base *create_loop(void)
{
    struct event_config *config = event_config_new();

    if (!config)
        return NULL;
    event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NO_CACHE_TIME);
    struct event_base *base = event_base_new_with_config(config);

    event_config_free(config);
    return base;
}

static bool serve(struct event_base *base, struct sim *sim, const struct arguments *arguments,
                  struct error *error)
{
    struct live live = {runner_create(base, sim, arguments->transport, arguments->link, error)};
    struct web *web = NULL;

    if (live.runner)
        live.control = control_create(base, live.runner, arguments->control, error);
    if (live.control && arguments->http >= 0)
        web = web_create(base, arguments->http, &live_source, &live, error);

    bool ready = live.control && (web || arguments->http < 0);

    if (ready) {
        printf("%s is at %s\n", arguments->model->name, arguments->link);
        if (web)
            printf("See it at http://127.0.0.1:%d/\n", web_port(web));
        fflush(stdout);
        event_base_dispatch(base);
    }
    web_destroy(web);
    control_destroy(live.control);
    runner_destroy(live.runner);
    return ready;
}

static bool run(struct sim *sim, const struct arguments *arguments, struct error *error)
{
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    struct event *stops[ARRAY_SIZE(signals)] = {NULL};
    struct event_base *base = create_loop();
    bool ok = base != NULL;

    signal(SIGPIPE, SIG_IGN);
    for (size_t i = 0; ok && i < ARRAY_SIZE(signals); i++) {
        stops[i] = evsignal_new(base, signals[i], on_signal, base);
        ok = stops[i] && evsignal_add(stops[i], NULL) == 0;
    }
    sim_on_violation(sim, print_violation, NULL);
    ok = ok ? serve(base, sim, arguments, error)
            : error_set(error, ERROR_INTERNAL, NULL, "cannot start the event loop");
    for (size_t i = 0; i < ARRAY_SIZE(signals) && stops[i]; i++)
        event_free(stops[i]);
    if (base)
        event_base_free(base);
    return ok;
}

int main(int argc, char **argv)
{
    struct arguments arguments = {
        .transport = transports[0], .http = -1, .settings = json_object()};
    struct error error = {0};
    int status = EXIT_SUCCESS;

    if (!read_arguments(argc, argv, &arguments, &error)) {
        status = EXIT_USAGE;
    } else if (arguments.help) {
        print_help(arguments.model);
    } else if (arguments.version) {
        puts("panelsim " PACKAGE_VERSION);
    } else {
        struct sim *sim = sim_create(arguments.model, arguments.settings, clock_now(), &error);

        if (!sim)
            status = EXIT_USAGE;
        else if (!run(sim, &arguments, &error))
            status = EXIT_FAILURE;
        sim_destroy(sim);
    }
    if (status != EXIT_SUCCESS)
        fprintf(stderr, "panelsim: %s\n", error.message);
    json_decref(arguments.settings);
    return status;
}
