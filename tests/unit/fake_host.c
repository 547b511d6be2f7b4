#include "fake_host.h"

#include <stdlib.h>
#include <string.h>

static json_t *parse(const char *text)
{
    char *copy = xstrdup(text ? text : "{}");

    for (char *at = copy; (at = strchr(at, '\''));)
        *at = '"';

    json_t *value = json_loads(copy, 0, NULL);

    free(copy);
    assert_non_null(value);
    return value;
}

static void on_send(void *context, const void *bytes, size_t size)
{
    struct fake_host *fake = context;
    char description[48] = "";

    fake->sent = xreallocarray(fake->sent, fake->sent_size + size + 1, 1);
    memcpy(fake->sent + fake->sent_size, bytes, size);
    fake->sent_size += size;
    fake->sent[fake->sent_size] = '\0';
    fake->driver->describe(fake->panel, bytes, size, description, sizeof(description));
    assert_string_not_equal(description, "");
}

static void on_discard(void *context)
{
    ((struct fake_host *)context)->discards++;
}

static size_t on_backlog(void *context)
{
    return ((struct fake_host *)context)->backlog;
}

static int64_t on_drained_at(void *context)
{
    return ((struct fake_host *)context)->now;
}

static bool on_is_hid(void *context)
{
    return ((struct fake_host *)context)->hid;
}

static void on_online(void *context)
{
    ((struct fake_host *)context)->online = true;
}

static void on_offline(void *context, bool heard_noise)
{
    struct fake_host *fake = context;

    fake->online = false;
    fake->heard_noise = heard_noise;
    fake->offlines++;
}

static void on_lost(void *context)
{
    ((struct fake_host *)context)->losses++;
}

static void on_confirmed(void *context, uint64_t serial)
{
    struct fake_host *fake = context;

    assert_in_range(serial, fake->confirmed, fake->serial);
    fake->confirmed = serial;
}

static void on_doubt(void *context, uint64_t refused)
{
    struct fake_host *fake = context;

    fake->doubts++;
    fake->refused = refused;
}

static void on_finished(void *context UNUSED, const struct command *command, json_t *result,
                        const struct error *error)
{
    struct fake_call *call = (struct fake_call *)command;

    assert_false(call->finished);
    call->finished = true;
    call->result = result;
    if (error)
        call->error = *error;
}

static void on_progress(void *context, const struct command *command UNUSED, size_t done,
                        size_t total)
{
    assert_in_range(done, 0, total);
    ((struct fake_host *)context)->progress_reports++;
}

static void on_slot_changed(void *context, int slot)
{
    struct fake_host *fake = context;

    fake->changed_slot = slot;
    fake->slot_changes++;
}

static void on_touch(void *context, struct touch_report report)
{
    struct fake_host *fake = context;

    fake->touch = report;
    fake->touches++;
}

static void on_event(void *context, const char *name, json_t *params)
{
    json_array_append_new(((struct fake_host *)context)->events,
                          json_pack("{s:s, s:o}", "name", name, "params", params));
}

static void on_heard(void *context UNUSED, const char *description)
{
    assert_string_not_equal(description, "");
}

static void run(struct fake_host *fake)
{
    fake->wake_at = fake->driver->run(fake->panel, true, fake->now);
}

struct fake_host *fake_create(const struct driver *driver, const char *settings)
{
    struct fake_host *fake = xcalloc(1, sizeof(*fake));
    struct error error;

