#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* These need the standard headers first, and each other in this order. */
#include <jpeglib.h>

#include <jerror.h>

#include "base/color.h"
#include "render/formats.h"

/* Cameras pad a scan with a few bytes. More than that is a scan that went astray. */
#define MAX_PADDING 16

/* Above this a file grows fast, and an RGB565 panel shows no gain. */
#define BEST_QUALITY 95
#define MAX_HEADER_BYTES 4096

/* What `client_data` points to. */
struct guard {
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    struct error *error;
};

static void give_up(j_common_ptr jpeg)
{
    longjmp(((struct guard *)jpeg->client_data)->escape, 1);
}

static void on_error(j_common_ptr jpeg)
{
    const struct guard *guard = jpeg->client_data;
    int code = jpeg->err->msg_code;
    char message[JMSG_LENGTH_MAX];

    jpeg->err->format_message(jpeg, message);
    if (code == JERR_OUT_OF_MEMORY)
        image_no_memory(guard->error);
    else if (!jpeg->is_decompressor)
        error_set(guard->error, ERROR_INTERNAL, NULL, "cannot make a JPEG: %s", message);
    else if (code == JERR_SOF_UNSUPPORTED || code == JERR_BAD_PRECISION)
        error_set(guard->error, ERROR_PARAMS, "data",
                  "\"data\" is a rare kind of JPEG (%s); save it as an ordinary one", message);
    else
        image_damaged(guard->error, "JPEG", code == JWRN_JPEG_EOF ? IMAGE_TRUNCATED : message);
    give_up(jpeg);
}

/* libjpeg only warns of damage, and goes on with grey. */
static void on_message(j_common_ptr jpeg, int level)
{
    int code = jpeg->err->msg_code;

    if (level >= 0 || code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM ||
        code == JWRN_NOT_SEQUENTIAL)
        return;
    if (code == JWRN_EXTRANEOUS_DATA && (jpeg->err->msg_parm.i[0] <= MAX_PADDING ||
                                         ((j_decompress_ptr)jpeg)->input_scan_number == 0))
        return;
    on_error(jpeg);
}

/* Every scan, however few its bytes, costs a pass over the whole picture. */
static void on_progress(j_common_ptr jpeg)
{
    if (((j_decompress_ptr)jpeg)->input_scan_number <= IMAGE_MAX_SCANS)
        return;
    error_set(((struct guard *)jpeg->client_data)->error, ERROR_LIMIT, "image_scans",
              "the JPEG is over the limit image_scans of %d; save it as a baseline JPEG",
              IMAGE_MAX_SCANS);
    give_up(jpeg);
}

static struct jpeg_error_mgr *guard_init(struct guard *guard, struct error *error)
{
    jpeg_std_error(&guard->errors);
    guard->errors.error_exit = on_error;
    guard->errors.emit_message = on_message;
    guard->progress.progress_monitor = on_progress;
    guard->error = error;
    return &guard->errors;
}

static int find_orientation(j_decompress_ptr jpeg)
{
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
        if (marker->data_length > EXIF_PREFIX_SIZE &&
            memcmp(marker->data, EXIF_PREFIX, EXIF_PREFIX_SIZE) == 0)
            return image_orientation(marker->data + EXIF_PREFIX_SIZE,
                                     marker->data_length - EXIF_PREFIX_SIZE);
    return ORIENTATION_UPRIGHT;
}

/* A picture in several scans has to be held whole, whatever size it is drawn at. */
static bool check_memory(j_decompress_ptr jpeg, struct error *error)
{
    uint64_t bytes = 0;

    for (int i = 0; i < jpeg->num_components; i++)
        bytes += (uint64_t)jpeg->comp_info[i].width_in_blocks *
                 jpeg->comp_info[i].height_in_blocks * sizeof(JBLOCK);
    if (bytes <= (uint64_t)IMAGE_MAX_MEMORY || !jpeg_has_multiple_scans(jpeg))
        return true;
    return error_set(error, ERROR_LIMIT, "image_memory",
                     "this progressive JPEG needs %u MiB, over the limit image_memory of %d MiB; "
                     "scale it down, or save it as a baseline JPEG",
                     (unsigned)(bytes >> 20) + 1, IMAGE_MAX_MEMORY >> 20);
}

static uint32_t from_samples(j_decompress_ptr jpeg, const uint8_t *samples)
{
    if (jpeg->out_color_space != JCS_CMYK)
        return ARGB(255, samples[0], samples[1], samples[2]);
    /* Adobe's files store the light that each ink leaves, and others the ink. */
    uint32_t flip = jpeg->saw_Adobe_marker ? 0 : 255, light = samples[3] ^ flip, rgb = 0;

    for (int c = 0; c < 3; c++)
        rgb = rgb << 8 | ((samples[c] ^ flip) * light + 127) / 255;
    return ARGB_OPAQUE | rgb;
}

