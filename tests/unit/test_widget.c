/* Widgets draw here on a canvas of the test's own, which records what they ask of it. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "widget/scale.h"
#include "widget/widget.h"

#define WIDTH 400
#define HEIGHT 200
#define UNTOUCHED 0x0821
#define RED 0xF800
#define BLUE 0x001F
#define NO_COLORS .color = COLOR_NONE, .background = COLOR_NONE

struct canvas {
    struct rect clip;
    uint16_t pixels[HEIGHT][WIDTH];
    int fills;
    char text[256]; /* the cells, with a bar where the row changes */
    struct rect cells, last_cell;
    bool scrolls;
    int16_t heights[WIDTH];
    size_t points;
};

struct bench {
    struct look look;
    struct canvas canvas;
};

struct rect canvas_visible(const struct canvas *canvas)
{
    return canvas->clip;
}

struct rect canvas_clip(struct canvas *canvas, struct rect rect)
{
    struct rect former = canvas->clip;

    canvas->clip = rect_intersect(former, rect);
    return former;
}

void canvas_unclip(struct canvas *canvas, struct rect former)
{
    canvas->clip = former;
}

void canvas_fill(struct canvas *canvas, struct rect rect, uint16_t color)
{
    rect = rect_intersect(rect, canvas->clip);
    for (int y = rect.y; y < rect.y + rect.h; y++)
        for (int x = rect.x; x < rect.x + rect.w; x++)
            canvas->pixels[y][x] = color;
    canvas->fills++;
}

void canvas_cell(struct canvas *canvas, int x, int y, int size, uint32_t code,
                 UNUSED uint16_t color)
{
    size_t length = strlen(canvas->text);

    assert_true(length + 6 < sizeof(canvas->text));
    if (length && y != canvas->last_cell.y)
        canvas->text[length++] = '|';
    utf8_put(canvas->text + length, code);
    canvas->last_cell = (struct rect){x, y, font_columns(code) * size / 2, size};
    canvas->cells = rect_union(canvas->cells, canvas->last_cell);
}

void canvas_mask(struct canvas *canvas, int x, int y, const struct mask *mask, uint16_t color)
{
    canvas_fill(canvas, (struct rect){x + mask->left, y + mask->top, mask->width, mask->height},
                color);
}

void canvas_line(UNUSED struct canvas *canvas, UNUSED struct point from, UNUSED struct point to,
                 UNUSED int width, UNUSED uint16_t color)
{
}

void canvas_ellipse(UNUSED struct canvas *canvas, UNUSED struct point center, UNUSED int rx,
                    UNUSED int ry, UNUSED int stroke, UNUSED int fill)
{
}

void canvas_picture(UNUSED struct canvas *canvas, UNUSED int x, UNUSED int y,
                    UNUSED const struct picture *picture, UNUSED const char *asset)
{
}

void canvas_graph(struct canvas *canvas, struct rect rect, int step, const int16_t *heights,
                  size_t count, UNUSED uint16_t color)
{
    assert_true((int)(count - 1) * step < rect.w);
    memcpy(canvas->heights, heights, count * sizeof(*heights));
    canvas->points = count;
}

bool canvas_scroll(struct canvas *canvas, UNUSED struct rect rect, const char *text,
                   UNUSED int speed, UNUSED uint16_t color)
{
    if (canvas->scrolls)
        snprintf(canvas->text, sizeof(canvas->text), "scrolling %s", text);
    return canvas->scrolls;
}

static int set_up(void **state)
{
    struct bench *bench = xcalloc(1, sizeof(*bench));

    bench->look = (struct look){fonts_create(), .text_size = 16};
    *state = bench;
    return 0;
}

static int tear_down(void **state)
{
    fonts_destroy(((struct bench *)*state)->look.fonts);
    free(*state);
    return 0;
}

/* Prepares and draws on a fresh canvas, and checks that all of `solid` was drawn. */
static const struct canvas *draw(struct bench *bench, struct element *element)
{
    struct canvas *canvas = &bench->canvas;
    bool scrolls = canvas->scrolls;

    memset(canvas, 0, sizeof(*canvas));
    canvas->clip = (struct rect){0, 0, WIDTH, HEIGHT};
    canvas_fill(canvas, canvas->clip, UNTOUCHED);
    canvas->fills = 0;
    canvas->scrolls = scrolls;
    assert_true(widget_prepare(element, &bench->look, NULL));
    widget_draw(element, &bench->look, canvas);
    picture_unref(element->picture);
    element->picture = NULL;

    struct rect solid = rect_intersect(element->solid, canvas->clip);
    int missed = 0;

    for (int y = solid.y; y < solid.y + solid.h; y++)
        for (int x = solid.x; x < solid.x + solid.w; x++)
            missed += canvas->pixels[y][x] == UNTOUCHED;
    assert_int_equal(missed, 0);
    return canvas;
}

