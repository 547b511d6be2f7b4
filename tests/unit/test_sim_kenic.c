/* The emulated Kenic controllers against their manuals' examples and error conditions. */
#include "sim_bench.h"

#define WVCT "kenic-wvct"
#define LCDC "kenic-lcdc"
#define AIUEO "\x82\xa0\x82\xa2\x82\xa4\x82\xa6\x82\xa8"
#define TEN "0123456789"
#define FORTY TEN TEN TEN TEN
#define HUNDRED FORTY FORTY TEN TEN
#define PAPER 0x1234
#define BMP "'flash': 'bmp'"
#define JPEG "'flash': 'jpeg'"
#define STICK "'usb_stick': 'both'"
#define DEFECT(what) ", 'picture_defect': '" what "'"

/* With ACKs on, and the first page painted. */
static struct sim *ready(const char *model, const char *settings)
{
    struct sim *sim = bench_create(model, settings);
    char clear[32];

    snprintf(clear, sizeof(clear), "B0000000%03X%03X%04X\rR1\r", sim_screen(sim).w - 1,
             sim_screen(sim).h - 1, PAPER);
    assert_answer(sim, clear, "RK\r");
    sim_reset_stats(sim);
    return sim;
}

/* The smallest rectangle around all that differs from the paper. */
static struct rect painted(struct sim *sim)
{
    const struct frame *glass = sim_glass(sim);
    struct rect bounds = {0};

    for (int y = 0; y < glass->height; y++) {
        const uint16_t *row = glass->pixels + y * glass->width;
        int left = 0, right = glass->width;

        while (left < right && row[left] == PAPER)
            left++;
        while (left < right && row[right - 1] == PAPER)
            right--;
        if (left < right)
            bounds = rect_union(bounds, (struct rect){left, y, right - left, 1});
    }
    return bounds;
}

static void assert_painted(struct sim *sim, struct rect expected)
{
    struct rect found = painted(sim);

    if (!rect_equal(found, expected))
        fail_msg("painted %dx%d at %d,%d, not %dx%d at %d,%d", found.w, found.h, found.x, found.y,
                 expected.w, expected.h, expected.x, expected.y);
}

struct line {
    char text[160];
};

static struct line framed(const char *text, bool checksum)
{
    struct line line;
    unsigned sum = 0;

    for (const char *at = text; *at; at++)
        sum += (unsigned char)*at;
    if (checksum)
        snprintf(line.text, sizeof(line.text), "%s%c%c\r", text, '0' + sum / 16 % 16,
                 '0' + sum % 16);
    else
        snprintf(line.text, sizeof(line.text), "%s\r", text);
    return line;
}

/* The last line of what came back, since W and w print text first. */
static void assert_last_line(struct sim *sim, const char *command, const char *expected)
{
    struct heard heard = bench_ask(sim, command);
    const char *newline = strrchr(heard.text, '\n');

    if (strcmp(newline ? newline + 1 : heard.text, expected) != 0)
        fail_msg("%s\nwas answered %s\nand not %s", command, heard.text, expected);
}

