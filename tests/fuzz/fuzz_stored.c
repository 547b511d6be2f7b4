/*
 * The stored files: whatever they hold, the daemon starts, serves and can draw what it restored.
 * The first line's first byte picks the driver, and each further line is one of the files.
 */
#include <string.h>
#include <sys/stat.h>

#include "base/store.h"
#include "daemon.h"

static const char *const names[] = {
    "default.scene.json",
    "default.assets.json",
    "default.calibration.json",
    "default.scene.d/0000000000000001.json",
    "default.assets.d/4a9a6ebc87f524e5.json",
};

#define CALL(method, params)                                                                       \
    "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"" method "\",\"params\":{" params "}}\n"

/* The last two make it write both lists again. */
static const char requests[] = CALL("display.info", "") CALL("surface.list", "")
    CALL("screen.list", "") CALL("asset.list", "") CALL("display.screenshot", "")
        CALL("draw.pixel", "\"x\":0,\"y\":0") CALL("asset.remove", "\"name\":\"spare\"");

static void write_file(const char *name, const uint8_t *data, size_t size)
{
    char *path = xasprintf("%s/%s", daemon_folder(), name), *folder = store_folder(path);

    mkdir(folder, S_IRWXU);

    FILE *file = fopen(path, "we");
    require(file && fwrite(data, 1, size, file) == size && fclose(file) == 0,
            "the temporary folder has room");
    free(folder);
    free(path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 1)
        return 0;

    const uint8_t *end = data + size, *newline = memchr(data, '\n', size);
    for (size_t i = 0; newline && i < ARRAY_SIZE(names); i++) {
        const uint8_t *line = newline + 1;

        newline = memchr(line, '\n', (size_t)(end - line));
        if (newline && newline > line)
            write_file(names[i], line, (size_t)(newline - line));
    }
    daemon_serve(data[0], (const uint8_t *)requests, strlen(requests));
    daemon_check_files(data[0]);
    return 0;
}
