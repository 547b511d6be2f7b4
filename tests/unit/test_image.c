#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <stdlib.h>
#include <string.h>

#include "base/color.h"
#include "render/image.h"

#define RED 0xF800
#define GREEN 0x07E0
#define BLUE 0x001F

static const struct image_request natural;

static struct picture *noise(int width, int height, bool with_alpha)
{
    struct picture *picture = picture_create(width, height, with_alpha);

    for (int i = 0; i < width * height; i++) {
        uint64_t bits = hash_bytes(HASH_INIT, &i, sizeof(i));

        picture->pixels[i] = (uint16_t)(bits >> 24);
        if (with_alpha)
            picture->alpha[i] = (uint8_t)(bits >> 40);
    }
    return picture;
}

static struct picture *flat(int width, int height, uint16_t color)
{
    struct picture *picture = picture_create(width, height, false);

    for (int i = 0; i < width * height; i++)
        picture->pixels[i] = color;
    return picture;
}

/* Consumes `picture`. */
static struct picture *resized(struct picture *picture, struct image_request request)
{
    struct picture *result = image_resize(picture, &request, NULL, NULL);

    assert_non_null(result);
    picture_unref(picture);
    return result;
}

static int count_of(const struct picture *picture, uint16_t color)
{
    int count = 0;

    for (int i = 0; i < picture->width * picture->height; i++)
        count += picture->pixels[i] == color;
    return count;
}

static void a_png_keeps_every_colour_and_alpha(UNUSED void **state)
{
    struct picture *picture = noise(61, 47, true);
    size_t size;
    uint8_t *file = image_encode_png(picture, &size);
    struct picture *loaded = image_load(file, size, &natural, NULL, NULL);

    assert_memory_equal(loaded->pixels, picture->pixels, 61 * 47 * 2);
    assert_memory_equal(loaded->alpha, picture->alpha, 61 * 47);
    picture_unref(picture);
    picture_unref(loaded);
    free(file);
}

static void a_jpeg_takes_the_best_quality_that_fits(UNUSED void **state)
{
    struct picture *picture = noise(64, 64, false);
    struct error error;
    size_t best, size;

    free(image_encode_jpeg(picture, SIZE_MAX, &best, &error));
    free(image_encode_jpeg(picture, best, &size, &error));
    assert_int_equal(size, best);
    uint8_t *file = image_encode_jpeg(picture, best / 2, &size, &error);

    assert_in_range(size, best * 45 / 100, best / 2);
    assert_non_null(memmem(file, size, "\xFF\xC0", 2));
    free(file);
    assert_null(image_encode_jpeg(picture, 300, &size, &error));
    assert_int_equal(error.code, ERROR_LIMIT);
    picture_unref(picture);
}

/* Every shorter file is refused, and the whole one is not. */
static struct picture *load_only_whole(const uint8_t *file, size_t size)
{
    for (size_t cut = 1; cut < size; cut++) {
        uint8_t *part = xmemdup(file, cut);
        struct error error = {0};

        assert_null(image_load(part, cut, &natural, NULL, &error));
        assert_int_equal(error.code, ERROR_PARAMS);
        assert_string_equal(error.param, "data");
        free(part);
    }
    struct picture *picture = image_load(file, size, &natural, NULL, NULL);

    assert_non_null(picture);
    return picture;
}

static void a_png_or_jpeg_cut_anywhere_is_refused(UNUSED void **state)
{
    struct picture *picture = noise(9, 9, false);
    size_t sizes[2];
    uint8_t *files[] = {image_encode_png(picture, &sizes[0]),
                        image_encode_jpeg(picture, 4096, &sizes[1], NULL)};

    for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
        picture_unref(load_only_whole(files[i], sizes[i]));
        free(files[i]);
    }
    picture_unref(picture);
}

struct bmp_case {
    int width, height, depth, compression;
    const char *table; /* the palette or the masks */
    size_t table_size;
    const char *pixels;
    size_t pixels_size;
    uint16_t expected[8];
};

#define BYTES(text) text, sizeof(text) - 1
#define PALETTE                                                                                    \
    BYTES("\0\0\xFF\0"                                                                             \
          "\0\xFF\0\0"                                                                             \
          "\xFF\0\0\0")

static size_t make_bmp(const struct bmp_case *bmp, uint8_t file[128])
{
    const uint32_t fields[] = {0,          0,           54 + bmp->table_size, 40,
                               bmp->width, bmp->height, 1 | bmp->depth << 16, bmp->compression};

    memset(file, 0, 128);
    file[0] = 'B';
    file[1] = 'M';
    for (size_t i = 0; i < sizeof(fields); i++)
        file[2 + i] = (uint8_t)(fields[i / 4] >> 8 * (i % 4));
    memcpy(file + 54, bmp->table, bmp->table_size);
    memcpy(file + 54 + bmp->table_size, bmp->pixels, bmp->pixels_size);
    return 54 + bmp->table_size + bmp->pixels_size;
}

