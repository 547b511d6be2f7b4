/*
 * One panel's connection: it opens the port and keeps it open, runs the driver, and pulls drawing
 * operations whenever the wire has room. It has no clock or event loop of its own.
 */
#pragma once

#include <sys/queue.h>

#include "link/port.h"

#define LINK_MAX_JOBS 1024
#define LINK_MAX_CLIENT_JOBS 512

enum link_state {
    LINK_OFFLINE,
    LINK_CONNECTING,
    LINK_ONLINE,
};

/* A command in the queue, as a member of its owner's structure. */
struct job {
    struct command command; /* must stay first */
    uint64_t client;        /* 0 for the daemon's own, which no limit refuses */
    /* Runs exactly once. It takes over `result`, which may be NULL, and must not call the link. */
    void (*done)(struct job *job, json_t *result, const struct error *error);

    /* The link's. */
    TAILQ_ENTRY(job) in_queue;
    bool after_restore;
};

/* None of these may call the link, except link_submit() and the functions that only read. */
struct link_user {
    void *context;
    int64_t (*now)(void *context);
    /* Asks for link_run() soon. */
    void (*wake)(void *context);
    struct port *(*open)(void *context, const struct line *line, const struct port_events *events,
                         struct fault *fault);

    /* The next thing to draw. With NULL, `again` says to ask again at once. */
    const struct op *(*next)(void *context, uint64_t *serial, bool *again);
    void (*state_changed)(void *context);
    /* The panel is online in a known state, and its picture is unknown. */
    void (*lost)(void *context);

    /* As in struct driver_host. */
    void (*confirmed)(void *context, uint64_t serial);
    void (*doubt)(void *context, uint64_t refused);
    void (*progress)(void *context, const struct command *command, size_t done, size_t total);
    void (*slot_changed)(void *context, int slot);
    void (*touch)(void *context, struct touch_report report);
    void (*event)(void *context, const char *name, json_t *params);

    bool (*tracing)(void *context);
    /* Either raw bytes or a description may be missing. */
    void (*trace)(void *context, bool sent, const uint8_t *bytes, size_t size, const char *text);
};

struct link_status {
    enum link_state state;
    struct fault fault;
    uint64_t bytes_sent, bytes_received, commands, errors, resyncs, connections;
    size_t jobs, backlog;
};

struct link;

/* `settings` must outlive the link. It opens nothing before link_run(). */
struct link *link_create(const struct driver *driver, const json_t *settings,
                         const struct link_user *user, struct caps *caps, struct error *error);
/* Ends every job. */
void link_destroy(struct link *link);

/* Does what is due, and returns when to call again. */
int64_t link_run(struct link *link);

/* Queues a command. If it gives false, `done` will not run. */
bool link_submit(struct link *link, struct job *job, struct error *error);
/* After the queued commands, undoes what a lease holder has done. Then comes `lost`. */
void link_restore(struct link *link);
/* Has the driver send its modes again before a healing repaint. */
void link_refresh(struct link *link);
void link_set_zones(struct link *link, const struct rect *zones, size_t count);

enum link_state link_state(const struct link *link);
struct link_status link_status(const struct link *link);
const struct line *link_line(const struct link *link);
const struct panel *link_panel(const struct link *link);

const char *link_state_name(enum link_state state);
const char *fault_cause_name(enum fault_cause cause);
