/* Commands out and replies in, while host and panel are in step. */
#include <string.h>

#include "base/log.h"
#include "drivers/kenic/state.h"

/* A fence is 5 bytes, so this keeps fences under 1.5% of the traffic. */
#define FENCE_SPACING 340
/* A trickle of one letter would take long to reach that spacing. */
#define FENCE_DELAY (100 * MSEC)
/* Kept free for prods and a marker: at most so many bytes, and an eighth of the window. */
#define WINDOW_RESERVE 48
#define ENTRY_RESERVE 32

void kenic_queue(struct kenic *kenic, struct kenic_command command, struct entry entry)
{
    size_t index = (kenic->waiting_first + kenic->waiting_count++) % KENIC_MAX_WAITING;

    kenic->waiting[index] = (struct request){command, entry};
}

/* The scene may have been drawing out of view, which is not where a lease holder expects to be. */
static void hand_over_page(struct kenic *kenic, const struct command *command)
{
    struct kenic_modes *modes = &kenic->modes;

    if (command->kind != COMMAND_NATIVE || !(command->native->flags & NATIVE_LEASE) ||
        !modes->scene_chose_page)
        return;
    modes->scene_chose_page = false;
    if (modes->write_page != modes->show_page) {
        modes->write_page = modes->show_page;
        kenic_queue(kenic, kenic_restate(kenic, KENIC_WRITE_PAGE), (struct entry){0});
    }
}

void kenic_take(struct kenic *kenic, const struct command *command)
{
    const struct driver_host *host = kenic->host;
    struct request request;
    struct error error;

    /* A mode may have changed since it was checked. */
    if (!kenic_encode(kenic, command, &request, &error)) {
        host->finished(host->context, command, NULL, &error);
    } else if (!request.command.size) {
        const json_t *params = command->params;
        int count = kenic_gpio_watch(kenic, param_int(params, "port", 0),
                                     param_int(params, "bit", 0), param_bool(params, "enable"));

        host->finished(host->context, command, json_pack("{s:i}", "watched", count), NULL);
    } else {
        /* Noted before its reply, so that a recovery also ends with the light as was asked. */
        if (request.command.text[0] == KENIC_BACKLIGHT)
            kenic->outputs.backlight = request.command;
        hand_over_page(kenic, command);
        kenic_queue(kenic, request.command, request.entry);
    }
}

size_t kenic_send(struct kenic *kenic, struct kenic_command command, bool checksum)
{
    uint8_t bytes[KENIC_MAX_COMMAND + KENIC_TRAILER];
    size_t size = kenic_frame(&command, checksum, bytes);

    kenic->host->send(kenic->host->context, bytes, size);
    return size;
}

static bool is_fragile(const struct kenic_command *command)
{
    uint8_t bytes[KENIC_MAX_COMMAND + KENIC_TRAILER];

    return command->text[0] == KENIC_TEXT &&
           kenic_sum(bytes, kenic_frame(command, true, bytes) - 1) == 0;
}

static void transmit(struct kenic *kenic, const struct request *request)
{
    const struct driver_host *host = kenic->host;
    struct entry entry = request->entry;
    bool checksum = kenic->modes.checksum && !(entry.flags & ENTRY_CHALLENGE);

    memcpy(entry.head, request->command.text, sizeof(entry.head) - 1);
    entry.size = (uint8_t)kenic_send(kenic, request->command, checksum);
    if (entry.expects == EXPECT_NOTHING) {
        if (entry.command) {
            kenic_remember(kenic, entry.head);
            host->finished(host->context, entry.command, json_pack("{s:s}", "status", "sent"),
                           NULL);
        }
        return;
    }
    if (is_fragile(&request->command))
        entry.flags |= ENTRY_FRAGILE;
    entry.left_at = host->drained_at(host->context);
    kenic->unfenced = entry.flags & ENTRY_FENCE ? 0 : kenic->unfenced + entry.size;
    window_push(&kenic->window, &entry);
}

void kenic_prod(struct kenic *kenic, enum entry_flags kind)
{
    char letter = kind == ENTRY_FENCE ? kenic->model->fence_letter : KENIC_ACK;

    if (kenic->window.count < WINDOW_ENTRIES)
        transmit(kenic, &(struct request){kenic_restate(kenic, letter), {.flags = kind}});
}

