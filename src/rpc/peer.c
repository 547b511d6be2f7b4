/* One connection: who it is, what it does in a turn, and when it is over. */
#include <errno.h>
#include <event2/event.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/log.h"
#include "base/worker.h"
#include "rpc/internal.h"

/* Roughly what jansson spends on one value. */
#define VALUE_COST 128

/* A long line takes jansson long enough to upset the link, so a thread parses it. */
struct parse_job {
    struct rpc_peer *peer;
    struct buffer line;
    struct message message;
    bool done;
};

static void stop_reading(struct rpc_peer *peer)
{
    event_del(peer->read_event);
    peer->reading = false;
    peer_watch_hangup(peer);
}

static void on_readable(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
    struct rpc_peer *peer = context;

    /* Only now, so that a wait during which the peer sends nothing costs no system call. */
    if (!peer->wants_input && !peer->runnable) {
        stop_reading(peer);
        return;
    }
    peer->input.readable = true;
    peer_wake(peer);
}

static void on_writable(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
    struct rpc_peer *peer = context;

    peer->output.full = false;
    peer_wake(peer);
}

static bool read_credentials(struct rpc_peer *peer)
{
    struct ucred credentials;
    socklen_t size = sizeof(credentials);

    if (getsockopt(peer->fd, SOL_SOCKET, SO_PEERCRED, &credentials, &size) < 0)
        return false;
    peer->caller.uid = credentials.uid;
    peer->caller.pid = credentials.pid;

    /* The first call gives the size. Before Linux 4.13 only the primary group is known. */
    size = 0;
    if (getsockopt(peer->fd, SOL_SOCKET, SO_PEERGROUPS, NULL, &size) < 0 && errno != ERANGE)
        size = 0;
    peer->groups = xcalloc(size / sizeof(gid_t) + 1, sizeof(gid_t));
    peer->groups[0] = credentials.gid;
    peer->group_count = 1;
    if (size && getsockopt(peer->fd, SOL_SOCKET, SO_PEERGROUPS, peer->groups + 1, &size) == 0)
        peer->group_count += size / sizeof(gid_t);
    return true;
}

void peer_update_access(struct rpc_peer *peer)
{
    struct rpc_access access = peer->server->access;

    peer->caller.admin = peer->caller.uid == 0 || peer->caller.uid == geteuid();
    for (size_t i = 0; access.has_admin_group && i < peer->group_count; i++)
        peer->caller.admin |= peer->groups[i] == access.admin_group;
    subscriptions_set(peer, peer->subscriptions & subscriptions_allowed(peer));
}

struct rpc_peer *peer_create(struct rpc_server *server, int fd)
{
    struct rpc_peer *peer = xcalloc(1, sizeof(*peer));

    peer->server = server;
    peer->fd = fd;
    TAILQ_INIT(&peer->queued);
    TAILQ_INIT(&peer->handled);
    TAILQ_INIT(&peer->finished);
    if (fd < 0) {
        peer->caller = (struct rpc_caller){.uid = geteuid(), .pid = getpid(), .admin = true};
        return peer;
    }
    TAILQ_INSERT_TAIL(&server->peers, peer, link);
    server->peer_count++;
    peer->read_event = event_new(server->base, fd, EV_READ | EV_PERSIST, on_readable, peer);
    peer->write_event = event_new(server->base, fd, EV_WRITE, on_writable, peer);
    if (!peer->read_event || !peer->write_event || !read_credentials(peer) ||
        event_add(peer->read_event, NULL) < 0) {
        peer_destroy(peer);
        return NULL;
    }
    peer->reading = peer->wants_input = true;
    peer->caller.id = ++server->last_id;
    peer_update_access(peer);
    log_debug(NULL, "process %ld of user %ld connected", (long)peer->caller.pid,
              (long)peer->caller.uid);
    return peer;
}

static void set_parsed(struct rpc_peer *peer, size_t bytes)
{
    peer->server->parsed_bytes += bytes - peer->parsed;
    peer->parsed = bytes;
}

static void end_parsing(struct rpc_peer *peer)
{
    message_clear(&peer->parsing->message);
    buffer_clear(&peer->parsing->line);
    free(peer->parsing);
    peer->parsing = NULL;
}

void peer_destroy(struct rpc_peer *peer)
{
    struct rpc_server *server = peer->server;
    uint64_t id = peer->caller.id;

    output_close(peer);
    input_close(peer);
    exchanges_detach(peer);
    if (peer->parsing)
        end_parsing(peer);
    set_parsed(peer, 0);
    if (peer->runnable)
        TAILQ_REMOVE(&server->runnable, peer, run_link);
    if (peer->read_event)
        event_free(peer->read_event);
    if (peer->write_event)
        event_free(peer->write_event);
    if (peer->watched)
        epoll_ctl(server->hangup_fd, EPOLL_CTL_DEL, peer->fd, NULL);
    if (peer->fd >= 0) {
        close(peer->fd);
        TAILQ_REMOVE(&server->peers, peer, link);
        server->peer_count--;
    }
    free(peer->groups);
    free(peer);
    if (id && server->closed)
        server->closed(server->closed_context, id);
}

