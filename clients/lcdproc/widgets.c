/* The widget_* commands. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "lcdproc/icons.h"
#include "lcdproc/server.h"

/* Far beyond any grid, and small enough to multiply. */
#define MAX_COORDINATE 10000
#define FIRST_VALUE 3

static const struct {
    const char *name;
    int values;      /* that widget_set takes */
    int coordinates; /* how many of them come first and must be unsigned numbers */
    const char *usage;
} types[] = {
    [WIDGET_STRING] = {"string", 3, 2, "X Y TEXT"},
    [WIDGET_TITLE] = {"title", 1, 0, "TEXT"},
    [WIDGET_HBAR] = {"hbar", 3, 2, "X Y LENGTH"},
    [WIDGET_VBAR] = {"vbar", 3, 2, "X Y LENGTH"},
    [WIDGET_PBAR] = {"pbar", 4, 2, "X Y WIDTH PROMILLE [BEGIN_LABEL [END_LABEL]]"},
    [WIDGET_ICON] = {"icon", 3, 2, "X Y NAME"},
    [WIDGET_SCROLLER] = {"scroller", 7, 4, "LEFT TOP RIGHT BOTTOM h|v|m SPEED TEXT"},
    [WIDGET_FRAME] = {"frame", 8, 6, "LEFT TOP RIGHT BOTTOM WIDTH HEIGHT h|v SPEED"},
    [WIDGET_NUM] = {"num", 2, 2, "X DIGIT"},
};

static struct widget *find_widget(const struct widget_list *list, const char *id)
{
    struct widget *widget;

    TAILQ_FOREACH(widget, list, link) {
        struct widget *found = streq(widget->id, id) ? widget : find_widget(&widget->children, id);

        if (found)
            return found;
    }
    return NULL;
}

static struct widget *require_widget(struct screen *screen, const char *id)
{
    struct widget *widget = screen ? find_widget(&screen->widgets, id) : NULL;

    if (screen && !widget)
        client_refuse(screen->client, "there is no such widget; make it with widget_add");
    return widget;
}

static struct widget_list *list_in(struct screen *screen, struct widget *frame)
{
    return frame ? &frame->children : &screen->widgets;
}

static void remove_widget(struct screen *screen, struct widget *widget)
{
    widgets_remove(screen, &widget->children);
    TAILQ_REMOVE(list_in(screen, widget->frame), widget, link);
    screen->widget_count--;
    screen->client->widget_count--;
    screen->client->text_cells -= widget->text.length + widget->end_text.length;
    free(widget->text.cells);
    free(widget->end_text.cells);
    free(widget->id);
    free(widget);
}

void widgets_remove(struct screen *screen, struct widget_list *list)
{
    for (struct widget *widget = TAILQ_FIRST(list), *next; widget; widget = next) {
        next = TAILQ_NEXT(widget, link);
        remove_widget(screen, widget);
    }
}

/* Reads "-in FRAME", if that follows. */
static bool take_frame(struct screen *screen, const struct words *words, struct widget **frame)
{
    int depth = 0;

    *frame = NULL;
    if (words->count < 5 || !streq(word_option(words->at[4]), "in"))
        return true;
    if (words->count > 5)
        *frame = find_widget(&screen->widgets, words->at[5]);
    if (!*frame || (*frame)->type != WIDGET_FRAME) {
        client_refuse(screen->client, "-in needs the id of a frame on this screen");
        return false;
    }
    for (const struct widget *outer = *frame; outer; outer = outer->frame)
        depth++;
    if (depth > MAX_NESTING)
        client_refuse(screen->client, "frames may be nested at most %d deep", MAX_NESTING);
    return depth <= MAX_NESTING;
}

static bool add_widget(struct screen *screen, const char *id, enum widget_type type,
                       struct widget *frame)
{
    struct client *client = screen->client;

    if (screen->widget_count == MAX_WIDGETS || client->widget_count == MAX_CLIENT_WIDGETS) {
        client_refuse(client, "a screen may have at most %d widgets, and a client %d", MAX_WIDGETS,
                      MAX_CLIENT_WIDGETS);
        return false;
    }
    struct widget *widget = xcalloc(1, sizeof(*widget));

    *widget = (struct widget){.id = xstrdup(id), .type = type, .frame = frame};
    TAILQ_INIT(&widget->children);
    TAILQ_INSERT_TAIL(list_in(screen, frame), widget, link);
    screen->widget_count++;
    client->widget_count++;
    return true;
}

void command_widget_add(struct client *client, const struct words *words)
{
    struct screen *screen = screen_require(client, words->at[1]);
    const char *id = words->at[2];
    struct widget *frame;
    size_t type = 0;

    if (!screen || !client_check_name(client, id))
        return;
    while (type < ARRAY_SIZE(types) && !streq(words->at[3], types[type].name))
        type++;
    if (type == ARRAY_SIZE(types)) {
        client_refuse(client, "the types of widget are string, title, hbar, vbar, pbar, icon, "
                              "scroller, frame and num");
        return;
    }
    /* Some clients add a widget before every update. The first one stays. */
    if (take_frame(screen, words, &frame) &&
        (find_widget(&screen->widgets, id) || add_widget(screen, id, type, frame)))
        client_succeed(client);
}