static void assert_painted(const struct canvas *canvas, uint16_t color, struct rect expected)
{
    struct rect found = {0};

    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            if (canvas->pixels[y][x] == color)
                found = rect_union(found, (struct rect){x, y, 1, 1});
    assert_memory_equal(&found, &expected, sizeof(found));
}

static void text_breaks_wraps_and_is_cut_between_whole_cells(void **state)
{
    static const struct {
        char *text;
        int w;
        bool wrap;
        const char *drawn;
    } cases[] = {
        {"a\nb\r\nc\rd\n", 0, false, "a|b|c|d"},
        {"a\tb\x1B\x7F\xC2\x9B!", 0, false, "a b!"},
        {"e\u0301\u304B\u3099q\u0301", 0, false, "éがq"},
        {"ab漢字", 47, false, "ab漢"},
        {"one two  three", 56, true, "one two|three"},
        {"abcdefghij k", 32, true, "abcd|efgh|ij k"},
        {"well-known", 64, true, "well-|known"},
        {"at -5", 32, true, "at|-5"},
        {"温度が高い。「注意」", 80, true, "温度が高|い。「注|意」"},
        {"漢a", 8, true, "a"},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct element text = {ELEMENT_TEXT, NO_COLORS, .text = cases[i].text, .w = cases[i].w,
                               .wrap = cases[i].wrap};

        assert_string_equal(draw(*state, &text)->text, cases[i].drawn);
    }
}

static void text_is_aligned_in_a_box_that_its_background_fills(void **state)
{
    for (enum align align = ALIGN_LEFT; align <= ALIGN_RIGHT; align++) {
        struct element text = {ELEMENT_TEXT,  10, 20, 100, .background = BLUE, .text = "a漢",
                               .align = align};
        const struct canvas *canvas = draw(*state, &text);

        assert_true(rect_equal(canvas->cells, (struct rect){10 + 38 * (int)align, 20, 24, 16}));
        assert_painted(canvas, BLUE, (struct rect){10, 20, 100, 16});
    }
}

static void only_the_visible_part_of_a_long_text_is_drawn(void **state)
{
    char line[4097] = {0};
    struct element text = {ELEMENT_TEXT, -16000, NO_COLORS, .text = memset(line, 'x', 4096)};

    assert_int_equal(strlen(draw(*state, &text)->text), WIDTH / 8);
}

static void default_ink_contrasts_with_the_background_or_else_the_paper(void **state)
{
    struct bench *bench = *state;
    struct element rect = {ELEMENT_RECT, 0, 0, 9, 9, NO_COLORS};
    struct element digits = {ELEMENT_DIGITS, .color = COLOR_NONE, .background = BLUE, .text = "8",
                             .size = 48};

    assert_int_equal(draw(bench, &rect)->pixels[8][8], COLOR_WHITE);
    bench->look.paper = COLOR_WHITE;
    assert_int_equal(draw(bench, &rect)->pixels[8][8], COLOR_BLACK);
    assert_int_equal(bench->canvas.pixels[7][7], UNTOUCHED);
    assert_int_equal(draw(bench, &digits)->pixels[24][16], COLOR_WHITE);
    bench->look.paper = COLOR_BLACK;
}

static void each_digit_is_a_different_few_rectangles_at_every_size(void **state)
{
    static const char characters[] = "0123456789-+.: ";

    for (int size = 6; size < 30; size += 3) {
        uint64_t shapes[sizeof(characters)];

        for (size_t i = 0; characters[i]; i++) {
            struct element digits = {ELEMENT_DIGITS, NO_COLORS, .text = (char[]){characters[i], 0},
                                     .size = size};
            const struct canvas *canvas = draw(*state, &digits);

            assert_in_range(canvas->fills, 0, 7);
            shapes[i] = hash_bytes(HASH_INIT, canvas->pixels, size * sizeof(canvas->pixels[0]));
            for (size_t k = 0; k < i; k++)
                assert_int_not_equal(shapes[i], shapes[k]);
        }
    }
}

