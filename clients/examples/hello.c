/*
 * Counts the clicks on a button, and comes back by itself when the daemon restarts.
 *
 *     cc hello.c $(pkg-config --cflags --libs paneld) -o hello
 */
#include <paneld.h>
#include <stdio.h>
#include <string.h>

static void show_count(struct paneld *panel, int clicks)
{
    char text[32];

    snprintf(text, sizeof(text), "Clicks: %d", clicks);
    paneld_draw_text(panel, "count", 8, 8, text, 0, "white");
}

/* The surface ends with its connection, so each new connection draws it all. */
static void on_connection(struct paneld *panel, bool connected, void *clicks)
{
    if (!connected)
        return;
    paneld_begin(panel);
    paneld_create_surface(panel, "hello-c", 0, 0, 200, 96, 1, "navy");
    paneld_draw_button(panel, "more", 8, 44, 184, 44, "Press me");
    show_count(panel, *(int *)clicks);
    if (paneld_commit(panel, NULL) < 0)
        fprintf(stderr, "hello: %s\n", paneld_last_error(panel)->message);
}

static void on_button(struct paneld *panel, const char *event, json_t *params, void *clicks)
{
    const char *type, *surface;

    if (json_unpack(params, "{s:s, s:s}", "type", &type, "surface", &surface) == 0 &&
        strcmp(type, "click") == 0 && strcmp(surface, "hello-c") == 0) {
        show_count(panel, ++*(int *)clicks);
        printf("%s: %d\n", event, *(int *)clicks);
        fflush(stdout);
    }
}

int main(void)
{
    const char *const events[] = {"button", NULL};
    struct paneld *panel = paneld_new(NULL);
    int clicks = 0;

    if (!panel) {
        perror("hello");
        return 1;
    }
    paneld_set_reconnect(panel, true);
    paneld_on_connection(panel, on_connection, &clicks);
    int code = paneld_subscribe(panel, events, on_button, &clicks);

    while (code == 0)
        code = paneld_dispatch(panel, PANELD_FOREVER);
    fprintf(stderr, "hello: %s\n", paneld_last_error(panel)->message);
    paneld_free(panel);
    return 1;
}
