/*
 * The canvas draws on a sheet, and decides what stays native.
 *
 * Whether something is native must not depend on which part of the screen is being drawn. So it
 * depends only on what happens inside its own rectangle, and whatever could have been a mark leaves
 * TAG_SHADOW if it is not one.
 */
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "paint/canvas_state.h"
#include "paint/raster.h"

/* Below this, a line costs no more as rectangles. */
#define MIN_NATIVE_LINE 3

static struct rect on_screen(const struct canvas *canvas, struct rect rect)
{
    return rect_move(rect, canvas->origin.x, canvas->origin.y);
}

static struct point point_on_screen(const struct canvas *canvas, struct point point)
{
    return (struct point){point.x + canvas->origin.x, point.y + canvas->origin.y};
}

static struct rect drawable(const struct canvas *canvas)
{
    return rect_intersect(canvas->clip, canvas->sheet->area);
}

static uint16_t ink(const struct canvas *canvas, uint16_t color)
{
    if (!canvas->device->caps.mono)
        return color;
    return color_luma(color) >= 128 ? COLOR_WHITE : COLOR_BLACK;
}

static void blend(const struct canvas *canvas, size_t index, uint16_t color, unsigned alpha)
{
    uint32_t *value = &canvas->sheet->values[index];

    if (alpha == UINT8_MAX)
        *value = color;
    else if (alpha > 0 && value_is_color(*value))
        *value = ink(canvas, color_blend((uint16_t)*value, color, alpha));
    else if (alpha > UINT8_MAX / 2)
        *value = ink(canvas, color); /* what a picture in flash shows there is not known */
}

/* The pixels of host drawings. These run only where no mark is. */

static void put_mask(const struct canvas *canvas, struct rect clip, struct point at,
                     const struct mask *mask, uint16_t color)
{
    struct rect box = {at.x + mask->left, at.y + mask->top, mask->width, mask->height};
    struct rect part = rect_intersect(box, clip);

    for (int y = part.y; y < part.y + part.h; y++) {
        const uint8_t *coverage = &mask->coverage[(y - box.y) * box.w + part.x - box.x];
        size_t index = sheet_index(canvas->sheet, part.x, y);

        for (size_t x = 0; x < (size_t)part.w; x++)
            blend(canvas, index + x, color, coverage[x]);
    }
}

static void put_cell(const struct canvas *canvas, struct rect clip, struct rect cell, uint32_t code,
                     uint16_t color)
{
    const struct look *look = &canvas->device->look;

    put_mask(canvas, rect_intersect(clip, cell), (struct point){cell.x, cell.y},
             fonts_glyph(look->fonts, NULL, cell.h, code, look->smooth), color);
}

static void put_rect(void *context, struct rect rect, uint16_t color)
{
    const struct canvas *canvas = context;

    sheet_fill(canvas->sheet, rect_intersect(rect, drawable(canvas)), color);
}

/* The host's version of a line, an ellipse or a graph. */
static void rasterize(const struct raster *raster, const struct op *op)
{
    struct rect r = op->rect;
    int right = r.x + r.w - 1, bottom = r.y + r.h - 1;

    if (op->kind == OP_LINE) {
        raster_line(raster, (struct point){r.x, op->rising ? bottom : r.y},
                    (struct point){right, op->rising ? r.y : bottom}, 1, op->color);
    } else if (op->kind == OP_ELLIPSE) {
        raster_ellipse(raster, (struct point){r.x + r.w / 2, r.y + r.h / 2}, r.w / 2, r.h / 2,
                       op->color, op->transparent ? COLOR_NONE : op->background);
    } else {
        const int16_t *heights = op->data;
        int step = (r.w - 1) / (op->slots - 1);

        for (int i = 1; i < (int)op->count; i++)
            raster_line(raster, (struct point){r.x + (i - 1) * step, bottom - heights[i - 1]},
                        (struct point){r.x + i * step, bottom - heights[i]}, 1, op->color);
    }
}

struct claim {
    const struct canvas *canvas;
    struct rect solid; /* about to be drawn over entirely */
};

