/* The parameters of futaba.* methods as bytes. */
#include <stdlib.h>
#include <string.h>

#include "base/color.h"
#include "base/utf8.h"
#include "drivers/futaba/jpeg.h"
#include "drivers/futaba/natives.h"
#include "drivers/sjis.h"

enum {
    FRAME_ON = 0x80,
    FRAME_GRID = 0x40,
    FRAME_ZERO_LINE = 0x20,
    FRAME_LABELS = 0x10,
    MARKER_SHIFT = 4,
    FIRST_PRIVATE_USE = 0xE000,
};

#define REFUSE(call, name, ...) error_set((call)->error, ERROR_PARAMS, name, __VA_ARGS__)

struct rect futaba_param_rect(const json_t *params)
{
    return (struct rect){param_int(params, "x", 0), param_int(params, "y", 0),
                         param_int(params, "w", 1), param_int(params, "h", 1)};
}

static bool check_edges(const struct futaba_call *call)
{
    struct rect rect = futaba_param_rect(call->params);

    if (rect.x + rect.w > FUTABA_WIDTH)
        return REFUSE(call, "w", "w runs off the right edge: x + w must be at most %d",
                      FUTABA_WIDTH);
    if (rect.y + rect.h > FUTABA_HEIGHT)
        return REFUSE(call, "h", "h runs off the bottom edge: y + h must be at most %d",
                      FUTABA_HEIGHT);
    return true;
}

bool futaba_encode(const struct native *native, const struct futaba_call *call)
{
    const struct futaba_native *how = native->data;

    if (!check_edges(call))
        return false;
    packet_start(call->packet, how->code);
    for (size_t i = 0; how->layout[i]; i++) {
        const struct param *param = &native->params[i];
        char kind = how->layout[i];

        if (kind == 'c')
            packet_word(call->packet, param_color(call->params, param->name));
        else if (kind == 'i')
            packet_byte(call->packet, param_choice(call->params, param->name, param->choices));
        else if (kind == 'w' || kind == 's')
            packet_word(call->packet, param_int(call->params, param->name, 0) - (kind == 's'));
        else
            packet_byte(call->packet, param_int(call->params, param->name, 0) - (kind == 'n'));
    }
    return !how->finish || how->finish(call);
}

/* Puts the base64 member `name` of `values`, and gives its size. */
static bool put_data(const struct futaba_call *call, const json_t *values, const char *name,
                     size_t *size)
{
    uint8_t *data = param_bytes(values, name, size);

    if (!data)
        return error_set(call->error, ERROR_INTERNAL, name, "out of memory: try again");
    packet_bytes(call->packet, data, *size);
    free(data);
    return true;
}

bool futaba_encode_dimming(const struct futaba_call *call)
{
    return param_int(call->params, "level", 0) != FUTABA_DIMMING_FORBIDDEN ||
           REFUSE(call, "level", "the manual forbids level 1, which may be too dark: use 0 or 2");
}

bool futaba_encode_direction(const struct futaba_call *call)
{
    if (streq(param_string(call->params, "direction"), "vertical"))
        packet_start(call->packet, FUTABA_VERTICAL);
    return true;
}

bool futaba_encode_no_area(const struct futaba_call *call)
{
    packet_byte(call->packet, 0);
    return true;
}

bool futaba_encode_graph(const struct futaba_call *call)
{
    const json_t *params = call->params;
    int frame = (param_bool(params, "grid") ? FRAME_GRID : 0) |
                (param_bool(params, "zero_line") ? FRAME_ZERO_LINE : 0) |
                (param_bool(params, "labels") ? FRAME_LABELS : 0);

    if (param_int(params, "min", 0) == param_int(params, "max", 0))
        return REFUSE(call, "max", "max equals min, which voids the command: make them differ");
    if (param_bool(params, "frame"))
        frame |= FRAME_ON | (param_int(params, "frame_width", 1) - 1);
    else if (frame)
        return REFUSE(call, "frame", "grid, zero_line and labels need the frame: set frame true");
    packet_byte(call->packet, frame);
    packet_word(call->packet, param_color(params, "color"));
    return true;
}

bool futaba_encode_graph_data(const struct futaba_call *call)
{
    const json_t *values = json_object_get(call->params, "values");
    const json_t *colors = json_object_get(call->params, "colors");
    size_t count = json_array_size(values);

    if (colors && json_array_size(colors) != count)
        return REFUSE(call, "colors", "colors must have one entry for each of the %zu values",
                      count);
    packet_byte(call->packet, param_choice(call->params, "marker", futaba_markers) << MARKER_SHIFT |
                                  (param_int(call->params, "width", 1) - 1));
    packet_word(call->packet, (int)count);
    if (!colors)
        packet_word(call->packet, param_color(call->params, "color"));
    for (size_t i = 0; i < count; i++) {
        uint32_t rgb = 0;

        if (colors) {
            color_parse(json_string_value(json_array_get(colors, i)), &rgb);
            packet_word(call->packet, (int)COLOR_RGB(rgb));
        }
        packet_word(call->packet, (int)json_number_value(json_array_get(values, i)));
    }
    return true;
}

bool futaba_encode_graphic(const struct futaba_call *call)
{
    struct rect rect = futaba_param_rect(call->params);
    size_t size, wanted = (size_t)rect.w * (size_t)((rect.h + 3) / 4);

    if (!put_data(call, call->params, "data", &size))
        return false;
    return size == wanted ||
           REFUSE(call, "data", "data has %zu bytes: %d columns of %d pixels need %zu", size,
                  rect.w, rect.h, wanted);
}

