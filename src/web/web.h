/*
 * A page that shows a panel live, served on the loopback interface only. Requests whose Host is not
 * a loopback name, or that come from another site's page, are refused.
 */
#pragma once

#include <jansson.h>

#include "base/error.h"

struct event_base;
struct web;

struct web_source {
    /*
     * What the page shows, which the caller owns: "program", "name", "summary", "state" (words),
     * "up" (a boolean) and "revision", which changes with the picture. An emulator adds "touch",
     * "backlight", "baud", "wire" (its stats) and "log", from entry number `since`.
     */
    json_t *(*status)(void *context, uint64_t since);
    /* The screen as a PNG, which the caller frees; or NULL. */
    uint8_t *(*picture)(void *context, size_t *size);
    /* Does what the user asked for. It borrows `params`. NULL makes the page read-only. */
    bool (*act)(void *context, const char *action, json_t *params, struct error *error);
};

/* With a `port` of 0 it picks a free one. */
struct web *web_create(struct event_base *base, int port, const struct web_source *source,
                       void *context, struct error *error);
void web_destroy(struct web *web);
int web_port(const struct web *web);
