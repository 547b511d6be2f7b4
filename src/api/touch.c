/* touch.calibrate, and the file that keeps its result. */
#include <stdlib.h>

#include "api/internal.h"
#include "api/saving.h"
#include "base/log.h"

#define FORMAT "paneld-calibration"
#define FORMAT_VERSION 1
#define FILE_SUFFIX "calibration.json"

struct calibrating {
    struct calibration_request request;
    struct saving saving;
    struct station *station; /* only until the saving has begun */
    struct rpc_call *call;
    json_t *content, *result;
};

static json_t *row_to_json(const double row[3])
{
    return json_pack("[fff]", row[0], row[1], row[2]);
}

static json_t *build(struct saving *saving)
{
    return CONTAINER_OF(saving, struct calibrating, saving)->content;
}

static void saved(struct saving *saving, const struct error *error)
{
    struct calibrating *job = CONTAINER_OF(saving, struct calibrating, saving);

    if (error) {
        call_fail(job->call, ERROR_INTERNAL, NULL,
                  "the calibration is in use, but will not survive a restart: %s", error->message);
        json_decref(job->result);
    } else {
        rpc_reply(job->call, job->result);
    }
    free(job);
}

/* `affine` is NULL to store that there is none. The reply comes once it is on disk. */
static void store(struct calibrating *job, const struct affine *affine, double residual)
{
    const struct station *station = job->station;
    struct rect area = display_scene(station->display)->area;

    job->content = json_pack("{si si so? so?}", "width", area.w, "height", area.h, "x",
                             affine ? row_to_json(affine->x) : NULL, "y",
                             affine ? row_to_json(affine->y) : NULL);
    job->result = json_pack("{sb sf}", "calibrated", affine != NULL, "error", residual);
    job->saving =
        (struct saving){.path = station_path(station, station->api->state_dir, FILE_SUFFIX),
                        .format = FORMAT,
                        .version = FORMAT_VERSION,
                        .build = build,
                        .done = saved};
    saving_start(&job->saving, station->api->writer);
}

static void calibrated(struct calibration_request *request, const struct affine *affine,
                       double residual, const struct error *error)
{
    struct calibrating *job = CONTAINER_OF(request, struct calibrating, request);

    if (error) {
        rpc_fail(job->call, error);
        free(job);
    } else {
        store(job, affine, residual);
    }
}

static void calibrate_on_host(struct rpc_call *call, struct station *station)
{
    struct calibrating *job = xcalloc(1, sizeof(*job));
    struct error error;

    job->request = (struct calibration_request){rpc_call_caller(call)->id, calibrated};
    job->station = station;
    job->call = call;
    if (param_bool(rpc_call_params(call), "reset")) {
        display_set_calibration(station->display, NULL);
        store(job, NULL, 0);
    } else if (!display_calibrate(station->display, &job->request, &error)) {
        calibrated(&job->request, NULL, 0, &error);
    }
}

static void handle_calibrate(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (!station)
        return;

    const struct caps *caps = &display_device(station->display)->caps;
    const struct rpc_caller *caller = rpc_call_caller(call);
    uint64_t holder = display_holder(station->display);

    if (caps->touch == TOUCH_RAW)
        calibrate_on_host(call, station);
    else if (!caps->calibrates)
        call_fail(call, ERROR_UNSUPPORTED, NULL,
                  "this panel has no touch input; use screen.rotate to show more than one screen");
    else if (param_bool(rpc_call_params(call), "reset"))
        call_fail(call, ERROR_UNSUPPORTED, "reset",
                  "this panel keeps its own calibration; calibrate it again instead");
    else if (!caller->admin)
        call_fail(
            call, ERROR_FORBIDDEN, NULL,
            "this panel keeps its calibration in flash, which only an administrator may write");
    else if (holder && holder != caller->id)
        call_fail(call, ERROR_LEASED, NULL,
                  "the display is leased; calibrate it when the lease has ended");
    else
        call_command(call, station, (struct command){COMMAND_CALIBRATE});
}

void calibration_load(struct station *station)
{
    char *path = station_path(station, station->api->state_dir, FILE_SUFFIX);
    json_t *content = store_read(path, FORMAT, FORMAT_VERSION);
    struct rect area = display_scene(station->display)->area;
    struct affine fit;
    int width, height;

    display_set_calibration(station->display, NULL);
    if (content && !json_is_null(json_object_get(content, "x"))) {
        if (json_unpack(content, "{si si s[FFF!] s[FFF!]}", "width", &width, "height", &height, "x",
                        &fit.x[0], &fit.x[1], &fit.x[2], "y", &fit.y[0], &fit.y[1], &fit.y[2]) != 0)
            store_set_aside(path, "it holds no calibration");
        else if (width != area.w || height != area.h)
            log_warning(display_name(station->display),
                        "%s is for a screen of %d by %d and is not used; calibrate again", path,
                        width, height);
        else
            display_set_calibration(station->display, &fit);
    }
    json_decref(content);
    free(path);
}

static const struct param calibrate_params[] = {
    {"reset", PARAM_BOOL, "Forget the calibration instead, and map readings linearly."},
    {0},
};

static const struct param calibrate_result[] = {
    {"calibrated", PARAM_BOOL, "A fit is stored and in use."},
    {"error", PARAM_NUMBER, "By how many pixels it misses the worst of the targets."},
    {"status", PARAM_STRING, "In place of both, from a panel that calibrates itself."},
    {0},
};

const struct rpc_method touch_methods[] = {
    {"touch.calibrate",
     "Shows targets on the panel, and replies when they have been pressed and the fit is stored. "
     "`progress` events carry each target's `x` and `y`.",
     handle_calibrate,
     {calibrate_params, display_params},
     calibrate_result},
    {0},
};