static void every_kind_of_bmp_is_read_and_none_if_cut(UNUSED void **state)
{
    static const struct bmp_case cases[] = {
        {2, 2, 1, 0, PALETTE, BYTES("\x80\0\0\0\x40"), {RED, GREEN, GREEN, RED}},
        {2, -2, 1, 0, PALETTE, BYTES("\x80\0\0\0\x40"), {GREEN, RED, RED, GREEN}},
        {3, 1, 4, 0, PALETTE, BYTES("\x21\x00"), {BLUE, GREEN, RED}},
        {2, 1, 8, 0, PALETTE, BYTES("\2\1"), {BLUE, GREEN}},
        {2, 1, 16, 0, BYTES(""), BYTES("\0\x7C\xE0\x03"), {RED, GREEN}},
        {2,
         1,
         16,
         3,
         BYTES("\0\xF8\0\0\xE0\x07\0\0\x1F\0\0\0"),
         BYTES("\x34\x12\x1F\0"),
         {0x1234, BLUE}},
        {1, 2, 24, 0, BYTES(""), BYTES("\xFF\0\0\0\0\0\xFF"), {RED, BLUE}},
        {1, 1, 32, 0, BYTES(""), BYTES("\0\xFF\0\0"), {GREEN}},
        {1, 1, 32, 3, BYTES("\xFF\x03\0\0\0\xFC\x0F\0\0\0\xF0\x3F"), BYTES("\xFF\x03\0\0"), {RED}},
        {4,
         2,
         8,
         1,
         PALETTE,
         BYTES("\1\2\0\3\1\0\1\0\0\0\0\2\2\0\1\2\0\1"),
         {RED, RED, BLUE, RED, BLUE, GREEN, RED, GREEN}},
        {7,
         1,
         4,
         2,
         PALETTE,
         BYTES("\3\x12\0\3\x20\x10\0\1"),
         {GREEN, BLUE, GREEN, BLUE, RED, GREEN, RED}},
    };
    uint8_t file[128];

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct picture *picture = load_only_whole(file, make_bmp(&cases[i], file));

        assert_null(picture->alpha);
        assert_memory_equal(picture->pixels, cases[i].expected,
                            2 * cases[i].width * abs(cases[i].height));
        picture_unref(picture);
    }
}

static void a_bmp_that_breaks_the_rules_says_which(UNUSED void **state)
{
    static const struct {
        struct bmp_case bmp;
        const char *words;
    } cases[] = {
        {{1, 1, 8, 0, PALETTE, BYTES("\3")}, "palette"},
        {{1, 1, 8, 0, BYTES(""), BYTES("\0")}, "palette"},
        {{1, 1, 8, 1, PALETTE, BYTES("\x40\1\0\1")}, "end of its row"},
        {{1, 1, 7, 0, PALETTE, BYTES("\0")}, "depth"},
        {{1, 1, 16, 3, BYTES(""), BYTES("\0\0")}, "masks"},
        {{-1, 1, 8, 0, PALETTE, BYTES("\0")}, "no size"},
        {{8001, 8000, 8, 1, PALETTE, BYTES("\0\1")}, "image_pixels"},
        {{1, INT32_MIN, 8, 1, PALETTE, BYTES("\0\1")}, "image_pixels"},
        {{70000, 1, 8, 1, PALETTE, BYTES("\0\1")}, "image_side"},
        {{4000, 4000, 8, 1, PALETTE, BYTES("\0\1")}, "picture_pixels"},
    };
    uint8_t file[128];
    struct error error;

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        assert_null(image_load(file, make_bmp(&cases[i].bmp, file), &natural, NULL, &error));
        assert_non_null(strstr(error.message, cases[i].words));
    }
}

static void each_fit_gives_its_size_and_place_and_keeps_a_flat_colour(UNUSED void **state)
{
    static const struct {
        struct image_request request;
        struct rect expected;
    } cases[] = {
        {{0}, {0, 0, 40, 20}},
        {{.w = 10}, {0, 0, 10, 5}},
        {{.h = 50, .fit = FIT_STRETCH}, {0, 0, 100, 50}},
        {{30, 31, FIT_CONTAIN}, {0, 8, 30, 15}},
        {{100, 10, FIT_CONTAIN}, {40, 0, 20, 10}},
        {{30, 31, FIT_COVER}, {0, 0, 30, 31}},
        {{7, 90, FIT_STRETCH}, {0, 0, 7, 90}},
        {{30, 30, FIT_NONE}, {0, 0, 30, 20}},
        {{1, 1, FIT_CONTAIN}, {0, 0, 1, 1}},
        {{32767, 32767, FIT_COVER, .max_w = 50, .max_h = 9}, {0, 0, 50, 9}},
    };
    struct picture *source = flat(40, 20, 0x8A53);

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct point at;
        struct picture *result = image_resize(source, &cases[i].request, &at, NULL);

        assert_true(rect_equal((struct rect){at.x, at.y, result->width, result->height},
                               cases[i].expected));
        assert_int_equal(count_of(result, 0x8A53), result->width * result->height);
        assert_null(result->alpha);
        picture_unref(result);
    }
    picture_unref(source);
}

