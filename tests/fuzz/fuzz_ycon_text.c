/* The e-paper's replies through every parser, and the same bytes as the start of a page's file. */
#include <stdlib.h>
#include <string.h>

#include "drivers/ycon/natives.h"
#include "drivers/ycon/session.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ycon *ycon = xcalloc(1, sizeof(*ycon));

    ycon_input((struct panel *)ycon, data, size, 0);
    for (const struct native *native = ycon_natives; native->name; native++) {
        const struct ycon_native *how = native->data;
        json_t *result = how->parse ? how->parse(ycon->reply) : NULL;

        if (result && json_object_size(result) == 0)
            abort();
        json_decref(result);
    }
    memcpy(ycon->frame, data, MIN(size, sizeof(ycon->frame)));
    ycon_bmp_from_file(ycon->upload, ycon->frame, sizeof(ycon->frame), NULL);
    free(ycon);
    return 0;
}
