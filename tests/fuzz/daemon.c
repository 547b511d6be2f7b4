#include "daemon.h"

#include <event2/event.h>
#include <glob.h>
#include <sched.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "api/builtin.h"
#include "api/internal.h"
#include "base/log.h"
#include "fonts.h"
#include "rpc/internal.h"

/* A small screen is quicker. It is the e-paper's, which has no other. */
#define WIDTH 200
#define HEIGHT 96
#define READ_SIZE (16 * KIB)

struct daemon {
    struct event_base *base;
    struct rpc_server *server;
    struct api *api;
};

/* Replaces the C library's: waiting for the disk would take most of the time. */
int fsync(UNUSED int fd)
{
    return 0;
}

/* Gives how many files and empty folders matched. */
static size_t remove_matches(const char *pattern)
{
    char *full = xasprintf("%s/%s", daemon_folder(), pattern);
    glob_t found = {0};
    size_t count = glob(full, GLOB_BRACE | GLOB_NOSORT, NULL, &found) == 0 ? found.gl_pathc : 0;

    for (size_t i = 0; i < count; i++)
        remove(found.gl_pathv[i]);
    globfree(&found);
    free(full);
    return count;
}

static void remove_folder(void)
{
    rmdir(daemon_folder());
}

const char *daemon_folder(void)
{
    static char *folder;

    if (!folder) {
        folder = xasprintf("%s/paneld-fuzz-XXXXXX", P_tmpdir);
        require(mkdtemp(folder) != NULL, "a temporary folder can be made");
        atexit(remove_folder);
    }
    return folder;
}

static json_t *display_for(uint8_t choice)
{
    size_t drivers = 1;

    while (driver_at(drivers))
        drivers++;

    const struct driver *driver = driver_at(choice % drivers);
    const struct param *const lists[] = {driver->settings, display_settings(), NULL};
    json_t *settings =
        json_pack("{ss so si si}", "driver", driver->name, "device",
                  json_sprintf("%s/absent", daemon_folder()), "width", WIDTH, "height", HEIGHT);
    struct error error;

    require(param_check(settings, lists, &error) && display_check(settings, &error), error.message);
    return json_pack("{so}", "default", settings);
}

static struct daemon start(uint8_t choice)
{
    struct daemon daemon = {event_base_new()};
    json_t *displays = display_for(choice);

    log_set_level(getenv("FUZZ_LOG") ? LOG_DEBUG : LOG_CRIT);
    daemon.server = rpc_server_create(daemon.base);
    daemon.api = api_create(daemon.base, daemon.server,
                            (struct api_paths){daemon_folder(), daemon_folder()});
    fonts_destroy(daemon.api->fonts);
    daemon.api->fonts = lasting_fonts();
    api_add_event_methods(daemon.server);
    api_add_daemon_methods(daemon.server);
    api_set_displays(daemon.api, displays);
    json_decref(displays);
    return daemon;
}

static void stop(const struct daemon *daemon)
{
    api_set_displays(daemon->api, NULL);
    daemon->api->fonts = fonts_create();
    api_destroy(daemon->api);
    rpc_server_destroy(daemon->server);
    event_base_free(daemon->base);
}

static void check_message(const json_t *message)
{
    int kinds = !!json_object_get(message, "result") + !!json_object_get(message, "error");

    require(json_object_get(message, "method") || (kinds == 1 && json_object_get(message, "id")),
            "a reply has an id, and either a result or an error");
}

static void check_output(struct buffer *output)
{
    while (output->length) {
        const char *line = buffer_data(output), *end = memchr(line, '\n', output->length);
        json_error_t failure;
        json_t *message;
        size_t i;

        require(end != NULL, "every line is finished");
        if (getenv("FUZZ_LOG"))
            fwrite(line, 1, (size_t)(end + 1 - line), stderr);

        json_t *value = json_loadb(line, (size_t)(end - line), JSON_ALLOW_NUL, &failure);
        /* An id comes back as it was written, however large. */
        require(value || json_error_code(&failure) == json_error_numeric_overflow,
                "every line is JSON");
        if (json_is_object(value))
            check_message(value);
        json_array_foreach(value, i, message)
            check_message(message);
        json_decref(value);
        buffer_drain(output, (size_t)(end + 1 - line));
    }
    buffer_clear(output);
}

void daemon_serve(uint8_t choice, const uint8_t *data, size_t size)
{
    struct daemon daemon = start(choice);
    struct rpc_server *server = daemon.server;
    size_t piece = size / 3 + 1;
    struct buffer output = {0};
    ssize_t count;
    int ends[2];

    require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0, "there are sockets");
    struct rpc_peer *peer = peer_create(server, ends[0]);

    do {
        count = size ? send(ends[1], data, MIN(size, piece), MSG_NOSIGNAL) : 0;
        if (count > 0) {
            data += count;
            size -= (size_t)count;
        }
        if (!size)
            shutdown(ends[1], SHUT_WR);
        event_base_loop(daemon.base, EVLOOP_NONBLOCK);
        /* A subscriber would rightly stay for ever. */
        if (server->peer_count && peer->input.ended) {
            subscriptions_set(peer, 0);
            peer_wake(peer);
        }
        count = recv(ends[1], buffer_reserve(&output, READ_SIZE), READ_SIZE, 0);
        output.length += (size_t)MAX(count, 0);
        if (count < 0 && !size)
            sched_yield(); /* to a worker */
    } while (count != 0);
    check_output(&output);
    require(!server->waiting && !server->output_bytes && !server->pooled_input &&
                !server->parsed_bytes,
            "nothing is held for a client that has gone");
    close(ends[1]);
    stop(&daemon);
}

void daemon_check_files(uint8_t choice)
{
    static const char set_aside[] = "{*/,}*.damaged";

    remove_matches(set_aside);

    struct daemon daemon = start(choice);
    stop(&daemon);

    size_t damaged = remove_matches(set_aside);
    remove_matches("{*/,}*");
    require(damaged == 0, "the daemon can read back what it has stored");
}
