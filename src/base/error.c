#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/utf8.h"

bool error_set(struct error *error, int code, const char *param, const char *format, ...)
{
    /* Built aside, because the arguments may point into `error`. */
    struct error result = {.code = code};
    va_list args;

    if (!error)
        return false;
    snprintf(result.param, sizeof(result.param), "%s", param ? param : "");
    va_start(args, format);
    vsnprintf(result.message, sizeof(result.message), format, args);
    va_end(args);
    utf8_repair(result.param);
    utf8_repair(result.message);
    *error = result;
    return false;
}
