#include <stdarg.h>
#include <stdio.h>

#include "base/utf8.h"
#include "link/port.h"

bool fault_set(struct fault *fault, enum fault_cause cause, const char *format, ...)
{
    va_list arguments;

    fault->cause = cause;
    va_start(arguments, format);
    vsnprintf(fault->reason, sizeof(fault->reason), format, arguments);
    va_end(arguments);
    utf8_repair(fault->reason);
    return false;
}