static bool has_room(const struct kenic *kenic, const struct request *request)
{
    const struct window *window = &kenic->window;
    size_t usable = kenic->window_size - MIN(WINDOW_RESERVE, kenic->window_size / 8);

    if (!window->count)
        return true;
    if ((request->entry.flags | window_at(window, 0)->flags) & ENTRY_SOLO)
        return false;
    if (window->count >= WINDOW_ENTRIES - ENTRY_RESERVE)
        return false;
    return !kenic->window_size || window->bytes + request->command.size + KENIC_TRAILER <= usable;
}

static bool needs_fence(const struct kenic *kenic, int64_t now)
{
    const struct window *window = &kenic->window;

    if (!window->answered || window_awaits(window, kenic->model->fence_letter))
        return false;
    return kenic->unfenced >= FENCE_SPACING || now - kenic->unclosed_since >= FENCE_DELAY;
}

void kenic_pump(struct kenic *kenic, int64_t now)
{
    while (kenic->waiting_count && has_room(kenic, &kenic->waiting[kenic->waiting_first])) {
        struct request request = kenic->waiting[kenic->waiting_first];

        kenic->waiting_first = (kenic->waiting_first + 1) % KENIC_MAX_WAITING;
        kenic->waiting_count--;
        if (needs_fence(kenic, now))
            kenic_prod(kenic, ENTRY_FENCE);
        transmit(kenic, &request);
    }
}

bool kenic_is_quiet(const struct kenic *kenic)
{
    return !kenic->window.count && !kenic->waiting_count;
}

/* Confirms the oldest `count` entries. `reply` is the last one's, or NULL. */
static void confirm(struct kenic *kenic, size_t count, const struct kenic_reply *reply)
{
    const struct driver_host *host = kenic->host;
    uint64_t serial = 0;

    while (count--) {
        struct entry entry = window_pop(&kenic->window);

        if (entry.command || (entry.serial && entry.head[0] == KENIC_SHOW_PAGE))
            kenic_remember(kenic, entry.head);
        if (entry.command)
            host->finished(host->context, entry.command,
                           reply && !count ? kenic_result(kenic, &entry, reply) : NULL, NULL);
        else if (entry.serial && !(entry.flags & ENTRY_PREFIX))
            serial = entry.serial;
    }
    kenic->unfenced = MIN(kenic->unfenced, kenic->window.bytes);
    if (serial)
        host->confirmed(host->context, serial);
}

static void take_answer(struct kenic *kenic, const struct kenic_reply *reply, int64_t now)
{
    struct window *window = &kenic->window;
    const struct entry *entry = window_expected(window);
    bool closed = window_answer(window);

    if (closed)
        kenic->merge = MERGE_NONE;
    if (entry->serial && entry->head[0] == KENIC_TEXT && window_expected(window))
        kenic->merge =
            MAX(kenic->merge, entry->flags & ENTRY_FRAGILE ? MERGE_LIKELY : MERGE_POSSIBLE);
    if (window->answered == 1)
        kenic->unclosed_since = now;
    if (closed)
        confirm(kenic, window->answered, reply);
}

static bool is_refused_for_good(struct kenic *kenic, const struct entry *entry)
{
    uint8_t *refusals = &kenic->refusals[(uint8_t)entry->head[0]];

    if (entry->serial || entry->command)
        return false;
    if (*refusals == KENIC_MAX_REFUSALS)
        return true;
    if (++*refusals == KENIC_MAX_REFUSALS)
        log_warning(NULL, "the panel at %s keeps refusing %s, which is now ignored: is it a %s?",
                    kenic->device, entry->head, kenic->model->name);
    return false;
}

static void fail_refused(struct kenic *kenic, const struct entry *entry)
{
    const char *hint = "";
    struct error error;

    if (entry->flags & ENTRY_CHATTY)
        hint = ": check the USB stick and its pictures";
    else if (strchr("PVpv", entry->head[0]))
        hint = ": check that the picture exists and fits the screen";
    kenic->output[kenic->output_size] = '\0';
    error_set(&error, ERROR_PANEL, NULL, "the panel refused its command %c%s%s%s", entry->head[0],
              hint, kenic->output_size ? ". It said: " : "",
              kenic->output + (kenic->output_size > 200 ? kenic->output_size - 200 : 0));
    kenic->output_size = 0;
    kenic->host->finished(kenic->host->context, entry->command, NULL, &error);
}

