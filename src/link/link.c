#include "link/link.h"

#include <stdlib.h>

#include "link/pacer.h"

/* A missing port is tried again after a pause that doubles between these. */
#define FIRST_RETRY (50 * MSEC)
#define LAST_RETRY SEC
/* How long the port may take nothing, with the panel silent too. Flash writes can take seconds. */
#define STALL_ONLINE (10 * SEC)
#define STALL_OTHERWISE (3 * SEC)
/* When a driver gives up, a port that has taken nothing for this long is the cause. */
#define STALL_SUSPECT (500 * MSEC)

TAILQ_HEAD(job_queue, job);

struct link {
    const struct driver *driver;
    struct panel *panel;
    struct driver_host host;
    struct link_user user;
    struct line line;

    struct port *port; /* NULL while closed */
    struct pacer pacer;
    int64_t open_at, retry, heard_at, erred_at;
    struct fault failure; /* what the port has reported, until link_run() acts on it */

    struct job_queue jobs;
    size_t running;
    bool job_had_turn; /* commands and drawing alternate, so that neither starves */
    bool restore;

    struct link_status status;
    int64_t now;
};

static void set_state(struct link *link, enum link_state state, const struct fault *fault)
{
    bool changed = link->status.state != state || link->status.fault.cause != fault->cause;

    link->status.state = state;
    link->status.fault = *fault;
    if (changed)
        link->user.state_changed(link->user.context);
}

static bool runs_offline(const struct job *job)
{
    return job->command.kind == COMMAND_NATIVE && job->command.native->flags & NATIVE_OFFLINE;
}

static bool offline_error(const struct link *link, struct error *error)
{
    return error_set(error, ERROR_OFFLINE, NULL, "the display is offline: %s",
                     link->status.fault.reason);
}

static void go_offline(struct link *link, const struct fault *fault)
{
    struct error error;

    set_state(link, LINK_OFFLINE, fault);
    offline_error(link, &error);
    for (struct job *job = TAILQ_FIRST(&link->jobs), *next; job; job = next) {
        next = TAILQ_NEXT(job, in_queue);
        if (link->port && runs_offline(job))
            continue;
        TAILQ_REMOVE(&link->jobs, job, in_queue);
        link->status.jobs--;
        job->done(job, NULL, &error);
    }
}

static struct fault silence(const struct link *link, bool stalled, bool heard_noise)
{
    struct fault fault;
    const char *device = link->line.device;

    if (link->port->ops->held(link->port) || (stalled && link->line.rtscts && !link->port->hid)) {
        fault_set(&fault, FAULT_CTS_LOW,
                  "CTS is stuck low on %s; check the panel's power and the wire from its RTS, or "
                  "set flow = none",
                  device);
    } else if (heard_noise && !link->port->hid) {
        fault_set(&fault, FAULT_WRONG_SPEED,
                  "only noise comes from %s; probably the panel is not set to %d baud", device,
                  link->line.baud);
    } else {
        fault_set(&fault, FAULT_NO_ANSWER,
                  "the panel on %s does not answer; check its power, the cable, the driver and the "
                  "speed",
                  device);
    }
    return fault;
}

/* The driver's side. */

static void host_send(void *context, const void *bytes, size_t size)
{
    struct link *link = context;

    if (!link->port)
        return;
    pacer_add(&link->pacer, bytes, size);
    link->status.commands++;
    if (link->user.tracing(link->user.context)) {
        char text[256] = "";

        link->driver->describe(link->panel, bytes, size, text, sizeof(text));
        link->user.trace(link->user.context, true, bytes, size, text);
    }
}

static void host_discard(void *context)
{
    struct link *link = context;

    if (link->port)
        pacer_discard(&link->pacer, link->now);
}

static size_t host_backlog(void *context)
{
    const struct link *link = context;

    return link->port ? pacer_backlog(&link->pacer, link->now) : 0;
}