static const struct example {
    const char *model, *command;
    const char *reply; /* NULL for the ACK */
    struct rect painted;
    struct {
        int x, y, color;
    } probe; /* unless all 0 */
    const char *state, *settings;
} examples[] = {
    {WVCT, "D01301F122F", NULL, {19, 31, 1, 1}, {19, 31, 0x122F}},
    {WVCT, "D064032F800", NULL, {100, 50, 1, 1}, {100, 50, 0xF800}},
    {WVCT, "L000A0140640C8001F", NULL, {10, 20, 91, 181}, {55, 110, 0x001F}},
    {WVCT, "B000A0140640C807E0", NULL, {10, 20, 91, 181}, {11, 199, 0x07E0}},
    {WVCT, "C106402801400A01EF80007E0", NULL, {80, 30, 41, 51}, {100, 65, 0x07E0}},
    {WVCT, "F0100A0280000FFFF" AIUEO, NULL, {10, 9, 80, 32}},
    {WVCT, "S0400A014F800FFFF1234", NULL, {10, 20, 96, 40}, {29, 30, 0xF800}},
    {WVCT, "W0", .state = BMP, .settings = STICK},
    {WVCT, "P00000000000", NULL, {0, 0, 64, 48}, .settings = BMP},
    {WVCT, "w0", .state = JPEG, .settings = STICK},
    {WVCT, "p00000000000", NULL, {0, 0, 64, 48}, .settings = JPEG},
    {WVCT, "q00000FFFF",
     .state = "'pattern': {'transparent': false, 'color': 0, 'background': 65535}"},
    {WVCT, "Q000000008FF", NULL, {0, 0, 8, 1}},
    {WVCT, "V00000000000F800", NULL, {0, 0, 64, 48}, {1, 0, 0xF800}, .settings = BMP},
    {WVCT, "v00000000000F800", NULL, {0, 0, 64, 48}, {30, 2, PAPER}, .settings = JPEG},
    {WVCT, "X0640C805003012C190"},
    {WVCT, "H1", NULL, {0, 0, 800, 480}, .state = "'display_page': 1"},
    {WVCT, "I1", .state = "'write_page': 1"},
    {WVCT, "t1", "T0000000", .state = "'touch_mode': 1"},
    {WVCT, "T32", .state = "'touch_interval': 50"},
    {WVCT, "G01", .state = "'flip_vertical': false, 'flip_horizontal': true"},
    {WVCT, "Y1132", .state = "'backlight': 50, 'backlight_frequency': 200"},
    {WVCT, "Z10C8", .state = "'buzzer': true, 'beep_ms': 200"},
    {WVCT, "E", NULL, {0, 0, 800, 480}, .state = "'asleep': true"},
    {WVCT, "J3A1"},
    {WVCT, "K3A1"},
    {WVCT, "M3A", "M3A1", .settings = "'gpio_high': 'P002 P310'"},
    {WVCT, "R1", .state = "'ack': true"},
    {WVCT, "N1", .state = "'plane': 'background'"},
    {WVCT, "O10A", .state = "'opacity': 255"},
    {WVCT, "f1", .state = "'encoding': 'utf-8'"},

    {LCDC, "D01301F122F", NULL, {19, 31, 1, 1}, {19, 31, 0x122F}},
    {LCDC, "D01301F12CF", NULL, {19, 31, 1, 1}, {19, 31, 0x12CF}},
    {LCDC, "L001301F03803C12CF", NULL, {19, 31, 38, 30}, {56, 60, 0x12CF}},
    {LCDC, "B001301F03803C12CF", NULL, {19, 31, 38, 30}, {20, 59, 0x12CF}},
    {LCDC, "C101301F03800A01012CF12CF", NULL, {0, 21, 76, 37}, {19, 40, 0x12CF}},
    /* These two are printed with a fifth F in the background; see the test of misprints. */
    {LCDC, "F0101301F12CFFFFF" AIUEO, NULL, {19, 0, 80, 32}},
    {LCDC, "S0401301F12CFFFFF1234", NULL, {19, 31, 96, 40}, {19, 31, 0xFFFF}},
    {LCDC, "Y032", .state = "'backlight': 50"},
    {LCDC, "Y164", .state = "'backlight': 0"},
    {LCDC, "t1", "t0000000", .state = "'touch_mode': 1"},
    {LCDC, "T32", .state = "'touch_interval': 50"},
    {LCDC, "H1", NULL, {0, 0, 320, 240}, .state = "'display_page': 1"},
    {LCDC, "I0", .state = "'write_page': 0"},
    {LCDC, "R1", .state = "'ack': true"},
};