static void shrinking_averages_and_ignores_the_colour_of_transparent_pixels(UNUSED void **state)
{
    struct picture *stripes = flat(64, 1, COLOR_BLACK), *edge = picture_create(2, 1, true);

    for (int x = 0; x < 64; x += 2)
        stripes->pixels[x] = COLOR_WHITE;
    stripes = resized(stripes, (struct image_request){.w = 8});
    assert_int_equal(count_of(stripes, COLOR_RGB(0x808080)), 8);

    memcpy(edge->pixels, (uint16_t[]){RED, GREEN}, 4);
    edge->alpha[0] = 255;
    edge = resized(edge, (struct image_request){.w = 1});
    assert_int_equal(edge->pixels[0], RED);
    assert_int_equal(edge->alpha[0], 128);
    picture_unref(stripes);
    picture_unref(edge);
}

static void artwork_stays_sharp_at_a_whole_scale_and_is_smoothed_otherwise(UNUSED void **state)
{
    for (int width = 30; width <= 31; width++) {
        struct picture *picture = flat(2, 1, RED);

        picture->pixels[1] = BLUE;
        picture = resized(picture, (struct image_request){width, 1, FIT_STRETCH});
        assert_int_equal(count_of(picture, RED), width == 30 ? 15 : 8);
        assert_int_equal(count_of(picture, BLUE), width == 30 ? 15 : 8);
        picture_unref(picture);
    }
}

static void dithering_to_one_bit_keeps_the_brightness(UNUSED void **state)
{
    struct picture *grey = resized(flat(100, 100, COLOR_RGB(0x404040)),
                                   (struct image_request){.mono = true, .dither = true});

    assert_in_range(count_of(grey, COLOR_WHITE), 2400, 2700);
    assert_int_equal(count_of(grey, COLOR_WHITE) + count_of(grey, COLOR_BLACK), 10000);
    picture_unref(grey);
}

static void a_palette_bounds_the_colours_and_keeps_a_flat_background(UNUSED void **state)
{
    for (int dither = 0; dither < 2; dither++) {
        struct picture *picture = noise(32, 32, false);
        int colors = 0;

        for (int i = 0; i < 512; i++)
            picture->pixels[i] = 0x1234;
        picture = resized(picture, (struct image_request){.colors = 16, .dither = dither});
        assert_true(count_of(picture, 0x1234) >= 512);
        for (int i = 0; i < 1024; i++) {
            int first = 0;

            while (picture->pixels[first] != picture->pixels[i])
                first++;
            colors += first == i;
        }
        assert_in_range(colors, 12, 16);
        picture_unref(picture);
    }
}

static void a_picture_with_few_colours_is_untouched_by_a_palette(UNUSED void **state)
{
    struct picture *source = noise(4, 4, false);
    struct picture *result =
        resized(picture_ref(source), (struct image_request){.colors = 16, .dither = true});

    assert_memory_equal(result->pixels, source->pixels, 32);
    picture_unref(source);
    picture_unref(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_png_keeps_every_colour_and_alpha),
        cmocka_unit_test(a_jpeg_takes_the_best_quality_that_fits),
        cmocka_unit_test(a_png_or_jpeg_cut_anywhere_is_refused),
        cmocka_unit_test(every_kind_of_bmp_is_read_and_none_if_cut),
        cmocka_unit_test(a_bmp_that_breaks_the_rules_says_which),
        cmocka_unit_test(each_fit_gives_its_size_and_place_and_keeps_a_flat_colour),
        cmocka_unit_test(shrinking_averages_and_ignores_the_colour_of_transparent_pixels),
        cmocka_unit_test(artwork_stays_sharp_at_a_whole_scale_and_is_smoothed_otherwise),
        cmocka_unit_test(dithering_to_one_bit_keeps_the_brightness),
        cmocka_unit_test(a_palette_bounds_the_colours_and_keeps_a_flat_background),
        cmocka_unit_test(a_picture_with_few_colours_is_untouched_by_a_palette),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
