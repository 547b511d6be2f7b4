/* The Y-Con P020's command mode: line editing and its 16 commands. */
#include "sim/ycon/module.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    NO_ARGUMENT = -1,
    LONGEST_WAIT = 5000,
};

static void say_lines(struct paper *paper, const char *const *lines)
{
    for (; *lines; lines++)
        paper_say(paper, *lines);
}

void paper_usage(struct paper *paper)
{
    static const char *const lines[] = {
        "[Usage]",
        "?: Command list(this menu)      ?",
        "W: White screen drawing         W",
        "B: Black screen drawing         B",
        "N: Nega  screen drawing         N",
        "D: Draw Image Page              D [page]",
        "R: Regist Image Page            R [page]",
        "I: System Information           I",
        "DEMO: Run Demo                  DEMO",
        "INTERVAL: Demo Interval         INTERVAL [ms]",
        "LASTWAIT: Demo Last page wait   LASTWAIT [ms]",
        "STANDBY: Enable Standby screen  STANDBY [0/1]",
        "LED: Enable LED Contorol        LED [0/1]",
        "P37: Enable Ready Signal        P37 [0/1]",
        "EXIT: Exit Command mode         EXIT",
        "RESET: Reset MCU                RESET",
        "YSLAB: Yslab Information        YSLAB",
        NULL,
    };

    say_lines(paper, lines);
    paper_prompt(paper);
}

static void do_help(struct paper *paper, UNUSED int argument)
{
    paper_usage(paper);
}

static void draw_plain(struct paper *paper, int byte)
{
    struct paper_image image;

    memset(&image, byte, sizeof(image));
    paper_draw(paper, &image, "OK");
}

static void do_white(struct paper *paper, UNUSED int argument)
{
    draw_plain(paper, 0xFF);
}

static void do_black(struct paper *paper, UNUSED int argument)
{
    draw_plain(paper, 0x00);
}

static void do_negative(struct paper *paper, UNUSED int argument)
{
    struct paper_image image = paper->glass;

    for (size_t i = 0; i < sizeof(image); i++)
        ((uint8_t *)&image)[i] ^= 0xFF;
    paper_draw(paper, &image, "OK");
}

static void do_draw(struct paper *paper, int page)
{
    paper_draw(paper, &paper->pages[MAX(page, 0)], "OK");
}

static void do_register(struct paper *paper, int page)
{
    paper->ram.register_page = MAX(page, 0);
    paper_say(paper, "Please send the BMP data(binary).");
}

static void do_information(struct paper *paper, UNUSED int argument)
{
    int seconds = (int)((sim_now(paper->sim) - paper->ram.booted) / SEC);
    char temperature[48], elapsed[48], count[48], jumpers[64];

    snprintf(temperature, sizeof(temperature), "Temperature: %.1f", paper->settings.temperature);
    snprintf(elapsed, sizeof(elapsed), "Elapsed time: %d:%02d:%02d", seconds / 3600,
             seconds / 60 % 60, seconds % 60);
    snprintf(count, sizeof(count), "EPD Drew Count : %u", paper->refreshes);
    snprintf(jumpers, sizeof(jumpers), "SP: SP1(%s),SP2(Open),SP3(%s),SP4(Open)",
             paper->settings.slow ? "Close" : "Open",
             paper->settings.boot_mode == PAPER_DEMO ? "Close" : "Open");
    /* The size and the resolution are wrong, as they are in the manual's own transcript. */
    const char *const lines[] = {
        "/**** System Information ****/",
        "UID: 69813030080A050792081B003200F8FE",
        "H/W: YSPCB-YL_NBEPD01-2_0EPD_EVA2",
        "S/W: EVA2_EPD_2_0_V110_R025",
        "VCC: 3.426",
        temperature,
        elapsed,
        count,
        "EPD Size   : 1.44 inch",
        "EPD Resolution:  0 x 0",
        "EPD Driver : COG G1 Driver",
        "EPD FPL    : V110",
        jumpers,
        paper->settings.slow ? "UART: 19200bps 8N1" : "UART: 115200bps 8N1",
        NULL,
    };

    say_lines(paper, lines);
    paper_prompt(paper);
}

static void do_demo(struct paper *paper, UNUSED int argument)
{
    paper_say(paper, "Quit CTRL+Z");
    paper_start_demo(paper, PAPER_COMMAND);
}

static void set_time(struct paper *paper, const char *label, int *value, int argument)
{
    char line[48];

    if (argument != NO_ARGUMENT)
        *value = argument;
    snprintf(line, sizeof(line), "%s %d ms", label, *value);
    paper_say(paper, line);
    paper_prompt(paper);
}

static void do_interval(struct paper *paper, int argument)
{
    set_time(paper, "Page Interval", &paper->interval, argument);
}

static void do_last_wait(struct paper *paper, int argument)
{
    set_time(paper, "Last Page Wait", &paper->last_wait, argument);
}

static void set_switch(struct paper *paper, const char *label, bool *value, int argument)
{
    char line[48];

    if (argument != NO_ARGUMENT)
        *value = argument;
    snprintf(line, sizeof(line), "%s %s", label, *value ? "Enable" : "Disable");
    /* The manual shows the prompt on the same line after this one reply. */
    if (value == &paper->p37 && *value)
        sim_send(paper->sim, line, strlen(line));
    else
        paper_say(paper, line);
    paper_prompt(paper);
}

