/* The emulator's side of the live page. */
#pragma once

#include "sim/control.h"
#include "web/web.h"

struct live {
    struct runner *runner;
    struct control *control;
};

/* Its context is a struct live. */
extern const struct web_source live_source;
