/* `doctor`: what is wrong, and the cure. It looks at files and processes, and opens no port. */
#include <errno.h>
#include <glob.h>
#include <grp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "panelctl/ctl.h"

#define PATIENCE 30000
#define CONFIG_FILE "/etc/paneld/paneld.conf"

static json_t *new_finding(const char *subject, const char *cause, const char *reason)
{
    return json_pack("{s:s, s:b, s:s*, s:s, s:[]}", "subject", subject, "ok", !cause, "cause",
                     cause, "reason", reason, "advice");
}

PRINTF_LIKE(2, 3) static void advise(json_t *finding, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    json_array_append_new(json_object_get(finding, "advice"), json_vsprintf(format, arguments));
    va_end(arguments);
}

static const char *group_name(gid_t gid)
{
    const struct group *group = getgrgid(gid);

    return group ? group->gr_name : "without a name";
}

static void explain_no_port(json_t *finding, const json_t *display)
{
    json_t *ports = ports_list("");

    advise(finding,
           "Nothing is at %s. Check the cable and the panel's power, and that `device` in "
           "the configuration is right. paneld connects by itself once the port is there.",
           member_text(display, "device"));
    advise(finding, "A USB adapter's number can change, so name it by its /dev/serial/by-id link.");
    if (json_array_size(ports) > 0)
        advise(finding, "This machine has these ports:");
    json_object_set_new(finding, "ports", ports);
}

static void explain_no_permission(json_t *finding, const json_t *display)
{
    const char *device = member_text(display, "device");
    struct stat node;

    if (stat(device, &node) == 0)
        advise(finding, "%s has mode %04o and the group %s.", device,
               (unsigned)node.st_mode & 07777, group_name(node.st_gid));
    advise(finding, "The daemon's user must be able to read and write the port. Serial ports "
                    "usually belong to the group dialout: add that user to the port's group, and "
                    "restart paneld.");
    advise(finding, "A USB panel gets its access from paneld's udev rule: run `udevadm trigger`, "
                    "or replug it.");
}

static void add_holder(json_t *finding, long pid)
{
    static const struct {
        const char *name, *cure;
    } cures[] = {
        {"ModemManager", "Keep it off the port with a udev rule that sets ID_MM_DEVICE_IGNORE=1."},
        {"getty", "Mask serial-getty@ for this port, and take the port out of console=."},
        {"brltty", "Remove the brltty package, unless a Braille display is in use."},
        {"paneld", "Only one daemon, and one [display] section, can use a port."},
        {"", "Stop it if it should not use this port."},
    };
    char *path = xasprintf("/proc/%ld/comm", pid), name[32] = "";
    FILE *file = fopen(path, "re");
    size_t cure = 0;

    if (file && fgets(name, sizeof(name), file))
        name[strcspn(name, "\n")] = '\0';
    if (file)
        fclose(file);
    free(path);
    while (!strstr(name, cures[cure].name))
        cure++;
    json_array_append_new(json_object_get(finding, "holders"),
                          json_pack("{s:i, s:s}", "pid", (int)pid, "name", name));
    advise(finding, "Process %ld (%s) has it open. %s", pid, name, cures[cure].cure);
}

static void explain_busy(json_t *finding, const json_t *display)
{
    struct stat port, other;
    glob_t found = {0};
    long last = 0;

    json_object_set_new(finding, "holders", json_array());
    if (stat(member_text(display, "device"), &port) == 0)
        glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        long pid = strtol(found.gl_pathv[i] + strlen("/proc/"), NULL, 10);

        if (pid != last && stat(found.gl_pathv[i], &other) == 0 && other.st_dev == port.st_dev &&
            other.st_ino == port.st_ino) {
            add_holder(finding, pid);
            last = pid;
        }
    }
    globfree(&found);
    if (!last)
        advise(finding, "Another program holds the port. Run `sudo panelctl doctor` to see which.");
}

static void explain_bad_port(json_t *finding, const json_t *display)
{
    advise(finding,
           "%s is not a port, or it refuses the speed or the mode. Compare `device` with "
           "what `panelctl ports` lists, and try a standard speed or another adapter.",
           member_text(display, "device"));
}

static void explain_unplugged(json_t *finding, UNUSED const json_t *display)
{
    advise(finding, "The port vanished while in use. Plug it back in, and paneld repaints by "
                    "itself. If nobody unplugged it, look for USB resets in `journalctl -k`.");
}

static void explain_cts_low(json_t *finding, UNUSED const json_t *display)
{
    advise(finding, "Nothing can be sent, because CTS stays low. Check that the panel has power, "
                    "and that its RTS is wired to the host's CTS.");
    advise(finding, "With a three-wire cable, set `flow = none`, if the panel's page in the manual "
                    "says that this is safe.");
}

