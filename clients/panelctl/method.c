/* Commands that are one call: any method by its name, `call`, `screenshot` and `calibrate`. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/base64.h"
#include "panelctl/catalog.h"

struct outcome {
    size_t pending;
    json_t *result;
    struct error error;
};

static void on_reply(UNUSED struct paneld *panel, json_t *result, const struct paneld_error *error,
                     void *data)
{
    struct outcome *outcome = data;

    outcome->pending = 0;
    outcome->result = json_incref(result);
    if (error)
        error_set(&outcome->error, error->code, error->param, "%s", error->message);
}

/* Borrows `params`. A refusal is left in `outcome` unreported, for the caller to judge. */
static int attempt(struct ctl *ctl, const char *method, json_t *params, struct outcome *outcome)
{
    *outcome = (struct outcome){.pending = 1};
    ctl_show_progress(ctl);
    if (paneld_call_async(ctl->panel, method, json_incref(params), on_reply, outcome) < 0)
        return ctl_report_last(ctl);
    return ctl_wait(ctl, &outcome->pending);
}

/* The refusal names its cure. The call has had no effect, so it is safe to make again. */
static bool lacked_lease(const struct error *error)
{
    return error->code == ERROR_FORBIDDEN && strstr(error->message, "call display.acquire");
}

/* Takes over `params`. */
static int invoke(struct ctl *ctl, const char *method, json_t *params)
{
    struct outcome outcome;
    int status = attempt(ctl, method, params, &outcome);
    const struct error *error = &outcome.error;
    bool lease = status == CTL_OK && lacked_lease(error);

    if (lease)
        status = ctl_call(ctl, "display.acquire",
                          json_pack("{s:O*}", "display", json_object_get(params, "display")), NULL);
    if (lease && status == CTL_OK)
        status = attempt(ctl, method, params, &outcome);
    json_decref(params);
    if (status != CTL_OK)
        return status;
    if (!outcome.result)
        return ctl_report(ctl, NULL,
                          &(struct paneld_error){error->code, error->message,
                                                 *error->param ? error->param : NULL});
    print_result(ctl, outcome.result);
    json_decref(outcome.result);
    if (ctl->hold)
        return ctl_hold(ctl);
    if (lease)
        ctl_fail(CTL_OK, "the lease ends with this command, and the scene is repainted; add --hold "
                         "to keep the result on view");
    return CTL_OK;
}

int command_method(struct ctl *ctl, char **words)
{
    int status = catalog_load(ctl, false);

    if (status != CTL_OK)
        return status;
    const json_t *method = catalog_find(ctl, &words);

    if (!method)
        return catalog_unknown(ctl, words);
    const char *name = member_text(method, "name");
    struct param *declared = catalog_params(method);
    char *command = catalog_command(ctl, method);
    json_t *params = arguments_parse(command, declared, words);

    free(command);
    catalog_params_free(declared);
    if (!params)
        return CTL_USAGE;
    /* A lease that ended at once would be of no use. */
    ctl->hold |= streq(name, "display.acquire");
    ctl_keep_surface(ctl, name, params);
    return invoke(ctl, name, params);
}

int command_call(struct ctl *ctl, char **words)
{
    json_error_t problem;

    if (!words[0] || (words[1] && words[2]))
        return ctl_fail(CTL_USAGE, "call takes a method and one JSON object; quote the object");
    json_t *params = !words[1]              ? json_object()
                     : streq(words[1], "-") ? json_loadf(stdin, 0, &problem)
                                            : json_loads(words[1], 0, &problem);

    if (!params)
        return ctl_fail(CTL_USAGE, "the parameters are not JSON: %s", problem.text);
    ctl->json = true;
    return invoke(ctl, words[0], params);
}

int command_calibrate(struct ctl *ctl, char **words)
{
    if (words[0])
        return ctl_fail(CTL_USAGE, "calibrate takes no arguments");
    if (paneld_connect(ctl->panel) < 0)
        return ctl_report_last(ctl);
    ctl_fail(CTL_OK, "press the middle of each target as it appears on the panel");
    return invoke(ctl, "touch.calibrate", json_object());
}

static int save(const char *path, const char *base64)
{
    size_t length = strlen(base64), size;
    uint8_t *bytes = malloc(length / 4 * 3 + 2);

    if (!bytes || !base64_decode(base64, length, bytes, &size)) {
        free(bytes);
        return ctl_fail(CTL_FAILED, "cannot decode the daemon's picture");
    }
    FILE *file = streq(path, "-") ? stdout : fopen(path, "wbe");
    bool good = file && fwrite(bytes, 1, size, file) == size;

    free(bytes);
    if (file && file != stdout && fclose(file) != 0)
        good = false;
    return good ? CTL_OK : ctl_fail(CTL_FAILED, "cannot write %s: %s", path, strerror(errno));
}

int command_screenshot(struct ctl *ctl, char **words)
{
    json_t *result;

    if (!words[0] || words[1] || strncmp(words[0], "--", 2) == 0)
        return ctl_fail(CTL_USAGE, "screenshot takes the name of the PNG file to write");
    if (streq(words[0], "-") && isatty(STDOUT_FILENO))
        return ctl_fail(CTL_USAGE, "a PNG is not for a terminal; name a file, or redirect it");
    int status = ctl_call(ctl, "display.screenshot", NULL, &result);

    if (status == CTL_OK)
        status = save(words[0], member_text(result, "png"));
    json_decref(result);
    return status;
}