static void run_example(const struct example *example, bool checksum)
{
    struct sim *sim = ready(example->model, example->settings);
    char ack[] = {example->command[0], 'K', 0};
    struct line command = framed(example->command, checksum);
    struct line reply = framed(example->reply ? example->reply : ack, checksum);

    if (checksum)
        assert_answer(sim, "U1\r", "UK:0\r");
    assert_last_line(sim, command.text, reply.text);
    if (!checksum)
        assert_painted(sim, example->painted);
    if (example->probe.x)
        assert_int_equal(bench_pixel(sim, example->probe.x, example->probe.y),
                         example->probe.color);
    assert_state(sim, example->state);
    assert_int_equal(sim_stats(sim)->errors, 0);
    assert_violation(sim, NULL);
    sim_destroy(sim);
}

static void every_example_runs_with_and_without_a_checksum(void **state UNUSED)
{
    for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
        run_example(&examples[i], false);
        run_example(&examples[i], true);
    }
}

static void expect_refusal(struct sim *sim, const char *command, bool checksum)
{
    char nak[] = {command[0], 'E', 0};
    struct line reply = framed(nak, checksum);
    uint64_t errors = sim_stats(sim)->errors;

    assert_last_line(sim, command, reply.text);
    assert_int_equal(sim_stats(sim)->errors, errors + 1);
    assert_int_equal(sim_stats(sim)->visible_changes, 0);
}

/* The conditions of section 4-2, which every command shares, made by spoiling each example. */
static void wrong_length_digits_or_checksum_are_refused_for_every_command(void **state UNUSED)
{
    for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
        const char *good = examples[i].command;
        struct sim *sim = ready(examples[i].model, examples[i].settings);
        int length = (int)strlen(good), fixed = good[0] == 'F' ? 17 : good[0] == 'Q' ? 10 : length;
        struct line bad;

        for (int cut = 1; cut < fixed; cut++) {
            snprintf(bad.text, sizeof(bad.text), "%.*s\r", cut, good);
            expect_refusal(sim, bad.text, false);
            for (const char *digit = "a:G "; *digit; digit++) {
                bad = framed(good, false);
                bad.text[cut] = *digit;
                expect_refusal(sim, bad.text, false);
            }
        }
        snprintf(bad.text, sizeof(bad.text), "%.*s%s\r", fixed, good, fixed == length ? "0" : "");
        expect_refusal(sim, bad.text, false);

        bench_ask(sim, "U1\r");
        for (int digit = 0; digit < 2; digit++) {
            bad = framed(good, true);
            bad.text[length + digit] ^= 1;
            expect_refusal(sim, bad.text, true);
        }
        assert_violation(sim, NULL);
        sim_destroy(sim);
    }
}