static void explain_no_answer(json_t *finding, const json_t *display)
{
    advise(finding,
           "The port is open, but the panel is silent. Check its power, that TX and RX "
           "are crossed, and that it is the panel for the driver %s.",
           member_text(display, "driver"));
    advise(finding,
           "A wrong `baud` can also give silence. `sudo panelctl trace` shows what is sent.");
}

static void explain_wrong_speed(json_t *finding, const json_t *display)
{
    advise(finding,
           "Bytes arrive but make no sense, so the panel is probably not at %d baud. Set "
           "`baud` to the panel's own speed, and run `systemctl reload paneld`.",
           param_int(display, "baud", 0));
    advise(finding, "If the speed is right, check the ground wire and the signal levels.");
}

static json_t *examine_display(const json_t *display)
{
    static const struct {
        const char *cause;
        void (*explain)(json_t *finding, const json_t *display);
    } causes[] = {
        {"no_port", explain_no_port},     {"no_permission", explain_no_permission},
        {"busy", explain_busy},           {"bad_port", explain_bad_port},
        {"unplugged", explain_unplugged}, {"cts_low", explain_cts_low},
        {"no_answer", explain_no_answer}, {"wrong_speed", explain_wrong_speed},
    };
    const char *name = member_text(display, "name"), *state = member_text(display, "state");
    const char *cause = member_text(display, "cause"), *reason = member_text(display, "reason");

    if (streq(state, "online"))
        return new_finding(name, NULL, state);
    json_t *finding = new_finding(name, *cause ? cause : state, *reason ? reason : state);

    for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
        if (streq(cause, causes[i].cause))
            causes[i].explain(finding, display);
    }
    if (!*cause)
        advise(finding, "paneld is still looking for the panel. Ask again in a few seconds.");
    return finding;
}

static int examine_socket(struct ctl *ctl, json_t *findings)
{
    const char *path = paneld_socket_path(ctl->panel);
    bool forbidden = paneld_connect(ctl->panel) < 0 && errno == EACCES;
    json_t *info = NULL, *finding;
    struct stat node;
    int status = CTL_NO_DAEMON;

    if (paneld_is_connected(ctl->panel) &&
        paneld_call(ctl->panel, "daemon.info", NULL, &info) == 0) {
        char *text = xasprintf("version %s answers on %s", member_text(info, "version"), path);

        json_array_append_new(findings, new_finding("paneld", NULL, text));
        json_decref(info);
        free(text);
        return CTL_OK;
    }
    const char *message = paneld_last_error(ctl->panel)->message;

    if (forbidden) {
        const char *group = stat(path, &node) == 0 ? group_name(node.st_gid) : "paneld";

        status = CTL_FORBIDDEN;
        finding = new_finding("paneld", "no_access", message);
        advise(finding,
               "The socket is for the group %s. Run `sudo usermod -aG %s $USER`, and log "
               "in again. A service needs SupplementaryGroups=%s.",
               group, group, group);
    } else {
        finding = new_finding("paneld", "no_daemon", message);
        advise(finding, "Start it with `sudo systemctl restart paneld.socket paneld`. If it fails, "
                        "`journalctl -u paneld` and `paneld --check-config` say why.");
        advise(finding, "For a daemon on another socket, give --socket or set PANELD_SOCKET.");
    }
    json_array_append_new(findings, finding);
    return status;
}

static void print_finding(const json_t *finding)
{
    json_t *advice;
    size_t index;

    print_safe(stdout, "%-8s%s: %s\n", param_bool(finding, "ok") ? "ok" : "PROBLEM",
               member_text(finding, "subject"), member_text(finding, "reason"));
    json_array_foreach(json_object_get(finding, "advice"), index, advice) {
        fputs("        - ", stdout);
        print_folded(10, json_string_value(advice));
    }
    ports_print(json_object_get(finding, "ports"), 10);
}

int command_doctor(struct ctl *ctl, char **words)
{
    json_t *displays = NULL, *item;
    size_t index;

    if (words[0])
        return ctl_fail(CTL_USAGE, "doctor takes no arguments; name a display with --display");
    if (ctl->timeout < 0)
        paneld_set_timeout(ctl->panel, PATIENCE);
    json_t *findings = json_array();
    int status = examine_socket(ctl, findings);

    if (status == CTL_OK)
        status = ctl_displays(ctl, &displays);
    if (status == CTL_OK && json_array_size(displays) == 0) {
        item = new_finding("paneld", "no_display", "no display is configured");
        advise(item, "Add a [display NAME] section with `driver` and `device` to " CONFIG_FILE
                     ", and run `sudo systemctl reload paneld`. `panelctl ports` lists devices.");
        json_array_append_new(findings, item);
    }
    json_array_foreach(displays, index, item)
        json_array_append_new(findings, examine_display(item));
    json_array_foreach(findings, index, item) {
        if (status == CTL_OK && !param_bool(item, "ok"))
            status = CTL_FAILED;
        if (!ctl->json)
            print_finding(item);
    }
    if (ctl->json)
        print_json(stdout, findings);
    json_decref(findings);
    json_decref(displays);
    return status;
}
