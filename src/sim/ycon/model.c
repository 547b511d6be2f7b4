/* The emulated Y-Con P020: its modes, refreshes and state. */
#include "sim/ycon/model.h"

#include "base/color.h"
#include "sim/ycon/module.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    TIMER_DRAWN,
    TIMER_DEMO,
    TIMER_PICTURE,
};

enum {
    ESCAPE_PLUSES = 3,
    STANDBY_PAGE = 0,
    SLOW_BAUD = 19200,
};

static const char *const modes[] = {"normal", "command", "demo", NULL};
static const char *const line_ends[] = {"crlf", "cr", "lf", NULL};

static const struct param settings[] = {
    {"width", PARAM_INT, "The screen's width, which is fixed", PAPER_WIDTH, PAPER_WIDTH,
     .fallback = "200"},
    {"height", PARAM_INT, "The screen's height, which is fixed", PAPER_HEIGHT, PAPER_HEIGHT,
     .fallback = "96"},
    {"temperature", PARAM_NUMBER, "Degrees Celsius, which decide how long a refresh takes", 0, 50,
     .fallback = "24.4"},
    {"echo", PARAM_BOOL, "Send back what is typed in command mode", .fallback = "yes"},
    {"line_end", PARAM_CHOICE, "How the module ends its lines", .fallback = "crlf",
     .choices = line_ends},
    {"boot_mode", PARAM_CHOICE, "The mode after power-on; demo is the jumper SP3",
     .fallback = "normal", .choices = modes},
    {"register_draws", PARAM_BOOL, "R also draws the page that it stores", .fallback = "yes"},
    {"plus_min", PARAM_INT, "The fewest milliseconds between the plus signs of +++", 0, 60000,
     .fallback = "100"},
    {"plus_max", PARAM_INT, "The most milliseconds between them", 0, 60000, .fallback = "500"},
    {"picture_timeout", PARAM_INT,
     "Milliseconds of silence after which half a picture gets NG; 0 waits for ever", 0, 600000,
     .fallback = "0"},
    {NULL},
};

/* Between two rows of the manual's table, the colder one counts. */
static int64_t refresh_time(const struct paper *paper)
{
    static const struct {
        int celsius, msec;
    } table[] = {{40, 2300}, {20, 2800}, {15, 4800}, {10, 6700}, {5, 8600}, {0, 16300}};
    size_t row = 0;

    while (row < ARRAY_SIZE(table) - 1 && paper->settings.temperature < table[row].celsius)
        row++;
    return table[row].msec * MSEC;
}

void paper_say(struct paper *paper, const char *line)
{
    sim_send(paper->sim, line, strlen(line));
    sim_send(paper->sim, paper->settings.line_end, strlen(paper->settings.line_end));
}

void paper_prompt(struct paper *paper)
{
    sim_send(paper->sim, paper->ram.mode == PAPER_COMMAND ? "!" : ">", 1);
}

void paper_draw(struct paper *paper, const struct paper_image *image, const char *reply)
{
    struct paper_ram *ram = &paper->ram;

    ram->drawing = true;
    ram->next = *image;
    ram->drawn_reply = reply;
    ram->skipping = ram->complained = false;
    ram->pluses = 0;
    paper->refreshes++;
    sim_timer(paper->sim, TIMER_DRAWN, sim_busy(paper->sim, refresh_time(paper)));
}

void paper_start_demo(struct paper *paper, enum paper_mode after)
{
    paper->ram.mode = PAPER_DEMO;
    paper->ram.after_demo = after;
    paper->ram.demo_page = 0;
    /* Not at once, so that the line before it can leave first. */
    sim_timer(paper->sim, TIMER_DEMO, sim_now(paper->sim) + 20 * MSEC);
}

static void finish_drawing(struct paper *paper)
{
    struct paper_ram *ram = &paper->ram;

    ram->drawing = ram->skipping = ram->complained = false;
    paper->glass = ram->next;
    sim_changed(paper->sim);
    if (ram->mode == PAPER_DEMO) {
        int wait = paper->interval + (ram->demo_page == PAPER_PAGES - 1 ? paper->last_wait : 0);

        sim_timer(paper->sim, TIMER_DEMO, sim_now(paper->sim) + MAX(wait, 1) * MSEC);
        return;
    }
    if (ram->drawn_reply)
        paper_say(paper, ram->drawn_reply);
    paper_prompt(paper);
}

static void forget_picture(struct paper *paper)
{
    paper->ram.file_size = 0;
    paper->ram.register_page = -1;
    sim_timer(paper->sim, TIMER_PICTURE, NEVER);
}

static void reject_picture(struct paper *paper)
{
    paper->rejected++;
    paper_say(paper, "NG");
    paper_prompt(paper);
}