void peer_drop(struct rpc_peer *peer, const char *why)
{
    log_warning(NULL, "disconnected process %ld of user %ld: %s", (long)peer->caller.pid,
                (long)peer->caller.uid, why);
    if (peer->fd < 0)
        return;
    shutdown(peer->fd, SHUT_RDWR);
    peer->hung_up = true;
    output_close(peer);
    /* The input goes in the peer's turn, because a line of it may be in use right now. */
    peer->dropped = true;
    peer_wake(peer);
}

static void take_message(struct rpc_peer *peer, const struct message *message)
{
    if (message->value)
        exchange_create(peer, message);
    else if (message->error.code)
        output_refusal(peer, message);
}

static void parse_on_thread(void *context)
{
    struct parse_job *job = context;

    message_parse(&job->message, buffer_data(&job->line), job->line.length);
}

static void on_parsed(void *context)
{
    struct parse_job *job = context;

    job->done = true;
    peer_wake(job->peer);
}

static void begin_line(struct rpc_peer *peer, struct span line)
{
    struct rpc_server *server = peer->server;
    struct buffer taken;

    set_parsed(peer, line.length + MIN(line.length / 2, LIMIT_JSON_VALUES) * VALUE_COST);
    if (line.length <= INPUT_ALLOWANCE) {
        struct message message;

        message_parse(&message, line.text, line.length);
        take_message(peer, &message);
        message_clear(&message);
        input_consume(peer, line.length);
    } else if (input_take(peer, line.length, &taken)) {
        peer->parsing = xmemdup(&(struct parse_job){peer, taken}, sizeof(*peer->parsing));
        if (!server->parser)
            server->parser = worker_create(server->base);
        worker_submit(server->parser, parse_on_thread, on_parsed, peer->parsing);
    } else {
        peer_drop(peer, "memory ran out for its input");
    }
}

/* Carries on with what was begun. True once nothing is left of it. */
static bool finish_lines(struct rpc_peer *peer)
{
    if (peer->parsing) {
        if (!peer->parsing->done)
            return false;
        take_message(peer, &peer->parsing->message);
        end_parsing(peer);
    }
    while (!TAILQ_EMPTY(&peer->queued)) {
        if (!exchange_advance(TAILQ_FIRST(&peer->queued)))
            return false;
    }
    set_parsed(peer, 0);
    return true;
}

/* Back-pressure. The peer is woken when one of its calls ends, or when it reads. */
static bool is_ahead(const struct rpc_peer *peer)
{
    const struct rpc_server *server = peer->server;
    size_t calls = server->waiting < WAITING_CROWDED ? LIMIT_WAITING_CALLS : WAITING_ALLOWANCE;
    size_t bytes = server->output_bytes < OUTPUT_CROWDED ? OUTPUT_PAUSE : OUTPUT_ALLOWANCE;

    /* What a closed socket still holds is bounded, and the peer's lease must not wait for it. */
    return !peer->hung_up && (peer->waiting >= calls || output_backlog(peer) >= bytes);
}

static bool has_room_for(struct rpc_peer *peer, size_t length)
{
    const struct rpc_server *server = peer->server;

    if (length <= SHORT_LINE ||
        ((server->waiting < WAITING_FULL || peer->hung_up) && server->parsed_bytes < PARSED_FULL))
        return true;
    peer_starve(peer);
    return false;
}

/* Gives true if it stopped for lack of input. */
static bool serve(struct rpc_peer *peer, int64_t deadline)
{
    for (bool first = true; finish_lines(peer) && peer->fd >= 0; first = false) {
        if (peer->dropped)
            input_close(peer);
        if (is_ahead(peer))
            output_flush(peer);
        if (is_ahead(peer))
            break;
        struct span line = input_line(peer);

        if (!line.text && !peer->input.ended && peer->input.readable) {
            if (!input_has_room(peer))
                break;
            input_read(peer);
            line = input_line(peer);
        }
        if (!line.text)
            return !peer->input.ended;
        if (!first && clock_now() >= deadline) {
            peer_wake(peer);
            break;
        }
        if (!has_room_for(peer, line.length))
            break;
        begin_line(peer, line);
    }
    return false;
}

static bool is_over(const struct rpc_peer *peer)
{
    if (!peer->input.ended || peer->input.buffer.length || peer->parsing ||
        !TAILQ_EMPTY(&peer->queued))
        return false;
    return peer->output.closed || (!peer->waiting && !peer->subscriptions &&
                                   !peer->output.buffer.length && !peer->output.merged_count);
}

void peer_run(struct rpc_peer *peer, int64_t deadline)
{
    peer->wants_input = serve(peer, deadline);
    while (!TAILQ_EMPTY(&peer->finished))
        exchange_report(TAILQ_FIRST(&peer->finished));
    if (peer->fd < 0)
        return;
    output_flush(peer);
    if (is_over(peer))
        peer_destroy(peer);
    else if (peer->wants_input && !peer->reading)
        peer->reading = event_add(peer->read_event, NULL) == 0;
}
