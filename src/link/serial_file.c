#include "link/serial_file.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <libserialport.h>
#include <limits.h>
#include <linux/major.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "link/serial_mode.h"

static bool refuse_permission(const char *device, struct fault *fault)
{
    struct stat status;
    struct group entry, *group = NULL;
    char names[4096];

    if (stat(device, &status) == 0 && (status.st_mode & S_IWGRP) && status.st_gid != 0)
        getgrgid_r(status.st_gid, &entry, names, sizeof(names), &group);
    if (group)
        return fault_set(fault, FAULT_NO_PERMISSION,
                         "no permission to open %s: add the daemon's user to the group %s", device,
                         group->gr_name);
    return fault_set(fault, FAULT_NO_PERMISSION,
                     "no permission to open %s: let the daemon's user read and write it, as with "
                     "a udev rule that sets GROUP=\"dialout\" and MODE=\"0660\"",
                     device);
}

static bool refuse(const char *device, int cause, struct fault *fault)
{
    switch (cause) {
    case EACCES:
        return refuse_permission(device, fault);
    case EPERM:
        return fault_set(fault, FAULT_NO_PERMISSION,
                         "the service may not open %s: add a DeviceAllow= line for it with "
                         "`systemctl edit paneld`",
                         device);
    case EBUSY:
    case EWOULDBLOCK:
        return fault_set(fault, FAULT_BUSY,
                         "%s is held by another process or display: stop that one (`fuser` names "
                         "it; ModemManager and getty are the usual ones)",
                         device);
    case ENOENT:
    case ENOTDIR:
    case ENODEV:
    case ENXIO:
    case EIO:
        return fault_set(fault, FAULT_NO_PORT,
                         "there is no port at %s: plug it in, or choose one from `panelctl ports`",
                         device);
    case ENOTTY:
        return fault_set(fault, FAULT_BAD_PORT,
                         "%s is not a serial port: choose one from `panelctl ports`", device);
    default:
        return fault_set(fault, FAULT_BAD_PORT, "cannot open %s: %s", device, strerror(cause));
    }
}

/* Merely opening some devices has effects, such as arming a watchdog, so sysfs is asked first. */
static bool may_be_tty(const struct stat *status)
{
    char path[64], target[PATH_MAX] = "";

    if (!S_ISCHR(status->st_mode))
        return false;
    snprintf(path, sizeof(path), "/sys/dev/char/%u:%u/subsystem", major(status->st_rdev),
             minor(status->st_rdev));
    return readlink(path, target, sizeof(target) - 1) < 0 || streq(basename(target), "tty");
}

static bool is_pty(const struct stat *status)
{
    unsigned number = major(status->st_rdev);

    return number >= UNIX98_PTY_SLAVE_MAJOR &&
           number < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

/*
 * Swaps the plain descriptor for libserialport's. The plain one came first because the library
 * changes the settings of a port that someone else holds (0.1.1), or leaks a descriptor on finding
 * it locked (0.1.2). A tty that the library does not know keeps the plain one.
 */
static void open_with_library(struct serial_file *file, const char *path)
{
    struct sp_port *port = NULL;

    if (sp_get_port_by_name(path, &port) != SP_OK)
        return;
    flock(file->fd, LOCK_UN);
    if (sp_open(port, SP_MODE_READ_WRITE) != SP_OK) {
        sp_free_port(port);
        return;
    }
    close(file->fd);
    sp_get_port_handle(port, &file->fd);
    file->owner = port;
}

/* Returns 0, or an errno value. */
static int open_locked(struct serial_file *file, const char *device)
{
    char path[PATH_MAX];
    struct stat status;
    struct termios mode;

    /* Resolved at every open: after a replug the link may lead somewhere else. */
    if (!realpath(device, path) || stat(path, &status) < 0)
        return errno;
    if (!may_be_tty(&status))
        return ENOTTY;
    file->pty = is_pty(&status);
    file->fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (file->fd < 0)
        return errno;
    if (tcgetattr(file->fd, &mode) < 0)
        return errno == EIO ? EIO : ENOTTY; /* EIO is a UART that is not fitted */
    if (flock(file->fd, LOCK_EX | LOCK_NB) < 0)
        return errno;
    /* On a pty TIOCEXCL would outlive a killed daemon, and lock out the next one. */
    if (file->pty)
        return 0;
    open_with_library(file, path);
    if (fcntl(file->fd, F_SETFD, FD_CLOEXEC) < 0 || flock(file->fd, LOCK_EX | LOCK_NB) < 0 ||
        ioctl(file->fd, TIOCEXCL) < 0)
        return errno;
    return 0;
}

static void release(struct serial_file *file)
{
    if (file->owner) {
        sp_close(file->owner);
        sp_free_port(file->owner);
    } else if (file->fd >= 0) {
        close(file->fd);
    }
    *file = (struct serial_file){.fd = -1};
}

bool serial_file_open(struct serial_file *file, const struct line *line, struct fault *fault)
{
    *file = (struct serial_file){.fd = -1};

    int cause = open_locked(file, line->device);

    if (cause) {
        release(file);
        return refuse(line->device, cause, fault);
    }
    if (!serial_mode_set(file->fd, line, file->pty, fault)) {
        serial_file_close(file);
        return false;
    }
    /* What waits there answers an earlier user's commands. */
    tcflush(file->fd, TCIFLUSH);
    return true;
}

void serial_file_close(struct serial_file *file)
{
    /* With output pending and CTS low, close() would wait for 30 s. A pty never waits. */
    if (!file->pty) {
        tcflush(file->fd, TCOFLUSH);
        serial_mode_drop_flow_control(file->fd);
        ioctl(file->fd, TIOCNXCL);
    }
    release(file);
}