static bool put_scale(const struct futaba_call *call, const char *name)
{
    int factor = param_int(call->params, name, 1);

    packet_byte(call->packet, factor / 2);
    return factor != 3 || REFUSE(call, name, "%s must be 1, 2 or 4", name);
}

bool futaba_encode_scale(const struct futaba_call *call)
{
    return put_scale(call, "horizontal") && put_scale(call, "vertical");
}

bool futaba_encode_size(const struct futaba_call *call)
{
    int size = param_int(call->params, "size", 0);

    packet_byte(call->packet, size == FUTABA_LARGE_FONT);
    return size == FUTABA_SMALL_FONT || size == FUTABA_LARGE_FONT ||
           REFUSE(call, "size", "size must be 24 or 32: futaba.text_scale doubles it");
}

bool futaba_encode_backing(const struct futaba_call *call)
{
    int color = param_color(call->params, "color");

    if ((param_choice(call->params, "mode", futaba_backings) == FUTABA_OPAQUE) !=
        (color != COLOR_NONE))
        return REFUSE(call, "color", "color goes with the mode opaque, and with no other");
    if (color != COLOR_NONE)
        packet_word(call->packet, color);
    return true;
}

bool futaba_encode_text(const struct futaba_call *call)
{
    const char *text = param_string(call->params, "text");

    for (uint32_t code; (code = utf8_next(&text));) {
        uint8_t bytes[2];

        if (code >= FIRST_PRIVATE_USE && code < FIRST_PRIVATE_USE + FUTABA_CHARACTERS) {
            packet_word(call->packet, FUTABA_FIRST_CHARACTER + (int)(code - FIRST_PRIVATE_USE));
            continue;
        }
        int size = sjis_encode(call->sjis, code, bytes);

        if (size == 0)
            return REFUSE(call, "text",
                          "text has U+%04X, which is not in the panel's font: use draw.text",
                          (unsigned)code);
        packet_bytes(call->packet, bytes, (size_t)size);
    }
    return true;
}

bool futaba_encode_scroll_box(const struct futaba_call *call)
{
    return param_int(call->params, "y", 0) + FUTABA_SMALL_FONT <= FUTABA_HEIGHT ||
           REFUSE(call, "y", "y leaves no room for a line of text: it must be at most %d",
                  FUTABA_HEIGHT - FUTABA_SMALL_FONT);
}

bool futaba_encode_scroll_text(const struct futaba_call *call)
{
    struct packet *packet = call->packet;
    int color = param_color(call->params, "color");
    int background = param_color(call->params, "background");

    packet_byte(packet, 0);
    size_t header = packet->size;

    if (color != COLOR_NONE) {
        packet_word(packet, FUTABA_TEXT_COLOR);
        packet_word(packet, color);
    }
    if (background != COLOR_NONE) {
        packet_word(packet, FUTABA_TEXT_BACKGROUND);
        packet_byte(packet, FUTABA_OPAQUE);
        packet_word(packet, background);
    }
    if (!futaba_encode_text(call))
        return false;
    packet->bytes[header - 1] = (uint8_t)(packet->size - header - 1);
    return packet->size - header <= FUTABA_SCROLL_BYTES ||
           REFUSE(call, "text", "text takes %zu bytes with its colours: shorten it to %d",
                  packet->size - header, FUTABA_SCROLL_BYTES);
}

bool futaba_encode_jpeg(const struct futaba_call *call)
{
    enum futaba_code code = packet_code(call->packet->bytes, call->packet->size);
    size_t size, room = code == FUTABA_WRITE_PART ? FUTABA_PART_BYTES : FUTABA_BACKGROUND_BYTES;
    uint8_t *data = param_bytes(call->params, "data", &size);

    if (!data)
        return error_set(call->error, ERROR_INTERNAL, "data", "out of memory: try again");

    bool good = futaba_check_jpeg(data, size, room, call->error);

    if (good)
        packet_jpeg(call->packet, code, param_int(call->params, "slot", 0), data, size);
    free(data);
    return good;
}

static bool put_plane(const struct futaba_call *call, const json_t *character, const char *name,
                      size_t wanted)
{
    size_t size;

    if (!put_data(call, character, name, &size))
        return false;
    return size == wanted ||
           REFUSE(call, "characters", "characters: %s has %zu bytes, and the format %s needs %zu",
                  name, size, param_string(character, "format"), wanted);
}

bool futaba_encode_characters(const struct futaba_call *call)
{
    static const size_t pixel_counts[] = {288, 576, 512, 1024}; /* as in futaba_formats */
    const json_t *characters = json_object_get(call->params, "characters");

    packet_byte(call->packet, (int)json_array_size(characters) - 1);
    for (size_t i = 0; i < json_array_size(characters); i++) {
        const json_t *character = json_array_get(characters, i);
        int format = param_choice(character, "format", futaba_formats);
        bool opaque = !json_object_get(character, "mask");

        packet_byte(call->packet, format);
        packet_byte(call->packet, opaque);
        if (!put_plane(call, character, "pixels", 2 * pixel_counts[format]) ||
            (!opaque && !put_plane(call, character, "mask", pixel_counts[format] / 8)))
            return false;
    }
    return true;
}

bool futaba_encode_comment(const struct futaba_call *call)
{
    const char *text = param_string(call->params, "text");
    size_t size = text ? strlen(text) : 0;

    if (!text == !json_object_get(call->params, "data"))
        return REFUSE(call, "text", "give either text or data");
    if (text)
        packet_bytes(call->packet, text, size);
    else if (!put_data(call, call->params, "data", &size))
        return false;
    for (; size < FUTABA_COMMENT_BYTES; size++)
        packet_byte(call->packet, 0);
    return true;
}
