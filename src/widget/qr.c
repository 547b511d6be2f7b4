/* QR codes. The symbol is encoded once, and kept as the element's picture at a pixel a module. */
#include <errno.h>
#include <qrencode.h>
#include <string.h>

#include "widget/kinds.h"
#include "widget/style.h"

/* In modules. The standard asks for the first; readers manage with the second. */
#define QUIET_ZONE 4
#define NARROW_QUIET_ZONE 2

/* In pixels. Cameras have trouble with modules smaller than the second. */
#define DEFAULT_MODULE 4
#define CLEAR_MODULE 3

#define MAX_BYTES 2953

static int module_size(int size, int modules)
{
    int module = size / (modules + 2 * QUIET_ZONE);

    if (module >= CLEAR_MODULE)
        return module;
    return MIN(size / (modules + 2 * NARROW_QUIET_ZONE), CLEAR_MODULE);
}

/* Medium error correction, unless only the lowest fits or gives modules that are easier to see. */
static QRcode *encode(const char *text, int size)
{
    QRcode *medium = QRcode_encodeString(text, 0, QR_ECLEVEL_M, QR_MODE_8, 1);

    if (medium && (!size || module_size(size, medium->width) >= CLEAR_MODULE))
        return medium;
    QRcode *low = QRcode_encodeString(text, 0, QR_ECLEVEL_L, QR_MODE_8, 1);

    if (medium && module_size(size, medium->width) > 0 &&
        (!low || module_size(size, low->width) == module_size(size, medium->width))) {
        QRcode_free(low);
        return medium;
    }
    QRcode_free(medium);
    return low;
}

bool qr_prepare(struct element *qr, UNUSED const struct look *look, struct error *error)
{
    if (!qr->text || !*qr->text)
        return error_set(error, ERROR_PARAMS, "text", "a QR code needs some \"text\" to hold");
    QRcode *code = encode(qr->text, qr->size);

    if (!code && errno != ENOMEM)
        return error_set(error, ERROR_PARAMS, "text",
                         "\"text\" has %zu bytes, but a QR code holds at most %d; shorten it",
                         strlen(qr->text), MAX_BYTES);
    struct picture *symbol = code ? picture_create(code->width, code->width, false) : NULL;

    for (int i = 0; symbol && i < code->width * code->width; i++)
        symbol->pixels[i] = code->data[i] & 1 ? COLOR_BLACK : COLOR_WHITE;
    QRcode_free(code);
    if (!symbol)
        return error_set(error, ERROR_INTERNAL, NULL, "out of memory for the QR code");
    picture_unref(qr->picture);
    qr->picture = symbol;

    if (!qr->size)
        qr->size = (symbol->width + 2 * QUIET_ZONE) * DEFAULT_MODULE;
    int least = symbol->width + 2 * NARROW_QUIET_ZONE;

    if (qr->size < least)
        return error_set(error, ERROR_PARAMS, "size",
                         "this text needs a \"size\" of at least %d, and scans well from %d; "
                         "enlarge the code or shorten the text",
                         least, least * CLEAR_MODULE);
    qr->bounds = qr->solid = (struct rect){qr->x, qr->y, qr->size, qr->size};
    return true;
}

void qr_draw(const struct element *qr, const struct look *look, struct canvas *canvas)
{
    uint16_t ground = style_or(qr->background, COLOR_WHITE);
    uint16_t ink = style_visible(look, style_or(qr->color, style_contrast(look, ground)), ground);
    struct rect visible = canvas_visible(canvas);
    int modules = qr->picture->width, module = module_size(qr->size, modules);
    int margin = (qr->size - modules * module) / 2;

    canvas_fill(canvas, qr->bounds, ground);
    for (int row = 0; row < modules; row++) {
        const uint16_t *dots = qr->picture->pixels + (ptrdiff_t)row * modules;
        struct rect strip = {qr->x + margin, qr->y + margin + row * module, modules * module,
                             module};

        if (!rect_overlaps(strip, visible))
            continue;
        for (int start = 0, end = 0; start < modules; start = end) {
            while (end < modules && dots[end] == dots[start])
                end++;
            if (dots[start] == COLOR_BLACK)
                canvas_fill(canvas,
                            (struct rect){strip.x + start * module, strip.y, (end - start) * module,
                                          module},
                            ink);
        }
    }
}
