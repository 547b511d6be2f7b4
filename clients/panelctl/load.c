/* `load`: a scene file as one batch. */
#include <stdlib.h>

#include "base/scenefile.h"
#include "panelctl/ctl.h"

struct load {
    struct ctl *ctl;
    const char *path;
    size_t pending;
    int status;
    json_t *results;
};

struct step {
    struct load *load;
    const json_t *request;
    size_t index;
};

static void on_reply(UNUSED struct paneld *panel, json_t *result, const struct paneld_error *error,
                     void *data)
{
    const struct step *step = data;
    struct load *load = step->load;

    load->pending--;
    if (!error) {
        json_array_set(load->results, step->index, result);
        return;
    }
    /* A failure of the whole batch is not this call's, and is told once. */
    if (error->index < 0 && load->status != CTL_OK)
        return;
    char *place = error->index < 0
                      ? xstrdup(load->path)
                      : xasprintf("%s:%s: %s", load->path, member_text(step->request, "id"),
                                  member_text(step->request, "method"));
    int status = ctl_report(load->ctl, place, error);

    if (load->status == CTL_OK)
        load->status = status;
    free(place);
}

static int apply(struct load *load, const json_t *requests, struct step *steps)
{
    struct ctl *ctl = load->ctl;
    json_t *request;
    size_t index;

    ctl_show_progress(ctl);
    if (paneld_connect(ctl->panel) < 0 || paneld_begin(ctl->panel) < 0)
        return ctl_report_last(ctl);
    json_array_foreach(requests, index, request) {
        const char *method = member_text(request, "method");
        json_t *params = json_object_get(request, "params");

        steps[index] = (struct step){load, request, index};
        json_array_append_new(load->results, json_null());
        ctl_keep_surface(ctl, method, params);
        if (paneld_call_async(ctl->panel, method, json_incref(params), on_reply, &steps[index]) < 0)
            return ctl_fail(CTL_USAGE, "%s:%s: %s", load->path, member_text(request, "id"),
                            paneld_last_error(ctl->panel)->message);
        load->pending++;
    }
    if (paneld_commit_async(ctl->panel) < 0)
        return ctl_report_last(ctl);
    int status = ctl_wait(ctl, &load->pending);

    return status != CTL_OK ? status : load->status;
}

int command_load(struct ctl *ctl, char **words)
{
    struct error error;

    if (!words[0] || words[1])
        return ctl_fail(CTL_USAGE, "load takes the name of one scene file");
    json_t *requests = scenefile_read(words[0], &error);

    if (!requests)
        return ctl_fail(CTL_USAGE, "%s", error.message);
    struct load load = {ctl, words[0], .results = json_array()};
    struct step *steps = xcalloc(json_array_size(requests) + 1, sizeof(*steps));
    int status = apply(&load, requests, steps);

    if (status == CTL_OK && ctl->json)
        print_json(stdout, load.results);
    if (status == CTL_OK && ctl->hold)
        status = ctl_hold(ctl);
    free(steps);
    json_decref(load.results);
    json_decref(requests);
    return status;
}