static void do_standby(struct paper *paper, int argument)
{
    set_switch(paper, "Standby Screen", &paper->standby, argument);
}

static void do_led(struct paper *paper, int argument)
{
    set_switch(paper, "LED Control", &paper->led, argument);
}

static void do_p37(struct paper *paper, int argument)
{
    set_switch(paper, "Ready Signal", &paper->p37, argument);
}

static void do_exit(struct paper *paper, UNUSED int argument)
{
    paper->ram.mode = PAPER_NORMAL;
    paper_prompt(paper);
}

static void do_reset(struct paper *paper, UNUSED int argument)
{
    sim_restart(paper->sim);
}

static void do_maker(struct paper *paper, UNUSED int argument)
{
    static const char *const lines[] = {
        "/=======================================================/",
        "YYY    YYYYYY           YSLAB INFORMATION  (^-^)/",
        "YYY    YYYY       ===================================",
        "YY   YYYY        COMPANY: Y's Lab INC.",
        "YYY YYY  SSSSS   URL: http://www.yslab.co.jp/",
        "YYYYY  SS    S  EMAIL: info@yslab.co.jp",
        "YYYY     SSSS    TEL: 072-254-5109  FAX: 072-254-5209",
        "YYYY   SS   SSS   3079-13 Nagasone-cho, Kita-ku, Sakai",
        "YYYYY     SSSSS     Osaka, Japan      Zip code(591-8025)",
        "/=======================================================/",
        NULL,
    };

    say_lines(paper, lines);
    paper_prompt(paper);
}

static const struct command {
    const char *name, *summary;
    int largest; /* argument */
    void (*run)(struct paper *paper, int argument);
} commands[] = {
    {"?", "list the commands", NO_ARGUMENT, do_help},
    {"W", "draw white", NO_ARGUMENT, do_white},
    {"B", "draw black", NO_ARGUMENT, do_black},
    {"N", "invert the screen", NO_ARGUMENT, do_negative},
    {"D", "draw a page", PAPER_PAGES - 1, do_draw},
    {"R", "store a page", PAPER_PAGES - 1, do_register},
    {"I", "system information", NO_ARGUMENT, do_information},
    {"DEMO", "run the demo", NO_ARGUMENT, do_demo},
    {"INTERVAL", "the demo's interval", LONGEST_WAIT, do_interval},
    {"LASTWAIT", "the wait after the demo's last page", LONGEST_WAIT, do_last_wait},
    {"STANDBY", "the standby screen", 1, do_standby},
    {"LED", "the LEDs", 1, do_led},
    {"P37", "the ready signal", 1, do_p37},
    {"EXIT", "leave command mode", NO_ARGUMENT, do_exit},
    {"RESET", "reset", NO_ARGUMENT, do_reset},
    {"YSLAB", "the maker's address", NO_ARGUMENT, do_maker},
};

static const struct command *find_command(const char *word, size_t length)
{
    for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
        if (strlen(commands[i].name) == length && !strncasecmp(commands[i].name, word, length))
            return &commands[i];
    return NULL;
}

/* Returns false if the module answers "??". */
static bool run_line(struct paper *paper, const char *line)
{
    size_t length = strcspn(line, " ");
    const struct command *command = find_command(line, length);
    const char *digits = line + length + strspn(line + length, " ");

    if (!command || digits[strspn(digits, "0123456789")] || paper->ram.line_overflowed) {
        sim_error(paper->sim, "\"%s\" is not a command", line);
        return false;
    }
    long argument = *digits ? strtol(digits, NULL, 10) : NO_ARGUMENT;
    enum sim_verdict verdict = sim_command(paper->sim, command->name, "%s%s%s", command->summary,
                                           *digits ? ": " : "", digits);

    if (verdict != SIM_RUN)
        return verdict == SIM_LOSE;
    if (argument > command->largest) {
        sim_violation(paper->sim, "bad_parameter", "%s does not take %s", command->name, digits);
        return false;
    }
    command->run(paper, (int)argument);
    return true;
}

static void end_line(struct paper *paper)
{
    struct paper_ram *ram = &paper->ram;

    ram->line[ram->line_length] = '\0';
    if (paper->settings.echo)
        paper_say(paper, "");
    if (!ram->line_length) {
        paper_prompt(paper);
    } else if (!run_line(paper, ram->line)) {
        paper_say(paper, "??");
        paper_prompt(paper);
    }
    sim_discard(paper->sim);
    ram->line_length = 0;
    ram->line_overflowed = false;
}

void paper_console_receive(struct paper *paper, uint8_t byte)
{
    struct paper_ram *ram = &paper->ram;

    if (byte == '\r') {
        end_line(paper);
        return;
    }
    if (byte == '\b' && ram->line_length)
        ram->line_length--;
    else if (byte < ' ' || byte > '~')
        return;
    else if (ram->line_length < PAPER_LINE_BYTES)
        ram->line[ram->line_length++] = (char)byte;
    else
        ram->line_overflowed = true;
    if (paper->settings.echo && !ram->line_overflowed)
        sim_send(paper->sim, &byte, 1);
}
