/* A report descriptor comes from whatever was plugged in. */
#include <stdlib.h>

#include "link/hid_find.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    int usage = hid_first_usage(data, size);

    if (usage < -1 || usage > UINT16_MAX)
        abort();
    return 0;
}
