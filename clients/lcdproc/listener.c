#include "lcdproc/listener.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/event.h>
#include <event2/listener.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"

/* One client's turn. Even refusals of all of it stay far below MAX_UNSENT. */
#define READ_SIZE 4096
/* Left alone, the kernel would keep megabytes for each client that never reads. */
#define SEND_BUFFER (256 << 10)
#define ACCEPT_PAUSE SEC

struct connection {
    LIST_ENTRY(connection) link;
    struct listener *listener;
    struct client *client;
    int fd;
    struct event *readable, *writable;
};

struct listener {
    struct event_base *base;
    struct server *server;
    void (*changed)(void *context);
    void *context;
    struct evconnlistener *socket;
    struct event *pause;
    int port;
    LIST_HEAD(, connection) connections;
};

static void close_connection(struct connection *connection)
{
    LIST_REMOVE(connection, link);
    client_remove(connection->client);
    if (connection->readable)
        event_free(connection->readable);
    if (connection->writable)
        event_free(connection->writable);
    close(connection->fd);
    free(connection);
}

static void flush(struct connection *connection)
{
    struct evbuffer *output = connection->client->output;

    /* After a failure the client's last commands are still to be read, and then its end. */
    if (evbuffer_get_length(output) && evbuffer_write(output, connection->fd) < 0 &&
        errno != EAGAIN && errno != EINTR)
        evbuffer_drain(output, evbuffer_get_length(output));
    if (evbuffer_get_length(output))
        event_add(connection->writable, NULL);
}

static void on_writable(UNUSED evutil_socket_t fd, UNUSED short what, void *connection)
{
    flush(connection);
}

static void on_readable(evutil_socket_t fd, UNUSED short what, void *self)
{
    struct connection *connection = self;
    const struct listener *listener = connection->listener;
    char bytes[READ_SIZE];
    ssize_t size = read(fd, bytes, sizeof(bytes));

    if (size < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    if (size > 0)
        client_input(connection->client, bytes, (size_t)size);
    flush(connection);
    if (size <= 0 || connection->client->leaving)
        close_connection(connection);
    listener->changed(listener->context);
}

static void on_accept(UNUSED struct evconnlistener *socket, evutil_socket_t fd,
                      UNUSED struct sockaddr *address, UNUSED int size, void *self)
{
    static const char full[] = "huh? there are too many clients\n";
    struct listener *listener = self;
    struct client *client = client_add(listener->server);

    if (!client) {
        log_warning(NULL, "refused a client: there are %d already", listener->server->client_count);
        send(fd, full, strlen(full), 0);
        close(fd);
        return;
    }
    struct connection *connection = xcalloc(1, sizeof(*connection));

    *connection = (struct connection){
        .listener = listener,
        .client = client,
        .fd = fd,
        .readable = event_new(listener->base, fd, EV_READ | EV_PERSIST, on_readable, connection),
        .writable = event_new(listener->base, fd, EV_WRITE, on_writable, connection),
    };
    LIST_INSERT_HEAD(&listener->connections, connection, link);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER}, sizeof(int));
    if (!connection->readable || !connection->writable || event_add(connection->readable, NULL) < 0)
        close_connection(connection);
}

/* Out of descriptors, the socket stays readable, and trying again at once would spin. */
static void on_accept_error(struct evconnlistener *socket, void *self)
{
    const struct listener *listener = self;
    struct timeval pause = clock_timeval(ACCEPT_PAUSE);

    log_warning(NULL, "cannot accept a client: %s", strerror(errno));
    evconnlistener_disable(socket);
    evtimer_add(listener->pause, &pause);
}

static void on_pause_end(UNUSED evutil_socket_t fd, UNUSED short what, void *listener)
{
    listener_run(listener);
}

void listener_run(struct listener *listener)
{
    struct connection *connection;

    if (listener->server->columns && !evtimer_pending(listener->pause, NULL))
        evconnlistener_enable(listener->socket);
    LIST_FOREACH(connection, &listener->connections, link)
        flush(connection);
}

struct listener *listener_create(struct event_base *base, int port, struct server *server,
                                 void (*changed)(void *context), void *context, struct error *error)
{
    struct listener *listener = xcalloc(1, sizeof(*listener));
    struct sockaddr_in address = {
        .sin_family = AF_INET,
        .sin_port = htons((uint16_t)port),
        .sin_addr.s_addr = htonl(INADDR_LOOPBACK),
    };
    socklen_t size = sizeof(address);

    *listener = (struct listener){base, server, changed, .context = context};
    listener->pause = evtimer_new(base, on_pause_end, listener);
    listener->socket = evconnlistener_new_bind(
        base, on_accept, listener,
        LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC | LEV_OPT_REUSEABLE | LEV_OPT_DISABLED,
        2 * MAX_CLIENTS, (struct sockaddr *)&address, (int)size);
    if (!listener->pause || !listener->socket ||
        getsockname(evconnlistener_get_fd(listener->socket), (struct sockaddr *)&address, &size)) {
        error_set(error, ERROR_INTERNAL, NULL, "cannot listen on 127.0.0.1:%d: %s%s", port,
                  strerror(errno),
                  errno == EADDRINUSE ? "; stop LCDd if it is running, or give another --port"
                                      : "");
        listener_destroy(listener);
        return NULL;
    }
    evconnlistener_set_error_cb(listener->socket, on_accept_error);
    listener->port = ntohs(address.sin_port);
    return listener;
}

void listener_destroy(struct listener *listener)
{
    if (!listener)
        return;
    while (!LIST_EMPTY(&listener->connections))
        close_connection(LIST_FIRST(&listener->connections));
    if (listener->socket)
        evconnlistener_free(listener->socket);
    if (listener->pause)
        event_free(listener->pause);
    free(listener);
}

int listener_port(const struct listener *listener)
{
    return listener->port;
}
