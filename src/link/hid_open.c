#include "link/hid_open.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "link/hid_find.h"

#define ANY_PANEL "usb"
#define NODE_PREFIX "/dev/hidraw"

bool hid_names(const struct line *line)
{
    struct stat status;

    if (streq(line->device, ANY_PANEL))
        return true;
    if (stat(line->device, &status) < 0)
        return strncmp(line->device, NODE_PREFIX, strlen(NODE_PREFIX)) == 0;
    return S_ISSOCK(status.st_mode) || (S_ISCHR(status.st_mode) && hid_is_node(status.st_rdev));
}

static bool refuse(struct fault *fault, const char *path, int cause)
{
    switch (cause) {
    case EACCES:
    case EPERM:
        return fault_set(fault, FAULT_NO_PERMISSION,
                         "no permission to open %s: install paneld's udev rules, then replug",
                         path);
    case EAGAIN:
    case EBUSY:
        return fault_set(fault, FAULT_BUSY,
                         "%s is held by another process or display: stop that one", path);
    case ENOENT:
    case ENODEV:
    case ENXIO:
    case ECONNREFUSED:
        return fault_set(fault, FAULT_NO_PORT, "there is no panel at %s: plug it in", path);
    default:
        return fault_set(fault, FAULT_BAD_PORT, "cannot open %s: %s", path, strerror(cause));
    }
}

static bool open_socket(struct hid_files *files, const char *path, struct fault *fault)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    /* The kernel raises this to its minimum: a few reports, much as a real device takes. */
    const int buffer_size = 1;

    if (strlen(path) >= sizeof(address.sun_path))
        return refuse(fault, path, ENAMETOOLONG);
    memcpy(address.sun_path, path, strlen(path));
    files->socket = true;
    files->output = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (files->output < 0 ||
        setsockopt(files->output, SOL_SOCKET, SO_SNDBUF, &buffer_size, sizeof(buffer_size)) < 0 ||
        connect(files->output, (struct sockaddr *)&address, sizeof(address)) < 0 ||
        fcntl(files->output, F_SETFL, 0) < 0 ||
        (files->input = fcntl(files->output, F_DUPFD_CLOEXEC, 0)) < 0)
        return refuse(fault, path, errno);
    return true;
}

static bool open_node(int *fd, const struct hid_node *node, int flags, struct fault *fault)
{
    *fd = open(node->path, flags | O_CLOEXEC);
    if (*fd < 0 || flock(*fd, LOCK_EX | LOCK_NB) < 0)
        return refuse(fault, node->path, errno);
    return true;
}

static bool open_pair(struct hid_files *files, const struct line *line,
                      const struct hid_node *nodes, size_t count, size_t index, struct fault *fault)
{
    const struct hid_node *output = hid_partner(nodes, count, index, line->hid.output_usage);
    const struct hid_node *input = hid_partner(nodes, count, index, line->hid.input_usage);

    if (!output || !input)
        return fault_set(fault, FAULT_NO_PORT,
                         "the panel at %s shows only one of its two interfaces: replug it",
                         nodes[index].path);
    return open_node(&files->output, output, O_WRONLY, fault) &&
           open_node(&files->input, input, O_RDONLY | O_NONBLOCK, fault);
}

/* Takes the first panel that nobody holds, so that two displays can both say "usb". */
static bool open_any(struct hid_files *files, const struct line *line, struct fault *fault)
{
    struct hid_node nodes[HID_MAX_NODES];
    size_t count = hid_list_nodes(line, nodes);

    fault_set(fault, FAULT_NO_PORT, "there is no USB panel with the ids %04x:%04x: plug it in",
              line->hid.vendor, line->hid.product);
    for (size_t i = 0; i < count; i++) {
        if (nodes[i].usage != line->hid.output_usage)
            continue;
        if (open_pair(files, line, nodes, count, i, fault))
            return true;
        hid_files_close(files);
    }
    return false;
}

static bool open_named(struct hid_files *files, const struct line *line, struct fault *fault)
{
    struct hid_node nodes[HID_MAX_NODES];
    struct stat status;

    if (stat(line->device, &status) < 0)
        return refuse(fault, line->device, errno);
    if (S_ISSOCK(status.st_mode))
        return open_socket(files, line->device, fault);

    size_t count = S_ISCHR(status.st_mode) ? hid_list_nodes(line, nodes) : 0;

    for (size_t i = 0; i < count; i++) {
        if (nodes[i].number == status.st_rdev)
            return open_pair(files, line, nodes, count, i, fault);
    }
    return fault_set(fault, FAULT_BAD_PORT,
                     "%s is not a panel with the ids %04x:%04x: set device = " ANY_PANEL,
                     line->device, line->hid.vendor, line->hid.product);
}

bool hid_files_open(struct hid_files *files, const struct line *line, struct fault *fault)
{
    *files = (struct hid_files){.output = -1, .input = -1};
    if (!line->hid.vendor)
        return fault_set(fault, FAULT_BAD_PORT,
                         "this panel has no USB HID form: set device to its serial port, not %s",
                         line->device);
    if (streq(line->device, ANY_PANEL) ? open_any(files, line, fault)
                                       : open_named(files, line, fault))
        return true;
    hid_files_close(files);
    return false;
}

void hid_files_close(struct hid_files *files)
{
    if (files->output >= 0)
        close(files->output);
    if (files->input >= 0)
        close(files->input);
    files->output = files->input = -1;
}
