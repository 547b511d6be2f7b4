#include "base/store.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/log.h"

#define FOLDER_MODE 0750
#define FILE_MODE 0640
/* Leaves room within NAME_MAX for a hash and for suffixes. */
#define STEM_MAX 180

char *store_folder(const char *path)
{
    char *copy = xstrdup(path), *folder = xstrdup(dirname(copy));

    free(copy);
    return folder;
}

/* Makes a new entry in the folder of `path` survive a loss of power, where the system can. */
static void sync_folder_of(const char *path)
{
    char *folder = store_folder(path);
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
    free(folder);
}

/* A failure here shows when the file is opened. */
static void make_folders_of(const char *path)
{
    char *copy = xstrdup(path);

    for (char *slash = strchr(copy, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (*copy && mkdir(copy, FOLDER_MODE) == 0)
            sync_folder_of(copy);
        *slash = '/';
    }
    free(copy);
}

/* Gives 0 or an errno value. */
static int write_file(const char *path, const json_t *document, struct store_more more)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, FILE_MODE);
    FILE *file = fd < 0 ? NULL : fdopen(fd, "w");
    int failure = 0;

    if (!file) {
        failure = errno;
        if (fd >= 0)
            close(fd);
        return failure;
    }
    errno = 0;
    if (fputc('{', file) < 0 || json_dumpf(document, file, JSON_COMPACT | JSON_EMBED) < 0 ||
        (more.write && !more.write(more.context, file)) || fputs("}\n", file) < 0 ||
        fflush(file) != 0 || fsync(fd) < 0)
        failure = errno ? errno : EIO;
    if (fclose(file) != 0 && !failure)
        failure = errno;
    return failure;
}

bool store_write(const char *path, const char *format, int version, json_t *content,
                 struct error *error)
{
    return store_write_more(path, format, version, content, (struct store_more){0}, error);
}

bool store_write_more(const char *path, const char *format, int version, json_t *content,
                      struct store_more more, struct error *error)
{
    json_t *document = json_pack("{s:s, s:i}", "format", format, "version", version);
    /* One fixed name, so that crashes cannot pile up leftovers. */
    char *temporary = xasprintf("%s.new", path);
    int failure = ENOMEM;

    make_folders_of(path);
    if (document && json_object_update_missing(document, content) == 0)
        failure = write_file(temporary, document, more);
    if (!failure && rename(temporary, path) < 0)
        failure = errno;
    if (failure)
        unlink(temporary);
    else
        sync_folder_of(path);
    free(temporary);
    json_decref(document);
    return !failure ||
           error_set(error, ERROR_INTERNAL, NULL,
                     "cannot save %s: %s; check the folder's free space and permissions", path,
                     strerror(failure));
}

json_t *store_read(const char *path, const char *format, int version)
{
    FILE *file = fopen(path, "re");
    json_error_t failure;

    if (!file) {
        if (errno != ENOENT && errno != ENOTDIR)
            log_warning(NULL, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    json_t *document = json_loadf(file, 0, &failure);
    fclose(file);
    json_int_t found = json_integer_value(json_object_get(document, "version"));

    if (!document && json_error_code(&failure) == json_error_out_of_memory)
        log_warning(NULL, "cannot read %s: out of memory", path);
    else if (!document)
        store_set_aside(path, failure.text);
    else if (!streq(json_string_value(json_object_get(document, "format")), format) || found < 1)
        store_set_aside(path, "its format or version is missing or wrong");
    else if (found > version)
        store_set_aside(path, "a newer version of paneld wrote it");
    else
        return document;
    json_decref(document);
    return NULL;
}

void store_set_aside(const char *path, const char *why)
{
    char *aside = xasprintf("%s.damaged", path);

    if (rename(path, aside) == 0)
        log_warning(NULL, "cannot use %s (%s); it is set aside as %s", path, why, aside);
    else
        log_warning(NULL, "cannot use %s (%s), nor set it aside: %s", path, why, strerror(errno));
    free(aside);
}

char *store_path(const char *directory, const char *name, const char *suffix)
{
    static const char safe[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    char stem[STEM_MAX + sizeof("%00~0123456789abcdef")];
    const char *rest = name;
    size_t length = 0;

    for (; *rest && length < STEM_MAX; rest++) {
        if (strchr(safe, *rest))
            stem[length++] = *rest;
        else
            length += (size_t)snprintf(stem + length, sizeof(stem) - length, "%%%02X",
                                       (unsigned char)*rest);
    }
    stem[length] = '\0';
    if (*rest)
        snprintf(stem + length, sizeof(stem) - length, "~%016" PRIx64,
                 hash_bytes(HASH_INIT, name, strlen(name)));
    return xasprintf("%s/%s.%s", directory, stem, suffix);
}
