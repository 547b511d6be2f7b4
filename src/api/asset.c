/* asset.* */
#include <stdlib.h>

#include "api/assets.h"
#include "api/internal.h"
#include "base/worker.h"

/* One asset.put: decoded, then encoded for the flash, then written there, then saved. */
struct upload {
    struct rpc_call *call;
    struct api *api;
    json_t *params;
    struct image_request request;
    bool has_flash;
    struct asset asset;
    struct allowance *allowance;
    size_t held;
    struct error error;
    bool failed;

    bool fits; /* the flash can hold a picture of its size */
    struct slot_plan plan;
    uint8_t *encoded;
    size_t size;

    struct station *station;
    struct job job;
    json_t *result;
};

static void release(void *data)
{
    struct upload *upload = data;

    allowance_return(upload->allowance, upload->held);
    picture_unref(upload->asset.picture);
    json_decref(upload->params);
    json_decref(upload->result);
    free(upload->encoded);
    free(upload);
}

static void fail(struct upload *upload)
{
    rpc_fail(upload->call, &upload->error);
    release(upload);
}

/* A panel's flash has no transparency, so what it shows is the picture over black. */
static void flatten(struct picture *picture)
{
    for (size_t i = 0; picture->alpha && i < (size_t)picture->width * (size_t)picture->height; i++)
        picture->pixels[i] = color_blend(COLOR_BLACK, picture->pixels[i], picture->alpha[i]);
    picture->alpha = NULL;
}

static void decode(void *data)
{
    struct upload *upload = data;
    struct picture *picture = image_decode(upload->params, &upload->request, NULL, &upload->error);

    if (picture && upload->has_flash)
        flatten(picture);
    if (picture)
        picture_id(picture, upload->asset.id);
    upload->asset.picture = picture;
    upload->failed = !picture;
}

static void encode(void *data)
{
    struct upload *upload = data;
    const struct picture *picture = upload->asset.picture;
    size_t pixels = (size_t)picture->width * (size_t)picture->height;

    if (upload->plan.encoding == SLOT_JPEG) {
        upload->encoded =
            image_encode_jpeg(picture, upload->plan.max_bytes, &upload->size, &upload->error);
        upload->failed = !upload->encoded;
        return;
    }
    upload->size = pixels * 3;
    upload->encoded = xreallocarray(NULL, pixels, 3); /* it is no larger than the screen */
    for (size_t i = 0; i < upload->size; i++)
        upload->encoded[i] = (uint8_t)(color_to_rgb(picture->pixels[i / 3]) >> (16 - i % 3 * 8));
}

static void encoded(void *data)
{
    struct upload *upload = data;
    size_t bytes = upload->failed ? 0 : picture_bytes(upload->asset.picture) + upload->size;

    if (upload->failed || !allowance_take(upload->api->prepared, bytes, &upload->error)) {
        fail(upload);
        return;
    }
    upload->allowance = upload->api->prepared;
    upload->held = bytes;
    rpc_prepared(upload->call, upload, release);
}

static void decoded(void *data)
{
    struct upload *upload = data;
    /* A reload may have taken the display away meanwhile. */
    const struct station *station =
        api_find_station(upload->api, param_string(upload->params, "display"));
    const struct device *device = station ? display_device(station->display) : NULL;
    const struct picture *picture = upload->asset.picture;

    upload->fits =
        picture && device && device->driver->plan_slot &&
        device->driver->plan_slot(device->panel, picture->width, picture->height, &upload->plan);
    if (upload->fits)
        worker_submit(upload->api->decoder, encode, encoded, upload);
    else
        encoded(upload);
}

static bool may_change(struct rpc_call *call, const struct station *station)
{
    const struct rpc_caller *caller = rpc_call_caller(call);
    const struct asset *asset =
        assets_find(station->assets, param_string(rpc_call_params(call), "name"));

    if (caller->admin || !asset || asset->owner == caller->uid)
        return true;
    call_fail(
        call, ERROR_FORBIDDEN, "name",
        "the asset \"%s\" belongs to user %u; only that user or an administrator may change it",
        asset->name, (unsigned)asset->owner);
    return false;
}

