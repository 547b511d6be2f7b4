/* Any bytes give requests, or a message that says where the fault is. */
#include <stdlib.h>
#include <string.h>

#include "base/scenefile.h"
#include "base/textfile.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error = {0};
    char *text = textfile_decode("file", data, size, &error);
    json_t *requests = text ? scenefile_parse("file", text, &error) : NULL;

    if (!requests && strncmp(error.message, "file:", strlen("file:")) != 0)
        abort();
    json_decref(requests);
    free(text);
    return 0;
}
