#include "daemon/service.h"

#include <errno.h>
#include <event2/event.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/api.h"
#include "api/builtin.h"
#include "base/log.h"
#include "base/store.h"
#include "daemon/systemd.h"

#define SOCKET_MODE 0660
#define SOCKET_FOLDER_MODE 0755
/* Saving and closing wait on threads, which a dying disk or USB device can hold for ever. */
#define STOP_SECONDS 8

static const int handled_signals[] = {SIGTERM, SIGINT, SIGHUP};

struct service {
    const struct options *options;
    struct config config;
    struct event_base *base;
    struct rpc_server *server;
    struct api *api;
    struct event *signals[ARRAY_SIZE(handled_signals)], *status_event, *watchdog;

    char *socket, *runtime_dir, *state_dir;
    bool owns_socket;
    char *status;         /* as last reported */
    char *reload_failure; /* NULL unless the last reload failed */
};

static bool create_server(struct service *service, struct error *error)
{
    struct event_config *config = event_config_new();

    /* Pacing a serial line takes better than the default's milliseconds. */
    if (config) {
        event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER);
        service->base = event_base_new_with_config(config);
        event_config_free(config);
    }
    if (!service->base)
        return error_set(error, ERROR_INTERNAL, NULL, "cannot start the event loop");
    service->server = rpc_server_create(service->base);
    return true;
}

static void create_api(struct service *service)
{
    service->api = api_create(service->base, service->server,
                              (struct api_paths){service->runtime_dir, service->state_dir});
    api_add_event_methods(service->server);
    api_add_daemon_methods(service->server);
}

static bool open_socket(struct service *service, struct error *error)
{
    int adopted = systemd_adopt_sockets(service->server, &service->socket, error);

    if (!service->socket)
        service->socket = xstrdup(param_string(service->config.daemon, "socket"));
    /* Named after the socket, so that two daemons in one folder keep apart. */
    service->runtime_dir = xasprintf("%s.d", service->socket);
    if (adopted != 0)
        return adopted > 0;
    /* If this fails, binding says why. */
    char *folder = store_folder(service->socket);

    mkdir(folder, SOCKET_FOLDER_MODE);
    free(folder);

    int fd = rpc_socket_bind(service->socket, SOCKET_MODE, error);

    service->owns_socket = fd >= 0;
    return fd >= 0 && rpc_server_listen(service->server, fd, error);
}

static bool can_write_in(const char *path)
{
    if (access(path, W_OK | X_OK) == 0)
        return true;
    if (errno != ENOENT)
        return false;
    char *parent = store_folder(path);
    bool writable = !streq(parent, path) && can_write_in(parent);

    free(parent);
    return writable;
}

/* A user who tries paneld out has no /var/lib/paneld, and should still be able to calibrate. */
static void choose_state_dir(struct service *service)
{
    const char *wanted = param_string(service->config.daemon, "state_dir");

    if (can_write_in(wanted)) {
        service->state_dir = xstrdup(wanted);
    } else if (streq(wanted, CONFIG_DEFAULT_STATE_DIR) && service->owns_socket) {
        service->state_dir = xasprintf("%s.state", service->socket);
        log_info(NULL, "cannot write in %s, so calibration and assets go in %s; see --state-dir",
                 wanted, service->state_dir);
    } else {
        service->state_dir = xstrdup(wanted);
        log_warning(NULL, "cannot write in %s, so calibration and assets will not be saved",
                    wanted);
    }
}

static char *advice_for_no_display(const struct service *service)
{
    return xasprintf("no display is configured; add a [display NAME] section to %s and reload "
                     "(systemctl reload paneld); `panelctl ports` lists the ports",
                     options_config_path(service->options));
}

/* Returns whether it changed. */
static bool update_status(struct service *service)
{
    char *status = json_object_size(service->config.displays) ? api_status(service->api)
                                                              : advice_for_no_display(service);

    if (service->reload_failure) {
        char *displays = status;

        status = xasprintf("%s; the last reload failed: %s", displays, service->reload_failure);
        free(displays);
    }
    bool changed = !streq(status, service->status);

    free(service->status);
    service->status = status;
    return changed;
}

static void on_status(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
    struct service *service = context;

    if (update_status(service))
        systemd_status(service->status);
}

/* Deferred, because the displays may be in the middle of changing. */
static void status_may_have_changed(void *context)
{
    const struct service *service = context;

    event_active(service->status_event, EV_TIMEOUT, 0);
}

static void apply_config(struct service *service)
{
    const struct config *config = &service->config;

    log_set_level(config_log_level(param_string(config->daemon, "log_level")));
    rpc_server_set_access(service->server, config->access);
    api_set_displays(service->api, config->displays);
    if (json_object_size(config->displays) == 0) {
        char *advice = advice_for_no_display(service);

        log_warning(NULL, "%s", advice);
        free(advice);
    }
}

