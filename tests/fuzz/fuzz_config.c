/* Any bytes give a configuration, or a message that says where the fault is. */
#include <stdlib.h>
#include <string.h>

#include "base/textfile.h"
#include "daemon/config.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error = {0};
    struct ini_file file = {0};
    struct config config;
    char *text = textfile_decode("file", data, size, &error);

    if (text && ini_file_parse(&file, "file", text, &error) &&
        config_build(&config, &file, "/nowhere", &error))
        config_clear(&config);
    else if (strncmp(error.message, "file:", strlen("file:")) != 0)
        abort();
    ini_file_clear(&file);
    free(text);
    return 0;
}