static void take_refusal(struct kenic *kenic, int64_t now)
{
    struct window *window = &kenic->window;
    const struct entry *entry = window_expected(window);
    uint64_t serial = entry->serial;

    if (window_answer(window)) {
        confirm(kenic, window->answered - 1, NULL);
        if (entry->command) {
            struct entry refused = window_pop(window);

            fail_refused(kenic, &refused);
            /* It was alone, so no other command can have suffered. */
            if (!window->count && (refused.flags & ENTRY_SOLO))
                return;
        }
    }
    kenic_recover(kenic, serial, now);
}

static bool is_answer(const struct entry *entry, const struct kenic_reply *reply)
{
    if (entry->expects == EXPECT_TOUCH)
        return reply->kind == REPLY_TOUCH;
    if (reply->letter != entry->head[0])
        return false;
    if (entry->flags & ENTRY_CHALLENGE)
        return reply->kind == REPLY_REFUSAL;
    if (entry->expects == EXPECT_ACK)
        return reply->kind == REPLY_ACK;
    if (reply->kind == REPLY_GPIO)
        return kenic_hex(entry->head + 1, 2) == (reply->values[0] << 4 | reply->values[1]);
    return reply->kind == REPLY_PICTURE;
}

/* Replies that may come unasked, and prove nothing. */
static bool is_stray(const struct kenic *kenic, const struct kenic_reply *reply)
{
    if (reply->kind == REPLY_TOUCH)
        return true;
    if (window_awaits(&kenic->window, reply->letter))
        return false;
    if (reply->kind == REPLY_REFUSAL)
        return reply->letter == KENIC_ACK; /* a challenge from before the last marker */
    return reply->kind == REPLY_ACK && reply->letter == KENIC_TOUCH_MODE;
}

void kenic_accepted(struct kenic *kenic, char letter)
{
    /* Until now, drawing may have gone to another page than was meant. */
    if (letter == KENIC_WRITE_PAGE && kenic->refusals[KENIC_WRITE_PAGE] == KENIC_MAX_REFUSALS)
        kenic->misplaced = kenic->restoring = true;
    kenic->refusals[(uint8_t)letter] = 0;
}

void kenic_match(struct kenic *kenic, const struct kenic_reply *reply, int64_t now)
{
    const struct entry *entry = window_expected(&kenic->window);

    if (entry && is_answer(entry, reply)) {
        kenic_progress(kenic, now);
        kenic_accepted(kenic, entry->head[0]);
        take_answer(kenic, reply, now);
    } else if (entry && reply->kind == REPLY_REFUSAL && reply->letter == entry->head[0]) {
        kenic_progress(kenic, now);
        if (is_refused_for_good(kenic, entry))
            take_answer(kenic, reply, now);
        else
            take_refusal(kenic, now);
    } else if (!is_stray(kenic, reply) && kenic->modes.ack) {
        /* A good reply out of turn: one is missing, and no error tells why. */
        if (kenic->merge && reply->kind != REPLY_GARBLED &&
            (reply->kind != REPLY_REFUSAL || reply->letter == KENIC_ACK))
            kenic->merge = MERGE_LIKELY;
        if (entry)
            window_answer(&kenic->window);
        kenic_recover(kenic, 0, now);
    }
}

void kenic_forget(struct kenic *kenic, const struct error *error)
{
    while (kenic->window.count) {
        struct entry entry = window_pop(&kenic->window);

        if (entry.command)
            kenic->host->finished(kenic->host->context, entry.command, NULL, error);
    }
    /* At most one command waits, since the driver is not ready while anything does. */
    for (; kenic->waiting_count; kenic->waiting_count--) {
        const struct entry *entry = &kenic->waiting[kenic->waiting_first].entry;

        if (entry->command)
            kenic->deferred = entry->command;
        kenic->waiting_first = (kenic->waiting_first + 1) % KENIC_MAX_WAITING;
    }
    kenic->unfenced = kenic->output_size = 0;
    kenic->merge = MERGE_NONE;
}
