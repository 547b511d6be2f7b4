#include "rpc/message.h"

#include <stdlib.h>
#include <string.h>

#include "rpc/bounds.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
/* A NUL is refused later, by the parameter's name. */
#define PARSE_FLAGS (JSON_DECODE_ANY | JSON_ALLOW_NUL)

static bool is_space(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *skip_space(const char *at, const char *end)
{
    while (at < end && is_space(*at))
        at++;
    return at;
}

static const char *skip_digits(const char *at, const char *end)
{
    while (at < end && is_digit(*at))
        at++;
    return at;
}

/* From an opening quote to just past the closing one, or to `end`. */
static const char *skip_string(const char *at, const char *end)
{
    while ((at = memchr(at + 1, '"', (size_t)(end - at - 1)))) {
        size_t backslashes = 0;

        while (*(at - 1 - backslashes) == '\\')
            backslashes++;
        if (backslashes % 2 == 0)
            return at + 1;
    }
    return end;
}

static const char *skip_word(const char *at, const char *end)
{
    do
        at++;
    while (at < end && !is_space(*at) && *at != ',' && *at != ']' && *at != '}' && *at != '[' &&
           *at != '{' && *at != '"');
    return at;
}

static bool is_number(const char *at, const char *end)
{
    const char *digits = at + (*at == '-');

    at = skip_digits(digits, end);
    if (at == digits || (*digits == '0' && at > digits + 1))
        return false;
    if (at < end && *at == '.') {
        digits = at + 1;
        at = skip_digits(digits, end);
    }
    if (at > digits && at < end && (*at == 'e' || *at == 'E')) {
        digits = at + 1 + (at + 1 < end && (at[1] == '+' || at[1] == '-'));
        at = skip_digits(digits, end);
    }
    return at > digits && at == end;
}

static void note_id(struct message *message, size_t index, const char *at, const char *end)
{
    while (message->id_count <= index) {
        message->ids = array_reserve(message->ids, message->id_count, &message->id_capacity,
                                     sizeof(*message->ids));
        message->ids[message->id_count++] = (struct span){0};
    }
    message->ids[index] = (struct span){at, (size_t)(end - at)};
}

struct census {
    size_t values, requests, deepest;
};

/* Counts, and finds the ids, in one pass that trusts nothing and leaves the syntax to jansson. */
static struct census scan(struct message *message, const char *at, const char *end)
{
    struct census census = {0};
    size_t depth = 0;
    bool id_follows = false;

    message->batch = at < end && *at == '[';
    for (const char *next; (at = skip_space(at, end)) < end; at = next) {
        bool opens = *at == '{' || *at == '[';

        next = at + 1;
        if (*at == '}' || *at == ']')
            depth -= depth > 0;
        if (*at == '}' || *at == ']' || *at == ',' || *at == ':')
            continue;
        if (*at == '"') {
            next = skip_string(at, end);
            const char *after = skip_space(next, end);

            if (after < end && *after == ':') {
                id_follows =
                    depth == 1u + message->batch && next - at == 4 && at[1] == 'i' && at[2] == 'd';
                continue;
            }
        } else if (!opens) {
            next = skip_word(at, end);
        }
        census.values++;
        census.requests += depth == message->batch;
        /* What touches the end may have been cut short. */
        if (id_follows && next < end && census.requests <= LIMIT_BATCH_CALLS &&
            (*at == '"' || is_number(at, next)))
            note_id(message, census.requests - 1, at, next);
        id_follows = false;
        depth += opens;
        census.deepest = MAX(census.deepest, depth);
    }
    return census;
}

static bool check_census(struct census census, bool batch, struct error *error)
{
    if (census.deepest > LIMIT_NESTING)
        return error_set(error, ERROR_LIMIT, "nesting",
                         "the line nests deeper than the nesting limit of %d; flatten it",
                         LIMIT_NESTING);
    if (batch && census.requests > LIMIT_BATCH_CALLS)
        return error_set(error, ERROR_LIMIT, "batch_calls",
                         "the batch has %zu calls, over the batch_calls limit of %d; split it",
                         census.requests, LIMIT_BATCH_CALLS);
    if (census.values > LIMIT_JSON_VALUES)
        return error_set(error, ERROR_LIMIT, "json_values",
                         "the line has %zu values, over the json_values limit of %d; split it",
                         census.values, LIMIT_JSON_VALUES);
    return true;
}

/* jansson gives up at a number that it cannot hold. An id needs no value, and the rest no digits.
 */
static json_t *parse_with_huge_numbers(const struct message *message, const char *text,
                                       size_t length, json_error_t *failure)
{
    char *copy = malloc(length);

    if (!copy)
        return NULL;
    memcpy(copy, text, length);
    for (size_t i = 0; i < message->id_count; i++) {
        struct span id = message->ids[i];

        if (id.text && *id.text != '"') {
            memset(copy + (id.text - text), ' ', id.length);
            copy[id.text - text] = '0';
        }
    }
    json_t *value = json_loadb(copy, length, PARSE_FLAGS | JSON_DECODE_INT_AS_REAL, failure);

    free(copy);
    return value;
}

static const char *skip_preamble(const char *text, const char *end)
{
    const size_t mark = strlen(BYTE_ORDER_MARK);

    if ((size_t)(end - text) >= mark && memcmp(text, BYTE_ORDER_MARK, mark) == 0)
        text += mark;
    return skip_space(text, end);
}

void message_parse(struct message *message, const char *text, size_t length)
{
    const char *end = text + length, *start = skip_preamble(text, end);
    json_error_t failure;

    *message = (struct message){0};
    if (start == end)
        return;
    struct census census = scan(message, start, end);

    if (!check_census(census, message->batch, &message->error))
        return;
    message->value = json_loadb(start, (size_t)(end - start), PARSE_FLAGS, &failure);
    if (!message->value && json_error_code(&failure) == json_error_numeric_overflow)
        message->value = parse_with_huge_numbers(message, start, (size_t)(end - start), &failure);
    if (!message->value)
        error_set(&message->error, ERROR_PARSE, NULL,
                  "the line is not JSON: %s, at byte %td; send each request as one line of UTF-8",
                  failure.text, start - text + failure.position);
}

void message_refuse(struct message *message, const char *text, size_t length,
                    const struct error *error)
{
    *message = (struct message){.error = *error};
    scan(message, skip_preamble(text, text + length), text + length);
}

void message_clear(struct message *message)
{
    json_decref(message->value);
    free(message->ids);
    message->value = NULL;
    message->ids = NULL;
    message->id_count = message->id_capacity = 0;
}

struct span message_id(const struct message *message, size_t index)
{
    return index < message->id_count ? message->ids[index] : (struct span){0};
}

struct span message_error_id(const struct message *message)
{
    struct span id = message_id(message, 0);

    /* A client that matches replies by id would otherwise wait for ever at a limit. */
    if (message->batch || message->error.code != ERROR_LIMIT || !id.text || id.length > SHORT_LINE)
        return (struct span){0};
    if (*id.text != '"')
        return id;
    json_t *string = json_loadb(id.text, id.length, PARSE_FLAGS, NULL);

    if (!string)
        return (struct span){0};
    json_decref(string);
    return id;
}

bool message_begin_reply(struct buffer *out, struct span id, bool failed)
{
    return buffer_add_text(out, "{\"jsonrpc\":\"2.0\",\"id\":") &&
           (id.text ? buffer_add(out, id.text, id.length) : buffer_add_text(out, "null")) &&
           buffer_add_text(out, failed ? ",\"error\":" : ",\"result\":");
}

bool message_add_error(struct buffer *out, struct span id, const struct error *error)
{
    json_t *body = json_pack("{s:i, s:s}", "code", error->code, "message", error->message);

    if (error->param[0])
        json_object_set_new(
            body, "data",
            json_pack("{s:s}", error->code == ERROR_LIMIT ? "limit" : "param", error->param));
    bool added = body && message_begin_reply(out, id, true) && buffer_add_json(out, body) &&
                 buffer_add_text(out, "}");

    json_decref(body);
    return added;
}
