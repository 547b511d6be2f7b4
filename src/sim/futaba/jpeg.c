#include "sim/futaba/jpeg.h"

#include "base/color.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#include <jpeglib.h>

enum {
    MARKER = 0xFF,
    MARKER_BASELINE = 0xC0,
    MARKER_HUFFMAN = 0xC4,
    MARKER_LAST_FRAME = 0xCF,
    MARKER_START = 0xD8,
};

struct decoder {
    struct jpeg_decompress_struct info;
    struct jpeg_error_mgr errors;
    jmp_buf escape;
};

/* libjpeg does not tell a baseline frame from an extended one, so look at the marker itself. */
static const char *check_frame_type(const uint8_t *data, size_t size)
{
    if (size < 2 || data[0] != MARKER || data[1] != MARKER_START)
        return "it is not a JPEG";
    for (size_t at = 2; at + 4 <= size && data[at] == MARKER;) {
        uint8_t type = data[at + 1];

        if (type >= MARKER_BASELINE && type <= MARKER_LAST_FRAME && type != MARKER_HUFFMAN)
            return type == MARKER_BASELINE ? NULL : "it is not a baseline JPEG";
        at += type == MARKER ? 1 : 2 + ((size_t)data[at + 2] << 8 | data[at + 3]);
    }
    return "the JPEG is damaged";
}

static void on_error(j_common_ptr info)
{
    longjmp(((struct decoder *)info->client_data)->escape, 1);
}

/* A warning means data that is cut short or damaged. */
static void on_message(j_common_ptr info, int level)
{
    if (level < 0)
        on_error(info);
}

static void read_rows(j_decompress_ptr info, struct sim_jpeg *jpeg)
{
    JSAMPARRAY row =
        info->mem->alloc_sarray((j_common_ptr)info, JPOOL_IMAGE, info->output_width * 3, 1);

    jpeg->width = (int)info->output_width;
    jpeg->height = (int)info->output_height;
    jpeg->pixels = xcalloc((size_t)jpeg->width * jpeg->height, sizeof(*jpeg->pixels));
    for (uint16_t *out = jpeg->pixels; info->output_scanline < info->output_height;) {
        jpeg_read_scanlines(info, row, 1);
        for (const JSAMPLE *in = row[0]; in < row[0] + (size_t)jpeg->width * 3; in += 3)
            *out++ = (uint16_t)COLOR_RGB(in[0] << 16 | in[1] << 8 | in[2]);
    }
}

static const char *decode(struct decoder *decoder, const uint8_t *data, size_t size, int max_width,
                          int max_height, struct sim_jpeg *jpeg)
{
    j_decompress_ptr info = &decoder->info;

    if (setjmp(decoder->escape))
        return "the JPEG is damaged";
    jpeg_create_decompress(info);
    jpeg_mem_src(info, data, size);
    jpeg_read_header(info, TRUE);
    if (info->image_width > (unsigned)max_width || info->image_height > (unsigned)max_height)
        return "the picture is larger than the screen";
    if (info->num_components != 1 && info->num_components != 3)
        return "the JPEG is neither grey nor three-colour";
    info->out_color_space = JCS_RGB;
    jpeg_start_decompress(info);
    read_rows(info, jpeg);
    jpeg_finish_decompress(info);
    return NULL;
}

const char *sim_jpeg_decode(const uint8_t *data, size_t size, int max_width, int max_height,
                            struct sim_jpeg *jpeg)
{
    struct decoder decoder = {.info.client_data = &decoder};
    const char *problem = check_frame_type(data, size);

    *jpeg = (struct sim_jpeg){0};
    if (problem)
        return problem;
    decoder.info.err = jpeg_std_error(&decoder.errors);
    decoder.errors.error_exit = on_error;
    decoder.errors.emit_message = on_message;
    problem = decode(&decoder, data, size, max_width, max_height, jpeg);
    jpeg_destroy_decompress(&decoder.info);
    if (problem) {
        free(jpeg->pixels);
        *jpeg = (struct sim_jpeg){0};
    }
    return problem;
}
