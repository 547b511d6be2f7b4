/*
 * The server's side of LCDproc's client protocol: clients, their screens and widgets, and whose
 * turn it is. It does no I/O and is handed the time.
 */
#pragma once

#include <sys/queue.h>

#include "base/clock.h"
#include "base/geom.h"
#include "lcdproc/text.h"
#include "lcdproc/words.h"

/* The protocol's unit of time. */
#define TICK (SEC / 8)

/* The units of a bar's length in one cell. They are the same whatever the panel. */
#define CELL_WIDTH 5
#define CELL_HEIGHT 8

#define MAX_COLUMNS 80
#define MAX_ROWS 24

#define MAX_CLIENTS 64
#define MAX_LINE 8192
#define MAX_NAME 255
#define MAX_SCREENS 64   /* of a client */
#define MAX_WIDGETS 1024 /* of a screen */
#define MAX_NESTING 8
#define MAX_KEYS 32                 /* of a client */
#define MAX_CLIENT_TEXT (128 << 10) /* cells in all its widgets */
#define MAX_CLIENT_WIDGETS 2048
#define MAX_UNSENT (256 << 10)

#define MAX_BUTTONS 10

enum widget_type {
    WIDGET_STRING,
    WIDGET_TITLE,
    WIDGET_HBAR,
    WIDGET_VBAR,
    WIDGET_PBAR,
    WIDGET_ICON,
    WIDGET_SCROLLER,
    WIDGET_FRAME,
    WIDGET_NUM,
};

TAILQ_HEAD(widget_list, widget);

struct widget {
    TAILQ_ENTRY(widget) link;
    char *id;
    enum widget_type type;
    bool set; /* until then it shows nothing */

    struct rect box;      /* in cells, from 0 */
    int value;            /* a bar's length, a pbar's thousandths, an icon or a digit */
    struct point content; /* a frame's columns and rows */
    char direction;
    int speed;
    struct text text, end_text; /* a pbar has a label at each end */

    struct widget *frame; /* the one that it is in, or NULL */
    struct widget_list children;
};

enum priority {
    PRIORITY_HIDDEN,
    PRIORITY_BACKGROUND,
    PRIORITY_INFO,
    PRIORITY_FOREGROUND,
    PRIORITY_ALERT,
    PRIORITY_INPUT,
};

enum light {
    LIGHT_OPEN, /* left to the client, and then on */
    LIGHT_ON,
    LIGHT_OFF,
    LIGHT_BLINK,
    LIGHT_FLASH,
};

enum cursor {
    CURSOR_OFF,
    CURSOR_ON,
    CURSOR_UNDER,
    CURSOR_BLOCK,
};

struct screen {
    TAILQ_ENTRY(screen) link;
    struct client *client;
    char *id;
    struct widget_list widgets;
    int widget_count;

    enum priority priority;
    enum light light;
    bool heartbeat;
    int width, height;
    int64_t duration; /* 0 for the server's */
    int64_t life;     /* how much longer it may be on view, or NEVER */
    enum cursor cursor;
    struct point cursor_at;
};

struct reservation {
    char *key;
    bool exclusive;
};

struct client {
    TAILQ_ENTRY(client) link;
    struct server *server;
    struct evbuffer *output; /* the owner sends and drains it */
    bool greeted;
    bool leaving; /* the owner is to remove it */
    bool deaf;    /* replies have been dropped */

    char line[MAX_LINE + 1];
    size_t line_length; /* over MAX_LINE while a long line is being skipped */

    int screen_count, widget_count, text_cells;
    enum light light;
    struct reservation keys[MAX_KEYS];
    int key_count;
};

struct server {
    /* The owner sets these. */
    int columns, rows;
    int64_t duration; /* of a screen that asks for none */
    bool still;       /* e-paper: no turn is shorter than `duration`, and nothing is animated */

    TAILQ_HEAD(, client) clients;
    int client_count;
    TAILQ_HEAD(screen_list, screen) screens; /* of all clients, oldest first */

    struct screen *current; /* on view, or NULL */
    int64_t shown_at;       /* since when */
    int64_t aged_at;        /* until when its `life` has been counted */
    bool held;              /* the user has stopped the rotation */
};

/* server.c */

void server_init(struct server *server);
/* NULL at the limit. */
struct client *client_add(struct server *server);
void client_remove(struct client *client);
/* Runs each command that these bytes complete. */
void client_input(struct client *client, const char *bytes, size_t size);

/* Each sends one line. */
void client_say(struct client *client, const char *format, ...) PRINTF_LIKE(2, 3);
#define client_refuse(client, ...) client_say(client, "huh? " __VA_ARGS__)
void client_succeed(struct client *client);

/* Refuses a name that is too long. */
bool client_check_name(struct client *client, const char *name);

/* commands.c. A command is given at least as many words as its row in the table asks for. */

void command_run(struct client *client, const struct words *words);
/* Applies on, off, toggle, blink, flash or open. Any other word changes nothing. */
bool light_parse(enum light *light, const char *word);

/* screens.c */

void command_screen_add(struct client *client, const struct words *words);
void command_screen_del(struct client *client, const struct words *words);
void command_screen_set(struct client *client, const struct words *words);
/* Refuses an unknown id. */
struct screen *screen_require(struct client *client, const char *id);
void screen_remove(struct screen *screen);

/* widgets.c */

void command_widget_add(struct client *client, const struct words *words);
void command_widget_del(struct client *client, const struct words *words);
void command_widget_set(struct client *client, const struct words *words);
void widgets_remove(struct screen *screen, struct widget_list *list);

/* rotation.c */

/* Puts the right screen on view. Returns when that will next change by itself, or NEVER. */
int64_t rotation_run(struct server *server, int64_t now);
/* Goes to the next or the previous screen of the same priority. */
void rotation_step(struct server *server, bool forward, int64_t now);
/* Takes the current screen off view. */
void rotation_leave(struct server *server);
int64_t rotation_duration(const struct server *server, const struct screen *screen);
/* What the screen on view asks of the backlight; never LIGHT_OPEN. */
enum light rotation_light(const struct server *server);

/* keys.c */

#define KEY_HOLD "Enter"

struct buttons {
    const char *keys[MAX_BUTTONS];
    int count;
};

void command_client_add_key(struct client *client, const struct words *words);
void command_client_del_key(struct client *client, const struct words *words);
void keys_press(struct server *server, const char *key, int64_t now);
/* The server's own keys and then the clients'. The names last until the next input. */
struct buttons keys_in_use(const struct server *server);
/* Whether some client wants a key even with no screen on view. */
bool keys_any_exclusive(const struct server *server);
