/* Writing the daemon's files on the worker, with the pictures that they refer to. */
#pragma once

#include "base/store.h"
#include "scene/picture.h"

struct worker;

/* A picture is kept in a file of its own, named by this hash of its content, and written once. */
#define PICTURE_ID_SIZE 17
void picture_id(const struct picture *picture, char id[PICTURE_ID_SIZE]);
/* NULL, with a line in the log, if it is missing or damaged. */
struct picture *picture_read(const char *folder, const char *id);

/* The caller's `build` and `done` get it as a member of their own structure. */
struct saving {
    /* Taken over. `folder` holds the file's pictures, and is NULL if it has none. */
    char *path, *folder;
    const char *format;
    int version;
    bool transient; /* its pictures are not worth keeping for the sake of a damaged file */
    /* On the worker: makes the file's content, calling saving_picture() for each picture. */
    json_t *(*build)(struct saving *saving);
    struct store_more more; /* on the worker, after `build` */
    /* On the loop. `error` is NULL once everything is safely on disk. */
    void (*done)(struct saving *saving, const struct error *error);

    /* Private. */
    json_t *kept;
    bool failed;
    struct error error;
};

/* Pictures that the new file does not refer to are removed after it has replaced the old. */
void saving_start(struct saving *saving, struct worker *worker);
/* Writes a picture unless it is there already, and gives its id as a string. */
json_t *saving_picture(struct saving *saving, const struct picture *picture);