    fake->driver = driver;
    fake->host = (struct driver_host){
        .context = fake,
        .send = on_send,
        .discard = on_discard,
        .backlog = on_backlog,
        .drained_at = on_drained_at,
        .is_hid = on_is_hid,
        .online = on_online,
        .offline = on_offline,
        .lost = on_lost,
        .confirmed = on_confirmed,
        .doubt = on_doubt,
        .finished = on_finished,
        .progress = on_progress,
        .slot_changed = on_slot_changed,
        .touch = on_touch,
        .event = on_event,
        .heard = on_heard,
    };
    fake->now = 1000 * SEC;
    fake->sent = xcalloc(1, 1);
    fake->events = json_array();
    fake->settings = parse(settings);
    if (!param_check(fake->settings, (const struct param *[]){driver->settings, NULL}, &error))
        fail_msg("%s", error.message);
    json_object_set_new(fake->settings, "device", json_string("fake"));
    fake->panel =
        driver->create(driver, fake->settings, &fake->host, &fake->caps, &fake->line, &error);
    assert_non_null(fake->panel);
    driver->start(fake->panel, fake->now);
    run(fake);
    return fake;
}

void fake_destroy(struct fake_host *fake)
{
    fake->driver->stop(fake->panel);
    fake->driver->destroy(fake->panel);
    for (size_t i = 0; i < fake->call_count; i++) {
        assert_true(fake->calls[i]->finished);
        json_decref(fake->calls[i]->command.params);
        json_decref(fake->calls[i]->result);
        free(fake->calls[i]);
    }
    json_decref(fake->events);
    json_decref(fake->settings);
    free(fake->sent);
    free(fake);
}

void fake_advance(struct fake_host *fake, int64_t duration)
{
    int64_t end = fake->now + duration;

    run(fake);
    while (fake->wake_at <= end) {
        assert_true(fake->wake_at > fake->now); /* or the daemon would spin */
        fake->now = fake->wake_at;
        fake->wake_ups++;
        run(fake);
    }
    fake->now = end;
}

void fake_input(struct fake_host *fake, const void *bytes, size_t size)
{
    fake->driver->input(fake->panel, bytes, size, fake->now);
    fake->wake_ups++;
    run(fake);
}

bool fake_ready(struct fake_host *fake)
{
    return fake->online && fake->driver->ready(fake->panel, fake->now);
}

uint64_t fake_draw(struct fake_host *fake, struct op op)
{
    assert_true(fake_ready(fake));
    fake->driver->draw(fake->panel, &op, ++fake->serial, fake->now);
    run(fake);
    return fake->serial;
}

struct fake_call *fake_command(struct fake_host *fake, struct command command)
{
    const struct driver *driver = fake->driver;
    const struct native *native = command.native;
    struct fake_call *call = xcalloc(1, sizeof(*call));

    assert_true(fake->call_count < FAKE_MAX_CALLS);
    fake->calls[fake->call_count++] = call;
    call->command = command;
    if ((native && !param_check(command.params, (const struct param *[]){native->params, NULL},
                                &call->error)) ||
        (driver->check && !driver->check(fake->panel, &call->command, &call->error))) {
        call->finished = true;
        return call;
    }
    if (!native || !(native->flags & NATIVE_OFFLINE))
        assert_true(driver->ready_for_command ? driver->ready_for_command(fake->panel, fake->now)
                                              : fake_ready(fake));
    driver->command(fake->panel, &call->command, fake->now);
    run(fake);
    return call;
}

struct fake_call *fake_call(struct fake_host *fake, const char *method, const char *params)
{
    const struct native *native = fake->driver->natives;

    while (native->name && !streq(native->name, method))
        native++;
    assert_non_null(native->name);
    return fake_command(fake, (struct command){COMMAND_NATIVE, native, parse(params)});
}

void fake_take(struct fake_host *fake, size_t size)
{
    assert_true(size <= fake->sent_size);
    fake->sent_size -= size;
    memmove(fake->sent, fake->sent + size, fake->sent_size + 1);
}

void fake_expect(struct fake_host *fake, const void *bytes, size_t size)
{
    assert_memory_equal(fake->sent, bytes, MIN(size, fake->sent_size));
    assert_int_equal(fake->sent_size, size);
    fake_take(fake, size);
}

void fake_assert_json(const json_t *value, const char *expected)
{
    json_t *wanted = parse(expected);

    if (!json_equal(value, wanted))
        fail_msg("expected %s, got %s", expected, json_dumps(value, 0));
    json_decref(wanted);
}