void command_widget_del(struct client *client, const struct words *words)
{
    struct screen *screen = screen_require(client, words->at[1]);
    struct widget *widget = require_widget(screen, words->at[2]);

    if (widget) {
        remove_widget(screen, widget);
        client_succeed(client);
    }
}

static bool set_texts(struct client *client, struct widget *widget, const char *first,
                      const char *second)
{
    struct text text = text_decode(first), end_text = text_decode(second);
    int cells = client->text_cells - widget->text.length - widget->end_text.length + text.length +
                end_text.length;

    if (cells > MAX_CLIENT_TEXT) {
        client_refuse(client, "a client's widgets may hold at most %d characters", MAX_CLIENT_TEXT);
        free(text.cells);
        free(end_text.cells);
        return false;
    }
    free(widget->text.cells);
    free(widget->end_text.cells);
    widget->text = text;
    widget->end_text = end_text;
    client->text_cells = cells;
    return true;
}

static int coordinate(const char *word)
{
    return CLAMP(word_number(word), 0, MAX_COORDINATE);
}

static struct rect cell_at(const char *const *values)
{
    return (struct rect){coordinate(values[0]) - 1, coordinate(values[1]) - 1, 1, 1};
}

static struct rect corners_at(const char *const *values)
{
    struct rect box = cell_at(values);

    box.w = coordinate(values[2]) - box.x;
    box.h = coordinate(values[3]) - box.y;
    return box;
}

static bool check_direction(struct client *client, const char *word, const char *allowed)
{
    if (*word && strchr(allowed, *word))
        return true;
    client_refuse(client, "the direction must be one of the letters \"%s\"", allowed);
    return false;
}

/* Changes nothing if it refuses. */
static bool set_values(struct client *client, struct widget *widget, const char *const *values,
                       int count)
{
    switch (widget->type) {
    case WIDGET_TITLE:
        return set_texts(client, widget, values[0], "");
    case WIDGET_STRING:
        if (!set_texts(client, widget, values[2], ""))
            return false;
        widget->box = cell_at(values);
        break;
    case WIDGET_HBAR:
    case WIDGET_VBAR:
        widget->box = cell_at(values);
        widget->value = coordinate(values[2]);
        break;
    case WIDGET_PBAR:
        if (!set_texts(client, widget, count > 4 ? values[4] : "", count > 5 ? values[5] : ""))
            return false;
        widget->box = cell_at(values);
        widget->box.w = coordinate(values[2]);
        widget->value = coordinate(values[3]);
        break;
    case WIDGET_ICON:
        if (icon_find(values[2]) < 0) {
            client_refuse(client, "there is no such icon; paneld-lcdproc(8) lists them");
            return false;
        }
        widget->box = cell_at(values);
        widget->value = icon_find(values[2]);
        break;
    case WIDGET_SCROLLER:
        if (!check_direction(client, values[4], "hvm") || !set_texts(client, widget, values[6], ""))
            return false;
        widget->box = corners_at(values);
        widget->direction = values[4][0];
        widget->speed = word_number(values[5]);
        break;
    case WIDGET_FRAME:
        if (!check_direction(client, values[6], "hv"))
            return false;
        widget->box = corners_at(values);
        widget->content = (struct point){coordinate(values[4]), coordinate(values[5])};
        widget->direction = values[6][0];
        widget->speed = word_number(values[7]);
        break;
    case WIDGET_NUM:
        widget->box.x = coordinate(values[0]) - 1;
        widget->value = coordinate(values[1]);
        break;
    }
    return true;
}

void command_widget_set(struct client *client, const struct words *words)
{
    struct widget *widget = require_widget(screen_require(client, words->at[1]), words->at[2]);
    const char *const *values = words->at + FIRST_VALUE;
    int count = words->count - FIRST_VALUE;

    if (!widget)
        return;
    enum widget_type type = widget->type;
    int optional = type == WIDGET_PBAR ? 2 : 0;

    if (count < types[type].values || count > types[type].values + optional) {
        client_refuse(client, "this %s takes %s; quote text that has spaces", types[type].name,
                      types[type].usage);
        return;
    }
    for (int i = 0; i < types[type].coordinates; i++) {
        if (isdigit((unsigned char)values[i][0]))
            continue;
        client_refuse(client, "value %d must be a number with no sign; this %s takes %s", i + 1,
                      types[type].name, types[type].usage);
        /* LCDd gives both replies for these. */
        if (type == WIDGET_HBAR || type == WIDGET_VBAR || type == WIDGET_NUM)
            client_succeed(client);
        return;
    }
    if (set_values(client, widget, values, count)) {
        widget->set = true;
        client_succeed(client);
    }
}
