/* One method for each command of the manual. */
#include "drivers/futaba/natives.h"

#define LIST(...) ((const struct param[]){__VA_ARGS__, {0}})
#define HOW(...) (&(const struct futaba_native){__VA_ARGS__})

/* clang-format off */
#define COLUMN(name, summary) {name, PARAM_INT, summary, 0, FUTABA_WIDTH - 1, true}
#define ROW(name, summary) {name, PARAM_INT, summary, 0, FUTABA_HEIGHT - 1, true}
#define CORNER COLUMN("x", "Left edge"), ROW("y", "Top edge")
#define WIDTH {"w", PARAM_INT, "Width", 1, FUTABA_WIDTH, true}
#define RECT CORNER, WIDTH, {"h", PARAM_INT, "Height", 1, FUTABA_HEIGHT, true}
#define COLOR(summary) {"color", PARAM_COLOR, summary, .fallback = "white"}
#define THICKNESS(name) {name, PARAM_INT, "Line width", 1, FUTABA_LINE_WIDTH, .fallback = "1"}
#define FLAG(name, summary) {name, PARAM_BOOL, summary, .fallback = "false"}
#define VALUE(name, summary) {name, PARAM_INT, summary, INT16_MIN, INT16_MAX, true}
#define BACKGROUND_SLOT {"slot", PARAM_INT, "Background number", 0, FUTABA_BACKGROUNDS - 1, true}
#define PART_SLOT {"slot", PARAM_INT, "Part number", 0, FUTABA_PARTS - 1, true}
#define JPEG(size) {"data", PARAM_BYTES, "A baseline JPEG file of at most 800x480", 1, size, true}
#define VALUES {"values", PARAM_ARRAY, "The points from the left", 2, FUTABA_GRAPH_POINTS, true, \
                .items = LIST(VALUE("value", "A point's value"))}
#define MARKER {"marker", PARAM_CHOICE, "Drawn at each point", .fallback = "none", \
                .choices = futaba_markers}
/* clang-format on */

enum {
    BOTH_LAYERS = FUTABA_NORMAL | FUTABA_UPPER,
    ANY_MODE = BOTH_LAYERS | FUTABA_FLASH,
    MAX_TEXT_BYTES = 4096,
    MAX_GRAPHIC_BYTES = FUTABA_WIDTH * FUTABA_HEIGHT / 4,
};

/* Each is in the order of its numbers on the wire. */
const char *const futaba_markers[] = {
    "none", "circle", "diamond", "square", "triangle_up", "triangle_down", "cross", "star", NULL,
};
const char *const futaba_backings[] = {"transparent", "opaque", "overtype", NULL};
const char *const futaba_formats[] = {"12x24", "24x24", "16x32", "32x32", NULL};

static const struct param character[] = {
    {"format", PARAM_CHOICE, "Width by height", .required = true, .choices = futaba_formats},
    {"pixels", PARAM_BYTES, "RGB565, high byte first, in rows from the top", 576, 2048, true},
    {"mask", PARAM_BYTES, "One bit a pixel in the same order; 0 is transparent", 36, 128},
    {0},
};

