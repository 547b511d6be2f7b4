/* Pictures in and out: decoding, scaling, colour reduction and encoding. All are thread-safe. */
#pragma once

#include "base/error.h"
#include "base/geom.h"
#include "scene/picture.h"

/* The most pixels that a file may declare. Its limit is named "image_pixels". */
#define IMAGE_MAX_PIXELS 64000000
/* The longest side that a file may declare: "image_side". */
#define IMAGE_MAX_SIDE 65500
/* The most that a result may have after `max_w` and `max_h` have cropped it: "picture_pixels". */
#define IMAGE_MAX_RESULT_PIXELS 4194304
#define IMAGE_MAX_RESULT_SIDE 16384
/* The most memory that a progressive JPEG's coefficients may take: "image_memory". */
#define IMAGE_MAX_MEMORY (48 << 20)
/* The most scans in a progressive JPEG: "image_scans". */
#define IMAGE_MAX_SCANS 64
/* The largest palette that `colors` may ask for. */
#define IMAGE_MAX_COLORS 256

/* How a picture takes up a box of another shape. It is centred, except with FIT_NONE. */
enum fit {
    FIT_CONTAIN, /* as large as fits whole */
    FIT_COVER,   /* fills the box, and is cropped */
    FIT_STRETCH, /* fills the box, and is distorted */
    FIT_NONE,    /* unscaled, at the box's top left, and cropped */
};

struct image_request {
    int w, h; /* 0: natural size, or from the aspect ratio if the other is given */
    enum fit fit;
    bool dither; /* diffuse the error of reducing colours, instead of dropping it */
    bool mono;   /* only black and white, and no partial alpha; a threshold without `dither` */
    int colors;  /* 0, or a palette size to reduce to */
    bool shrink; /* without `w` and `h`: scale down to fit `max_w` and `max_h`, rather than crop */
    int max_w, max_h; /* the result is cropped beyond this, on the right and below; 0: no bound */
};

/*
 * Decodes a PNG, JPEG or BMP. `offset`, which may be NULL, gets the result's place inside the w by
 * h box. The result has no `alpha` if every pixel is opaque. Gives NULL, with ERROR_PARAMS for
 * "data" or with ERROR_LIMIT, unless the whole file is sound.
 */
struct picture *image_load(const uint8_t *data, size_t size, const struct image_request *request,
                           struct point *offset, struct error *error);

/* The same for a decoded picture. The result is always a new one. */
struct picture *image_resize(const struct picture *picture, const struct image_request *request,
                             struct point *offset, struct error *error);

/* image_load() reads it back unchanged. The caller frees it. NULL if memory ran out. */
uint8_t *image_encode_png(const struct picture *picture, size_t *size);

/*
 * A baseline JPEG of the best quality that fits `max_bytes`, with transparent parts over black.
 * The caller frees it. Fails with ERROR_LIMIT if no quality fits.
 */
uint8_t *image_encode_jpeg(const struct picture *picture, size_t max_bytes, size_t *size,
                           struct error *error);
