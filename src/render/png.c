#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "base/color.h"
#include "render/formats.h"

/* Where the header chunk's name and the size lie in a file. */
#define IHDR_NAME_AT 12
#define WIDTH_AT 16
#define HEIGHT_AT 20

struct reader {
    const uint8_t *data;
    size_t left;
    uint32_t *row;
    struct error *error;
};

static void on_error(png_structp png, png_const_charp message)
{
    const struct reader *reader = png_get_error_ptr(png);

    image_damaged(reader->error, "PNG", message);
    png_longjmp(png, 1);
}

static void on_warning(UNUSED png_structp png, UNUSED png_const_charp message)
{
}

static void on_read(png_structp png, png_bytep out, size_t size)
{
    struct reader *reader = png_get_io_ptr(png);

    if (size > reader->left)
        png_error(png, IMAGE_TRUNCATED);
    memcpy(out, reader->data, size);
    reader->data += size;
    reader->left -= size;
}

/* Reads a grid of pixels: the first at `start`, and the rest `apart` from each other. */
static void read_pass(png_structp png, png_infop info, struct reader *reader, struct scaler *scaler,
                      struct point start, struct point apart)
{
    int width = (int)png_get_image_width(png, info), height = (int)png_get_image_height(png, info);
    int count = (width - start.x + apart.x - 1) / apart.x;

    for (int y = start.y; y < height && count > 0; y += apart.y) {
        png_read_row(png, (png_bytep)reader->row, NULL);
        for (int i = 0; i < count; i++) {
            const uint8_t *rgba = (const uint8_t *)&reader->row[i];

            reader->row[i] = ARGB(rgba[3], rgba[0], rgba[1], rgba[2]);
        }
        scaler_put(scaler, y, start.x, apart.x, reader->row);
    }
}

static bool read_picture(png_structp png, png_infop info, struct reader *reader,
                         struct scaler *scaler)
{
    int orientation = ORIENTATION_UPRIGHT;
    png_uint_32 exif_size;
    png_bytep exif;

    png_set_read_fn(png, reader, on_read);
    png_set_crc_action(png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
    /* Text and colour profiles are of no use here, and may inflate to any size. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep) "eXIf", 1);
    png_read_info(png, info);
    if (png_get_eXIf_1(png, info, &exif_size, &exif))
        orientation = image_orientation(exif, exif_size);

    png_uint_32 width = png_get_image_width(png, info), height = png_get_image_height(png, info);

    if (!scaler_plan(scaler, width, height, orientation, reader->error) ||
        !scaler_start(scaler, (int)width, (int)height, reader->error))
        return false;
    png_set_expand(png);
    png_set_strip_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xFF, PNG_FILLER_AFTER);
    png_read_update_info(png, info);
    reader->row = xcalloc(width, sizeof(*reader->row));

    /* Passes are taken as they come, because libpng could merge them only in a whole picture. */
    if (png_get_interlace_type(png, info) == PNG_INTERLACE_NONE)
        read_pass(png, info, reader, scaler, (struct point){0, 0}, (struct point){1, 1});
    else
        for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++)
            read_pass(png, info, reader, scaler,
                      (struct point){PNG_PASS_START_COL(pass), PNG_PASS_START_ROW(pass)},
                      (struct point){PNG_PASS_COL_OFFSET(pass), PNG_PASS_ROW_OFFSET(pass)});
    png_read_end(png, NULL);
    return true;
}

static bool read_guarded(png_structp png, png_infop info, struct reader *reader,
                         struct scaler *scaler)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    return read_picture(png, info, reader, scaler);
}

bool decode_png(const uint8_t *data, size_t size, struct scaler *scaler, struct error *error)
{
    struct reader reader = {data, size, .error = error};

    /* libpng would call a huge size damage, and only after reading further. */
    if (size >= HEIGHT_AT + 4 && memcmp(data + IHDR_NAME_AT, "IHDR", 4) == 0 &&
        !scaler_check_size(png_get_uint_32(data + WIDTH_AT), png_get_uint_32(data + HEIGHT_AT),
                           error))
        return false;
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    bool done = info ? read_guarded(png, info, &reader, scaler) : image_no_memory(error);

    png_destroy_read_struct(&png, &info, NULL);
    free(reader.row);
    return done;
}

uint8_t *image_encode_png(const struct picture *picture, size_t *size)
{
    png_image image = {
        .version = PNG_IMAGE_VERSION,
        .width = (png_uint_32)picture->width,
        .height = (png_uint_32)picture->height,
        .format = picture->alpha ? PNG_FORMAT_RGBA : PNG_FORMAT_RGB,
        .flags = PNG_IMAGE_FLAG_FAST,
    };
    size_t count = (size_t)picture->width * (size_t)picture->height;
    png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *samples = malloc(count * (picture->alpha ? 4 : 3)), *out = samples;
    uint8_t *file = samples ? malloc(length) : NULL;

    for (size_t i = 0; file && i < count; i++) {
        uint32_t rgb = color_to_rgb(picture->pixels[i]);

        *out++ = (uint8_t)(rgb >> 16);
        *out++ = (uint8_t)(rgb >> 8);
        *out++ = (uint8_t)rgb;
        if (picture->alpha)
            *out++ = picture->alpha[i];
    }
    bool written = file && png_image_write_to_memory(&image, file, &length, 0, samples, 0, NULL);

    free(samples);
    if (!written) {
        free(file);
        return NULL;
    }
    uint8_t *trimmed = realloc(file, length);

    *size = length;
    return trimmed ? trimmed : file;
}