static void demote(void *context, const struct mark *mark)
{
    const struct claim *claim = context;
    struct canvas own = *claim->canvas;

    own.clip = mark->op.rect;
    if (rect_contains(claim->solid, own.clip))
        return;
    if (mark->op.kind == OP_TEXT)
        put_cell(&own, own.clip, own.clip, mark->code, mark->op.color);
    else if (mark->op.kind == OP_SCROLL)
        own.rendering->scroll_covered = true;
    else
        rasterize(&(struct raster){own.clip, put_rect, &own}, &mark->op);
}

/* Gives host pixels to the marks that `part` meets, before it is drawn on. */
static void claim(const struct canvas *canvas, struct rect part, bool solid)
{
    struct claim claim = {canvas, solid ? part : (struct rect){0}};

    sheet_take_marks(canvas->sheet, part, TAG_SHADOW, demote, &claim);
}

static void cast_shadow(struct canvas *canvas, struct rect rect)
{
    canvas->shadowed = true;
    sheet_retag(canvas->sheet, rect_intersect(rect, drawable(canvas)), TAG_PLAIN, TAG_SHADOW);
}

static void fill_value(struct canvas *canvas, struct rect rect, uint32_t value)
{
    struct rect part = rect_intersect(rect, drawable(canvas));

    claim(canvas, part, true);
    sheet_fill(canvas->sheet, part, value);
    if (canvas->shadowed || canvas->sheet->mark_count > 0)
        sheet_retag(canvas->sheet, part, TAG_SHADOW, TAG_PLAIN);
}

static void fill_span(void *context, struct rect rect, uint16_t color)
{
    fill_value(context, rect, color);
}

/* Whether the sheet holds all of a possible mark. If not, and it matters, asks for more sheet. */
static bool decidable(struct canvas *canvas, struct rect rect)
{
    if (rect_contains(canvas->sheet->area, rect))
        return true;
    if (rect_overlaps(rect, canvas->focus))
        canvas->needed = rect_union(canvas->needed, rect);
    return false;
}

/*
 * The colour under a shape that can be native, or VALUE_UNKNOWN. Removing a mark repaints its whole
 * rectangle, so a shape is native only over one plain colour.
 */
static uint32_t native_ground(struct canvas *canvas, enum op_kind kind, struct rect rect)
{
    struct rect part = rect_intersect(rect, canvas->sheet->area);

    if (!device_has(canvas->device, kind) || !rect_contains(canvas->clip, rect) || rect_empty(part))
        return VALUE_UNKNOWN;

    uint32_t ground = sheet_uniform(canvas->sheet, part);
    if (!value_is_color(ground) || !sheet_tags_below(canvas->sheet, part, TAG_SHADOW) ||
        !decidable(canvas, rect))
        return VALUE_UNKNOWN;
    return ground;
}

static void draw_shape(struct canvas *canvas, struct op op)
{
    uint32_t ground = native_ground(canvas, op.kind, op.rect);

    if (ground != VALUE_UNKNOWN) {
        if (op.transparent)
            op.background = (uint16_t)ground;
        if (sheet_add_mark(canvas->sheet, &op, 0))
            return;
    }
    rasterize(&(struct raster){drawable(canvas), fill_span, canvas}, &op);
    cast_shadow(canvas, op.rect);
}

struct rect canvas_visible(const struct canvas *canvas)
{
    return rect_move(drawable(canvas), -canvas->origin.x, -canvas->origin.y);
}

struct rect canvas_clip(struct canvas *canvas, struct rect rect)
{
    struct rect former = canvas->clip;

    canvas->clip = rect_intersect(former, on_screen(canvas, rect));
    return former;
}

void canvas_unclip(struct canvas *canvas, struct rect former)
{
    canvas->clip = former;
}

void canvas_fill(struct canvas *canvas, struct rect rect, uint16_t color)
{
    fill_value(canvas, on_screen(canvas, rect), ink(canvas, color));
}

static bool has_size(const int *sizes, int size)
{
    while (*sizes && *sizes != size)
        sizes++;
    return *sizes != 0;
}

static bool in_panel_font(const struct device *device, uint32_t code)
{
    return device_glyph(device, code) == font_columns(code) && font_columns(code) > 0;
}

