#include "api/saving.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/internal.h"
#include "base/base64.h"
#include "base/log.h"
#include "base/worker.h"

#define PICTURE_FORMAT "paneld-picture"
#define PICTURE_VERSION 1
#define PICTURE_SUFFIX "json"

void picture_id(const struct picture *picture, char id[PICTURE_ID_SIZE])
{
    size_t pixels = (size_t)picture->width * (size_t)picture->height;
    const int32_t size[] = {picture->width, picture->height};
    uint64_t hash = hash_bytes(HASH_INIT, size, sizeof(size));

    hash = hash_bytes(hash, picture->pixels, pixels * sizeof(uint16_t));
    if (picture->alpha)
        hash = hash_bytes(hash, picture->alpha, pixels);
    snprintf(id, PICTURE_ID_SIZE, "%016" PRIx64, hash);
}

struct picture *picture_read(const char *folder, const char *id)
{
    char *path = store_path(folder, id, PICTURE_SUFFIX);
    json_t *content = store_read(path, PICTURE_FORMAT, PICTURE_VERSION);
    struct error error = {.message = "it holds no picture"};
    struct picture *picture = NULL;

    if (json_is_string(json_object_get(content, "data")))
        picture = image_decode(content, &(struct image_request){0}, NULL, &error);
    if (content && !picture)
        store_set_aside(path, error.message);
    else if (!picture)
        log_error(NULL, "the picture %s is missing", path);
    json_decref(content);
    free(path);
    return picture;
}

static bool write_picture(const char *path, const struct picture *picture, struct error *error)
{
    size_t size;
    uint8_t *png = image_encode_png(picture, &size);
    char *text = png ? base64_encode(png, size) : NULL;
    json_t *content = json_pack("{ss}", "data", text);
    bool written = content ? store_write(path, PICTURE_FORMAT, PICTURE_VERSION, content, error)
                           : error_set(error, ERROR_INTERNAL, NULL, "no memory to write %s", path);

    json_decref(content);
    free(text);
    free(png);
    return written;
}

json_t *saving_picture(struct saving *saving, const struct picture *picture)
{
    char id[PICTURE_ID_SIZE];

    picture_id(picture, id);

    char *path = store_path(saving->folder, id, PICTURE_SUFFIX);
    if (!saving->failed && access(path, F_OK) != 0)
        saving->failed = !write_picture(path, picture, &saving->error);
    json_object_set_new(saving->kept, strrchr(path, '/') + 1, json_true());
    free(path);
    return json_string(id);
}

/* What a damaged file referred to is kept for whoever mends it. */
static void sweep(const struct saving *saving)
{
    char *damaged = xasprintf("%s.damaged", saving->path);
    DIR *folder = access(damaged, F_OK) != 0 || saving->transient ? opendir(saving->folder) : NULL;

    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        const char *name = entry->d_name;

        if (strspn(name, "0123456789abcdef") == PICTURE_ID_SIZE - 1 && !strstr(name, ".damaged") &&
            !json_object_get(saving->kept, name))
            unlinkat(dirfd(folder), name, 0);
    }
    if (folder)
        closedir(folder);
    free(damaged);
}

static void save(void *data)
{
    struct saving *saving = data;

    saving->kept = json_object();

    json_t *content = saving->build(saving);
    if (!saving->failed)
        saving->failed = !store_write_more(saving->path, saving->format, saving->version, content,
                                           saving->more, &saving->error);
    if (!saving->failed && saving->folder)
        sweep(saving);
    json_decref(content);
    json_decref(saving->kept);
}

static void saved(void *data)
{
    struct saving *saving = data;
    struct error error = saving->error;

    if (saving->failed)
        log_error(NULL, "%s", error.message);
    free(saving->path);
    free(saving->folder);
    saving->done(saving, saving->failed ? &error : NULL);
}

void saving_start(struct saving *saving, struct worker *worker)
{
    worker_submit(worker, save, saved, saving);
}
