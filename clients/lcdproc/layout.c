#include "lcdproc/layout.h"

#include "base/param.h"
#include "lcdproc/server.h"

/* Most clients are written for this size, and need no more. */
#define CLASSIC_COLUMNS 20
#define CLASSIC_ROWS 4
/* Character displays end here. On a wider grid, clients put labels far from their values. */
#define WIDEST_COLUMNS 40

#define MIN_TEXT_SIZE 8
#define MAX_TEXT_SIZE 160
#define TEXT_STEP 8

#define MIN_KEYS_HEIGHT 44
#define MAX_KEYS_HEIGHT 72
#define KEYS_SHARE 6 /* of the height */

/* The largest size of the panel's own font up to `limit`, or 0. */
static int native_size(const json_t *capabilities, int limit)
{
    const json_t *sizes = json_object_get(capabilities, "text_sizes");
    int best = 0;

    for (size_t i = 0; i < json_array_size(sizes); i++) {
        json_int_t size = json_integer_value(json_array_get(sizes, i));

        if (size <= limit && size > best)
            best = (int)size;
    }
    return best;
}

/* The largest text with which a grid fits, in the steps at which the host's fonts look best. */
static int largest_size(struct point room, int columns, int rows)
{
    int size = MIN(MIN(room.x / columns * 2, room.y / rows), MAX_TEXT_SIZE);

    return size > 2 * TEXT_STEP ? size / TEXT_STEP * TEXT_STEP : size / 2 * 2;
}

static int roomy_pitch(int size)
{
    return 2 * size;
}

/* The panel's own font costs a byte for a character, where the host's costs tens or hundreds. */
static int choose_size(const struct layout_wish *wish, const json_t *capabilities,
                       struct point room)
{
    int columns = wish->columns ? wish->columns : CLASSIC_COLUMNS;
    int rows = wish->rows ? wish->rows : CLASSIC_ROWS;
    int largest = largest_size(room, columns, rows);
    int with_margin = largest_size(room, columns + 1, rows);
    int native = native_size(capabilities, largest);

    if (wish->text_size)
        return wish->text_size;
    /* A free grid fills the room even with small text. A fixed one would be lost in it. */
    if (native && (!wish->columns || 3 * native >= 2 * largest))
        return native;
    return with_margin >= 2 * TEXT_STEP ? with_margin : MAX(largest, MIN_TEXT_SIZE);
}

/* As many as fit comfortably, or else as close to the classic number as fit at all. */
static int choose_count(int comfortable, int classic, int possible, int limit)
{
    return CLAMP(MAX(comfortable, MIN(classic, possible)), 1, limit);
}

bool layout_make(struct layout *layout, const struct layout_wish *wish, const json_t *info,
                 struct error *error)
{
    const json_t *capabilities = json_object_get(info, "capabilities");
    struct rect screen = {0, 0, param_int(info, "width", 0), param_int(info, "height", 0)};
    struct rect region = rect_empty(wish->region) ? screen : wish->region;
    struct point room = {region.w, region.h};

    if (!rect_contains(screen, region))
        return error_set(error, ERROR_PARAMS, NULL, "--region is not within the display's %dx%d",
                         screen.w, screen.h);
    *layout = (struct layout){.region = region, .mono = param_int(capabilities, "colors", 0) == 2};
    if (param_bool(capabilities, "touch") && !wish->no_keys && room.y >= 2 * MIN_KEYS_HEIGHT) {
        int height = CLAMP(room.y / KEYS_SHARE, MIN_KEYS_HEIGHT, MAX_KEYS_HEIGHT);
        int native = native_size(capabilities, height / 2);

        room.y -= height;
        layout->keys = (struct rect){0, room.y, room.x, height};
        layout->key_text_size = native ? native : height / 2 / TEXT_STEP * TEXT_STEP;
    }
    int size = choose_size(wish, capabilities, room), width = size / 2;
    int columns = wish->columns, rows = wish->rows;

    if (!columns) {
        columns = choose_count(room.x / width - 2, CLASSIC_COLUMNS, room.x / width, WIDEST_COLUMNS);
        rows = choose_count(room.y / roomy_pitch(size), CLASSIC_ROWS, room.y / size, MAX_ROWS);
    }
    if (columns * width > room.x || rows * size > room.y)
        return error_set(error, ERROR_PARAMS, NULL,
                         "%dx%d cells of size %d do not fit in %dx%d pixels; change --size, "
                         "--text-size or --region",
                         columns, rows, size, room.x, room.y);
    int pitch = MIN(room.y / rows, roomy_pitch(size)), spare = room.y - rows * pitch;

    layout->columns = columns;
    layout->rows = rows;
    layout->text_size = size;
    /* A title bar looks best against the top edge, unless the grid is small in its room. */
    layout->cell =
        (struct rect){(room.x - columns * width) / 2, spare < pitch ? 0 : spare / 2, width, pitch};
    return true;
}
