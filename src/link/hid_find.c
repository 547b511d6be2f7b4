#include "link/hid_find.h"

#include <fcntl.h>
#include <linux/hid.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <systemd/sd-device.h>
#include <unistd.h>

enum {
    ITEM_SIZE_MASK = 0x03,
    ITEM_USAGE = 0x08,
    ITEM_LONG = 0xFE,
};

int hid_first_usage(const uint8_t *descriptor, size_t size)
{
    static const uint8_t data_sizes[] = {0, 1, 2, 4};

    for (size_t at = 0; at + 1 < size;) {
        uint8_t prefix = descriptor[at];
        size_t length =
            prefix == ITEM_LONG ? 2u + descriptor[at + 1] : data_sizes[prefix & ITEM_SIZE_MASK];

        if (length >= size - at)
            break;
        if ((prefix & ~ITEM_SIZE_MASK) == ITEM_USAGE && length > 0)
            return descriptor[at + 1] | (length > 1 ? descriptor[at + 2] << 8 : 0);
        at += 1 + length;
    }
    return -1;
}

/* The attribute is binary, so sd_device_get_sysattr_value() would not tell its length. */
static int read_usage(sd_device *hid)
{
    uint8_t descriptor[HID_MAX_DESCRIPTOR_SIZE];
    const char *syspath;

    if (sd_device_get_syspath(hid, &syspath) < 0)
        return -1;
    char *path = xasprintf("%s/report_descriptor", syspath);
    int fd = open(path, O_RDONLY | O_CLOEXEC);

    free(path);
    if (fd < 0)
        return -1;
    ssize_t size = read(fd, descriptor, sizeof(descriptor));

    close(fd);
    return size > 0 ? hid_first_usage(descriptor, (size_t)size) : -1;
}

/* HID_ID is "bus:vendor:product". */
static bool has_ids(sd_device *hid, const struct line *line)
{
    const char *id;
    char wanted[24];

    if (sd_device_get_property_value(hid, "HID_ID", &id) < 0 || !(id = strchr(id, ':')))
        return false;
    snprintf(wanted, sizeof(wanted), ":%08X:%08X", line->hid.vendor, line->hid.product);
    return strcasecmp(id, wanted) == 0;
}

/* A uhid device has no USB parent, only the "place/inputN" that its maker gave it. */
static void name_parent(sd_device *hid, struct hid_node *node)
{
    sd_device *usb;
    const char *name;

    if (sd_device_get_parent_with_subsystem_devtype(hid, "usb", "usb_device", &usb) >= 0 &&
        sd_device_get_sysname(usb, &name) >= 0) {
        snprintf(node->parent, sizeof(node->parent), "%s", name);
    } else if (sd_device_get_property_value(hid, "HID_PHYS", &name) >= 0) {
        const char *slash = strrchr(name, '/');

        snprintf(node->parent, sizeof(node->parent), "%.*s", slash ? (int)(slash - name) : 0, name);
    }
}

static bool describe_node(sd_device *device, const struct line *line, struct hid_node *node)
{
    sd_device *hid;
    const char *path;

    *node = (struct hid_node){0};
    if (sd_device_get_parent_with_subsystem_devtype(device, "hid", NULL, &hid) < 0 ||
        !has_ids(hid, line) || sd_device_get_devname(device, &path) < 0 ||
        sd_device_get_devnum(device, &node->number) < 0)
        return false;
    snprintf(node->path, sizeof(node->path), "%s", path);
    node->usage = read_usage(hid);
    name_parent(hid, node);
    return true;
}

size_t hid_list_nodes(const struct line *line, struct hid_node nodes[HID_MAX_NODES])
{
    sd_device_enumerator *list = NULL;
    size_t count = 0;

    /* Where no udev runs, as in a container, no device ever counts as initialised. */
    if (sd_device_enumerator_new(&list) >= 0 &&
        sd_device_enumerator_add_match_subsystem(list, "hidraw", true) >= 0 &&
        sd_device_enumerator_allow_uninitialized(list) >= 0) {
        for (sd_device *device = sd_device_enumerator_get_device_first(list);
             device && count < HID_MAX_NODES; device = sd_device_enumerator_get_device_next(list))
            count += describe_node(device, line, &nodes[count]);
    }
    sd_device_enumerator_unref(list);
    return count;
}

/* Where the parent does not tell two panels apart, the nth node of each kind belong together. */
const struct hid_node *hid_partner(const struct hid_node *nodes, size_t count, size_t index,
                                   int usage)
{
    size_t rank = 0;

    for (size_t i = 0; i < index; i++)
        rank += nodes[i].usage == nodes[index].usage && streq(nodes[i].parent, nodes[index].parent);
    for (size_t i = 0; i < count; i++) {
        if (nodes[i].usage == usage && streq(nodes[i].parent, nodes[index].parent) && rank-- == 0)
            return &nodes[i];
    }
    return NULL;
}

bool hid_is_node(dev_t number)
{
    sd_device *device = NULL;
    const char *subsystem;
    bool found = sd_device_new_from_devnum(&device, 'c', number) >= 0 &&
                 sd_device_get_subsystem(device, &subsystem) >= 0 && streq(subsystem, "hidraw");

    sd_device_unref(device);
    return found;
}