static bool read_picture(j_decompress_ptr jpeg, struct scaler *scaler, struct error *error)
{
    jpeg_save_markers(jpeg, JPEG_APP0 + 1, 0xFFFF);
    jpeg_read_header(jpeg, TRUE);
    if (!scaler_plan(scaler, jpeg->image_width, jpeg->image_height, find_orientation(jpeg),
                     error) ||
        !check_memory(jpeg, error))
        return false;
    jpeg->out_color_space = jpeg->num_components == 4 ? JCS_CMYK : JCS_EXT_RGBX;
    while (jpeg->scale_denom < DCTSIZE && (int)jpeg->scale_denom * 2 <= scaler_slack(scaler))
        jpeg->scale_denom *= 2;
    jpeg_start_decompress(jpeg);
    if (!scaler_start(scaler, (int)jpeg->output_width, (int)jpeg->output_height, error))
        return false;

    uint32_t *row =
        jpeg->mem->alloc_large((j_common_ptr)jpeg, JPOOL_IMAGE, jpeg->output_width * sizeof(*row));

    for (int y = 0; y < (int)jpeg->output_height; y++) {
        jpeg_read_scanlines(jpeg, &(JSAMPROW){(JSAMPROW)row}, 1);
        for (JDIMENSION x = 0; x < jpeg->output_width; x++)
            row[x] = from_samples(jpeg, (const uint8_t *)&row[x]);
        scaler_put(scaler, y, 0, 1, row);
    }
    jpeg_finish_decompress(jpeg);
    return true;
}

static bool read_guarded(j_decompress_ptr jpeg, const uint8_t *data, size_t size,
                         struct scaler *scaler)
{
    struct guard *guard = jpeg->client_data;

    if (setjmp(guard->escape)) {
        /* A size over the limits is the more useful thing to hear, whatever else is wrong. */
        if (jpeg->image_width && jpeg->image_height)
            scaler_check_size(jpeg->image_width, jpeg->image_height, guard->error);
        return false;
    }
    jpeg_create_decompress(jpeg);
    jpeg->progress = &guard->progress;
    jpeg_mem_src(jpeg, data, size);
    return read_picture(jpeg, scaler, guard->error);
}

bool decode_jpeg(const uint8_t *data, size_t size, struct scaler *scaler, struct error *error)
{
    struct guard guard = {0};
    struct jpeg_decompress_struct jpeg = {.err = guard_init(&guard, error), .client_data = &guard};
    bool done = read_guarded(&jpeg, data, size, scaler);

    jpeg_destroy_decompress(&jpeg);
    return done;
}

static void leave_destination(UNUSED j_compress_ptr jpeg)
{
}

static boolean on_full(j_compress_ptr jpeg)
{
    give_up((j_common_ptr)jpeg);
    return FALSE;
}

/* The defaults, 4:2:0 with the standard Huffman tables, are what hardware decoders expect. */
static void write_picture(j_compress_ptr jpeg, const struct picture *picture, int quality)
{
    jpeg->image_width = (JDIMENSION)picture->width;
    jpeg->image_height = (JDIMENSION)picture->height;
    jpeg->input_components = 3;
    jpeg->in_color_space = JCS_RGB;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, quality, TRUE);
    jpeg_start_compress(jpeg, TRUE);

    JSAMPARRAY rows =
        jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE, jpeg->image_width * 3, 1);

    for (size_t at = 0; jpeg->next_scanline < jpeg->image_height;) {
        JSAMPROW out = rows[0];

        for (int x = 0; x < picture->width; x++, at++) {
            uint32_t rgb = color_to_rgb(picture->pixels[at]);
            uint32_t alpha = picture->alpha ? picture->alpha[at] : 255;

            for (int shift = 16; shift >= 0; shift -= 8)
                *out++ = (JSAMPLE)((rgb >> shift & 0xFF) * alpha / 255);
        }
        jpeg_write_scanlines(jpeg, rows, 1);
    }
    jpeg_finish_compress(jpeg);
}

static bool write_guarded(j_compress_ptr jpeg, struct jpeg_destination_mgr *destination,
                          const struct picture *picture, int quality)
{
    if (setjmp(((struct guard *)jpeg->client_data)->escape))
        return false;
    jpeg_create_compress(jpeg);
    jpeg->dest = destination;
    write_picture(jpeg, picture, quality);
    return true;
}

/* The file's size, or 0 if it would fill `room`. `error` is set only for other failures. */
static size_t try_quality(const struct picture *picture, int quality, uint8_t *out, size_t room,
                          struct error *error)
{
    struct guard guard = {0};
    struct jpeg_compress_struct jpeg = {.err = guard_init(&guard, error), .client_data = &guard};
    struct jpeg_destination_mgr destination = {out, room, leave_destination, on_full,
                                               leave_destination};
    bool done = write_guarded(&jpeg, &destination, picture, quality);

    jpeg_destroy_compress(&jpeg);
    return done ? room - destination.free_in_buffer : 0;
}

uint8_t *image_encode_jpeg(const struct picture *picture, size_t max_bytes, size_t *size,
                           struct error *error)
{
    size_t ample = ((size_t)picture->width + 16) * ((size_t)picture->height + 16) * 3;
    /* libjpeg asks for more room as soon as it has filled the last byte. */
    size_t room = MIN(max_bytes, ample + MAX_HEADER_BYTES) + 1;
    uint8_t *file = malloc(room);
    struct error failure = {0};
    int fits = 0, too_big = BEST_QUALITY + 1;

    if (!file) {
        image_no_memory(error);
        return NULL;
    }
    for (int quality = BEST_QUALITY; too_big - fits > 1; quality = (fits + too_big) / 2) {
        *size = try_quality(picture, quality, file, room, &failure);
        if (*size)
            fits = quality;
        else
            too_big = quality;
    }
    if (fits && !*size)
        *size = try_quality(picture, fits, file, room, &failure);
    if (*size)
        return file;
    free(file);
    if (!failure.code)
        error_set(
            error, ERROR_LIMIT, "asset_bytes",
            "the picture does not fit %zu bytes as a JPEG of any quality (limit asset_bytes); "
            "give a smaller \"w\" and \"h\"",
            max_bytes);
    else if (error)
        *error = failure;
    return NULL;
}
