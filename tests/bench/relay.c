/*
 * Usage: bench-relay DESCRIPTOR...
 *
 * The least that could broadcast a touch: for each report on standard input, it writes one fixed
 * line, as long as the daemon's, to each of the descriptors.
 */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char line[] =
    "{\"jsonrpc\":\"2.0\",\"method\":\"touch\",\"params\":{\"display\":\"default\","
    "\"type\":\"down\",\"x\":400,\"y\":240,\"surface\":\"main\",\"key\":null}}\n";

int main(int argc, char **argv)
{
    char input[256];

    for (ssize_t size; (size = read(STDIN_FILENO, input, sizeof(input))) > 0;) {
        if (!memchr(input, '\r', (size_t)size))
            continue;
        for (int i = 1; i < argc; i++) {
            if (write((int)strtol(argv[i], NULL, 10), line, sizeof(line) - 1) < 0)
                return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
