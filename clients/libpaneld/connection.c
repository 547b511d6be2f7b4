/* The socket: connecting, lines in and out, and losing it. */
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/clock.h"
#include "client.h"

#define FIRST_RETRY (50 * MSEC)
#define LAST_RETRY (2 * SEC)
#define READ_SIZE ((size_t)64 << 10)
#define READS_A_TURN 16
#define MAX_UNSENT ((size_t)32 << 20)
#define MAX_LINE ((size_t)64 << 20)

/* Returns where `more` bytes can be added, or NULL. */
static char *buffer_reserve(struct client_buffer *buffer, size_t more)
{
    if (more > SIZE_MAX / 4 - buffer->size)
        return NULL;
    if (buffer->start > 0 && buffer->start + buffer->size + more > buffer->capacity) {
        memmove(buffer->bytes, buffer->bytes + buffer->start, buffer->size);
        buffer->start = 0;
    }
    if (buffer->size + more > buffer->capacity) {
        size_t capacity = MAX(buffer->size + more, buffer->capacity * 2);
        char *bytes = realloc(buffer->bytes, capacity);

        if (!bytes)
            return NULL;
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    return buffer->bytes + buffer->start + buffer->size;
}

static void buffer_consume(struct client_buffer *buffer, size_t size)
{
    buffer->size -= size;
    buffer->start = buffer->size ? buffer->start + size : 0;
    if (buffer->size == 0 && buffer->capacity > 4 * READ_SIZE) {
        free(buffer->bytes);
        *buffer = (struct client_buffer){0};
    }
}

static void schedule_retry(struct paneld *panel)
{
    panel->retry_delay = CLAMP(panel->retry_delay * 2, FIRST_RETRY, LAST_RETRY);
    panel->retry_at = clock_now() + panel->retry_delay;
}

void client_arm(struct paneld *panel)
{
    struct itimerspec when = {0};

    if (panel->ready_count > 0 || (panel->socket < 0 && panel->reconnect)) {
        int64_t delay = panel->ready_count > 0 ? 0 : MAX(panel->retry_at - clock_now(), 0);

        /* A time of zero would stop the timer. */
        when.it_value = (struct timespec){(time_t)(delay / SEC), (long)(delay % SEC * 1000 + 1)};
    }
    timerfd_settime(panel->timer, 0, &when, NULL);
    if (panel->socket >= 0) {
        struct epoll_event wanted = {.events = EPOLLIN | (panel->output.size ? EPOLLOUT : 0)};

        epoll_ctl(panel->epoll, EPOLL_CTL_MOD, panel->socket, &wanted);
    }
}

static void disconnect(struct paneld *panel)
{
    /* Closing alone would leave it in the set while a forked child holds a copy. */
    epoll_ctl(panel->epoll, EPOLL_CTL_DEL, panel->socket, NULL);
    close(panel->socket);
    panel->socket = -1;
    panel->lost = true;
    panel->searched = 0;
    buffer_consume(&panel->input, panel->input.size);
    buffer_consume(&panel->output, panel->output.size);
    schedule_retry(panel);
    client_end_calls(panel, NULL);
    if (panel->on_connection)
        client_tell(panel, ITEM_LOST, NULL);
}

static int open_socket(const struct paneld *panel)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    struct epoll_event readable = {.events = EPOLLIN};
    size_t length = strlen(panel->path);

    if (length >= sizeof(address.sun_path)) {
        errno = ENAMETOOLONG;
        return -1;
    }
    memcpy(address.sun_path, panel->path, length);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

    if (fd >= 0 && (connect(fd, (struct sockaddr *)&address, sizeof(address)) < 0 ||
                    epoll_ctl(panel->epoll, EPOLL_CTL_ADD, fd, &readable) < 0)) {
        int saved = errno;

        close(fd);
        errno = saved;
        return -1;
    }
    return fd;
}