static int64_t host_drained_at(void *context)
{
    const struct link *link = context;

    return link->port ? pacer_drained_at(&link->pacer, link->now) : link->now;
}

static bool host_is_hid(void *context)
{
    const struct link *link = context;

    return link->port && link->port->hid;
}

static void host_lost(void *context)
{
    struct link *link = context;

    link->status.resyncs += link->status.state == LINK_ONLINE;
    link->status.connections += link->status.state != LINK_ONLINE;
    set_state(link, LINK_ONLINE, &(struct fault){FAULT_NONE});
    link->retry = FIRST_RETRY;
    link->user.lost(link->user.context);
}

static void host_offline(void *context, bool heard_noise)
{
    struct link *link = context;

    if (link->port) {
        struct fault fault =
            silence(link, link->now - link->pacer.moved_at > STALL_SUSPECT, heard_noise);

        go_offline(link, &fault);
    }
}

static void host_confirmed(void *context, uint64_t serial)
{
    const struct link *link = context;

    link->user.confirmed(link->user.context, serial);
}

/* A driver may report one fault both as doubt and as the failure of several commands. */
static void count_error(struct link *link)
{
    link->status.errors += link->erred_at != link->now;
    link->erred_at = link->now;
}

static void host_doubt(void *context, uint64_t refused)
{
    struct link *link = context;

    count_error(link);
    link->status.resyncs++;
    link->user.doubt(link->user.context, refused);
}

static void host_finished(void *context, const struct command *command, json_t *result,
                          const struct error *error)
{
    struct link *link = context;
    struct job *job = (struct job *)command;

    if (error && error->code == ERROR_PANEL)
        count_error(link);
    link->running--;
    link->status.jobs--;
    job->done(job, result, error);
}

static void host_progress(void *context, const struct command *command, size_t done, size_t total)
{
    const struct link *link = context;

    link->user.progress(link->user.context, command, done, total);
}

static void host_slot_changed(void *context, int slot)
{
    const struct link *link = context;

    link->user.slot_changed(link->user.context, slot);
}

static void host_touch(void *context, struct touch_report report)
{
    const struct link *link = context;

    link->user.touch(link->user.context, report);
}

static void host_event(void *context, const char *name, json_t *params)
{
    const struct link *link = context;

    link->user.event(link->user.context, name, params);
}

static void host_heard(void *context, const char *description)
{
    const struct link *link = context;

    if (link->user.tracing(link->user.context))
        link->user.trace(link->user.context, false, NULL, 0, description);
}

/* The port's side. */

static void port_input(void *context, const uint8_t *bytes, size_t size)
{
    struct link *link = context;

    link->heard_at = link->now = link->user.now(link->user.context);
    link->status.bytes_received += size;
    if (link->user.tracing(link->user.context))
        link->user.trace(link->user.context, false, bytes, size, NULL);
    pacer_poll(&link->pacer, link->now);
    link->driver->input(link->panel, bytes, size, link->now);
    link->user.wake(link->user.context);
}

static void port_writable(void *context)
{
    const struct link *link = context;

    link->user.wake(link->user.context);
}

static void port_failed(void *context, const struct fault *fault)
{
    struct link *link = context;

    link->failure = *fault;
    link->user.wake(link->user.context);
}

static void close_port(struct link *link, const struct fault *fault)
{
    if (link->port) {
        struct port *port = link->port;

        pacer_discard(&link->pacer, link->now);
        link->port = NULL;
        link->driver->stop(link->panel);
        port->ops->close(port);
    }
    link->failure.cause = FAULT_NONE;
    link->open_at = link->now + link->retry;
    link->retry = MIN(link->retry * 2, LAST_RETRY);
    go_offline(link, fault);
}