static void a_bar_fills_in_proportion_from_the_left_or_the_bottom(void **state)
{
    struct element bar = {ELEMENT_BAR,        0,          0,         200,        10, .color = RED,
                          .background = BLUE, .min = -10, .max = 10, .value = -5};

    assert_painted(draw(*state, &bar), RED, (struct rect){0, 0, 50, 10});
    bar.w = 10;
    bar.h = 200;
    assert_painted(draw(*state, &bar), RED, (struct rect){0, 150, 10, 50});
    bar.value = 1e308;
    assert_painted(draw(*state, &bar), RED, bar.bounds);
    bar.value = -1e308;
    assert_painted(draw(*state, &bar), BLUE, bar.bounds);
}

static void a_full_chart_only_shifts_when_a_value_is_appended(void **state)
{
    double values[WIDTH];
    int16_t before[WIDTH];
    struct element chart = {ELEMENT_CHART, 0,          0,          WIDTH,           HEIGHT,
                            NO_COLORS,     .min = NAN, .max = NAN, .values = values};
    int step;

    for (int i = 0; i < WIDTH; i++)
        values[i] = 50 + 40 * sin(i / 5.0);
    draw(*state, &chart);
    chart.count = (size_t)chart.points;
    struct rect plot = widget_chart_plot(&chart, &step);
    const struct canvas *canvas = draw(*state, &chart);

    assert_int_equal(step, 4);
    assert_int_equal(plot.w, (chart.points - 1) * step + 1);
    assert_string_equal(canvas->text, "100|0");
    assert_false(rect_overlaps(canvas->cells, plot));
    memcpy(before, canvas->heights, sizeof(before));
    chart.values++;
    draw(*state, &chart);
    assert_memory_equal(canvas->heights, before + 1, (chart.count - 1) * sizeof(*before));
}

static void a_chart_of_any_size_shows_the_newest_values_that_fit(void **state)
{
    double values[100] = {[99] = 1e308};

    for (int side = 1; side < 40; side++) {
        struct element chart = {
            ELEMENT_CHART, 0, 0, side, side, NO_COLORS, .max = 1, .values = values, .count = 100,
            .points = 100};
        const struct canvas *canvas = draw(*state, &chart);
        int step;
        struct rect plot = widget_chart_plot(&chart, &step);

        assert_int_equal(canvas->points, plot.w);
        assert_int_equal(canvas->heights[plot.w - 1], plot.h - 1);
    }
}

static void open_ends_of_a_scale_become_round_numbers(UNUSED void **state)
{
    static const struct {
        struct scale given;
        double values[2];
        const char *min, *max;
    } cases[] = {
        {{NAN, NAN}, {21.3, 24.9}, "20", "26"}, {{NAN, NAN}, {0, 0}, "0", "1"},
        {{NAN, NAN}, {-0.3, 0.7}, "-0.5", "1"}, {{NAN, NAN}, {50, 50}, "49.5", "50.5"},
        {{0, NAN}, {70e3, 130e3}, "0", "200k"}, {{10, NAN}, {1, 2}, "10", "10.1"},
        {{NAN, 0}, {1, 2}, "-1", "0"},          {{NAN, NAN}, {-1e308, 1e308}, "", ""},
    };
    char label[SCALE_LABEL_LENGTH + 1];

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct scale scale = scale_fit(cases[i].given, cases[i].values, 2);

        assert_true(scale.min < scale.max);
        scale_label(scale.min, label);
        assert_string_equal(label, cases[i].min);
        scale_label(scale.max, label);
        assert_string_equal(label, cases[i].max);
    }
}

static void a_button_shrinks_its_label_and_shows_a_press(void **state)
{
    struct bench *bench = *state;

    for (int mono = 1; mono >= 0; mono--) {
        struct element button = {ELEMENT_BUTTON,     0,         0, 80, 40, NO_COLORS,
                                 .text = "Settings", .size = 32};

        bench->look.mono = mono;
        const struct canvas *canvas = draw(bench, &button);
        uint16_t face = canvas->pixels[3][3];

        assert_true(rect_equal(canvas->cells, (struct rect){8, 11, 64, 16}));
        button.pressed = true;
        assert_true(abs(color_luma(draw(bench, &button)->pixels[3][3]) - color_luma(face)) > 24);
    }
}