static void prepare_put(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (!station)
        return;

    const struct device *device = display_device(station->display);
    if (device->driver->plan_slot && !rpc_call_caller(call)->admin) {
        call_fail(call, ERROR_FORBIDDEN, NULL,
                  "asset.put writes this panel's flash, which only an administrator may do; use "
                  "draw.image with \"data\" instead");
        return;
    }

    struct upload *upload = xcalloc(1, sizeof(*upload));
    upload->call = call;
    upload->api = station->api;
    upload->params = json_incref(rpc_call_params(call));
    upload->has_flash = device->driver->plan_slot != NULL;
    upload->asset.name = (char *)param_string(upload->params, "name");
    upload->asset.owner = rpc_call_caller(call)->uid;
    upload->request = image_request_from(upload->params, &device->caps);
    /* It keeps its shades, so that it can still be scaled; draw.image reduces them. */
    upload->request.mono = upload->request.dither = false;
    upload->request.max_w = device->caps.width;
    upload->request.max_h = device->caps.height;
    upload->request.shrink = true;
    worker_submit(station->api->decoder, decode, decoded, upload);
}

static json_t *describe(const struct assets *assets, const struct asset *asset)
{
    int slot = assets_slot_of(assets, asset->id);

    return json_pack("{ss si si so}", "name", asset->name, "width", asset->picture->width, "height",
                     asset->picture->height, "slot", slot < 0 ? json_null() : json_integer(slot));
}

static void saved(void *context, const struct error *error)
{
    struct upload *upload = context;

    if (upload->failed) {
        call_fail(upload->call, upload->error.code, NULL,
                  "the flash was not written, so the asset is drawn from the host, slowly; put it "
                  "again: %s",
                  upload->error.message);
    } else if (error) {
        call_fail(upload->call, ERROR_INTERNAL, NULL,
                  "the asset can be drawn, but will not survive a restart: %s", error->message);
    } else {
        rpc_reply(upload->call, upload->result);
        upload->result = NULL;
    }
    release(upload);
}

static void finish(struct upload *upload, bool written)
{
    struct assets *assets = upload->station->assets;

    upload->result = describe(assets, &upload->asset);
    json_object_set_new(upload->result, "written", json_boolean(written));
    assets_save(assets, saved, upload);
}

static void written(struct job *job, json_t *result, const struct error *error)
{
    struct upload *upload = CONTAINER_OF(job, struct upload, job);

    json_decref(result);
    upload->failed = error != NULL;
    if (error)
        upload->error = *error;
    assets_set_slot(upload->station->assets, job->command.value,
                    error ? SLOT_SPOILT : upload->asset.id);
    display_review(upload->station->display, upload->plan.rewritable);
    finish(upload, true);
}

/* Queues the write, unless the flash has the picture. False, with the error set, if it cannot. */
static bool start_writing(struct upload *upload, bool *writing)
{
    struct station *station = upload->station;
    const struct picture *picture = upload->asset.picture;
    uint64_t holder = display_holder(station->display), client = rpc_call_caller(upload->call)->id;
    int held = assets_slot_of(station->assets, upload->asset.id);

    *writing = upload->fits && (held < 0 || param_bool(upload->params, "force"));
    if (!*writing)
        return true;
    if (holder && holder != client)
        return error_set(&upload->error, ERROR_LEASED, NULL,
                         "the display is leased to another client; store the asset afterwards");

    int slot = held >= 0 && upload->plan.rewritable
                   ? held
                   : assets_free_slot(station->assets, &upload->plan, upload->asset.name);
    if (slot < 0)
        return error_set(&upload->error, ERROR_LIMIT, "flash_slots",
                         "the panel's flash has no slot left for a picture of this size; %s",
                         upload->plan.rewritable ? "remove an asset first"
                                                 : "erase the flash first");

    upload->job =
        (struct job){{COMMAND_STORE, .value = slot, .width = picture->width,
                      .height = picture->height, .data = upload->encoded, .size = upload->size},
                     client,
                     written};
    if (!link_submit(display_link(station->display), &upload->job, &upload->error))
        return false;
    if (held >= 0)
        assets_set_slot(station->assets, held, SLOT_SPOILT);
    assets_set_slot(station->assets, slot, SLOT_WRITING);
    return true;
}