int paneld_connect(struct paneld *panel)
{
    if (panel->socket >= 0)
        return 0;
    panel->socket = open_socket(panel);
    if (panel->socket < 0) {
        int cause = errno;
        const char *cure = cause == EACCES ? "; join the group that owns the socket"
                           : cause == ENOENT || cause == ECONNREFUSED ? "; is paneld running?"
                                                                      : "";

        schedule_retry(panel);
        client_arm(panel);
        errno = cause;
        return client_fail(panel, PANELD_ERROR_CONNECT, "cannot connect to %s: %m%s", panel->path,
                           cure);
    }
    panel->lost = false;
    client_resubscribe(panel);
    if (panel->on_connection)
        client_tell(panel, ITEM_CONNECTED, NULL);
    client_arm(panel);
    return 0;
}

int client_reach(struct paneld *panel, int64_t deadline)
{
    if (panel->socket < 0 && panel->lost && !panel->reconnect)
        return client_fail(panel, PANELD_ERROR_DISCONNECTED, "the connection to paneld was lost");
    for (;;) {
        int code = paneld_connect(panel);

        if (code == 0 || !panel->reconnect || clock_now() >= deadline)
            return code;
        client_pump(panel, MIN(deadline, panel->retry_at));
    }
}

/* A failure is left for the reading side to find, after any last words of the daemon. */
static void write_output(struct paneld *panel)
{
    struct client_buffer *output = &panel->output;

    while (output->size > 0) {
        ssize_t sent =
            send(panel->socket, output->bytes + output->start, output->size, MSG_NOSIGNAL);

        if (sent < 0 && (errno == EAGAIN || errno == EINTR))
            return;
        if (sent < 0)
            shutdown(panel->socket, SHUT_RDWR);
        buffer_consume(output, sent < 0 ? output->size : (size_t)sent);
    }
}

int client_send(struct paneld *panel, const json_t *message)
{
    if (panel->output.size >= MAX_UNSENT)
        return client_fail(panel, PANELD_ERROR_LIMIT,
                           "32 MiB of calls are unsent; dispatch before making more");
    char *text = json_dumps(message, JSON_COMPACT);
    size_t length = text ? strlen(text) : 0;
    char *room = text ? buffer_reserve(&panel->output, length + 1) : NULL;

    if (room) {
        text[length] = '\n';
        memcpy(room, text, length + 1);
        panel->output.size += length + 1;
        write_output(panel);
    }
    free(text);
    return room ? 0 : client_fail_memory(panel);
}

static bool take_lines(struct paneld *panel)
{
    struct client_buffer *input = &panel->input;

    while (input->size > panel->searched) {
        const char *line = input->bytes + input->start;
        const char *end = memchr(line + panel->searched, '\n', input->size - panel->searched);

        panel->searched = end ? 0 : input->size;
        if (!end)
            break;
        json_t *message = json_loadb(line, (size_t)(end - line), JSON_ALLOW_NUL, NULL);
        bool good = message && client_receive(panel, message);

        json_decref(message);
        buffer_consume(input, (size_t)(end - line) + 1);
        if (!good)
            return false;
    }
    return input->size <= MAX_LINE;
}

static bool read_input(struct paneld *panel)
{
    for (int turn = 0; turn < READS_A_TURN; turn++) {
        char *room = buffer_reserve(&panel->input, READ_SIZE);

        if (!room)
            return false;
        ssize_t size = recv(panel->socket, room, READ_SIZE, 0);

        if (size <= 0)
            return size < 0 && (errno == EAGAIN || errno == EINTR);
        panel->input.size += (size_t)size;
        if (!take_lines(panel))
            return false;
    }
    return true;
}

bool client_pump(struct paneld *panel, int64_t deadline)
{
    struct pollfd wanted = {panel->socket, POLLIN | (panel->output.size ? POLLOUT : 0), 0};
    int64_t left = deadline == NEVER ? -1 : (MAX(deadline - clock_now(), 0) + MSEC - 1) / MSEC;

    if (poll(&wanted, 1, (int)MIN(left, INT_MAX)) < 0)
        return false;
    if (wanted.revents & POLLOUT)
        write_output(panel);
    if ((wanted.revents & ~POLLOUT) && !read_input(panel))
        disconnect(panel);
    return true;
}
