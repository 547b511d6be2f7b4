#include "base/log.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "base/clock.h"
#include "base/utf8.h"

/* A call site may log BURST messages at once, and then one in each REFILL. */
#define BURST 20
#define REFILL (10 * SEC)
#define SITES 256
#define MESSAGE_SIZE 1024

struct site {
    uint64_t key;
    int64_t full_at; /* when its allowance is whole again */
    unsigned suppressed;
};

/* The one mutable global: handing a logger to every function would buy nothing. */
static struct {
    pthread_mutex_t lock;
    int level;
    struct site sites[SITES];
} logger = {.lock = PTHREAD_MUTEX_INITIALIZER, .level = LOG_INFO};

void log_set_level(int level)
{
    pthread_mutex_lock(&logger.lock);
    logger.level = level;
    pthread_mutex_unlock(&logger.lock);
}

/* When the table is full, the site that has been quiet for longest gives way. */
static struct site *find_site(const char *format, const char *display)
{
    uint64_t key = hash_bytes(HASH_INIT, (const void *)&format, sizeof(format));
    struct site *quietest = logger.sites;

    if (display)
        key = hash_bytes(key, display, strlen(display));
    for (struct site *site = logger.sites; site < logger.sites + SITES; site++) {
        if (site->key == key)
            return site;
        if (site->full_at < quietest->full_at)
            quietest = site;
    }
    *quietest = (struct site){.key = key};
    return quietest;
}

static bool admit(int level, const char *format, const char *display, unsigned *suppressed)
{
    pthread_mutex_lock(&logger.lock);
    bool admitted = level <= logger.level;

    /* Whoever asks for debug messages wants all of them. */
    if (admitted && level < LOG_DEBUG) {
        struct site *site = find_site(format, display);
        int64_t now = clock_now();

        admitted = site->full_at - now <= (BURST - 1) * REFILL;
        if (admitted) {
            site->full_at = MAX(site->full_at, now) + REFILL;
            *suppressed = site->suppressed;
            site->suppressed = 0;
        } else {
            site->suppressed++;
        }
    }
    pthread_mutex_unlock(&logger.lock);
    return admitted;
}

/* Keeps a client's text from forging a log line or driving the reader's terminal. */
static void escape(char *out, size_t size, const char *text)
{
    size_t length = 0;
    uint32_t code;

    while (length + sizeof("\\x00") <= size && (code = utf8_next(&text))) {
        if (code < 0x20 || (code >= 0x7F && code < 0xA0))
            length += (size_t)snprintf(out + length, size - length, "\\x%02x", (unsigned)code);
        else
            length += utf8_put(out + length, code);
    }
    out[length] = '\0';
}

static bool stderr_is_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char own[48];

    if (!stream || fstat(STDERR_FILENO, &status) < 0)
        return false;
    snprintf(own, sizeof(own), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    return streq(own, stream);
}

static void emit(int level, const char *display, const char *text)
{
    struct pollfd output = {.fd = STDERR_FILENO, .events = POLLOUT};
    const char *label = level <= LOG_ERR ? "error: " : level == LOG_WARNING ? "warning: " : "";

    /* With no display, the list of fields ends early. */
    if (stderr_is_journal() &&
        sd_journal_send("MESSAGE=%s", text, "PRIORITY=%d", level, "SYSLOG_IDENTIFIER=%s",
                        program_invocation_short_name, display ? "PANELD_DISPLAY=%s" : NULL,
                        display, NULL) >= 0)
        return;
    /* A pipe that nobody reads costs the message, not the event loop. */
    if (poll(&output, 1, 0) != 0)
        fprintf(stderr, "%s: %s%s\n", program_invocation_short_name, label, text);
}

void log_message(int level, const char *display, const char *format, ...)
{
    char raw[MESSAGE_SIZE], text[2 * MESSAGE_SIZE];
    unsigned suppressed = 0;
    int saved_errno = errno;
    va_list args;

    if (!admit(level, format, display, &suppressed))
        return;
    size_t length = display ? (size_t)snprintf(raw, sizeof(raw), "%.100s: ", display) : 0;
    va_start(args, format);
    vsnprintf(raw + length, sizeof(raw) - length, format, args);
    va_end(args);
    escape(text, sizeof(text), raw);
    if (suppressed) {
        length = strlen(text);
        snprintf(text + length, sizeof(text) - length, " (%u more like this were not logged)",
                 suppressed);
    }
    emit(level, display, text);
    errno = saved_errno;
}
