/*
 * Framing, dispatch and every method's handler. The first byte picks the driver, and the rest is
 * what one client sends.
 */
#include "daemon.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 1)
        return 0;
    daemon_serve(data[0], data + 1, size - 1);
    daemon_check_files(data[0]);
    return 0;
}