static bool add_native_cell(struct canvas *canvas, struct rect cell, uint32_t code, uint16_t color)
{
    const struct device *device = canvas->device;

    if (!device_has(device, OP_TEXT) || !has_size(device->caps.text.sizes, cell.h) ||
        !rect_contains(canvas->clip, cell) || !in_panel_font(device, code) ||
        !decidable(canvas, cell))
        return false;

    uint32_t ground = sheet_uniform(canvas->sheet, cell);
    struct op op = {.kind = OP_TEXT, .rect = cell, .color = color, .size = cell.h};

    op.transparent = !value_is_color(ground);
    op.background = op.transparent ? 0 : (uint16_t)ground;
    return (!op.transparent || device->caps.text.transparent) &&
           sheet_add_mark(canvas->sheet, &op, code);
}

void canvas_cell(struct canvas *canvas, int x, int y, int size, uint32_t code, uint16_t color)
{
    int width = font_columns(code) == 2 ? size : size / 2;
    struct rect cell = on_screen(canvas, (struct rect){x, y, width, size});
    struct rect part = rect_intersect(cell, drawable(canvas));

    if (code == ' ' || rect_empty(part))
        return;
    color = ink(canvas, color);
    claim(canvas, part, false);
    if (add_native_cell(canvas, cell, code, color))
        return;
    put_cell(canvas, part, cell, code, color);
    cast_shadow(canvas, cell);
}

void canvas_mask(struct canvas *canvas, int x, int y, const struct mask *mask, uint16_t color)
{
    struct point at = point_on_screen(canvas, (struct point){x, y});
    struct rect box = {at.x + mask->left, at.y + mask->top, mask->width, mask->height};
    struct rect part = rect_intersect(box, drawable(canvas));
    struct mask own = *mask;
    uint8_t *copy = NULL;

    if (rect_empty(part))
        return;
    /* Demoting a character takes a glyph, which ends the life of this one. */
    if (!sheet_tags_below(canvas->sheet, part, TAG_FIRST_MARK)) {
        own.coverage = copy = xmemdup(mask->coverage, (size_t)rect_area(box));
        claim(canvas, part, false);
    }
    put_mask(canvas, part, at, &own, ink(canvas, color));
    free(copy);
}

void canvas_line(struct canvas *canvas, struct point from, struct point to, int width,
                 uint16_t color)
{
    from = point_on_screen(canvas, from);
    to = point_on_screen(canvas, to);
    color = ink(canvas, color);

    struct rect box =
        rect_union((struct rect){from.x, from.y, 1, 1}, (struct rect){to.x, to.y, 1, 1});
    if (width == 1 && MIN(box.w, box.h) >= MIN_NATIVE_LINE)
        draw_shape(canvas, (struct op){.kind = OP_LINE,
                                       .rect = box,
                                       .color = color,
                                       .rising = (to.x > from.x) != (to.y > from.y)});
    else
        raster_line(&(struct raster){drawable(canvas), fill_span, canvas}, from, to, width, color);
}

void canvas_ellipse(struct canvas *canvas, struct point center, int rx, int ry, int stroke,
                    int fill)
{
    struct rect box = {center.x - rx, center.y - ry, 2 * rx + 1, 2 * ry + 1};
    int rim = stroke == COLOR_NONE ? fill : stroke;

    if (rim == COLOR_NONE)
        return;
    if (rx == 0 || ry == 0) {
        canvas_fill(canvas, box, (uint16_t)rim);
        return;
    }
    draw_shape(canvas,
               (struct op){.kind = OP_ELLIPSE,
                           .rect = on_screen(canvas, box),
                           .color = ink(canvas, (uint16_t)rim),
                           .background = fill == COLOR_NONE ? 0 : ink(canvas, (uint16_t)fill),
                           .transparent = fill == COLOR_NONE});
}

/* It leaves out the column of `from`, so that neighbours never overlap and each can be a mark. */
static void draw_segment(struct canvas *canvas, struct point from, struct point to, uint16_t color)
{
    int rise = to.y - from.y;

    if (2 * abs(rise) >= to.x - from.x)
        from.y += rise < 0 ? -1 : 1;
    from.x++;
    canvas_line(canvas, from, to, 1, color);
}