static const struct refusal {
    const char *model, *command, *violation, *settings;
} refusals[] = {
    {WVCT, "D320000FFFF", "off_screen"},
    {WVCT, "D0001E0FFFF", "off_screen"},
    {WVCT, "L1000000001001FFFF"},
    {WVCT, "L0320000001001FFFF", "off_screen"},
    {WVCT, "L00000000011E0FFFF", "off_screen"},
    {WVCT, "B2000000001001FFFF"},
    {WVCT, "B00001E0001001FFFF", "off_screen"},
    {WVCT, "B0000000320001FFFF", "off_screen"},
    {WVCT, "C306406400A00A000FFFFFFFF"},
    {WVCT, "C000906400A00A000FFFFFFFF", "off_screen"},
    {WVCT, "C006400900A00A000FFFFFFFF", "off_screen"},
    {WVCT, "C031606400A00A000FFFFFFFF", "off_screen"},
    {WVCT, "C106406400A00A172FFFFFFFF", "off_screen"},
    {WVCT, "C206406400A00A2B2FFFFFFFF", "off_screen"},
    {WVCT, "F400000400000FFFFA"},
    {WVCT, "F020000400000FFFFA", "reserved"},
    {WVCT, "F040000400000FFFFA"},
    {WVCT, "F000000400000FFFF"},
    {WVCT, "F000000400000FFFF" HUNDRED "0", "too_long"},
    {WVCT, "F003200400000FFFFA", "off_screen"},
    {WVCT, "F000001E00000FFFFA", "off_screen"},
    {WVCT, "F0000000E0000FFFFA", "off_screen"},
    {WVCT, "F0100001E0000FFFFA", "off_screen"},
    {WVCT, "F2300001E0000FFFFA", "off_screen"},
    {WVCT, "F100000160000FFFFA", "off_screen"},
    {WVCT, "F1100002E0000FFFFA", "off_screen"},
    {WVCT, "F3300002E0000FFFFA", "off_screen"},
    {WVCT, "S110000000000FFFF1"},
    {WVCT, "S000000000000FFFF1"},
    {WVCT, "S060000000000FFFF123456"},
    {WVCT, "S020000000000FFFF1"},
    {WVCT, "S010000000000FFFFA"},
    {WVCT, "S013200000000FFFF1", "off_screen"},
    {WVCT, "W1", NULL, STICK},
    {WVCT, "W0"},
    {WVCT, "W0", NULL, STICK DEFECT("usb")},
    {WVCT, "W0", NULL, STICK DEFECT("flash")},
    {WVCT, "W0", NULL, STICK DEFECT("format")},
    {WVCT, "W0", NULL, STICK ", 'picture_width': 801"},
    {WVCT, "w1", NULL, STICK},
    {WVCT, "w0"},
    {WVCT, "w0", NULL, STICK DEFECT("usb")},
    {WVCT, "w0", NULL, STICK DEFECT("flash")},
    {WVCT, "w0", NULL, STICK DEFECT("size")},
    {WVCT, "w0", NULL, "'usb_stick': 'bmp'"},
    {WVCT, "q20000FFFF"},
    {WVCT, "Q320000001F", "off_screen"},
    {WVCT, "Q0001E0001F", "off_screen"},
    {WVCT, "Q000000000F"},
    {WVCT, "Q000000191" HUNDRED},
    {WVCT, "Q000000008"},
    {WVCT, "Q000000190" HUNDRED "0", "too_long"},
    {WVCT, "X320000001001000000", "off_screen"},
    {WVCT, "X0000000010010001E0", "off_screen"},
    {WVCT, "X000000000001000000"},
    {WVCT, "X000000001000000000"},
    {WVCT, "X000000321001000000", "off_screen"},
    {WVCT, "X0000000011E1000000", "off_screen"},
    {WVCT, "X31F000002001000000", "off_screen"},
    {WVCT, "X00000000200131F000", "off_screen"},
    {WVCT, "X0001DF001002000000", "off_screen"},
    {WVCT, "X0000000010020001DF", "off_screen"},
    {WVCT, "HA"},
    {WVCT, "IA"},
    {WVCT, "t6"},
    {WVCT, "T31"},
    {WVCT, "TC9"},
    {WVCT, "G20"},
    {WVCT, "G02"},
    {WVCT, "Y2132"},
    {WVCT, "Y1G32"},
    {WVCT, "Y1165"},
    {WVCT, "Z20C8"},
    {WVCT, "Z11000"},
    {WVCT, "J1A1"},
    {WVCT, "J9A1"},
    {WVCT, "J391"},
    {WVCT, "J3A2"},
    {WVCT, "J020"},
    {WVCT, "K1A1"},
    {WVCT, "K391"},
    {WVCT, "K3A2"},
    {WVCT, "K071"},
    {WVCT, "M1A"},
    {WVCT, "M01"},
    {WVCT, "U2"},
    {WVCT, "U"},
    {WVCT, "U085"},
    {WVCT, "R2"},
    {WVCT, "N2"},
    {WVCT, "O20A"},
    {WVCT, "O100"},
    {WVCT, "f2"},
    {WVCT, "A0"},

    {LCDC, "D140000FFFF", "off_screen"},
    {LCDC, "D0000F0FFFF", "off_screen"},
    {LCDC, "L1000000001001FFFF", "reserved"},
    {LCDC, "L2000000001001FFFF", "reserved"},
    {LCDC, "F020000400000FFFFA", "reserved"},
    {LCDC, "F200000400000FFFFA"},
    {LCDC, "F000000400000FFFF" FORTY "0", "too_long"},
    {LCDC, "S110000000000FFFF1", "reserved"},
    {LCDC, "P001301F03803C12CF", "reserved"},
    {LCDC, "W0", "reserved"},
    {LCDC, "m", "reserved"},
    {LCDC, "H2"},
    {LCDC, "I2"},
    {LCDC, "Y065"},
    {LCDC, "Y1132"},
    {LCDC, "T31"},
    {LCDC, "Q000000008FF"},
};

