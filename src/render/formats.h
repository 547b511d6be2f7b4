/* The decoders. Each plans and starts `scaler` and gives it every pixel, or fails. */
#pragma once

#include "render/scaler.h"

bool decode_png(const uint8_t *data, size_t size, struct scaler *scaler, struct error *error);
bool decode_jpeg(const uint8_t *data, size_t size, struct scaler *scaler, struct error *error);
bool decode_bmp(const uint8_t *data, size_t size, struct scaler *scaler, struct error *error);

/* Reports a file that cannot be decoded, and gives false. */
bool image_damaged(struct error *error, const char *format_name, const char *cause);
#define IMAGE_TRUNCATED "it ends too early"

/* What precedes the EXIF data in a JPEG. */
#define EXIF_PREFIX "Exif\0"
#define EXIF_PREFIX_SIZE sizeof(EXIF_PREFIX)

/* The orientation in EXIF data that starts at its byte-order mark. Upright if there is none. */
int image_orientation(const uint8_t *exif, size_t size);
