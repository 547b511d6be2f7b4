#include "link/serial_mode.h"

#include <asm/termbits.h>
#include <errno.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

/* A UART stays in step for a whole byte up to about this difference in speed. */
#define SPEED_TOLERANCE_PERCENT 3

/* Some drivers and tools know only the classic constants, so those are used where they exist. */
static tcflag_t speed_flag(int baud)
{
    static const struct {
        int baud;
        tcflag_t flag;
    } classic[] = {
        {1200, B1200},     {2400, B2400},     {4800, B4800},     {9600, B9600},
        {19200, B19200},   {38400, B38400},   {57600, B57600},   {115200, B115200},
        {230400, B230400}, {460800, B460800}, {500000, B500000}, {921600, B921600},
    };

    for (size_t i = 0; i < ARRAY_SIZE(classic); i++) {
        if (classic[i].baud == baud)
            return classic[i].flag;
    }
    return BOTHER;
}

/* Sets `mode`, and replaces it with what the port took. */
static bool apply(int fd, struct termios2 *mode)
{
    if (ioctl(fd, TCSETS2, mode) == 0)
        return ioctl(fd, TCGETS2, mode) == 0;
    /* qemu-user knows only the older calls, whose structure is this one without the speeds. */
    return errno == ENOSYS && (mode->c_cflag & CBAUD) != BOTHER && ioctl(fd, TCSETS, mode) == 0 &&
           ioctl(fd, TCGETS, mode) == 0;
}

static bool check_taken(const struct termios2 *mode, const struct line *line, bool pty,
                        struct fault *fault)
{
    if (llabs((long long)mode->c_ospeed - line->baud) * 100 >
        (long long)line->baud * SPEED_TOLERANCE_PERCENT)
        return fault_set(fault, FAULT_BAD_PORT,
                         "%s cannot run at %d baud and chose %u: change baud, or the adapter",
                         line->device, line->baud, mode->c_ospeed);
    if (line->rtscts && !(mode->c_cflag & CRTSCTS))
        return fault_set(fault, FAULT_BAD_PORT,
                         "%s has no RTS/CTS flow control: set flow = none, or change the adapter",
                         line->device);
    if (line->even_parity && !pty && !(mode->c_cflag & PARENB))
        return fault_set(fault, FAULT_BAD_PORT,
                         "%s cannot send the parity bit that the panel needs: change the adapter",
                         line->device);
    return true;
}

static bool enable_rs485(int fd, const struct line *line, struct fault *fault)
{
    struct serial_rs485 rs485 = {0};

    /* The board's own description may have set the polarity and the delays: keep them. */
    if (ioctl(fd, TIOCGRS485, &rs485) == 0) {
        if (!(rs485.flags & (SER_RS485_RTS_ON_SEND | SER_RS485_RTS_AFTER_SEND)))
            rs485.flags |= SER_RS485_RTS_ON_SEND;
        rs485.flags |= SER_RS485_ENABLED;
        if (ioctl(fd, TIOCSRS485, &rs485) == 0 && (rs485.flags & SER_RS485_ENABLED))
            return true;
    }
    return fault_set(fault, FAULT_BAD_PORT,
                     "%s has no kernel RS-485 mode: set kernel_rs485 = no, which suits adapters "
                     "that switch direction by themselves",
                     line->device);
}

/* An FTDI chip otherwise holds each reply for up to 16 ms. Most ports lack the flag. */
static void ask_for_low_latency(int fd)
{
    struct serial_struct serial = {0};

    if (ioctl(fd, TIOCGSERIAL, &serial) == 0) {
        serial.flags |= (int)ASYNC_LOW_LATENCY;
        ioctl(fd, TIOCSSERIAL, &serial);
    }
}

bool serial_mode_set(int fd, const struct line *line, bool pty, struct fault *fault)
{
    /* Built from nothing, so that no IXON, HUPCL or echo survives from an earlier user. */
    struct termios2 mode = {
        .c_iflag = IGNBRK,
        .c_cflag = CS8 | CREAD | CLOCAL | speed_flag(line->baud) |
                   (line->even_parity ? PARENB : 0) | (line->rtscts ? CRTSCTS : 0),
        .c_cc = {[VMIN] = 1},
        .c_ispeed = (speed_t)line->baud,
        .c_ospeed = (speed_t)line->baud,
    };

    if (!apply(fd, &mode))
        return fault_set(fault, FAULT_BAD_PORT,
                         "%s refuses to be set to %d baud (%s): check device and baud",
                         line->device, line->baud, strerror(errno));
    if (!check_taken(&mode, line, pty, fault))
        return false;
    if (pty)
        return true;
    ask_for_low_latency(fd);
    return !line->rs485 || enable_rs485(fd, line, fault);
}

void serial_mode_drop_flow_control(int fd)
{
    struct termios2 mode;

    if (ioctl(fd, TCGETS2, &mode) == 0) {
        mode.c_cflag &= ~CRTSCTS;
        ioctl(fd, TCSETS2, &mode);
    }
}