static void store_page(struct paper *paper, int page, const struct paper_image *image)
{
    char *reply = paper->ram.registered;

    paper->pages[page] = *image;
    paper->page_writes[page]++;
    snprintf(reply, sizeof(paper->ram.registered), "Registered the page %d", page);
    if (paper->settings.register_draws) {
        paper_draw(paper, image, reply);
    } else {
        paper_say(paper, reply);
        paper_prompt(paper);
    }
}

static void show_picture(struct paper *paper, const struct paper_image *image)
{
    int64_t now = sim_now(paper->sim), gap = now - paper->last_picture;

    if (paper->pictures++ && (paper->shortest_gap < 0 || gap < paper->shortest_gap))
        paper->shortest_gap = gap;
    paper->last_picture = now;
    paper_draw(paper, image, "OK");
}

static void take_picture(struct paper *paper)
{
    int page = paper->ram.register_page;
    struct paper_image image;
    enum sim_verdict verdict =
        page < 0 ? sim_command(paper->sim, "picture", "picture")
                 : sim_command(paper->sim, "picture", "picture for page %d", page);

    forget_picture(paper);
    if (verdict == SIM_LOSE)
        return;
    if (verdict == SIM_REFUSE || !paper_read_file(paper, paper->ram.file, &image)) {
        reject_picture(paper);
        return;
    }
    sim_in_step(paper->sim);
    if (page < 0)
        show_picture(paper, &image);
    else
        store_page(paper, page, &image);
}

/* A byte that the module does not take. Each run of them is reported once. */
static void skip(struct paper *paper, uint8_t byte, const char *kind, const char *when)
{
    static const char exit_word[] = "EXIT";
    struct paper_ram *ram = &paper->ram;
    bool spells_exit = byte == (uint8_t)exit_word[ram->exit_matched];

    ram->exit_matched = spells_exit ? (ram->exit_matched + 1) % strlen(exit_word) : 0;
    if (!spells_exit && !paper_is_probe(byte) && !ram->complained) {
        sim_violation(paper->sim, kind, "%02Xh came %s", byte, when);
        ram->complained = true;
    } else if (!ram->skipping) {
        sim_error(paper->sim, "%02Xh is ignored %s", byte, when);
    }
    ram->skipping = true;
    sim_discard(paper->sim);
}

/* Returns whether the byte belongs to "+++" and its CR. */
static bool take_escape(struct paper *paper, uint8_t byte)
{
    struct paper_ram *ram = &paper->ram;
    int64_t gap = sim_now(paper->sim) - ram->last_plus;
    int pluses = ram->pluses;

    ram->pluses = 0;
    if (byte == '+') {
        bool in_time = gap >= paper->settings.plus_min && gap <= paper->settings.plus_max;

        if (pluses && !in_time)
            sim_error(paper->sim, "a plus sign came %lld ms after the last",
                      (long long)(gap / MSEC));
        ram->pluses = in_time ? MIN(pluses + 1, ESCAPE_PLUSES) : 1;
        ram->last_plus = sim_now(paper->sim);
        return true;
    }
    if (byte != '\r' || pluses < ESCAPE_PLUSES)
        return false;
    if (sim_command(paper->sim, "+++", "enter command mode") == SIM_RUN) {
        ram->mode = PAPER_COMMAND;
        ram->skipping = ram->complained = false;
        paper_usage(paper);
    }
    return true;
}

static void take_file_byte(struct paper *paper, uint8_t byte)
{
    struct paper_ram *ram = &paper->ram;

    ram->file[ram->file_size++] = byte;
    if (ram->file_size == PAPER_FILE_BYTES)
        take_picture(paper);
    else if (paper->settings.picture_timeout)
        sim_timer(paper->sim, TIMER_PICTURE, sim_now(paper->sim) + paper->settings.picture_timeout);
}

static void receive(void *self, uint8_t byte)
{
    struct paper *paper = self;
    struct paper_ram *ram = &paper->ram;

    if (ram->drawing) {
        skip(paper, byte, "sent_while_busy", "while the module draws");
    } else if (ram->file_size || ram->register_page >= 0) {
        take_file_byte(paper, byte);
    } else if (ram->mode == PAPER_COMMAND) {
        paper_console_receive(paper, byte);
    } else if (ram->mode == PAPER_DEMO && byte != PAPER_QUIT) {
        skip(paper, byte, "wrong_mode", "in the demo");
    } else if (ram->mode == PAPER_DEMO) {
        if (sim_command(paper->sim, "1A", "end the demo") != SIM_RUN)
            return;
        ram->mode = ram->after_demo;
        sim_timer(paper->sim, TIMER_DEMO, NEVER);
        paper_prompt(paper);
    } else if (!take_escape(paper, byte)) {
        if (byte == 'B')
            take_file_byte(paper, byte);
        else
            skip(paper, byte, "stray_bytes", "outside a picture");
    }
}