static void open_port(struct link *link)
{
    const struct port_events events = {link, port_input, port_writable, port_failed};
    struct fault fault = {FAULT_NONE};

    link->port = link->user.open(link->user.context, &link->line, &events, &fault);
    if (!link->port) {
        close_port(link, &fault);
        return;
    }
    pacer_init(&link->pacer, link->port, &link->line, link->now);
    /* Opening a stalled port again is no news. */
    if (link->status.fault.cause != FAULT_CTS_LOW && link->status.fault.cause != FAULT_NO_ANSWER)
        set_state(link, LINK_CONNECTING, &fault);
    link->driver->start(link->panel, link->now);
}

static void check_port(struct link *link)
{
    int64_t limit = link->status.state == LINK_ONLINE ? STALL_ONLINE : STALL_OTHERWISE;
    struct fault fault = link->failure;

    pacer_poll(&link->pacer, link->now);
    if (fault.cause == FAULT_NONE && link->now - MAX(link->pacer.moved_at, link->heard_at) > limit)
        fault = silence(link, true, false);
    if (fault.cause != FAULT_NONE)
        close_port(link, &fault);
}

static bool start_job(struct link *link)
{
    const struct driver *driver = link->driver;
    bool online = link->status.state == LINK_ONLINE;
    struct job *job = TAILQ_FIRST(&link->jobs);

    if (!job || (link->restore && job->after_restore))
        return false;
    if (online ? !(driver->ready_for_command ? driver->ready_for_command
                                             : driver->ready)(link->panel, link->now)
               : link->status.state != LINK_OFFLINE || !runs_offline(job) || link->running > 0)
        return false;
    TAILQ_REMOVE(&link->jobs, job, in_queue);
    link->running++;
    driver->command(link->panel, &job->command, link->now);
    return true;
}

/* Feeds the driver while the wire has room. Returns whether there was nothing left to give it. */
static bool feed(struct link *link, bool *again)
{
    while (pacer_wants_more(&link->pacer, link->now)) {
        const struct op *op = NULL;
        uint64_t serial = 0;

        link->job_had_turn = !link->job_had_turn && start_job(link);
        if (link->job_had_turn)
            continue;

        bool ready = link->status.state == LINK_ONLINE && !link->restore &&
                     link->driver->ready(link->panel, link->now);
        if (ready)
            op = link->user.next(link->user.context, &serial, again);
        if (op)
            link->driver->draw(link->panel, op, serial, link->now);
        else if (!start_job(link))
            return ready && !*again && TAILQ_EMPTY(&link->jobs);
    }
    return false;
}

static bool restore_is_due(const struct link *link)
{
    const struct job *job = TAILQ_FIRST(&link->jobs);

    return link->restore && link->running == 0 && (!job || job->after_restore);
}

int64_t link_run(struct link *link)
{
    bool again = false;

    link->now = link->user.now(link->user.context);
    if (link->port)
        check_port(link);
    if (!link->port && link->now >= link->open_at)
        open_port(link);
    if (!link->port)
        return link->open_at;

    pacer_flush(&link->pacer, link->now);
    link->driver->run(link->panel, false, link->now);
    if (restore_is_due(link)) {
        link->restore = false;
        link->driver->restore(link->panel, link->now);
    }

    bool idle = feed(link, &again), full = !pacer_wants_more(&link->pacer, link->now);
    uint64_t changes = link->status.resyncs + link->status.connections;
    size_t jobs = link->status.jobs;
    int64_t deadline = link->driver->run(link->panel, idle, link->now);

    pacer_flush(&link->pacer, link->now);
    /* What that last call reported may have left new work. */
    if (again || changes != link->status.resyncs + link->status.connections ||
        jobs != link->status.jobs)
        return link->now;
    return MIN(deadline, pacer_deadline(&link->pacer, full, link->now));
}

