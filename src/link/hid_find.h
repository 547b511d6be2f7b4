/* Finds the pairs of hidraw nodes that make up USB panels. */
#pragma once

#include "link/port.h"

#define HID_MAX_NODES 32

/* A hidraw node of a device with the panel's ids. */
struct hid_node {
    char path[64];
    dev_t number;
    int usage;        /* of its top-level collection, or -1 */
    char parent[256]; /* equal for the nodes of one physical device */
};

/* Lists the nodes that have the ids of `line`, in a stable order, and returns their count. */
size_t hid_list_nodes(const struct line *line, struct hid_node nodes[HID_MAX_NODES]);

/* The node with `usage` that belongs to the same panel as `nodes[index]`, or NULL. */
const struct hid_node *hid_partner(const struct hid_node *nodes, size_t count, size_t index,
                                   int usage);

/* The first Usage item of a report descriptor, or -1. */
int hid_first_usage(const uint8_t *descriptor, size_t size);

/* Whether the character device `number` is a hidraw node. */
bool hid_is_node(dev_t number);
