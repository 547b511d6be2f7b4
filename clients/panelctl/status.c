/* `status`. */
#include "panelctl/ctl.h"

static void print_display(const json_t *display)
{
    const json_t *stats = json_object_get(display, "stats");
    const char *name;
    json_t *value;
    char text[1024] = "";
    size_t length = 0;

    putchar('\n');
    print_safe(stdout, "%s: %s\n", member_text(display, "name"), member_text(display, "state"));
    print_safe(stdout, "  panel    %s, %dx%d\n", member_text(display, "driver"),
               param_int(display, "width", 0), param_int(display, "height", 0));
    print_safe(stdout, "  device   %s", member_text(display, "device"));
    if (param_int(display, "baud", 0) > 0)
        print_safe(stdout, ", %d baud, flow %s", param_int(display, "baud", 0),
                   member_text(display, "flow"));
    putchar('\n');
    if (!streq(member_text(display, "state"), "online") && *member_text(display, "reason")) {
        fputs("  reason   ", stdout);
        print_folded(11, member_text(display, "reason"));
    }
    json_object_foreach((json_t *)stats, name, value) {
        if (json_is_number(value) && length < sizeof(text))
            length += (size_t)snprintf(text + length, sizeof(text) - length, "%s=%.*f ", name,
                                       json_is_real(value), json_number_value(value));
    }
    fputs("  traffic  ", stdout);
    print_folded(11, text);
}

static void print_status(const struct ctl *ctl, const json_t *daemon, const json_t *displays)
{
    int clients = param_int(daemon, "clients", 0);
    json_t *display;
    size_t index;

    print_safe(stdout, "paneld %s on %s, %d client%s\n", member_text(daemon, "version"),
               paneld_socket_path(ctl->panel), clients, clients == 1 ? "" : "s");
    if (json_array_size(displays) == 0)
        puts("No display is configured; 'panelctl doctor' says how to add one.");
    json_array_foreach(displays, index, display)
        print_display(display);
}

int command_status(struct ctl *ctl, char **words)
{
    json_t *daemon, *displays = NULL, *display, *stats;
    size_t index;

    if (words[0])
        return ctl_fail(CTL_USAGE, "status takes no arguments; name a display with --display");
    int status = ctl_call(ctl, "daemon.info", NULL, &daemon);

    if (status == CTL_OK)
        status = ctl_displays(ctl, &displays);
    json_array_foreach(displays, index, display) {
        if (status == CTL_OK)
            status = ctl_call(ctl, "display.stats",
                              json_pack("{s:s}", "display", member_text(display, "name")), &stats);
        if (status == CTL_OK)
            json_object_set_new(display, "stats", stats);
    }
    json_t *all = json_pack("{s:o?, s:o?}", "daemon", daemon, "displays", displays);

    if (status == CTL_OK && ctl->json)
        print_json(stdout, all);
    else if (status == CTL_OK)
        print_status(ctl, daemon, displays);
    json_decref(all);
    return status;
}