void canvas_graph(struct canvas *canvas, struct rect rect, int step, const int16_t *heights,
                  size_t count, uint16_t color)
{
    int span = (int)(count - 1) * step, bottom = rect.y + rect.h - 1;
    struct rect box = {rect.x + rect.w - 1 - span, rect.y, span + 1, rect.h};

    if (count == 1) {
        canvas_fill(canvas, (struct rect){box.x, bottom - heights[0], 1, 1}, color);
    } else if (device_has(canvas->device, OP_GRAPH)) {
        draw_shape(canvas, (struct op){.kind = OP_GRAPH,
                                       .rect = on_screen(canvas, box),
                                       .color = ink(canvas, color),
                                       .size = 1,
                                       .slots = (int)count,
                                       .data = heights,
                                       .count = count});
    } else {
        for (int i = 1; i < (int)count; i++)
            draw_segment(canvas, (struct point){box.x + (i - 1) * step, bottom - heights[i - 1]},
                         (struct point){box.x + i * step, bottom - heights[i]}, color);
    }
}

/* Returns whether the picture is drawn. One that is exact is also drawn as pixels. */
static bool place_stored(struct canvas *canvas, struct rect box, const struct picture *picture,
                         const char *asset)
{
    const struct device *device = canvas->device;
    struct rendering *rendering = canvas->rendering;
    struct stored stored;

    if (!asset || !device_has(device, OP_PICTURE) || !rect_contains(canvas->clip, box) ||
        !device->find_stored || !device->find_stored(device->context, asset, picture, &stored) ||
        value_of_picture(stored.slot, box) == VALUE_UNKNOWN)
        return false;

    rendering->pictures = array_reserve(rendering->pictures, rendering->picture_count,
                                        &rendering->picture_capacity, sizeof(struct op));
    rendering->pictures[rendering->picture_count++] =
        (struct op){.kind = OP_PICTURE,
                    .rect = box,
                    .slot = stored.slot,
                    .backdrop = stored.backdrop,
                    .data = stored.exact ? picture->pixels : NULL};
    if (!stored.exact)
        fill_value(canvas, box, value_of_picture(stored.slot, box));
    return !stored.exact;
}

void canvas_picture(struct canvas *canvas, int x, int y, const struct picture *picture,
                    const char *asset)
{
    struct rect box = on_screen(canvas, (struct rect){x, y, picture->width, picture->height});
    struct rect part = rect_intersect(box, drawable(canvas));

    if (rect_empty(part) || place_stored(canvas, box, picture, asset))
        return;
    if (picture->alpha)
        claim(canvas, part, false);
    else
        fill_value(canvas, part, COLOR_BLACK);

    for (int row = part.y; row < part.y + part.h; row++) {
        size_t from = (size_t)(row - box.y) * (size_t)box.w + (size_t)(part.x - box.x);
        size_t to = sheet_index(canvas->sheet, part.x, row);

        for (size_t i = 0; i < (size_t)part.w; i++)
            blend(canvas, to + i, ink(canvas, picture->pixels[from + i]),
                  picture->alpha ? picture->alpha[from + i] : UINT8_MAX);
    }
}

bool canvas_scroll(struct canvas *canvas, struct rect rect, const char *text, int speed,
                   uint16_t color)
{
    const struct device *device = canvas->device;
    struct op op = {.kind = OP_SCROLL,
                    .rect = on_screen(canvas, rect),
                    .color = color,
                    .size = rect.h,
                    .speed = speed};
    int bytes = 0;
    bool native = true;

    if (!canvas->may_scroll || !device_has(device, OP_SCROLL) ||
        !has_size(device->caps.text.scroll_sizes, rect.h))
        return false;

    uint32_t *codes = xcalloc(strlen(text), sizeof(*codes));
    for (uint32_t code; native && (code = utf8_next(&text));) {
        codes[op.count++] = code;
        bytes += font_columns(code);
        native = in_panel_font(device, code) && bytes <= device->caps.text.max_bytes;
    }
    uint32_t ground =
        native && op.count ? native_ground(canvas, OP_SCROLL, op.rect) : VALUE_UNKNOWN;

    op.background = (uint16_t)ground;
    op.data = codes;
    native = ground != VALUE_UNKNOWN && sheet_add_mark(canvas->sheet, &op, 0);
    if (!native)
        cast_shadow(canvas, op.rect);
    free(codes);
    return native;
}
