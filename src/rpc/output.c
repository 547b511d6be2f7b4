/* What a peer has not read yet, and what happens when that is too much. */
#include <errno.h>
#include <event2/event.h>
#include <sys/socket.h>

#include "rpc/internal.h"

static void recount(struct rpc_peer *peer)
{
    struct output *output = &peer->output;
    size_t backlog = output_backlog(peer);

    if (backlog && !output->counted)
        output->moved_at = clock_now();
    peer->server->output_bytes += backlog - output->counted;
    output->counted = backlog;
}

/* By size alone, a prompt reader of one large reply would be worse than many that never read. */
static struct rpc_peer *worst_reader(const struct rpc_server *server)
{
    struct rpc_peer *peer, *worst = NULL;
    int64_t now = clock_now();
    double most = 0;

    TAILQ_FOREACH(peer, &server->peers, link) {
        double cost = (double)peer->output.counted * (double)(now - peer->output.moved_at + 1);

        if (cost > most) {
            worst = peer;
            most = cost;
        }
    }
    return worst;
}

void output_account(struct rpc_peer *peer)
{
    struct rpc_server *server = peer->server;

    if (peer->fd < 0)
        return;
    recount(peer);
    if (peer->output.counted > LIMIT_OUTPUT_BYTES)
        peer_drop(peer, "its unread replies passed the output_bytes limit");
    while (server->output_bytes > LIMIT_TOTAL_OUTPUT_BYTES && (peer = worst_reader(server)))
        peer_drop(peer, "unread replies passed the total_output_bytes limit, and it read least");
}

void output_close(struct rpc_peer *peer)
{
    struct output *output = &peer->output;

    if (output->closed)
        return;
    output->closed = true;
    if (output->full)
        event_del(peer->write_event);
    output->full = false;
    buffer_clear(&output->buffer);
    while (output->merged_count)
        buffer_clear(&output->merged[--output->merged_count].text);
    exchanges_mute(peer);
    subscriptions_set(peer, 0);
    recount(peer);
    peer_wake(peer);
}

/* Gives how much the socket took. On an error it closes the output. */
static size_t transmit(struct rpc_peer *peer, const struct buffer *bytes)
{
    ssize_t count = send(peer->fd, buffer_data(bytes), bytes->length, MSG_DONTWAIT | MSG_NOSIGNAL);

    if (count < 0 && (errno == EPIPE || errno == ECONNRESET))
        output_close(peer);
    else if (count < 0 && errno != EAGAIN && errno != EINTR)
        peer_drop(peer, "its socket failed");
    else if (count < 0 || (size_t)count < bytes->length)
        peer->output.full = event_add(peer->write_event, NULL) == 0;
    return count < 0 ? 0 : (size_t)count;
}

static void append(struct rpc_peer *peer, const char *data, size_t size)
{
    if (!peer->output.closed && !buffer_add(&peer->output.buffer, data, size))
        peer_drop(peer, "memory ran out for its output");
}

/* Fixes the merged events in their place, since something is about to follow them. */
static void seal_merged(struct rpc_peer *peer)
{
    struct output *output = &peer->output;

    for (size_t i = 0; i < output->merged_count; i++) {
        struct buffer *text = &output->merged[i].text;

        output->event_bytes += text->length;
        append(peer, buffer_data(text), text->length);
        buffer_clear(text);
    }
    output->merged_count = 0;
}

void output_flush(struct rpc_peer *peer)
{
    struct output *output = &peer->output;

    if (output->full)
        return;
    if (output->buffer.length < OUTPUT_ALLOWANCE)
        seal_merged(peer);
    if (!output->buffer.length)
        return;
    size_t count = transmit(peer, &output->buffer);

    if (count) {
        buffer_drain(&output->buffer, count);
        output->event_bytes = MIN(output->event_bytes, output->buffer.length);
        output->moved_at = clock_now();
    }
    recount(peer);
    if (output->merged_count && !output->full)
        peer_wake(peer);
}

void output_reply(struct rpc_peer *peer, struct buffer *line)
{
    struct output *output = &peer->output;

    if (line->length && peer->fd >= 0 && !output->closed) {
        seal_merged(peer);
        if (output->buffer.memory || output->closed) {
            append(peer, buffer_data(line), line->length);
        } else {
            output->buffer = *line;
            *line = (struct buffer){0};
        }
    }
    buffer_clear(line);
}

void output_refusal(struct rpc_peer *peer, const struct message *message)
{
    struct buffer line = {0};

    if (!message_add_error(&line, message_error_id(message), &message->error) ||
        !buffer_add_text(&line, "\n"))
        peer_drop(peer, "memory ran out for its reply");
    output_reply(peer, &line);
    output_account(peer);
}

static void merge(struct rpc_peer *peer, const struct buffer *line, uint64_t key)
{
    struct output *output = &peer->output;
    size_t slot = 0;

    while (slot < output->merged_count && output->merged[slot].key != key)
        slot++;
    if (slot == MAX_MERGED) {
        seal_merged(peer);
        slot = 0;
    }
    if (output->closed)
        return;
    output->merged_count = MAX(output->merged_count, slot + 1);
    output->merged[slot].key = key;
    output->merged[slot].text.length = 0;
    if (!buffer_add(&output->merged[slot].text, buffer_data(line), line->length))
        peer_drop(peer, "memory ran out for its output");
}

void output_event(struct rpc_peer *peer, const struct buffer *line, uint64_t merge_key)
{
    struct output *output = &peer->output;
    size_t sent = 0;

    if (!output->buffer.length && !output->merged_count && !output->full)
        sent = transmit(peer, line);
    if (sent == line->length)
        return;
    if (merge_key && !sent && output->full) {
        merge(peer, line, merge_key);
    } else {
        seal_merged(peer);
        append(peer, buffer_data(line) + sent, line->length - sent);
        output->event_bytes += line->length - sent;
    }
    if (output->event_bytes > LIMIT_EVENT_BYTES && !output->closed)
        peer_drop(peer, "its unread events passed the event_bytes limit");
    output_account(peer);
    if (!output->full)
        peer_wake(peer);
}
