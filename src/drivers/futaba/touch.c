/* The panel reports only which area was pressed. Zones take the low areas, which win, and tiles
 * the high ones. */
#include <stdio.h>
#include <string.h>

#include "drivers/futaba/state.h"

#define LONGEST_PRESS (10 * SEC)
#define LONGEST_SWALLOWED_PRESS (2 * SEC)
#define SETTLE_TIME (2 * SEC)

/* Few grids, so that a button more or less seldom moves the tiles. */
static struct point grid_for(size_t zone_count)
{
    static const struct point grids[] = {{8, 6}, {8, 4}, {4, 4}};
    size_t i = 0;

    while (i + 1 < ARRAY_SIZE(grids) && grids[i].x * grids[i].y + (int)zone_count > FUTABA_AREAS)
        i++;
    return grids[i];
}

static struct rect wanted_area(const struct futaba_touch *touch, int area)
{
    const struct rect screen = {0, 0, FUTABA_WIDTH, FUTABA_HEIGHT};
    struct point grid = grid_for(touch->zone_count);
    int w = FUTABA_WIDTH / grid.x, h = FUTABA_HEIGHT / grid.y;
    int tile = grid.x * grid.y - 1 - (FUTABA_AREAS - area);

    if (area <= (int)touch->zone_count) {
        struct rect zone = rect_intersect(touch->zones[area - 1], screen);

        if (!rect_empty(zone))
            return zone;
    }
    if (tile >= 0)
        return (struct rect){tile % grid.x * w, tile / grid.x * h, w, h};
    return (struct rect){0};
}

static void send_area(struct futaba *futaba, int area, struct rect rect)
{
    packet_start(&futaba->packet, FUTABA_TOUCH_AREA);
    packet_byte(&futaba->packet, area);
    packet_rect(&futaba->packet, rect);
    futaba_send(futaba, &futaba->packet);
    futaba->touch.areas[area] = rect;
}

void futaba_send_areas(struct futaba *futaba)
{
    struct futaba_touch *touch = &futaba->touch;

    if (!touch->due || touch->custom)
        return;
    touch->due = false;
    for (int area = 1; area <= FUTABA_AREAS; area++) {
        struct rect rect = wanted_area(touch, area);

        /* One area cannot be cleared, so a spare one is parked on a pixel in the corner. */
        if (rect_empty(rect) && !rect_empty(touch->areas[area]))
            rect = (struct rect){FUTABA_WIDTH - 1, FUTABA_HEIGHT - 1, 1, 1};
        if (!rect_equal(rect, touch->areas[area]))
            send_area(futaba, area, rect);
    }
}

void futaba_set_zones(struct panel *panel, const struct rect *zones, size_t count)
{
    struct futaba *futaba = (struct futaba *)panel;

    futaba->touch.zone_count = MIN(count, (size_t)FUTABA_MAX_ZONES);
    for (size_t i = 0; i < futaba->touch.zone_count; i++)
        futaba->touch.zones[i] = zones[i];
    futaba->touch.due = true;
}

void futaba_forget_areas(struct futaba *futaba)
{
    memset(futaba->touch.areas, 0, sizeof(futaba->touch.areas));
    futaba->touch.due = true;
    futaba->touch.covered_at = NEVER;
}

bool futaba_is_touch(uint8_t byte)
{
    return (byte >= FUTABA_PRESS && byte <= FUTABA_PRESS + FUTABA_AREAS) ||
           (byte >= FUTABA_RELEASE && byte <= FUTABA_RELEASE + FUTABA_AREAS);
}

static void release(struct futaba *futaba, bool seen)
{
    struct touch_report report = futaba->touch.press;

    if (futaba->touch.area == FUTABA_UNKNOWN)
        return;
    futaba->touch.area = FUTABA_UNKNOWN;
    report.pressed = false;
    if (!seen)
        report.zone = -1;
    futaba->host->touch(futaba->host->context, report);
}

void futaba_lift_finger(struct futaba *futaba)
{
    release(futaba, false);
}

static void press(struct futaba *futaba, int area, int64_t now)
{
    struct futaba_touch *touch = &futaba->touch;
    struct rect rect = touch->areas[area];

    futaba_lift_finger(futaba);
    if (rect_empty(rect) && !touch->custom) {
        /* The tiles leave no such place, so the panel has rebooted. */
        if (area == 0 && touch->covered_at != NEVER && now - touch->covered_at > SETTLE_TIME)
            futaba->resync_due = true;
        return;
    }
    if (rect_empty(rect))
        rect = (struct rect){0, 0, FUTABA_WIDTH, FUTABA_HEIGHT};

    bool is_zone = !touch->custom && area <= (int)touch->zone_count &&
                   rect_equal(rect, wanted_area(touch, area));

    touch->area = area;
    touch->press = (struct touch_report){
        .pressed = true,
        .at = {rect.x + rect.w / 2, rect.y + rect.h / 2},
        .zone = is_zone ? area - 1 : -1,
    };
    futaba->host->touch(futaba->host->context, touch->press);
}

void futaba_hear_touch(struct futaba *futaba, uint8_t byte, int64_t now)
{
    struct futaba_touch *touch = &futaba->touch;
    bool pressed = byte < FUTABA_RELEASE;
    int area = byte - (pressed ? FUTABA_PRESS : FUTABA_RELEASE);
    bool swallowed = touch->area == FUTABA_UNKNOWN && touch->deaf_at != NEVER &&
                     now - touch->deaf_at < LONGEST_SWALLOWED_PRESS;
    char text[32];

    snprintf(text, sizeof(text), "%s area %d", pressed ? "press" : "release", area);
    futaba->host->heard(futaba->host->context, text);
    if (pressed || swallowed)
        press(futaba, area, now);
    if (!pressed)
        release(futaba, true);
    touch->last_at = now;
    touch->deaf_at = NEVER;
}

int64_t futaba_watch_touch(struct futaba *futaba, int64_t now)
{
    struct futaba_touch *touch = &futaba->touch;

    if (touch->covered_at == NEVER && !touch->due && futaba->held_size == 0)
        touch->covered_at = now;
    if (now >= touch->last_at + LONGEST_PRESS)
        futaba_lift_finger(futaba);
    return touch->area == FUTABA_UNKNOWN ? NEVER : touch->last_at + LONGEST_PRESS;
}