/* Elements that show the asset unchanged follow it. */
static void redraw_users(struct station *station, const struct asset *asset)
{
    struct scene *scene = display_scene(station->display);

    for (size_t i = 0; i < scene->count; i++) {
        struct item *item;

        TAILQ_FOREACH(item, &scene->surfaces[i]->items, in_surface) {
            if (streq(item->element.asset, asset->name) && item->element.picture != asset->picture)
                display_set_picture(station->display, item, asset->picture);
        }
    }
}

static void handle_put(struct rpc_call *call)
{
    struct station *station = call_station(call);
    bool writing;

    if (!station || !may_change(call, station))
        return;

    struct upload *upload = rpc_call_take_prepared(call);
    upload->station = station;
    if (!assets_have_room(station->assets, &upload->asset, &upload->error) ||
        !start_writing(upload, &writing)) {
        fail(upload);
        return;
    }
    assets_set(station->assets, &upload->asset);
    redraw_users(station, &upload->asset);
    if (writing)
        assets_save(station->assets, NULL, NULL); /* a crash must not leave the slot trusted */
    else
        finish(upload, false);
}

static void removed(void *context, const struct error *error)
{
    if (error)
        call_fail(context, ERROR_INTERNAL, NULL,
                  "the asset is removed, but will be back after a restart: %s", error->message);
    else
        rpc_reply(context, json_object());
}

static void handle_remove(struct rpc_call *call)
{
    struct station *station = call_station(call);

    if (!station || !may_change(call, station))
        return;

    const char *name = param_string(rpc_call_params(call), "name");
    if (!assets_find(station->assets, name)) {
        call_fail(call, ERROR_NOT_FOUND, "name", "there is no asset \"%s\"; asset.list names them",
                  name);
        return;
    }
    assets_remove(station->assets, name);
    display_review(station->display, false);
    assets_save(station->assets, removed, call);
}

static void handle_list(struct rpc_call *call)
{
    const struct station *station = call_station(call);

    if (!station)
        return;

    json_t *list = json_array();
    for (size_t i = 0; assets_at(station->assets, i); i++)
        json_array_append_new(list, describe(station->assets, assets_at(station->assets, i)));
    rpc_reply(call, list);
}

static const struct param put_params[] = {
    {"name", PARAM_STRING, "Its name.", 1, NAME_BYTES, .required = true},
    {"data", PARAM_BYTES, "A PNG, JPEG or BMP file. One larger than the screen is scaled down.",
     .required = true},
    {"w", PARAM_INT, "The width of a box to scale it into.", 1, COORDINATE_MAX},
    {"h", PARAM_INT, "The height of that box.", 1, COORDINATE_MAX},
    {"fit", PARAM_CHOICE, "How it takes up a box of another shape.", .fallback = "contain",
     .choices = fit_names},
    {"colors", PARAM_INT, "Reduce it to this many colours.", 2, IMAGE_MAX_COLORS},
    {"force", PARAM_BOOL,
     "Write the flash even if it should have it, as after changing the panel."},
    {0},
};

static const struct param put_result[] = {
    {"name", PARAM_STRING, "Its name."},
    {"width", PARAM_INT, "As stored."},
    {"height", PARAM_INT, "As stored."},
    {"slot", PARAM_INT, "Where the panel's flash holds it; null if only the host does."},
    {"written", PARAM_BOOL, "The flash had to be written."},
    {0},
};

static const struct param remove_params[] = {
    {"name", PARAM_STRING, "Its name.", 1, NAME_BYTES, .required = true},
    {0},
};

const struct rpc_method asset_methods[] = {
    {"asset.put",
     "Stores a named picture, in the panel's flash if that can be written, which only an "
     "administrator may. Elements that show it unscaled follow it.",
     handle_put,
     {put_params, display_params},
     put_result,
     .prepare = prepare_put},
    {"asset.list",
     "Gives an array of the assets, each with `name`, `width`, `height` and `slot`.",
     handle_list,
     {display_params}},
    {"asset.remove",
     "Forgets an asset. Elements that show it keep their picture.",
     handle_remove,
     {remove_params, display_params}},
    {0},
};
