#pragma once

#include "render/font.h"

/* The same fonts for every input, because loading them is slow. They are never destroyed. */
struct fonts *lasting_fonts(void);