static void a_marquee_steps_by_half_cells_unless_it_may_stand_still(void **state)
{
    static const char *const steps[] = {"a漢b", "漢bc", "bc ", "bc d"};
    struct bench *bench = *state;
    struct element marquee = {ELEMENT_MARQUEE,    0,          0, 32, NO_COLORS,
                              .text = "a漢bc\nd", .speed = 40};

    for (; marquee.phase < 4; marquee.phase++)
        assert_string_equal(draw(bench, &marquee)->text, steps[marquee.phase]);
    marquee.phase = 13 * INT64_C(1000000000) + 12;
    assert_string_equal(draw(bench, &marquee)->text, "a漢");
    assert_int_equal(widget_marquee_period(&marquee, &bench->look), 200000);

    bench->canvas.scrolls = true;
    assert_string_equal(draw(bench, &marquee)->text, "scrolling a漢bc d");
    bench->look.still = true;
    assert_string_equal(draw(bench, &marquee)->text, steps[0]);
    assert_int_equal(widget_marquee_period(&marquee, &bench->look), 0);
    bench->look.still = bench->canvas.scrolls = false;
    marquee.w = 56;
    draw(bench, &marquee);
    assert_int_equal(widget_marquee_period(&marquee, &bench->look), 0);
}

static void a_qr_code_has_whole_modules_inside_a_quiet_zone(void **state)
{
    struct element qr = {ELEMENT_QR, NO_COLORS, .text = "hello", .size = 150};

    assert_painted(draw(*state, &qr), COLOR_BLACK, (struct rect){22, 22, 21 * 5, 21 * 5});
    qr.size = 0;
    assert_painted(draw(*state, &qr), COLOR_BLACK, (struct rect){16, 16, 21 * 4, 21 * 4});
}

static void what_cannot_be_drawn_is_refused_by_parameter(void **state)
{
    char long_text[3000] = {0};
    struct {
        struct element element;
        const char *param, *words;
    } cases[] = {
        {{ELEMENT_DIGITS, .text = "12°"}, "text", "°"},
        {{ELEMENT_BAR, .min = 5, .max = 5}, "max", "greater"},
        {{ELEMENT_CHART, .min = 5, .max = 1}, "max", "greater"},
        {{ELEMENT_TEXT, .wrap = true}, "w", "wrap"},
        {{ELEMENT_TEXT, .font = "No Such Font"}, "font", "No Such Font"},
        {{ELEMENT_QR, .text = "hello", .size = 24}, "size", "25"},
        {{ELEMENT_QR, .text = ""}, "text", "text"},
        {{ELEMENT_QR, .text = memset(long_text, 'x', 2999)}, "text", "2953"},
    };
    struct error error;

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        assert_false(widget_prepare(&cases[i].element, &((struct bench *)*state)->look, &error));
        assert_string_equal(error.param, cases[i].param);
        assert_non_null(strstr(error.message, cases[i].words));
        picture_unref(cases[i].element.picture);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_breaks_wraps_and_is_cut_between_whole_cells),
        cmocka_unit_test(text_is_aligned_in_a_box_that_its_background_fills),
        cmocka_unit_test(only_the_visible_part_of_a_long_text_is_drawn),
        cmocka_unit_test(default_ink_contrasts_with_the_background_or_else_the_paper),
        cmocka_unit_test(each_digit_is_a_different_few_rectangles_at_every_size),
        cmocka_unit_test(a_bar_fills_in_proportion_from_the_left_or_the_bottom),
        cmocka_unit_test(a_full_chart_only_shifts_when_a_value_is_appended),
        cmocka_unit_test(a_chart_of_any_size_shows_the_newest_values_that_fit),
        cmocka_unit_test(open_ends_of_a_scale_become_round_numbers),
        cmocka_unit_test(a_button_shrinks_its_label_and_shows_a_press),
        cmocka_unit_test(a_marquee_steps_by_half_cells_unless_it_may_stand_still),
        cmocka_unit_test(a_qr_code_has_whole_modules_inside_a_quiet_zone),
        cmocka_unit_test(what_cannot_be_drawn_is_refused_by_parameter),
    };

    return cmocka_run_group_tests(tests, set_up, tear_down);
}
