/* What handlers have in common: finding a call's display and surface, and replying when it is
 * shown. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/internal.h"

const struct param display_params[] = {
    {"display", PARAM_STRING, "The display. The default is the first one configured.", 1,
     NAME_BYTES},
    {0},
};

const struct param waiting_params[] = {
    {"wait", PARAM_BOOL, "Reply when the panel has it, not at once. The default is true."},
    {"display", PARAM_STRING, "The display. The default is the first one configured.", 1,
     NAME_BYTES},
    {0},
};

const struct param status_result[] = {
    {"status", PARAM_CHOICE,
     "`shown`: acknowledged, or nothing changed. `sent`: it left the host, and the panel "
     "cannot confirm it. `superseded`: replaced before it was shown. `queued`: in the scene, but "
     "not waited for or not on view.",
     .required = true, .choices = CHOICES("shown", "sent", "superseded", "queued")},
    {0},
};

void call_fail(struct rpc_call *call, int code, const char *param, const char *format, ...)
{
    struct error error;
    char message[sizeof(error.message)];
    va_list args;

    va_start(args, format);
    vsnprintf(message, sizeof(message), format, args);
    va_end(args);
    error_set(&error, code, param, "%s", message);
    rpc_fail(call, &error);
}

struct station *api_find_station(const struct api *api, const char *name)
{
    struct station *station;

    TAILQ_FOREACH(station, &api->stations, in_api) {
        if (!name || streq(display_name(station->display), name))
            break;
    }
    return station;
}

struct station *call_station(struct rpc_call *call)
{
    const char *name = param_string(rpc_call_params(call), "display");
    struct station *station = api_find_station(rpc_call_context(call), name);

    if (!station && name)
        call_fail(call, ERROR_NOT_FOUND, "display",
                  "there is no display \"%s\"; display.list names those that are configured", name);
    else if (!station)
        call_fail(call, ERROR_NOT_FOUND, "display", NO_DISPLAY_ADVICE);
    return station;
}

struct surface *call_surface(struct rpc_call *call, struct station *station, const char *param)
{
    const struct rpc_caller *caller = rpc_call_caller(call);
    const char *name = param_string(rpc_call_params(call), param);
    struct scene *scene = display_scene(station->display);
    struct surface *surface = name ? scene_find(scene, name) : scene->main;

    if (!surface) {
        call_fail(
            call, ERROR_NOT_FOUND, param,
            "there is no surface \"%s\"; make it with surface.create (a surface goes when its "
            "client disconnects or its ttl ends)",
            name);
        return NULL;
    }
    if (surface != scene->main && !caller->admin && caller->uid != surface->owner_uid) {
        call_fail(call, ERROR_FORBIDDEN, param,
                  "the surface \"%s\" belongs to user %u; only that user or an administrator may "
                  "change it",
                  name, (unsigned)surface->owner_uid);
        return NULL;
    }
    return surface;
}

void call_reply_status(struct rpc_call *call, const char *status)
{
    json_t *result = json_object();

    json_object_set_new_nocheck(result, "status", json_string_nocheck(status));
    rpc_reply(call, result);
}

static const char *done_status(bool acks)
{
    return acks ? "shown" : "sent";
}

struct waiting_call {
    struct waiter waiter;
    struct rpc_call *call;
};

static void on_outcome(struct waiter *waiter, enum outcome outcome)
{
    struct waiting_call *waiting = CONTAINER_OF(waiter, struct waiting_call, waiter);

    if (outcome == OUTCOME_REFUSED)
        call_fail(waiting->call, ERROR_PANEL, NULL,
                  "the panel keeps refusing this; the change is kept, and the daemon will try "
                  "again. `panelctl trace` shows the command");
    else if (outcome == OUTCOME_SHOWN || outcome == OUTCOME_SENT)
        call_reply_status(waiting->call, done_status(outcome == OUTCOME_SHOWN));
    else
        call_reply_status(waiting->call, outcome == OUTCOME_QUEUED ? "queued" : "superseded");
    free(waiting);
}

struct waiter *call_waiter(struct rpc_call *call)
{
    if (!rpc_call_may_wait(call) || json_is_false(json_object_get(rpc_call_params(call), "wait")))
        return NULL;

    struct waiting_call *waiting = xcalloc(1, sizeof(*waiting));
    waiting->waiter.done = on_outcome;
    waiting->call = call;
    return &waiting->waiter;
}

void call_handed_over(struct rpc_call *call, bool waits)
{
    if (!waits)
        call_reply_status(call, "queued");
}

void call_abandon(struct rpc_call *call, struct waiter *waiter, const struct error *error)
{
    if (waiter)
        free(CONTAINER_OF(waiter, struct waiting_call, waiter));
    rpc_fail(call, error);
}

void call_commit(struct rpc_call *call, struct station *station, const struct change *change)
{
    struct waiter *waiter = call_waiter(call);

    display_commit(station->display, change, rpc_call_caller(call)->id, waiter);
    call_handed_over(call, waiter);
}

struct command_call {
    struct job job;
    struct rpc_call *call;
    bool acks;
};

static void on_command_done(struct job *job, json_t *result, const struct error *error)
{
    struct command_call *command = CONTAINER_OF(job, struct command_call, job);

    if (error) {
        json_decref(result);
        rpc_fail(command->call, error);
    } else if (result) {
        rpc_reply(command->call, result);
    } else {
        call_reply_status(command->call, done_status(command->acks));
    }
    json_decref(job->command.params);
    free(command);
}

void call_command(struct rpc_call *call, struct station *station, struct command command)
{
    struct command_call *pending = xcalloc(1, sizeof(*pending));
    struct error error;

    json_incref(command.params);
    pending->job = (struct job){command, rpc_call_caller(call)->id, on_command_done};
    pending->call = call;
    pending->acks = display_device(station->display)->caps.acks;
    if (!link_submit(display_link(station->display), &pending->job, &error))
        on_command_done(&pending->job, NULL, &error);
}