const struct native futaba_natives[] = {
    {"futaba.reset", "Reset every mode, the dimming and the touch areas, and clear all layers",
     NULL, NATIVE_LEASE, HOW(FUTABA_RESET, BOTH_LAYERS, "")},
    {"futaba.clear", "Clear the middle layer, so that the background shows", NULL, NATIVE_LEASE,
     HOW(FUTABA_CLEAR, FUTABA_NORMAL, "")},
    {"futaba.dimming", "Set the brightness",
     LIST({"level", PARAM_INT, "0 is off and 15 full; 1 is forbidden", 0, FUTABA_DIMMING_FULL,
           true}),
     NATIVE_LEASE, HOW(FUTABA_DIMMING, FUTABA_NORMAL, "b", futaba_encode_dimming)},
    {"futaba.background", "Show a stored background as the lower layer, and clear the middle one",
     LIST(BACKGROUND_SLOT), NATIVE_LEASE, HOW(FUTABA_BACKGROUND, FUTABA_NORMAL, "b")},
    {"futaba.text_direction", "Set the direction of text, and move the cursor to where it starts",
     LIST({"direction", PARAM_CHOICE, "Rightward from the top left, or upward from the bottom left",
           .required = true, .choices = CHOICES("horizontal", "vertical")}),
     NATIVE_LEASE, HOW(FUTABA_HORIZONTAL, BOTH_LAYERS, "", futaba_encode_direction)},
    {"futaba.touch_area", "Set a touch area; a touch in it is reported at its middle",
     LIST({"area", PARAM_INT, "Where areas overlap the lowest wins", 1, FUTABA_AREAS, true}, RECT),
     NATIVE_LEASE, HOW(FUTABA_TOUCH_AREA, FUTABA_NORMAL, "bwwss")},
    {"futaba.clear_touch_areas", "Remove all touch areas", NULL, NATIVE_LEASE,
     HOW(FUTABA_TOUCH_AREA, FUTABA_NORMAL, "", futaba_encode_no_area)},
    {"futaba.part", "Draw a stored part", LIST(CORNER, PART_SLOT), NATIVE_LEASE,
     HOW(FUTABA_PART, FUTABA_NORMAL, "wwb")},
    {"futaba.graph", "Set up a line graph, and draw its frame",
     LIST(RECT, {"points", PARAM_INT, "Points across the width", 2, FUTABA_GRAPH_POINTS, true},
          VALUE("min", "The value at the bottom"), VALUE("max", "The value at the top"),
          FLAG("frame", "Draw a frame"), FLAG("grid", "Draw a vertical line at each point"),
          FLAG("zero_line", "Draw a line at the value 0"),
          FLAG("labels", "Print min and max; needs 82 pixels on the left and a height of 48"),
          THICKNESS("frame_width"), COLOR("The frame's colour")),
     NATIVE_LEASE, HOW(FUTABA_GRAPH, BOTH_LAYERS, "wwsswww", futaba_encode_graph)},
    {"futaba.graph_data", "Draw a line of one colour in the graph",
     LIST(VALUES, COLOR("The line's colour"), MARKER, THICKNESS("width")), NATIVE_LEASE,
     HOW(FUTABA_GRAPH_DATA, BOTH_LAYERS, "", futaba_encode_graph_data)},
    {"futaba.graph_colors", "Draw a line in the graph with a colour for each point",
     LIST(VALUES,
          {"colors", PARAM_ARRAY, "One for each value", 2, FUTABA_GRAPH_POINTS, true,
           .items = LIST({"color", PARAM_COLOR, "A point's colour"})},
          MARKER, THICKNESS("width")),
     NATIVE_LEASE, HOW(FUTABA_GRAPH_COLORS, BOTH_LAYERS, "", futaba_encode_graph_data)},
    {"futaba.line", "Draw a line",
     LIST(COLUMN("x1", "The start's column"), ROW("y1", "The start's row"),
          COLUMN("x2", "The end's column"), ROW("y2", "The end's row"), THICKNESS("width"),
          COLOR("The line's colour")),
     NATIVE_LEASE, HOW(FUTABA_LINE, BOTH_LAYERS, "wwwwnc")},
    {"futaba.clear_area", "Clear a rectangle of the middle layer", LIST(RECT), NATIVE_LEASE,
     HOW(FUTABA_CLEAR_AREA, FUTABA_NORMAL, "wwss")},
    {"futaba.fill", "Fill a rectangle", LIST(RECT, COLOR("The fill")), NATIVE_LEASE,
     HOW(FUTABA_FILL, BOTH_LAYERS, "wwssc")},
    {"futaba.graphic", "Draw a picture in four levels of the text colour",
     LIST(RECT, {"data", PARAM_BYTES,
                 "Columns from the left, each from the top and filled up to whole bytes, 2 bits a "
                 "pixel",
                 1, MAX_GRAPHIC_BYTES, true}),
     NATIVE_LEASE, HOW(FUTABA_GRAPHIC, FUTABA_NORMAL, "wwss", futaba_encode_graphic)},
    {"futaba.cursor", "Set where the next character goes", LIST(CORNER), NATIVE_LEASE,
     HOW(FUTABA_CURSOR, BOTH_LAYERS, "ww")},
    {"futaba.text_scale", "Magnify later text",
     LIST({"horizontal", PARAM_INT, "1, 2 or 4 times", 1, 4, true},
          {"vertical", PARAM_INT, "1, 2 or 4 times", 1, 4, true}),
     NATIVE_LEASE, HOW(FUTABA_TEXT_SCALE, BOTH_LAYERS, "", futaba_encode_scale)},
    {"futaba.text_size", "Choose the font of later text",
     LIST({"size", PARAM_INT, "24 or 32 pixels", FUTABA_SMALL_FONT, FUTABA_LARGE_FONT, true}),
     NATIVE_LEASE, HOW(FUTABA_TEXT_SIZE, BOTH_LAYERS, "", futaba_encode_size)},
    {"futaba.text_color", "Set the colour of later text and graphics",
     LIST({"color", PARAM_COLOR, "The colour", .required = true}), NATIVE_LEASE,
     HOW(FUTABA_TEXT_COLOR, BOTH_LAYERS, "c")},
    {"futaba.text_background", "Set what fills the cells of later text",
     LIST({"mode", PARAM_CHOICE, "The lower layer, a colour, or what is already there",
           .required = true, .choices = futaba_backings},
          {"color", PARAM_COLOR, "The colour for the mode opaque"}),
     NATIVE_LEASE, HOW(FUTABA_TEXT_BACKGROUND, BOTH_LAYERS, "i", futaba_encode_backing)},
    {"futaba.text_ornament", "Strike later text through in red",
     LIST({"lines", PARAM_INT, "How many lines; 0 for none", 0, 2, true}), NATIVE_LEASE,
     HOW(FUTABA_TEXT_ORNAMENT, BOTH_LAYERS, "b")},
    {"futaba.text", "Write at the cursor; the panel wraps at the edge",
     LIST({"text", PARAM_STRING, "U+E000 to U+E00F are the external characters", 1, MAX_TEXT_BYTES,
           true}),
     NATIVE_LEASE, HOW(FUTABA_TEXT, BOTH_LAYERS, "", futaba_encode_text)},
    {"futaba.scroll_box", "Set where and how fast text scrolls",
     LIST(CORNER, WIDTH,
          {"speed", PARAM_INT, "0 moves 2 pixels in 18 ms; n moves 1 pixel in n times 18 ms", 0, 15,
           .fallback = "1"}),
     NATIVE_LEASE, HOW(FUTABA_SCROLL_BOX, FUTABA_NORMAL, "wwsb", futaba_encode_scroll_box)},
    {"futaba.scroll_text", "Set the text that scrolls",
     LIST({"text", PARAM_STRING, "At most 256 bytes in Shift-JIS, with the colours", 1,
           MAX_TEXT_BYTES, true},
          {"color", PARAM_COLOR, "The text's colour; takes 4 bytes"},
          {"background", PARAM_COLOR, "The colour behind it; takes 5 bytes"}),
     NATIVE_LEASE, HOW(FUTABA_SCROLL_TEXT, FUTABA_NORMAL, "", futaba_encode_scroll_text)},
    {"futaba.scroll_start", "Start scrolling", NULL, NATIVE_LEASE,
     HOW(FUTABA_SCROLL_START, FUTABA_NORMAL, "")},
    {"futaba.scroll_stop", "Stop scrolling, and hide the text", NULL, NATIVE_LEASE,
     HOW(FUTABA_SCROLL_STOP, FUTABA_NORMAL, "")},
    {"futaba.upper_background", "Cover the screen with a stored background, and draw on that layer",
     LIST(BACKGROUND_SLOT), NATIVE_LEASE, HOW(FUTABA_UPPER_BACKGROUND, BOTH_LAYERS, "b")},
    {"futaba.upper_clear", "Remove the upper layer", NULL, NATIVE_LEASE,
     HOW(FUTABA_UPPER_CLEAR, BOTH_LAYERS, "")},
    {"futaba.upper_part", "Draw a stored part on the upper layer", LIST(CORNER, PART_SLOT),
     NATIVE_LEASE, HOW(FUTABA_UPPER_PART, FUTABA_UPPER, "wwb")},
    {"futaba.read_comment", "Read the comment in flash, as `data` and as `text`", NULL, 0,
     HOW(FUTABA_READ_COMMENT, FUTABA_NORMAL, "")},
    {"futaba.enter_flash_mode", "Reset the panel and stay in flash mode for several writes", NULL,
     NATIVE_LEASE | NATIVE_ADMIN, HOW(FUTABA_ENTER_FLASH, BOTH_LAYERS, "")},
    {"futaba.leave_flash_mode", "Leave flash mode, which resets the panel", NULL,
     NATIVE_LEASE | NATIVE_ADMIN, HOW(FUTABA_LEAVE_FLASH, FUTABA_FLASH, "")},
    {"futaba.write_background", "Write a background to flash",
     LIST(BACKGROUND_SLOT, JPEG(FUTABA_BACKGROUND_BYTES)), NATIVE_ADMIN,
     HOW(FUTABA_WRITE_BACKGROUND, ANY_MODE, "", futaba_encode_jpeg)},
    {"futaba.write_part", "Write a part to flash", LIST(PART_SLOT, JPEG(FUTABA_PART_BYTES)),
     NATIVE_ADMIN, HOW(FUTABA_WRITE_PART, ANY_MODE, "", futaba_encode_jpeg)},
    {"futaba.calibrate", "Show five crosses to touch, and write the calibration to flash", NULL,
     NATIVE_ADMIN, HOW(FUTABA_CALIBRATE, ANY_MODE, "")},
    {"futaba.write_characters", "Write external characters to flash",
     LIST({"characters", PARAM_ARRAY, "From U+E000 on", 1, FUTABA_CHARACTERS, true,
           .items = LIST({"character", PARAM_OBJECT, "One character", .items = character})}),
     NATIVE_ADMIN, HOW(FUTABA_WRITE_CHARACTERS, ANY_MODE, "", futaba_encode_characters)},
    {"futaba.write_comment", "Write the comment to flash, filled up with zeros",
     LIST({"text", PARAM_STRING, "The comment as UTF-8 text", 0, FUTABA_COMMENT_BYTES},
          {"data", PARAM_BYTES, "The comment as bytes", 1, FUTABA_COMMENT_BYTES}),
     NATIVE_ADMIN, HOW(FUTABA_WRITE_COMMENT, ANY_MODE, "", futaba_encode_comment)},
    {0},
};