static void timer(void *self, int id)
{
    struct paper *paper = self;
    struct paper_ram *ram = &paper->ram;

    if (id == TIMER_DRAWN) {
        finish_drawing(paper);
    } else if (id == TIMER_DEMO) {
        ram->demo_page = ram->demo_page % (PAPER_PAGES - 1) + 1;
        paper_draw(paper, &paper->pages[ram->demo_page], NULL);
    } else {
        sim_error(paper->sim, "a picture was cut off after %zu bytes", ram->file_size);
        sim_out_of_step(paper->sim);
        forget_picture(paper);
        reject_picture(paper);
    }
}

static void *create(struct sim *sim, UNUSED const struct sim_model *model)
{
    struct paper *paper = xcalloc(1, sizeof(*paper));

    paper->sim = sim;
    paper->interval = 3000;
    paper->standby = paper->led = paper->p37 = true;
    paper->shortest_gap = -1;
    for (int page = 0; page < PAPER_PAGES; page++)
        paper_factory_page(&paper->pages[page], page);
    paper->glass = paper->pages[STANDBY_PAGE];
    return paper;
}

static void configure(void *self, const json_t *values)
{
    static const char *const ends[] = {"\r\n", "\r", "\n"};
    struct paper *paper = self;

    paper->settings.temperature = param_number(values, "temperature", 0);
    paper->settings.echo = param_bool(values, "echo");
    paper->settings.register_draws = param_bool(values, "register_draws");
    paper->settings.slow = param_int(values, "baud", 0) == SLOW_BAUD;
    paper->settings.line_end = ends[param_choice(values, "line_end", line_ends)];
    paper->settings.boot_mode = param_choice(values, "boot_mode", modes);
    paper->settings.plus_min = param_int(values, "plus_min", 0) * MSEC;
    paper->settings.plus_max = param_int(values, "plus_max", 0) * MSEC;
    paper->settings.picture_timeout = param_int(values, "picture_timeout", 0) * MSEC;
}

static void power_on(void *self)
{
    struct paper *paper = self;

    /* A refresh that lost its power leaves neither picture. */
    for (int y = 0; paper->ram.drawing && y < PAPER_HEIGHT; y += 2)
        memset(paper->glass.rows[y], 0x55, sizeof(paper->glass.rows[y]));
    sim_changed(paper->sim);
    paper->ram = (struct paper_ram){
        .booted = sim_now(paper->sim),
        .mode = paper->settings.boot_mode,
        .register_page = -1,
    };
    if (paper->ram.mode == PAPER_DEMO) {
        paper_say(paper, "DEMO MODE");
        paper_start_demo(paper, PAPER_NORMAL);
    } else if (paper->standby) {
        paper_draw(paper, &paper->pages[STANDBY_PAGE], NULL);
    } else {
        paper_prompt(paper);
    }
}

static void render(void *self, struct frame *glass)
{
    const struct paper *paper = self;

    for (int y = 0; y < PAPER_HEIGHT; y++) {
        uint16_t *row = frame_row(glass, y);

        for (int x = 0; x < PAPER_WIDTH; x++)
            row[x] = paper->glass.rows[y][x / 8] & 0x80 >> x % 8 ? COLOR_WHITE : COLOR_BLACK;
    }
}

static void state(void *self, json_t *result)
{
    const struct paper *paper = self;
    const struct paper_ram *ram = &paper->ram;
    json_t *writes = json_array();

    for (int page = 0; page < PAPER_PAGES; page++)
        json_array_append_new(writes, json_integer(paper->page_writes[page]));
    json_object_update_new(
        result,
        json_pack("{ss sb si si si si sf so}", "mode", modes[ram->mode], "drawing", ram->drawing,
                  "partial", (int)ram->file_size, "refreshes", (int)paper->refreshes, "pictures",
                  (int)paper->pictures, "rejected", (int)paper->rejected, "refresh_time",
                  (double)refresh_time(paper) / SEC, "shortest_gap",
                  paper->shortest_gap < 0 ? json_null()
                                          : json_real((double)paper->shortest_gap / SEC)));
    json_object_update_new(result,
                           json_pack("{so si si sb sb sb}", "page_writes", writes, "interval",
                                     paper->interval, "last_wait", paper->last_wait, "standby",
                                     paper->standby, "led", paper->led, "p37", paper->p37));
}

const struct sim_model sim_ycon_p020 = {
    .name = "ycon-p020",
    .summary = "Y's Lab Y-Con P020, 200x96 e-paper",
    .width = PAPER_WIDTH,
    .height = PAPER_HEIGHT,
    .baud = 115200,
    .keeps_picture = true,
    .settings = settings,
    .create = create,
    .destroy = free,
    .configure = configure,
    .power_on = power_on,
    .receive = receive,
    .timer = timer,
    .render = render,
    .state = state,
};