/* P, p, V and v share their conditions. V and v take a colour too. */
static const struct refusal picture_refusals[] = {
    {WVCT, "P10000000000", NULL, BMP},
    {WVCT, "P03200000000", "off_screen", BMP},
    {WVCT, "P00000002000", NULL, BMP ", 'pictures': 8192"},
    {WVCT, "P00000000008", NULL, BMP},
    {WVCT, "P00000000000"},
    {WVCT, "P00000000000", NULL, BMP DEFECT("flash")},
    {WVCT, "P00000000000", "wrong_flash", JPEG},
    {WVCT, "p30000000000", NULL, JPEG},
    {WVCT, "p00001E00000", "off_screen", JPEG},
    {WVCT, "p00000002000", NULL, JPEG ", 'pictures': 8192"},
    {WVCT, "p00000000008", NULL, JPEG},
    {WVCT, "p00000000000", NULL, JPEG DEFECT("flash")},
    {WVCT, "p00000000000", NULL, JPEG DEFECT("format")},
    {WVCT, "p00000000000", NULL, JPEG DEFECT("size")},
    {WVCT, "p00000000000", NULL, JPEG ", 'picture_height': 481"},
    {WVCT, "p00000000000", "wrong_flash", BMP},
    {WVCT, "p10000000000", NULL, JPEG},
    {WVCT, "p10000000000", NULL, STICK DEFECT("usb")},
    {WVCT, "p10000000000", NULL, "'usb_stick': 'bmp'"},
    {WVCT, "p10000000008", NULL, STICK},
    {WVCT, "p10000000000", NULL, STICK ", 'picture_width': 801"},
    {WVCT, "p10000000000", NULL, STICK DEFECT("format")},
};

static void run_refusal(const struct refusal *refusal, const char *command)
{
    struct sim *sim = ready(refusal->model, refusal->settings);
    struct line line = framed(command, false);

    expect_refusal(sim, line.text, false);
    assert_violation(sim, refusal->violation);
    sim_destroy(sim);
}

static void every_error_condition_is_answered_with_e_and_draws_nothing(void **state UNUSED)
{
    for (size_t i = 0; i < ARRAY_SIZE(refusals); i++)
        run_refusal(&refusals[i], refusals[i].command);
    for (size_t i = 0; i < ARRAY_SIZE(picture_refusals); i++) {
        const char *command = picture_refusals[i].command;
        char stencil[32];

        snprintf(stencil, sizeof(stencil), "%c%sF800", command[0] == 'P' ? 'V' : 'v', command + 1);
        run_refusal(&picture_refusals[i], command);
        run_refusal(&picture_refusals[i], stencil);
    }
}

static void a_page_switch_or_fade_that_fails_is_answered_with_e(void **state UNUSED)
{
    struct sim *sim = ready(WVCT, NULL);

    sim_inject(sim, &(struct sim_fault){SIM_FAULT_REFUSE, .command = "H"});
    expect_refusal(sim, "H1\r", false);
    sim_inject(sim, &(struct sim_fault){SIM_FAULT_REFUSE, .command = "O"});
    expect_refusal(sim, "O00A\r", false);
    sim_destroy(sim);
}

