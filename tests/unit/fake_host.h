/* Stands in for the link: runs one driver on a virtual clock, and records all that it says. */
#pragma once

/* cmocka.h needs these first. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "drivers/driver.h"

#define FAKE_MAX_CALLS 256

/* A command and its outcome. It lives as long as the host. */
struct fake_call {
    struct command command;
    bool finished;
    json_t *result;
    struct error error; /* code 0 if it succeeded */
};

struct fake_host {
    const struct driver *driver;
    struct panel *panel;
    struct driver_host host;
    struct caps caps;
    struct line line;
    json_t *settings;
    int64_t now, wake_at;

    /* For the test to set. */
    bool hid;
    size_t backlog;

    /* Sent and not yet taken, with a NUL behind it. */
    uint8_t *sent;
    size_t sent_size;

    bool online, heard_noise;
    int offlines, losses, doubts, discards, progress_reports, wake_ups;
    uint64_t serial, confirmed, refused;
    int changed_slot, slot_changes;
    struct touch_report touch; /* the last */
    int touches;
    json_t *events; /* each {"name", "params"} */
    struct fake_call *calls[FAKE_MAX_CALLS];
    size_t call_count;
};

/* JSON, here and below, may use ' for ". `settings` may be NULL. The driver is started. */
struct fake_host *fake_create(const struct driver *driver, const char *settings);
/* Stops the driver, and fails unless every command has finished. */
void fake_destroy(struct fake_host *fake);

/* Moves the clock on, and runs the driver whenever it asked for that. */
void fake_advance(struct fake_host *fake, int64_t duration);
void fake_input(struct fake_host *fake, const void *bytes, size_t size);
bool fake_ready(struct fake_host *fake);
/* Returns the serial that the operation got. */
uint64_t fake_draw(struct fake_host *fake, struct op op);
/* A command that is refused by its declaration or by `check` comes back finished. */
struct fake_call *fake_command(struct fake_host *fake, struct command command);
struct fake_call *fake_call(struct fake_host *fake, const char *method, const char *params);

/* Forgets the first `size` bytes that were sent. */
void fake_take(struct fake_host *fake, size_t size);
/* Fails unless exactly these bytes were sent, and takes them. */
void fake_expect(struct fake_host *fake, const void *bytes, size_t size);
void fake_assert_json(const json_t *value, const char *expected);
