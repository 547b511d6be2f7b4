/* The slow half of draw.image: decoding and scaling on the worker, before the call takes effect. */
#include <stdlib.h>

#include "api/assets.h"
#include "api/internal.h"
#include "base/worker.h"

const char *const fit_names[] = {
    [FIT_CONTAIN] = "contain",
    [FIT_COVER] = "cover",
    [FIT_STRETCH] = "stretch",
    [FIT_NONE] = "none",
    NULL,
};

struct allowance {
    size_t bytes, users;
};

struct decoding {
    struct rpc_call *call;
    json_t *params;         /* only read by the worker */
    struct picture *source; /* an asset's, or NULL for `data` */
    struct image_request request;

    struct picture *picture;
    struct point offset;
    struct error error;
    struct allowance *allowance; /* counts `held` bytes of the result until it is released */
    size_t held;
};

struct image_request image_request_from(const json_t *params, const struct caps *caps)
{
    const json_t *dither = json_object_get(params, "dither");

    return (struct image_request){.w = param_int(params, "w", 0),
                                  .h = param_int(params, "h", 0),
                                  .fit = (enum fit)param_choice(params, "fit", fit_names),
                                  .dither = dither ? json_is_true(dither) : caps->mono,
                                  .mono = caps->mono,
                                  .colors = param_int(params, "colors", 0)};
}

struct picture *image_decode(const json_t *params, const struct image_request *request,
                             struct point *offset, struct error *error)
{
    size_t size;
    uint8_t *data = param_bytes(params, "data", &size);

    if (!data) {
        error_set(error, ERROR_LIMIT, "memory",
                  "there is no memory for the picture; send a smaller one");
        return NULL;
    }

    struct picture *picture = image_load(data, size, request, offset, error);
    free(data);
    return picture;
}

struct allowance *allowance_create(void)
{
    struct allowance *allowance = xcalloc(1, sizeof(*allowance));

    allowance->users = 1;
    return allowance;
}

bool allowance_take(struct allowance *allowance, size_t bytes, struct error *error)
{
    if (allowance->bytes + bytes > MAX_PREPARED_BYTES)
        return error_set(error, ERROR_LIMIT, "prepared_bytes",
                         "decoded pictures that wait for the rest of their batch have reached the "
                         "limit of %d MiB; send fewer in one batch",
                         MAX_PREPARED_BYTES >> 20);
    allowance->bytes += bytes;
    allowance->users++;
    return true;
}

void allowance_return(struct allowance *allowance, size_t bytes)
{
    if (!allowance)
        return;
    allowance->bytes -= bytes;
    if (--allowance->users == 0)
        free(allowance);
}

static void release(void *data)
{
    struct decoding *decoding = data;

    allowance_return(decoding->allowance, decoding->held);
    picture_unref(decoding->source);
    picture_unref(decoding->picture);
    json_decref(decoding->params);
    free(decoding);
}

static void decode(void *data)
{
    struct decoding *job = data;

    job->picture = job->source
                       ? image_resize(job->source, &job->request, &job->offset, &job->error)
                       : image_decode(job->params, &job->request, &job->offset, &job->error);
}

static void decoded(void *data)
{
    struct decoding *job = data;
    const struct api *api = rpc_call_context(job->call);
    size_t bytes = job->picture && job->picture != job->source ? picture_bytes(job->picture) : 0;

    if (!job->picture || !allowance_take(api->prepared, bytes, &job->error)) {
        rpc_fail(job->call, &job->error);
        release(job);
        return;
    }
    job->allowance = api->prepared;
    job->held = bytes;
    rpc_prepared(job->call, job, release);
}

static bool is_unchanged(const struct picture *picture, const struct image_request *request)
{
    return (!request->w || request->w == picture->width) &&
           (!request->h || request->h == picture->height) && !request->colors && !request->mono;
}

void image_call_prepare(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (!station)
        return;

    json_t *params = rpc_call_params(call);
    const char *name = param_string(params, "asset");
    const struct asset *asset = name ? assets_find(station->assets, name) : NULL;
    const struct caps *caps = &display_device(station->display)->caps;

    if ((name != NULL) == (json_object_get(params, "data") != NULL)) {
        call_fail(call, ERROR_PARAMS, "data", "give either \"data\" or \"asset\"");
        return;
    }
    if (name && !asset) {
        call_fail(call, ERROR_NOT_FOUND, "asset",
                  "there is no asset \"%s\"; store it with asset.put, before and not in this batch",
                  name);
        return;
    }

    struct decoding *job = xcalloc(1, sizeof(*job));
    job->call = call;
    job->params = json_incref(params);
    job->source = asset ? picture_ref(asset->picture) : NULL;
    job->request = image_request_from(params, caps);
    /* What could only be seen on a surface far larger than the screen is not kept. */
    job->request.max_w = caps->width * 2 + MAX(-param_int(params, "x", 0), 0);
    job->request.max_h = caps->height * 2 + MAX(-param_int(params, "y", 0), 0);

    if (asset && is_unchanged(asset->picture, &job->request)) {
        job->picture = picture_ref(asset->picture);
        decoded(job);
    } else {
        worker_submit(station->api->decoder, decode, decoded, job);
    }
}

void image_call_take(struct rpc_call *call, struct element *element)
{
    struct decoding *job = rpc_call_take_prepared(call);

    element->x += job->offset.x;
    element->y += job->offset.y;
    element->w = element->h = 0;
    element->picture = picture_ref(job->picture);
    if (job->picture == job->source)
        element->asset = xstrdup(param_string(job->params, "asset"));
    release(job);
}
