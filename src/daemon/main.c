/* paneld: shares display panels between local programs. */
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sysexits.h>

#include "base/log.h"
#include "base/scenefile.h"
#include "daemon/service.h"

#define EXIT_USAGE 2
#define LARGE_BLOCK (256 * 1024)

static void prepare_process(void)
{
    struct rlimit files;

    /* A vanished reader and a full quota are errors to handle, not reasons to die. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* The usual soft limit of 1,024 is less than the clients alone may need. */
    if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
        files.rlim_cur = files.rlim_max;
        setrlimit(RLIMIT_NOFILE, &files);
    }
#ifdef __GLIBC__
    /* Left alone, glibc raises these after the first large picture and keeps such memory. */
    mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK);
    mallopt(M_TRIM_THRESHOLD, 2 * LARGE_BLOCK);
#endif
    /* Before there are threads that would race to do it. */
    json_object_seed(0);
}

static int print_openrpc(struct error *error)
{
    json_t *document = service_describe(error);

    if (!document)
        return EXIT_FAILURE;
    json_object_set_new(document, "x-settings", config_describe());
    bool printed = json_dumpf(document, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) == 0 &&
                   putchar('\n') != EOF && fflush(stdout) == 0;

    json_decref(document);
    return printed || error_set(error, ERROR_INTERNAL, NULL, "cannot write the document")
               ? EXIT_SUCCESS
               : EXIT_FAILURE;
}

/* A bad scene file does not stop the daemon, so this is the place to hear of it in advance. */
static int check_config(const struct config *config, struct error *error)
{
    const char *name;
    json_t *settings;

    json_object_foreach(config->displays, name, settings) {
        const char *path = param_string(settings, "scene");
        json_t *scene = path && *path ? scenefile_read(path, error) : json_array();

        if (!scene)
            return EX_CONFIG;
        json_decref(scene);
        printf("display %s: %s on %s\n", name, param_string(settings, "driver"),
               param_string(settings, "device"));
    }
    puts(json_object_size(config->displays) ? "The configuration is valid."
                                            : "The configuration is valid, but has no display.");
    return EXIT_SUCCESS;
}

static int run(const struct options *options, struct error *error)
{
    struct config config;
    int status;

    if (options->action == ACTION_HELP) {
        options_print_help();
        return EXIT_SUCCESS;
    }
    if (options->action == ACTION_VERSION) {
        puts(PACKAGE_NAME " " PACKAGE_VERSION);
        return EXIT_SUCCESS;
    }
    if (options->action == ACTION_OPENRPC)
        return print_openrpc(error);
    if (!options_load_config(options, &config, error))
        return EX_CONFIG;
    if (options->action == ACTION_CHECK)
        status = check_config(&config, error);
    else
        status = service_run(options, &config, error) ? EXIT_SUCCESS : EXIT_FAILURE;
    config_clear(&config);
    return status;
}

int main(int argc, char **argv)
{
    struct options options;
    struct error error = {0};

    prepare_process();
    int status = options_parse(&options, argc, argv, &error) ? run(&options, &error) : EXIT_USAGE;

    if (status != EXIT_SUCCESS)
        log_error(NULL, "%s%s", error.message, status == EXIT_USAGE ? " (see paneld --help)" : "");
    options_clear(&options);
    return status;
}