static void what_is_accepted_is_still_a_violation_if_forbidden(void **state UNUSED)
{
    static const struct refusal cases[] = {
        {WVCT, "D31F1DFFFFF"},
        {WVCT, "C000A00A00A00A000FFFFFFFF"},
        {WVCT, "C0064064000001000FFFFFFFF", "radius_zero"},
        {WVCT, "C0064064001000000FFFFFFFF", "radius_zero"},
        {WVCT, "F0000000F0000FFFF" HUNDRED},
        {WVCT, "F0000100F0000FFFF" HUNDRED, "spill"},
        {WVCT, "F0300001F0000FFFFA"},
        {WVCT, "F100000170000FFFFA", NULL, "'font24': true"},
        {WVCT, "F3300002F0000FFFFA", NULL, "'font24': true"},
        {WVCT, "F100000170000FFFFA", "font_missing"},
        {WVCT, "F0000000F0000FFFFa\tb", "control_character"},
        {WVCT, "F0000000F0000FFFFa\x82", "bad_encoding"},
        {WVCT, "F0000000F0000FFFF\x82 ", "bad_encoding"},
        {WVCT, "F0000000F0000FFFF\x87\x40", "missing_glyph"},
        {WVCT, "S0531F0000000FFFF12345", "spill"},
        {WVCT, "P031F0000000", "spill", BMP},
        {WVCT, "p00001DF0000", "spill", JPEG},
        {WVCT, "p10000000000", NULL, BMP ", " STICK},
        {WVCT, "Q190000190" HUNDRED},
        {WVCT, "Q191000190" HUNDRED, "spill"},
        {WVCT, "Q000000009FF", "bad_pattern"},
        {WVCT, "Q000000008Ff", "bad_pattern"},
        {WVCT, "X001001010010000000"},
        {WVCT, "X000000010010010000"},
        {WVCT, "X000000010010001000", "overlapping_copy"},
        {WVCT, "X001000010010000001", "overlapping_copy"},
        {LCDC, "F0000000F0000FFFF" FORTY},
        {LCDC, "F0000100F0000FFFF" FORTY, "spill"},
        {LCDC, "C0064064000001000FFFFFFFF", "radius_zero"},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct sim *sim = ready(cases[i].model, cases[i].settings);
        struct line line = framed(cases[i].command, false);

        assert_last_line(sim, line.text, (char[]){line.text[0], 'K', '\r', 0});
        assert_violation(sim, cases[i].violation);
        sim_destroy(sim);
    }
}

static void the_earlier_manuals_misprints_are_taken_at_their_word(void **state UNUSED)
{
    struct sim *sim = ready(LCDC, NULL);

    assert_answer(sim, "S0401301F12CFFFFFF1234\r", "SE\r");
    assert_answer(sim, "F0101301F12CFFFFFF" AIUEO "\r", "FK\r");
    assert_painted(sim, (struct rect){19, 0, 8 + 80, 32});
    sim_destroy(sim);
}

static void the_checksum_is_that_of_the_manuals_worked_example(void **state UNUSED)
{
    struct sim *sim = ready(LCDC, NULL);

    assert_answer(sim, "U1\r", "UK:0\r");
    assert_answer(sim, "D01301F122F5A\r", "DE89\r");
    assert_answer(sim, "D01301F122F5:\r", "DK8?\r");
    assert_answer(sim, "Z10C836\r", "ZE9?\r");
    assert_violation(sim, "unknown_command");
    assert_answer(sim, "U0\r", "UE9:\r");
    assert_answer(sim, "U085\r", "UK\r");
    bench_configure(sim, "'u_ack': 'old'");
    assert_answer(sim, "U1\rU085\r", "UK\rUK:0\r");
    assert_answer(sim, "R0\rH1\rH7\r", "");
    sim_destroy(sim);
}

