/* The Futaba driver's reading of a JPEG header: it accepts a file, or blames the parameter. */
#include <stdlib.h>

#include "drivers/futaba/jpeg.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;

    if (!futaba_check_jpeg(data, size, 1024, &error) && !streq(error.param, "data"))
        abort();
    return 0;
}
