#include "fonts.h"

#include <sanitizer/lsan_interface.h>

struct fonts *lasting_fonts(void)
{
    static struct fonts *fonts;

    if (!fonts) {
        fonts = fonts_create();
        /* Fontconfig keeps offsets in place of pointers, so what it holds would look lost. */
        __lsan_disable();
        fonts_check_family(fonts, "sans-serif", NULL);
        __lsan_enable();
    }
    return fonts;
}