struct link *link_create(const struct driver *driver, const json_t *settings,
                         const struct link_user *user, struct caps *caps, struct error *error)
{
    struct link *link = xcalloc(1, sizeof(*link));

    link->driver = driver;
    link->user = *user;
    link->retry = FIRST_RETRY;
    link->status.state = LINK_CONNECTING;
    TAILQ_INIT(&link->jobs);
    link->host = (struct driver_host){
        .context = link,
        .send = host_send,
        .discard = host_discard,
        .backlog = host_backlog,
        .drained_at = host_drained_at,
        .is_hid = host_is_hid,
        .online = host_lost,
        .offline = host_offline,
        .lost = host_lost,
        .confirmed = host_confirmed,
        .doubt = host_doubt,
        .finished = host_finished,
        .progress = host_progress,
        .slot_changed = host_slot_changed,
        .touch = host_touch,
        .event = host_event,
        .heard = host_heard,
    };
    link->panel = driver->create(driver, settings, &link->host, caps, &link->line, error);
    if (!link->panel) {
        free(link);
        return NULL;
    }
    return link;
}

void link_destroy(struct link *link)
{
    close_port(link, &(struct fault){FAULT_NONE, "the daemon has closed the port"});
    link->driver->destroy(link->panel);
    free(link);
}

static size_t jobs_of(const struct link *link, uint64_t client)
{
    const struct job *job;
    size_t count = 0;

    TAILQ_FOREACH(job, &link->jobs, in_queue)
        count += job->client == client;
    return count;
}

bool link_submit(struct link *link, struct job *job, struct error *error)
{
    if (link->driver->check && !link->driver->check(link->panel, &job->command, error))
        return false;
    if (link->status.state == LINK_OFFLINE && !(link->port && runs_offline(job)))
        return offline_error(link, error);
    if (job->client != 0 &&
        (link->status.jobs >= LINK_MAX_JOBS || jobs_of(link, job->client) >= LINK_MAX_CLIENT_JOBS))
        return error_set(error, ERROR_LIMIT, "queued_commands",
                         "the limit of %d queued panel commands for one client, or %d in all, is "
                         "reached; wait for replies before sending more",
                         LINK_MAX_CLIENT_JOBS, LINK_MAX_JOBS);
    job->after_restore = link->restore;
    TAILQ_INSERT_TAIL(&link->jobs, job, in_queue);
    link->status.jobs++;
    link->user.wake(link->user.context);
    return true;
}

void link_restore(struct link *link)
{
    struct job *job;

    TAILQ_FOREACH(job, &link->jobs, in_queue)
        job->after_restore = false;
    link->restore = true;
    link->user.wake(link->user.context);
}

void link_refresh(struct link *link)
{
    if (link->driver->refresh && link->status.state == LINK_ONLINE)
        link->driver->refresh(link->panel);
}

void link_set_zones(struct link *link, const struct rect *zones, size_t count)
{
    link->driver->set_zones(link->panel, zones, count);
}

enum link_state link_state(const struct link *link)
{
    return link->status.state;
}

struct link_status link_status(const struct link *link)
{
    struct link_status status = link->status;

    status.bytes_sent = link->pacer.written;
    if (link->port)
        status.backlog = pacer_backlog(&link->pacer, link->user.now(link->user.context));
    return status;
}

const struct line *link_line(const struct link *link)
{
    return &link->line;
}

const struct panel *link_panel(const struct link *link)
{
    return link->panel;
}

const char *link_state_name(enum link_state state)
{
    return state == LINK_ONLINE ? "online" : state == LINK_CONNECTING ? "connecting" : "offline";
}

const char *fault_cause_name(enum fault_cause cause)
{
    static const char *const names[] = {
        [FAULT_NO_PORT] = "no_port",     [FAULT_NO_PERMISSION] = "no_permission",
        [FAULT_BUSY] = "busy",           [FAULT_BAD_PORT] = "bad_port",
        [FAULT_UNPLUGGED] = "unplugged", [FAULT_CTS_LOW] = "cts_low",
        [FAULT_NO_ANSWER] = "no_answer", [FAULT_WRONG_SPEED] = "wrong_speed",
    };

    return names[cause];
}
