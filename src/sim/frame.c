#include "sim/frame.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static uint16_t blank_at(const struct frame *frame, int x, int y)
{
    static const uint16_t garbage[] = {0xF83E, 0x17C1, 0x783D, 0xEFC2};

    if (frame->blank != FRAME_GARBAGE)
        return (uint16_t)frame->blank;
    return garbage[((unsigned)x / 4 + (unsigned)y / 4) % ARRAY_SIZE(garbage)];
}

void frame_init(struct frame *frame, int width, int height, int blank)
{
    *frame = (struct frame){.width = width, .height = height, .blank = blank};
}

void frame_reset(struct frame *frame, int blank)
{
    frame->changes += frame->pixels || frame->blank != blank;
    free(frame->pixels);
    frame->pixels = NULL;
    frame->blank = blank;
}

struct rect frame_bounds(const struct frame *frame)
{
    return (struct rect){0, 0, frame->width, frame->height};
}

uint16_t frame_get(const struct frame *frame, int x, int y)
{
    if (x < 0 || y < 0 || x >= frame->width || y >= frame->height)
        return 0;
    return frame->pixels ? frame->pixels[y * frame->width + x] : blank_at(frame, x, y);
}

uint16_t *frame_row(struct frame *frame, int y)
{
    enum {
        PERIOD = 16
    }; /* rows after which the garbage repeats */
    size_t width = (size_t)frame->width;

    if (!frame->pixels) {
        frame->pixels = xreallocarray(NULL, width * (size_t)frame->height, sizeof(uint16_t));
        for (int row = 0; row < frame->height; row++) {
            uint16_t *pixels = frame->pixels + (size_t)row * width;

            if (row >= PERIOD) {
                memcpy(pixels, pixels - PERIOD * width, width * sizeof(*pixels));
                continue;
            }
            for (int x = 0; x < frame->width; x++)
                pixels[x] = blank_at(frame, x, row);
        }
    }
    return frame->pixels + (size_t)y * width;
}

void frame_set(struct frame *frame, int x, int y, uint16_t color)
{
    if (x < 0 || y < 0 || x >= frame->width || y >= frame->height)
        return;
    uint16_t *pixel = frame_row(frame, y) + x;

    frame->changes += *pixel != color;
    *pixel = color;
}

/* Returns whether anything differed. */
static bool put_row(uint16_t *to, const uint16_t *from, int count)
{
    size_t size = (size_t)count * sizeof(*to);

    if (memcmp(to, from, size) == 0)
        return false;
    memmove(to, from, size);
    return true;
}

void frame_fill(struct frame *frame, struct rect rect, uint16_t color)
{
    rect = rect_intersect(rect, frame_bounds(frame));
    if (rect_empty(rect) || (!frame->pixels && frame->blank == color))
        return;
    if (!frame->pixels && rect_equal(rect, frame_bounds(frame))) {
        frame_reset(frame, color);
        return;
    }
    uint16_t *first = frame_row(frame, rect.y) + rect.x;
    bool changed = false;

    for (int x = 0; x < rect.w; x++) {
        changed |= first[x] != color;
        first[x] = color;
    }
    for (int y = 1; y < rect.h; y++)
        changed |= put_row(frame_row(frame, rect.y + y) + rect.x, first, rect.w);
    frame->changes += changed;
}

void frame_outline(struct frame *frame, struct rect r, uint16_t color)
{
    if (rect_empty(r))
        return;
    frame_fill(frame, (struct rect){r.x, r.y, r.w, 1}, color);
    frame_fill(frame, (struct rect){r.x, r.y + r.h - 1, r.w, 1}, color);
    frame_fill(frame, (struct rect){r.x, r.y, 1, r.h}, color);
    frame_fill(frame, (struct rect){r.x + r.w - 1, r.y, 1, r.h}, color);
}

void frame_line(struct frame *frame, struct point from, struct point to, uint16_t color)
{
    int dx = abs(to.x - from.x), dy = -abs(to.y - from.y);
    int step_x = from.x < to.x ? 1 : -1, step_y = from.y < to.y ? 1 : -1;
    int error = dx + dy;

    for (;;) {
        int twice = 2 * error;

        frame_set(frame, from.x, from.y, color);
        if (from.x == to.x && from.y == to.y)
            return;
        if (twice >= dy) {
            error += dy;
            from.x += step_x;
        }
        if (twice <= dx) {
            error += dx;
            from.y += step_y;
        }
    }
}

/* How far the ellipse reaches sideways, `dy` rows from its centre; -1 beyond its top. */
static int half_width(int rx, int ry, int dy)
{
    if (dy > ry)
        return -1;
    double t = dy / (ry + 0.5);

    return MIN(rx, (int)((rx + 0.5) * sqrt(1 - t * t)));
}

void frame_ellipse(struct frame *frame, struct point center, int rx, int ry, int stroke, int fill)
{
    for (int dy = -ry; dy <= ry; dy++) {
        int outer = half_width(rx, ry, abs(dy)), y = center.y + dy;
        int inner = stroke < 0 ? outer : MIN(outer - 1, half_width(rx, ry, abs(dy) + 1));

        if (fill >= 0)
            frame_fill(frame, (struct rect){center.x - inner, y, 2 * inner + 1, 1}, (uint16_t)fill);
        if (stroke >= 0) {
            struct rect left = {center.x - outer, y, outer - inner, 1};

            frame_fill(frame, left, (uint16_t)stroke);
            frame_fill(frame, rect_move(left, outer + inner + 1, 0), (uint16_t)stroke);
        }
    }
}

void frame_copy(struct frame *frame, struct point to, const struct frame *source, struct rect area)
{
    int dx = to.x - area.x, dy = to.y - area.y;
    struct rect target = rect_move(rect_intersect(area, frame_bounds(source)), dx, dy);

    target = rect_intersect(target, frame_bounds(frame));
    for (int i = 0; i < target.h; i++) {
        int y = target.y + (dy > 0 ? target.h - 1 - i : i);
        uint16_t *row = frame_row(frame, y);

        if (source->pixels) {
            const uint16_t *from = source->pixels + (size_t)(y - dy) * (size_t)source->width;

            frame->changes += put_row(row + target.x, from + target.x - dx, target.w);
            continue;
        }
        for (int x = target.x; x < target.x + target.w; x++)
            frame_set(frame, x, y, blank_at(source, x - dx, y - dy));
    }
}
