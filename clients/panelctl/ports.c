/*
 * `ports`. It reads only sysfs and links: opening a port can reset whatever is attached, and
 * libserialport's own listing opens the built-in ones.
 */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "drivers/driver.h"
#include "panelctl/ctl.h"

const struct param ports_options[] = {
    {"root", PARAM_STRING, "Look at the sys and dev folders below this one."},
    {NULL},
};

struct attribute {
    char text[1024];
};

static struct attribute read_attribute(const char *folder, const char *name)
{
    struct attribute attribute = {""};
    char *path = xasprintf("%s/%s", folder, name);
    FILE *file = fopen(path, "re");

    if (file) {
        size_t length = fread(attribute.text, 1, sizeof(attribute.text) - 1, file);

        if (length > 0 && attribute.text[length - 1] == '\n')
            attribute.text[length - 1] = '\0';
        fclose(file);
    }
    free(path);
    return attribute;
}

/* The caller frees it. NULL if there is no such link. */
static char *resolve(const char *folder, const char *name)
{
    char *path = xasprintf("%s/%s", folder, name), *target = realpath(path, NULL);

    free(path);
    return target;
}

static glob_t find(const char *root, const char *pattern)
{
    char *path = xasprintf("%s%s", root, pattern);
    glob_t found = {0};

    glob(path, 0, NULL, &found);
    free(path);
    return found;
}

/* A device chooses its own strings, so they may not be UTF-8, and are then left out. */
static void set_text(json_t *port, const char *name, const char *text)
{
    if (*text)
        json_object_set_new(port, name, json_string(text));
}

/* Cuts `device` back to the USB device that it is part of, if any. */
static void add_usb_details(json_t *port, char *device)
{
    for (char *slash; (slash = strrchr(device, '/')); *slash = '\0') {
        struct attribute vendor = read_attribute(device, "idVendor");
        struct attribute product = read_attribute(device, "idProduct");

        if (!*vendor.text)
            continue;
        json_object_set_new(port, "usb", json_sprintf("%s:%s", vendor.text, product.text));
        for (const char *const *name = CHOICES("manufacturer", "product", "serial"); *name;
             name++) {
            struct attribute value = read_attribute(device, *name);

            set_text(port, *name, value.text);
        }
        return;
    }
}

static json_t *stable_paths(const char *root, const char *name)
{
    glob_t links = find(root, "/dev/serial/by-*/*");
    json_t *paths = json_array();

    for (size_t i = 0; i < links.gl_pathc; i++) {
        char *target = realpath(links.gl_pathv[i], NULL);

        if (target && streq(basename(target), name))
            json_array_append_new(paths, json_string(links.gl_pathv[i] + strlen(root)));
        free(target);
    }
    globfree(&links);
    return paths;
}

static json_t *describe_serial(const char *root, const char *folder)
{
    struct attribute type = read_attribute(folder, "type");
    char *device = resolve(folder, "device"), *driver = resolve(folder, "device/driver");
    json_t *port = NULL;

    /* Consoles and ptys have no device, and type 0 is a slot with no UART behind it. */
    if (device && !streq(type.text, "0")) {
        port = json_pack("{s:s, s:s+, s:o, s:s*}", "kind", "serial", "device", "/dev/",
                         basename(folder), "stable", stable_paths(root, basename(folder)),
                         "kernel_driver", driver ? basename(driver) : NULL);
        add_usb_details(port, device);
    }
    free(driver);
    free(device);
    return port;
}

/* A driver tells its USB ids when it is created, which touches nothing. */
static bool drives(const struct driver *driver, const char *uevent)
{
    json_t *settings = json_object();
    const struct driver_host host = {0};
    struct caps caps = {0};
    struct line line = {0};
    struct error error;
    char ids[24];

    param_check(settings, (const struct param *const[]){driver->settings, NULL}, &error);
    json_object_set_new(settings, "device", json_string("usb"));
    struct panel *panel = driver->create(driver, settings, &host, &caps, &line, &error);

    if (panel)
        driver->destroy(panel);
    json_decref(settings);
    snprintf(ids, sizeof(ids), ":%08X:%08X", line.hid.vendor, line.hid.product);
    return line.hid.vendor != 0 && strstr(uevent, ids);
}

static json_t *describe_hid(UNUSED const char *root, const char *folder)
{
    struct attribute uevent = read_attribute(folder, "device/uevent");

    for (size_t i = 0; driver_at(i); i++) {
        if (!drives(driver_at(i), uevent.text))
            continue;
        json_t *port = json_pack("{s:s, s:s+, s:[s], s:s}", "kind", "hid", "device", "/dev/",
                                 basename(folder), "stable", "usb", "driver", driver_at(i)->name);
        char *device = resolve(folder, "device");

        if (device)
            add_usb_details(port, device);
        free(device);
        return port;
    }
    return NULL;
}

json_t *ports_list(const char *root)
{
    static const struct {
        const char *pattern;
        json_t *(*describe)(const char *root, const char *folder);
    } classes[] = {{"/sys/class/tty/*", describe_serial}, {"/sys/class/hidraw/*", describe_hid}};
    json_t *ports = json_array();

    for (size_t c = 0; c < ARRAY_SIZE(classes); c++) {
        glob_t found = find(root, classes[c].pattern);

        for (size_t i = 0; i < found.gl_pathc; i++)
            json_array_append_new(ports, classes[c].describe(root, found.gl_pathv[i]));
        globfree(&found);
    }
    return ports;
}

void ports_print(const json_t *ports, int indent)
{
    json_t *port, *path;
    size_t i, j;

    json_array_foreach(ports, i, port) {
        json_t *details = json_copy(port);

        json_object_del(details, "device");
        json_object_del(details, "stable");
        print_safe(stdout, "%*s%s ", indent, "", member_text(port, "device"));
        print_members(details);
        putchar('\n');
        json_array_foreach(json_object_get(port, "stable"), j, path)
            print_safe(stdout, "%*s    device = %s\n", indent, "", json_string_value(path));
        json_decref(details);
    }
}

int command_ports(struct ctl *ctl, char **words)
{
    json_t *options = arguments_parse("ports", ports_options, words);

    if (!options)
        return CTL_USAGE;
    const char *root = param_string(options, "root");
    json_t *ports = ports_list(root ? root : "");

    if (ctl->json)
        print_json(stdout, ports);
    else if (json_array_size(ports) == 0)
        puts("No serial port or USB panel is attached.");
    else
        ports_print(ports, 0);
    json_decref(ports);
    json_decref(options);
    return CTL_OK;
}