static void the_pattern_example_draws_a_square_that_a_copy_moves(void **state UNUSED)
{
    struct sim *sim = ready(WVCT, NULL);

    assert_answer(sim,
                  "q00000FFFF\rQ000000008FF\rQ00000100881\rQ00000200881\rQ00000300881\r"
                  "Q00000400881\rQ00000500881\rQ00000600881\rQ000007008FF\r",
                  "qK\rQK\rQK\rQK\rQK\rQK\rQK\rQK\rQK\r");
    assert_answer(sim, "X0000000080080640C8\rX0640C805003012C190\r", "XK\rXK\r");
    assert_painted(sim, (struct rect){0, 0, 308, 408});

    const struct frame *glass = sim_glass(sim);

    for (int y = 0; y < 8; y++) {
        for (int x = 0; x < 8; x++) {
            assert_int_equal(frame_get(glass, x, y), x % 7 && y % 7 ? 0xFFFF : 0);
            assert_int_equal(frame_get(glass, 300 + x, 400 + y), frame_get(glass, x, y));
        }
    }
    bench_ask(sim, "q1F8000000\rQ0100000035\r");
    assert_int_equal(bench_pixel(sim, 16, 0), PAPER);
    assert_int_equal(bench_pixel(sim, 17, 0), 0xF800);
    assert_int_equal(bench_pixel(sim, 19, 0), PAPER);
    sim_destroy(sim);
}

static void the_jpeg_information_example_has_no_ack(void **state UNUSED)
{
    struct sim *sim = ready(WVCT, JPEG ", 'picture_width': 800, 'picture_height': 480");

    assert_answer(sim, "p00000000000\rp20000000000\r", "pK\rp032001E02\r");
    assert_answer(sim, "v200000000000000\r", "v032001E02\r");
    sim_destroy(sim);
}

static void glyphs_stay_in_their_cells_and_a_space_is_blank(void **state UNUSED)
{
    static const char *const glyphs[] = {"'glyphs': 'font'", "'glyphs': 'hash'"};

    for (size_t i = 0; i < ARRAY_SIZE(glyphs); i++) {
        struct sim *sim = ready(WVCT, glyphs[i]);

        assert_answer(sim, "F2306403FFFFF0000 \x81\x40\r", "FK\r");
        assert_painted(sim, (struct rect){0});
        assert_answer(sim, "F2306403FFFFF0000Wj\x8a\xbf\xb1\r", "FK\r");
        assert_true(rect_contains((struct rect){100, 32, 80, 32}, painted(sim)));
        assert_in_range(painted(sim).w, 65, 80);

        /* The same characters in UTF-8 change no pixel. */
        sim_reset_stats(sim);
        assert_answer(sim, "f1\rF2306403FFFFF0000Wj漢ｱ\r", "fK\rFK\r");
        assert_int_equal(sim_stats(sim)->visible_changes, 0);
        assert_answer(sim, "F0000000F0000FFFF\x8a\xbf\r", "FK\r");
        assert_violation(sim, "bad_encoding");
        sim_destroy(sim);
    }
}

static void a_page_drawn_while_hidden_appears_in_one_change(void **state UNUSED)
{
    struct sim *sim = ready(WVCT, NULL);

    bench_ask(sim, "I9\rB000000031F1DF001F\rB1001001003003FFFF\r");
    assert_int_equal(sim_stats(sim)->visible_changes, 0);
    bench_ask(sim, "H9\rH9\rD000000001F\r");
    assert_int_equal(sim_stats(sim)->visible_changes, 1);
    assert_int_equal(bench_pixel(sim, 1, 1), 0xFFFF);
    assert_int_equal(bench_pixel(sim, 2, 2), 0x001F);
    bench_ask(sim, "G11\r");
    assert_int_equal(bench_pixel(sim, 798, 478), 0xFFFF);
    sim_destroy(sim);
}

