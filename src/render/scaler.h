/*
 * Takes a picture's rows as a decoder yields them, in any order, and keeps only what the result
 * needs, so that memory follows the size of the result and not that of the file.
 */
#pragma once

#include "render/image.h"

/* Pixels are 0xAARRGGBB, not premultiplied. */
#define ARGB(a, r, g, b) ((uint32_t)(a) << 24 | (uint32_t)(r) << 16 | (uint32_t)(g) << 8 | (b))
#define ARGB_OPAQUE 0xFF000000u

/* The EXIF orientation of a picture that is stored as it is to be seen. */
#define ORIENTATION_UPRIGHT 1

struct scaler;

/* `request` must outlive it. */
struct scaler *scaler_create(const struct image_request *request);
void scaler_destroy(struct scaler *scaler);

/* Checks the size in a file's header against the limits. */
bool scaler_check_size(int64_t width, int64_t height, struct error *error);

/* Lays out the result for a picture of this stored size and EXIF orientation. */
bool scaler_plan(struct scaler *scaler, int64_t width, int64_t height, int orientation,
                 struct error *error);
/* By how much a decoder may shrink the picture itself, with no visible loss. At least 1. */
int scaler_slack(const struct scaler *scaler);
/* Gets ready for rows. The size is the planned one, or what the decoder shrinks it to. */
bool scaler_start(struct scaler *scaler, int width, int height, struct error *error);

/* Takes the pixels of row `y` at `x`, `x + stride` and so on to its end. Each must come once. */
void scaler_put(struct scaler *scaler, int y, int x, int stride, const uint32_t *pixels);

struct picture *scaler_finish(struct scaler *scaler, struct point *offset, struct error *error);

/* Reports that memory ran out, and gives false. */
bool image_no_memory(struct error *error);
