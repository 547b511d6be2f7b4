#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "render/font.h"

#define UNASSIGNED 0xE0FFF

static uint64_t shape(struct fonts *fonts, const char *family, int size, uint32_t code)
{
    const struct mask *mask = fonts_glyph(fonts, family, size, code, false);
    int place[] = {mask->left, mask->top, mask->width, mask->height};

    return hash_bytes(hash_bytes(HASH_INIT, place, sizeof(place)), mask->coverage,
                      (size_t)(mask->width * mask->height));
}

static void assert_columns(const char *text, int columns)
{
    for (uint32_t code; (code = utf8_next(&text));)
        assert_int_equal(font_columns(code), columns);
}

static void characters_take_the_columns_of_the_panels_fonts(UNUSED void **state)
{
    assert_columns(" A~\\éµ¥ｱﾞ€", 1);
    assert_columns("あ漢　°×αЖ→─①〜～−－—한😀", 2);
    assert_columns("\x01\t\n\x1B\x7F\xC2\x85\u0301\u200B\uFE0F\uFEFF\u3099", 0);
}

static void every_character_of_jis_x_0208_is_full_width(UNUSED void **state)
{
    iconv_t to_utf8 = iconv_open("UTF-8", "EUC-JP");
    int found = 0;

    if (to_utf8 == (iconv_t)-1)
        skip();
    for (int i = 0; i < 94 * 94; i++) {
        char euc[] = {(char)(0xA1 + i / 94), (char)(0xA1 + i % 94)}, text[8] = {0};
        char *in = euc, *out = text;
        size_t in_left = sizeof(euc), out_left = sizeof(text);

        if (iconv(to_utf8, &in, &in_left, &out, &out_left) != (size_t)-1) {
            assert_columns(text, 2);
            found++;
        }
    }
    assert_int_equal(found, 6879);
    iconv_close(to_utf8);
}

static void accents_join_their_letters(UNUSED void **state)
{
    assert_int_equal(font_compose('e', 0x301), 0xE9);
    assert_int_equal(font_compose(0x304B, 0x3099), 0x304C);
    assert_int_equal(font_compose('q', 0x301), 0);
}

static void glyphs_have_ink_and_stay_in_their_cells_at_every_size(UNUSED void **state)
{
    static const int sizes[] = {6, 7, 8, 11, 12, 13, 16, 19, 20, 21, 24, 32, 33, 100, 480};
    struct fonts *fonts = fonts_create();

    for (size_t i = 0; i < 2 * ARRAY_SIZE(sizes); i++) {
        const char *text = "W@gÉµｱ漢①┼°";
        int size = sizes[i / 2];
        bool smooth = i % 2;

        for (uint32_t code; (code = utf8_next(&text));) {
            const struct mask *mask = fonts_glyph(fonts, NULL, size, code, smooth);
            int ink = 0, grey = 0;

            assert_int_equal(mask->advance, font_columns(code) * size / 2);
            assert_in_range(mask->left, 0, mask->advance - mask->width);
            assert_in_range(mask->top, 0, size - mask->height);
            for (int at = 0; at < mask->width * mask->height; at++) {
                ink += mask->coverage[at] != 0;
                grey += mask->coverage[at] % 255 != 0;
            }
            assert_true(ink > 0);
            assert_true(smooth || grey == 0);
        }
    }
    fonts_destroy(fonts);
}

static void characters_beyond_the_panels_fonts_are_not_boxes(UNUSED void **state)
{
    struct fonts *fonts = fonts_create();

    for (int size = 12; size <= 32; size += 4) {
        assert_int_not_equal(shape(fonts, NULL, size, 0xE9), shape(fonts, NULL, size, UNASSIGNED));
        assert_int_not_equal(shape(fonts, NULL, size, 0xB5), shape(fonts, NULL, size, UNASSIGNED));
        assert_int_not_equal(shape(fonts, NULL, size, 0x2460), shape(fonts, NULL, size, 0x2461));
        assert_int_not_equal(shape(fonts, "serif", size, 0x6F22),
                             shape(fonts, "serif", size, 0x5B57));
        assert_int_equal(shape(fonts, NULL, size, 0x301C), shape(fonts, NULL, size, 0xFF5E));
        assert_int_equal(shape(fonts, NULL, size, 0x2212), shape(fonts, NULL, size, 0xFF0D));
        assert_int_not_equal(shape(fonts, NULL, size, 0x2212), shape(fonts, NULL, size, 0x301C));
    }
    fonts_destroy(fonts);
}

static void families_are_found_by_name_style_or_alias_but_never_by_path(UNUSED void **state)
{
    struct fonts *fonts = fonts_create();
    struct error error;

    assert_true(fonts_check_family(fonts, "dejavu sans", &error));
    assert_true(fonts_check_family(fonts, "monospace", &error));
    assert_int_not_equal(shape(fonts, "DejaVu Sans", 24, 'a'),
                         shape(fonts, "DejaVu Sans Bold", 24, 'a'));
    assert_true(fonts_advance(fonts, "DejaVu Sans", 24, 'i', false) <
                fonts_advance(fonts, "DejaVu Sans", 24, 'W', false));
    assert_true(fonts_glyph(fonts, "DejaVu Sans", 24, 'W', false)->width > 12);
    assert_false(fonts_check_family(fonts, ":file=font.ttf", &error));
    assert_false(fonts_check_family(fonts, "DejaVu", &error));
    assert_int_equal(error.code, ERROR_NOT_FOUND);
    assert_string_equal(error.param, "font");
    fonts_destroy(fonts);
}

static void a_glyph_is_the_same_after_the_cache_has_dropped_it(UNUSED void **state)
{
    struct fonts *fonts = fonts_create();
    uint64_t before = shape(fonts, NULL, 24, 'R');

    for (uint32_t code = 'A'; code <= 'z'; code++)
        fonts_glyph(fonts, NULL, 480, code, false);
    assert_int_equal(shape(fonts, NULL, 24, 'R'), before);
    fonts_destroy(fonts);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(characters_take_the_columns_of_the_panels_fonts),
        cmocka_unit_test(every_character_of_jis_x_0208_is_full_width),
        cmocka_unit_test(accents_join_their_letters),
        cmocka_unit_test(glyphs_have_ink_and_stay_in_their_cells_at_every_size),
        cmocka_unit_test(characters_beyond_the_panels_fonts_are_not_boxes),
        cmocka_unit_test(families_are_found_by_name_style_or_alias_but_never_by_path),
        cmocka_unit_test(a_glyph_is_the_same_after_the_cache_has_dropped_it),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