static void keep_until_restart(const struct config *running, struct config *next, const char *key)
{
    json_t *value = json_object_get(running->daemon, key);

    if (!json_equal(value, json_object_get(next->daemon, key)))
        log_warning(NULL, "the new \"%s\" takes effect only when paneld is restarted", key);
    json_object_set(next->daemon, key, value);
}

static void reload(struct service *service)
{
    const char *path = options_config_path(service->options);
    struct config next;
    struct error error;

    systemd_reloading();
    free(service->reload_failure);
    service->reload_failure = NULL;
    if (!path || streq(path, "-")) {
        log_info(NULL, "there is no file to reload; keeping the running configuration");
    } else if (options_load_config(service->options, &next, &error)) {
        struct config old = service->config;

        keep_until_restart(&old, &next, "socket");
        keep_until_restart(&old, &next, "state_dir");
        service->config = next;
        apply_config(service);
        config_clear(&old);
        log_info(NULL, "reloaded %s", path);
    } else {
        service->reload_failure = xstrdup(error.message);
        log_error(NULL, "%s (keeping the running configuration)", error.message);
    }
    update_status(service);
    systemd_ready(service->status);
}

static void on_signal(evutil_socket_t number, short what UNUSED, void *context)
{
    struct service *service = context;

    if (number == SIGHUP)
        reload(service);
    else
        event_base_loopbreak(service->base);
}

static bool create_events(struct service *service, struct error *error)
{
    bool created = true;

    for (size_t i = 0; created && i < ARRAY_SIZE(handled_signals); i++) {
        service->signals[i] = evsignal_new(service->base, handled_signals[i], on_signal, service);
        created = service->signals[i] && evsignal_add(service->signals[i], NULL) == 0;
    }
    service->status_event = evtimer_new(service->base, on_status, service);
    service->watchdog = systemd_start_watchdog(service->base);
    return (created && service->status_event) ||
           error_set(error, ERROR_INTERNAL, NULL, "cannot set up the event loop");
}

static void give_up_stopping(int number UNUSED)
{
    static const char message[] = "paneld: error: a device or a disk held up the stop\n";
    ssize_t written UNUSED = write(STDERR_FILENO, message, sizeof(message) - 1);

    _exit(EXIT_FAILURE);
}

/* A second signal must not cut the last save short, once the loop's handlers have gone. */
static void bound_the_stop(void)
{
    sigset_t signals;

    sigemptyset(&signals);
    for (size_t i = 0; i < ARRAY_SIZE(handled_signals); i++)
        sigaddset(&signals, handled_signals[i]);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    signal(SIGALRM, give_up_stopping);
    alarm(STOP_SECONDS);
}

static void free_event(struct event *event)
{
    if (event)
        event_free(event);
}

static void service_clear(struct service *service)
{
    if (service->api) {
        rpc_server_on_close(service->server, NULL, NULL);
        api_destroy(service->api);
    }
    /* While it still listens, so that the file cannot be a successor's. */
    if (service->owns_socket)
        unlink(service->socket);
    rpc_server_destroy(service->server);
    for (size_t i = 0; i < ARRAY_SIZE(service->signals); i++)
        free_event(service->signals[i]);
    free_event(service->status_event);
    free_event(service->watchdog);
    if (service->base)
        event_base_free(service->base);
    config_clear(&service->config);
    free(service->socket);
    free(service->runtime_dir);
    free(service->state_dir);
    free(service->status);
    free(service->reload_failure);
}

bool service_run(const struct options *options, struct config *config, struct error *error)
{
    struct service service = {.options = options, .config = *config};

    *config = (struct config){0};
    log_set_level(config_log_level(param_string(service.config.daemon, "log_level")));
    bool served = create_server(&service, error) && create_events(&service, error) &&
                  open_socket(&service, error);

    if (served) {
        log_info(NULL, "version " PACKAGE_VERSION " is listening on %s", service.socket);
        choose_state_dir(&service);
        create_api(&service);
        api_on_status(service.api, status_may_have_changed, &service);
        apply_config(&service);
        update_status(&service);
        systemd_ready(service.status);
        served = event_base_dispatch(service.base) == 0 ||
                 error_set(error, ERROR_INTERNAL, NULL, "the event loop failed");
        systemd_stopping();
        log_info(NULL, "stopping");
    }
    bound_the_stop();
    service_clear(&service);
    alarm(0);
    return served;
}

json_t *service_describe(struct error *error)
{
    struct service service = {.runtime_dir = store_folder(CONFIG_DEFAULT_SOCKET),
                              .state_dir = xstrdup(CONFIG_DEFAULT_STATE_DIR)};
    json_t *document = NULL;

    if (create_server(&service, error)) {
        create_api(&service);
        document = rpc_server_describe(service.server);
    }
    service_clear(&service);
    return document;
}
