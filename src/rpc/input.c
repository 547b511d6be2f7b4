/* Cuts a peer's bytes into lines, within the memory that peers share for long ones. */
#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include "base/log.h"
#include "rpc/internal.h"

/* Small, since this much can arrive beyond the line that a peer is allowed. */
#define READ_SIZE (16 * KIB)

static void account(struct rpc_peer *peer)
{
    struct input *input = &peer->input;
    size_t pooled = input->searched > INPUT_ALLOWANCE ? input->searched : 0;

    if (pooled && !input->pooled)
        input->pooled_at = clock_now();
    peer->server->pooled_input += pooled - input->pooled;
    input->pooled = pooled;
}

/* The length of the first line with its newline, or 0 if that has not come yet. */
static size_t first_line(struct input *input)
{
    const char *data = buffer_data(&input->buffer);
    size_t rest = input->buffer.length - input->searched;
    const char *newline = rest ? memchr(data + input->searched, '\n', rest) : NULL;

    input->searched = newline ? (size_t)(newline - data) : input->buffer.length;
    return newline ? input->searched + 1 : 0;
}

void input_consume(struct rpc_peer *peer, size_t length)
{
    buffer_drain(&peer->input.buffer, length);
    peer->input.searched = 0;
    account(peer);
}

bool input_take(struct rpc_peer *peer, size_t length, struct buffer *line)
{
    struct buffer *buffer = &peer->input.buffer, rest = {0};

    if (!buffer_add(&rest, buffer_data(buffer) + length, buffer->length - length))
        return false;
    *line = *buffer;
    line->length = length;
    *buffer = rest;
    input_consume(peer, 0);
    return true;
}

/* Answers the first line with an error and forgets it, with whatever of it is still to come. */
static void refuse_line(struct rpc_peer *peer, const struct error *error)
{
    struct input *input = &peer->input;
    size_t length = first_line(input);
    struct message message;
    struct buffer line;

    log_warning(NULL, "refused a line from process %ld: %s", (long)peer->caller.pid,
                error->message);
    input->skipping = length == 0;
    if (!input_take(peer, length ? length : input->buffer.length, &line)) {
        peer_drop(peer, "memory ran out for its input");
        input_close(peer);
        return;
    }
    message_refuse(&message, buffer_data(&line), MIN(line.length, SHORT_LINE), error);
    output_refusal(peer, &message);
    message_clear(&message);
    buffer_clear(&line);
}

struct span input_line(struct rpc_peer *peer)
{
    struct input *input = &peer->input;
    struct error error;

    while (input->buffer.length) {
        size_t length = first_line(input);
        const char *data = buffer_data(&input->buffer);
        size_t content = input->searched - (input->searched && data[input->searched - 1] == '\r');

        account(peer);
        if (input->skipping) {
            input->skipping = length == 0;
            input_consume(peer, length ? length : input->buffer.length);
        } else if (content > LIMIT_LINE_BYTES) {
            error_set(&error, ERROR_LIMIT, "line_bytes",
                      "the line is over the line_bytes limit of %zu; send less at a time",
                      LIMIT_LINE_BYTES);
            refuse_line(peer, &error);
        } else if (length || input->ended) {
            return (struct span){data, length ? length : input->buffer.length};
        } else {
            break;
        }
    }
    return (struct span){0};
}

/* Refuses the line that has held the most of the pool for the longest, if any has had its time. */
static bool evict(struct rpc_server *server)
{
    struct rpc_peer *peer, *victim = NULL;
    int64_t now = clock_now();
    double worst = 0;
    struct error error;

    TAILQ_FOREACH(peer, &server->peers, link) {
        int64_t age = now - peer->input.pooled_at;
        double cost = (double)peer->input.pooled * (double)age;

        if (age > INPUT_PATIENCE && cost > worst) {
            victim = peer;
            worst = cost;
        }
    }
    if (!victim)
        return false;
    error_set(&error, ERROR_LIMIT, "input_bytes",
              "unfinished lines reached the input_bytes limit of %zu, and this one held the most "
              "for longest; send it again, without pauses",
              LIMIT_INPUT_BYTES);
    refuse_line(victim, &error);
    peer_wake(victim);
    return true;
}

static bool is_oldest(const struct rpc_peer *peer)
{
    const struct rpc_peer *other, *oldest = NULL;

    TAILQ_FOREACH(other, &peer->server->peers, link) {
        if (other->input.pooled && (!oldest || other->input.pooled_at < oldest->input.pooled_at))
            oldest = other;
    }
    return oldest == peer;
}

bool input_has_room(struct rpc_peer *peer)
{
    /* The oldest line may always go on, or senders that share a full pool would all be stuck. */
    while (peer->input.pooled && peer->server->pooled_input > LIMIT_INPUT_BYTES &&
           !is_oldest(peer)) {
        if (!evict(peer->server)) {
            peer_starve(peer);
            return false;
        }
    }
    return true;
}

void input_read(struct rpc_peer *peer)
{
    struct input *input = &peer->input;
    char *room = buffer_reserve(&input->buffer, READ_SIZE);

    input->readable = false;
    if (!room) {
        peer_drop(peer, "memory ran out for its input");
        return;
    }
    ssize_t count = recv(peer->fd, room, READ_SIZE, MSG_DONTWAIT);

    if (count > 0)
        input->buffer.length += (size_t)count;
    else if (count == 0 || (errno != EAGAIN && errno != EINTR))
        input->ended = true;
    if (!input->buffer.length)
        buffer_clear(&input->buffer);
}

void input_close(struct rpc_peer *peer)
{
    input_consume(peer, peer->input.buffer.length);
    peer->input.ended = true;
}
