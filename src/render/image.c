#include "render/image.h"

#include <libexif/exif-data.h>
#include <stdlib.h>
#include <string.h>

#include "base/color.h"
#include "render/formats.h"

#define MAX_EXIF_SIZE 0xFFFF

static const struct {
    const char *magic;
    bool (*decode)(const uint8_t *data, size_t size, struct scaler *scaler, struct error *error);
} formats[] = {
    {"\x89PNG", decode_png},
    {"\xFF\xD8\xFF", decode_jpeg},
    {"BM", decode_bmp},
};

bool image_damaged(struct error *error, const char *format_name, const char *cause)
{
    return error_set(error, ERROR_PARAMS, "data",
                     "\"data\" is a damaged %s: %s; send the whole file, or save it again",
                     format_name, cause);
}

int image_orientation(const uint8_t *exif, size_t size)
{
    int orientation = ORIENTATION_UPRIGHT;

    size = MIN(size, MAX_EXIF_SIZE);
    uint8_t *block = xcalloc(EXIF_PREFIX_SIZE + size, 1);

    memcpy(block, EXIF_PREFIX, EXIF_PREFIX_SIZE);
    memcpy(block + EXIF_PREFIX_SIZE, exif, size);
    ExifData *data = exif_data_new_from_data(block, (unsigned)(EXIF_PREFIX_SIZE + size));

    if (data) {
        const ExifEntry *entry =
            exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);

        if (entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= sizeof(ExifShort))
            orientation = exif_get_short(entry->data, exif_data_get_byte_order(data));
        exif_data_unref(data);
    }
    free(block);
    return orientation;
}

static bool decode(const uint8_t *data, size_t size, struct scaler *scaler, struct error *error)
{
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
        size_t length = strlen(formats[i].magic);

        if (size >= length && memcmp(data, formats[i].magic, length) == 0)
            return formats[i].decode(data, size, scaler, error);
    }
    return error_set(error, ERROR_PARAMS, "data",
                     "\"data\" is not a PNG, JPEG or BMP; convert the picture to one of these, "
                     "and send the file's content in base64");
}

struct picture *image_load(const uint8_t *data, size_t size, const struct image_request *request,
                           struct point *offset, struct error *error)
{
    struct scaler *scaler = scaler_create(request);
    struct picture *picture = NULL;

    if (decode(data, size, scaler, error))
        picture = scaler_finish(scaler, offset, error);
    scaler_destroy(scaler);
    return picture;
}

struct picture *image_resize(const struct picture *picture, const struct image_request *request,
                             struct point *offset, struct error *error)
{
    struct scaler *scaler = scaler_create(request);
    struct picture *result = NULL;

    if (scaler_plan(scaler, picture->width, picture->height, ORIENTATION_UPRIGHT, error) &&
        scaler_start(scaler, picture->width, picture->height, error)) {
        uint32_t *row = xcalloc((size_t)picture->width, sizeof(*row));
        size_t at = 0;

        for (int y = 0; y < picture->height; y++) {
            for (int x = 0; x < picture->width; x++, at++)
                row[x] = ARGB(picture->alpha ? picture->alpha[at] : 255, 0, 0,
                              color_to_rgb(picture->pixels[at]));
            scaler_put(scaler, y, 0, 1, row);
        }
        free(row);
        result = scaler_finish(scaler, offset, error);
    }
    scaler_destroy(scaler);
    return result;
}
