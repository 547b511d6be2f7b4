/* Time is a count of microseconds on the monotonic clock, so a jump of the date changes nothing. */
#pragma once

#include <stdint.h>
#include <sys/time.h>
#include <time.h>

#define MSEC INT64_C(1000)
#define SEC INT64_C(1000000)
#define NEVER INT64_MAX

static inline int64_t clock_read(clockid_t clock)
{
    struct timespec now;

    clock_gettime(clock, &now);
    return now.tv_sec * SEC + now.tv_nsec / 1000;
}

static inline int64_t clock_now(void)
{
    return clock_read(CLOCK_MONOTONIC);
}

/* A duration as libevent takes it. A negative one becomes zero. */
static inline struct timeval clock_timeval(int64_t duration)
{
    if (duration < 0)
        duration = 0;
    return (struct timeval){(time_t)(duration / SEC), (suseconds_t)(duration % SEC)};
}