static void a_fade_moves_between_the_page_and_the_background(void **state UNUSED)
{
    struct sim *sim = bench_create(WVCT, "'width': 8, 'height': 8");

    bench_ask(sim, "B0000000007007001F\rN1\rB00000000070070000\rO011\r");
    uint64_t revision = sim_revision(sim);

    bench_listen(sim, 125 * MSEC);
    assert_in_range(bench_pixel(sim, 0, 0), 14, 17);
    assert_true(sim_revision(sim) > revision);
    bench_listen(sim, SEC);
    assert_int_equal(bench_pixel(sim, 0, 0), 0);
    assert_true(sim_deadline(sim) == NEVER);
    bench_ask(sim, "O1FF\r");
    bench_listen(sim, SEC);
    assert_int_equal(bench_pixel(sim, 0, 0), 0x001F);
    sim_destroy(sim);
}

static void waking_and_rebooting_restore_the_defaults_but_not_the_flash(void **state UNUSED)
{
    for (int reboot = 0; reboot < 2; reboot++) {
        struct sim *sim = ready(WVCT, STICK);

        bench_ask(sim, "W0\rH0\rI2\rt5\rTC8\rY0000\rN1\rf1\rJ3A1\rK3A1\r");
        assert_answer(sim, "M3A\r", "M3A1\r");
        if (reboot)
            sim_reboot(sim);
        else
            assert_answer(sim, "E\rR1\r", "EK\r");
        assert_state(sim, "'ack': false, 'write_page': 0, 'touch_mode': 0, 'touch_interval': 50,"
                          "'backlight': 100, 'plane': 'foreground', 'encoding': 'shift-jis',"
                          "'asleep': false, " BMP);
        assert_answer(sim, "M3A\r", "M3A0\r");
        assert_painted(sim, sim_screen(sim));
        assert_int_not_equal(bench_pixel(sim, 0, 0), bench_pixel(sim, 4, 0));
        sim_destroy(sim);
    }
}

static void the_buzzer_stops_after_its_time_or_when_told(void **state UNUSED)
{
    struct sim *sim = ready(WVCT, NULL);

    bench_ask(sim, "Z10C8\r");
    bench_listen(sim, 200 * MSEC);
    assert_state(sim, "'buzzer': false, 'beeps': 1");
    bench_ask(sim, "Z1000\r");
    bench_listen(sim, 60 * SEC);
    assert_state(sim, "'buzzer': true, 'beeps': 2");
    bench_ask(sim, "Z0000\r");
    assert_state(sim, "'buzzer': false, 'beeps': 2");
    sim_destroy(sim);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_example_runs_with_and_without_a_checksum),
        cmocka_unit_test(wrong_length_digits_or_checksum_are_refused_for_every_command),
        cmocka_unit_test(every_error_condition_is_answered_with_e_and_draws_nothing),
        cmocka_unit_test(a_page_switch_or_fade_that_fails_is_answered_with_e),
        cmocka_unit_test(what_is_accepted_is_still_a_violation_if_forbidden),
        cmocka_unit_test(the_earlier_manuals_misprints_are_taken_at_their_word),
        cmocka_unit_test(the_checksum_is_that_of_the_manuals_worked_example),
        cmocka_unit_test(the_pattern_example_draws_a_square_that_a_copy_moves),
        cmocka_unit_test(the_jpeg_information_example_has_no_ack),
        cmocka_unit_test(glyphs_stay_in_their_cells_and_a_space_is_blank),
        cmocka_unit_test(a_page_drawn_while_hidden_appears_in_one_change),
        cmocka_unit_test(a_fade_moves_between_the_page_and_the_background),
        cmocka_unit_test(waking_and_rebooting_restore_the_defaults_but_not_the_flash),
        cmocka_unit_test(the_buzzer_stops_after_its_time_or_when_told),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
