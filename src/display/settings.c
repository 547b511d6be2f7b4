/* The settings that every display has. */
#include "display/display.h"

#define DAY (24 * 3600)

const struct param *display_settings(void)
{
    static const struct param settings[] = {
        {"driver", PARAM_STRING, "The panel's model.", 1, 64, .required = true},
        {"device", PARAM_STRING,
         "The serial port, pty or hidraw node, or a link to one. It need not exist yet.", 1, 4095,
         .required = true},
        {"scene", PARAM_STRING, "A scene file to show at boot.", 1, 4095},
        {"width", PARAM_INT,
         "Pixels across. With fewer than an LCD has, only its left part is used.", 1, 4096},
        {"height", PARAM_INT, "Pixels down. With fewer than an LCD has, only its top is used.", 1,
         4096},
        {"pages", PARAM_INT,
         "The most pages of the panel's memory to use. Each takes about 4 bytes a pixel of the "
         "host's.",
         1, 16},
        {"repaint", PARAM_NUMBER,
         "Seconds between repaints that heal faults which the panel cannot reveal; 0 for never.", 0,
         30 * DAY, .fallback = "0"},
        {"idle_timeout", PARAM_NUMBER,
         "Seconds without a touch until the backlight dims; 0 for never.", 0, DAY, .fallback = "0"},
        {"idle_backlight", PARAM_INT, "The backlight, in percent, while it is dimmed.", 0, 100,
         .fallback = "15"},
        {"release_timeout", PARAM_NUMBER,
         "Seconds without a report, on a panel that repeats them, that end a touch.", 0.1, 60,
         .fallback = "0.6"},
        {"lease_timeout", PARAM_NUMBER,
         "Seconds after which a lease that is neither used nor renewed ends; 0 for never.", 0,
         30 * DAY, .fallback = "600"},
        {0},
    };

    return settings;
}

static bool check_side(const json_t *settings, const char *key, int actual, bool fixed,
                       struct error *error)
{
    int side = param_int(settings, key, actual);

    return side == actual || (side < actual && !fixed) ||
           error_set(error, ERROR_PARAMS, key, "this panel's %s is %s%d; leave the key out", key,
                     fixed ? "always " : "at most ", actual);
}

bool display_check(const json_t *settings, struct error *error)
{
    const struct driver *driver = driver_find(param_string(settings, "driver"));
    struct caps caps = {0};

    if (!driver)
        return error_set(error, ERROR_PARAMS, "driver", "there is no driver \"%s\"",
                         param_string(settings, "driver"));

    struct driver_host host = {0};
    struct line line = {0};
    struct panel *panel = driver->create(driver, settings, &host, &caps, &line, error);

    if (!panel)
        return false;
    driver->destroy(panel);
    return check_side(settings, "width", caps.width, caps.epaper, error) &&
           check_side(settings, "height", caps.height, caps.epaper, error);
}
