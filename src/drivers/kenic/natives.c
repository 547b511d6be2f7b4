/* One method for each command of the manual. */
#include "drivers/kenic/encode.h"

#define MAX_COORDINATE 0xFFF
#define MAX_PICTURE 0x1FFF

#define PARAMS(...) ((const struct param[]){__VA_ARGS__, {NULL}})
#define METHOD(letter, encoder, flags, instead)                                                    \
    (&(const struct kenic_method){letter, kenic_encode_##encoder, flags, instead})

#define PLACE(name, summary)                                                                       \
    {                                                                                              \
        name, PARAM_INT, summary, 0, MAX_COORDINATE, true                                          \
    }
#define EXTENT(name, summary)                                                                      \
    {                                                                                              \
        name, PARAM_INT, summary, 1, MAX_COORDINATE, true                                          \
    }
#define COLOR(name, summary)                                                                       \
    {                                                                                              \
        name, PARAM_COLOR, summary, .required = true                                               \
    }
#define ENABLE(summary)                                                                            \
    {                                                                                              \
        "enable", PARAM_BOOL, summary, .required = true                                            \
    }
#define TOP_LEFT PLACE("x", "Left column"), PLACE("y", "Top row")
#define TWO_POINTS                                                                                 \
    PLACE("x1", "First column"), PLACE("y1", "First row"), PLACE("x2", "Last column"),             \
        PLACE("y2", "Last row")
#define PICTURE                                                                                    \
    TOP_LEFT,                                                                                      \
    {                                                                                              \
        "index", PARAM_INT, "The picture's number", 0, MAX_PICTURE, true                           \
    }
#define SOURCE                                                                                     \
    {                                                                                              \
        "source", PARAM_CHOICE, "Where the picture is", .fallback = "flash",                       \
                                                        .choices = CHOICES("flash", "usb")         \
    }
#define PAGE                                                                                       \
    {                                                                                              \
        "page", PARAM_INT, "The page", 0, KENIC_MAX_PAGES - 1, true                                \
    }
#define PIN                                                                                        \
    {"port", PARAM_INT, "The pin's port", 0, KENIC_PORTS - 1, true},                               \
    {                                                                                              \
        "bit", PARAM_INT, "The pin's bit", 0, KENIC_PORT_BITS - 1, true                            \
    }

#define ALONE (ENTRY_SOLO | ENTRY_DELICATE)
#define USE_IMAGE "use draw.image"
#define NO_PINS "it has no general-purpose pins; use the host's own"

const struct native kenic_natives[] = {
    {"kenic.dot", "Draws one pixel (D)",
     PARAMS(PLACE("x", "Column"), PLACE("y", "Row"), COLOR("color", "Its colour")), NATIVE_LEASE,
     METHOD(KENIC_DOT, dot, 0, NULL)},
    {"kenic.line", "Draws a line (L)", PARAMS(TWO_POINTS, COLOR("color", "Its colour")),
     NATIVE_LEASE, METHOD(KENIC_LINE, line, 0, NULL)},
    {"kenic.box", "Draws a filled rectangle or its outline (B)",
     PARAMS(TWO_POINTS, COLOR("color", "Its colour"),
            {"outline", PARAM_BOOL, "Draw only the outline", .fallback = "no"}),
     NATIVE_LEASE, METHOD(KENIC_BOX, box, 0, NULL)},
    {"kenic.circle", "Draws an ellipse or a cylinder (C)",
     PARAMS(PLACE("cx", "Column of the centre"), PLACE("cy", "Row of the centre"),
            EXTENT("rx", "Horizontal radius"), EXTENT("ry", "Vertical radius"),
            COLOR("stroke", "Colour of the rim"), COLOR("fill", "Colour of the inside"),
            {"shape", PARAM_CHOICE, "What to draw", .fallback = "ellipse",
             .choices = CHOICES("ellipse", "vertical_cylinder", "horizontal_cylinder")},
            {"length", PARAM_INT, "Length of a cylinder", 0, MAX_COORDINATE, .fallback = "0"}),
     NATIVE_LEASE, METHOD(KENIC_CIRCLE, circle, 0, NULL)},
    {"kenic.text", "Draws text in the panel's own font (F)",
     PARAMS(PLACE("x", "Left column"), PLACE("y", "Bottom row"),
            {"text", PARAM_STRING, "Up to 100 bytes in the panel's encoding; 40 on kenic-lcdc", 1,
             3 * KENIC_MAX_TEXT, true},
            {"color", PARAM_COLOR, "Colour of the text", .fallback = "white"},
            {"background", PARAM_COLOR, "Colour behind it; transparent if absent"},
            {"font", PARAM_INT, "Height of the font: 16 or 24", 16, 24, .fallback = "16"},
            {"scale", PARAM_CHOICE, "Double height, or double height and width",
             .fallback = "normal", .choices = CHOICES("normal", "tall", "double")}),
     NATIVE_LEASE, METHOD(KENIC_TEXT, text, 0, NULL)},
    {"kenic.digits", "Draws seven-segment digits (S)",
     PARAMS(TOP_LEFT, {"text", PARAM_STRING, "The digits", 1, 5, true},
            {"color", PARAM_COLOR, "Colour of the segments", .fallback = "white"},
            {"background", PARAM_COLOR, "Colour behind them", .fallback = "black"}),
     NATIVE_LEASE, METHOD(KENIC_DIGITS, digits, 0, NULL)},
    {"kenic.bmp_register", "Replaces the flash's pictures with the BMP files on a USB stick (W)",
     NULL, NATIVE_ADMIN | NATIVE_CONFIRM,
     METHOD(KENIC_BMP_REGISTER, register, ALONE | ENTRY_CHATTY, "use asset.put")},
    {"kenic.bmp_draw", "Draws a BMP picture from the flash (P)", PARAMS(PICTURE), NATIVE_LEASE,
     METHOD(KENIC_BMP_DRAW, picture, ENTRY_SOLO, USE_IMAGE)},
    {"kenic.bmp_stencil", "Draws the black of a BMP picture in one colour (V)",
     PARAMS(PICTURE, COLOR("color", "What black becomes")), NATIVE_LEASE,
     METHOD(KENIC_BMP_STENCIL, picture, ENTRY_SOLO, USE_IMAGE)},
    {"kenic.jpeg_register", "Replaces the flash's pictures with the JPEG files on a USB stick (w)",
     NULL, NATIVE_ADMIN | NATIVE_CONFIRM,
     METHOD(KENIC_JPEG_REGISTER, register, ALONE | ENTRY_CHATTY, "use asset.put")},
    {"kenic.jpeg_draw", "Draws a JPEG picture from the flash or a USB stick (p)",
     PARAMS(PICTURE, SOURCE), NATIVE_LEASE,
     METHOD(KENIC_JPEG_DRAW, picture, ENTRY_SOLO, USE_IMAGE)},
    {"kenic.jpeg_stencil", "Draws the black of a JPEG picture in one colour (v)",
     PARAMS(PICTURE, COLOR("color", "What black becomes"), SOURCE), NATIVE_LEASE,
     METHOD(KENIC_JPEG_STENCIL, picture, ENTRY_SOLO, USE_IMAGE)},
    {"kenic.jpeg_info", "Gives width, height and format of the JPEG picture drawn last (p2, v2)",
     PARAMS({"stencil", PARAM_BOOL, "Ask with v rather than p", .fallback = "no"}), 0,
     METHOD(KENIC_JPEG_DRAW, picture_info, ENTRY_SOLO, USE_IMAGE)},
    {"kenic.pattern_colors", "Sets the colours for kenic.pattern (q)",
     PARAMS(COLOR("color", "Colour of a 1"),
            {"background", PARAM_COLOR, "Colour of a 0; transparent if absent"}),
     NATIVE_LEASE, METHOD(KENIC_PATTERN_COLORS, pattern_colors, 0, USE_IMAGE)},
    {"kenic.pattern", "Draws one row of one-bit pixels (Q)",
     PARAMS(TOP_LEFT, {"bits", PARAM_STRING, "A 0 or a 1 for each pixel, from the left", 1,
                       KENIC_MAX_PATTERN, true}),
     NATIVE_LEASE, METHOD(KENIC_PATTERN, pattern, 0, USE_IMAGE)},
    {"kenic.copy", "Copies a rectangle within the write page (X)",
     PARAMS(TOP_LEFT, EXTENT("w", "Width"), EXTENT("h", "Height"),
            PLACE("to_x", "Left column of the copy"), PLACE("to_y", "Top row of the copy")),
     NATIVE_LEASE, METHOD(KENIC_COPY, copy, 0, "draw the area again")},
    {"kenic.show_page", "Chooses the page on view (H)", PARAMS(PAGE), NATIVE_LEASE,
     METHOD(KENIC_SHOW_PAGE, page, ENTRY_SOLO, NULL)},
    {"kenic.write_page", "Chooses the page to draw on (I)", PARAMS(PAGE), NATIVE_LEASE,
     METHOD(KENIC_WRITE_PAGE, page, ENTRY_SOLO, NULL)},
    {"kenic.plane", "Chooses the plane to draw on (N)",
     PARAMS({"plane", PARAM_CHOICE, "The plane", .required = true,
             .choices = CHOICES("foreground", "background")}),
     NATIVE_LEASE, METHOD(KENIC_PLANE, choice, ENTRY_SOLO, "use kenic.write_page")},
    {"kenic.fade", "Fades out to the background plane, or back in (O)",
     PARAMS({"direction", PARAM_CHOICE, "Which way", .required = true,
             .choices = CHOICES("out", "in")},
            {"speed", PARAM_INT, "Higher is faster", 1, 255, .fallback = "10"}),
     NATIVE_LEASE, METHOD(KENIC_FADE, fade, ENTRY_SOLO, "use kenic.show_page")},
    {"kenic.touch_mode", "Chooses when touch is reported; once and always return a reading (t)",
     PARAMS({"mode", PARAM_CHOICE, "When to report", .required = true,
             .choices = CHOICES("once", "always", "while_pressed", "on_press", "on_release",
                                "on_press_and_release")}),
     NATIVE_LEASE, METHOD(KENIC_TOUCH_MODE, touch_mode, ENTRY_SOLO, NULL)},
    {"kenic.touch_interval", "Sets the time between repeated touch reports (T)",
     PARAMS({"ms", PARAM_INT, "Milliseconds", KENIC_TOUCH_MS, 200, true}), NATIVE_LEASE,
     METHOD(KENIC_TOUCH_INTERVAL, touch_interval, ENTRY_SOLO, NULL)},
    {"kenic.direction", "Sets the pins that choose the LCD's scan direction (G)",
     PARAMS({"ud", PARAM_BOOL, "Drive U/D high", .required = true},
            {"rl", PARAM_BOOL, "Drive R/L high", .required = true}),
     NATIVE_ADMIN, METHOD(KENIC_DIRECTION, direction, ENTRY_SOLO, "wire the LCD's own pins")},
    {"kenic.backlight", "Sets the backlight's switch and PWM (Y)",
     PARAMS({"duty", PARAM_INT, "Percent", 0, 100, true},
            {"enable", PARAM_BOOL, "Switch it on", .fallback = "yes"},
            {"frequency", PARAM_CHOICE, "Of the PWM; by default as configured",
             .choices = KENIC_FREQUENCIES}),
     0, METHOD(KENIC_BACKLIGHT, backlight, 0, NULL)},
    {"kenic.buzzer", "Switches the buzzer (Z)",
     PARAMS(ENABLE("Sound it"), {"ms", PARAM_INT, "For how long; 0 is until switched off", 0,
                                 KENIC_MAX_BUZZ_MS, .fallback = "0"}),
     0, METHOD(KENIC_BUZZER, buzzer, 0, "it has no buzzer; show an alert with surface.create")},
    {"kenic.sleep", "Enters the low-power state until the next command or the lease's end (E)",
     NULL, NATIVE_LEASE, METHOD(KENIC_SLEEP, sleep, ALONE, "use display.sleep")},
    {"kenic.gpio_direction", "Makes a pin an input or an output (J)",
     PARAMS(PIN, {"direction", PARAM_CHOICE, "Which", .required = true,
                  .choices = CHOICES("input", "output")}),
     NATIVE_ADMIN, METHOD(KENIC_GPIO_DIRECTION, pin, ENTRY_SOLO, NO_PINS)},
    {"kenic.gpio_write", "Sets the level of an output pin (K)",
     PARAMS(PIN, {"high", PARAM_BOOL, "Drive it high", .required = true}), NATIVE_ADMIN,
     METHOD(KENIC_GPIO_WRITE, pin, ENTRY_SOLO, NO_PINS)},
    {"kenic.gpio_read", "Tells whether a pin is high (M)", PARAMS(PIN), 0,
     METHOD(KENIC_GPIO_READ, pin, ENTRY_SOLO, NO_PINS)},
    {"kenic.gpio_watch", "Polls a pin, and sends a gpio event at first and at each change",
     PARAMS(PIN, {"enable", PARAM_BOOL, "Start, or else stop", .fallback = "yes"}), 0,
     METHOD(KENIC_GPIO_READ, watch, 0, NO_PINS)},
    {"kenic.checksum", "Switches checksums on or off (U)", PARAMS(ENABLE("Use checksums")),
     NATIVE_LEASE, METHOD(KENIC_CHECKSUM, switch, ALONE, NULL)},
    {"kenic.ack", "Switches ACKs on or off (R)", PARAMS(ENABLE("Acknowledge commands")),
     NATIVE_LEASE, METHOD(KENIC_ACK, switch, ALONE, NULL)},
    {"kenic.encoding", "Chooses how kenic.text is encoded on the wire (f)",
     PARAMS({"encoding", PARAM_CHOICE, "The encoding", .required = true,
             .choices = CHOICES("shift_jis", "utf8")}),
     NATIVE_LEASE,
     METHOD(KENIC_ENCODING, choice, ENTRY_SOLO, "kenic.text converts to Shift-JIS by itself")},
    {NULL},
};

const char *kenic_name(char letter)
{
    for (const struct native *native = kenic_natives; native->name; native++) {
        if (((const struct kenic_method *)native->data)->letter == letter)
            return native->name + sizeof("kenic.") - 1;
    }
    return "unknown";
}
