/* Reading a setting is open to all and changing it is not, so each has two methods. */
#include "drivers/ycon/natives.h"

#include <stdio.h>

#define HOW(...) (&(const struct ycon_native){__VA_ARGS__})
#define PAGE_SUMMARY "0 is the standby picture, and 1 to 6 are the demo's"

enum {
    LAST_PAGE = 6,
    LONGEST_WAIT_MS = 5000,
};

static const struct param show_params[] = {
    {"page", PARAM_INT, PAGE_SUMMARY, 0, LAST_PAGE, true},
    {0},
};

static const struct param store_params[] = {
    {"page", PARAM_INT, PAGE_SUMMARY, 0, LAST_PAGE, true},
    {"data", PARAM_BYTES, "A 200x96 one-bit BMP file; without it, the scene as last drawn", 1,
     1024 * 1024},
    {0},
};

static const struct param time_params[] = {
    {"ms", PARAM_INT, "Milliseconds", 0, LONGEST_WAIT_MS, true},
    {0},
};

static const struct param switch_params[] = {
    {"enabled", PARAM_BOOL, "On or off", .required = true},
    {0},
};

const struct native ycon_natives[] = {
    {"ycon.help", "Read the module's list of commands", NULL, 0,
     HOW("?", YCON_PLAIN, "[Usage]", ycon_parse_help)},
    {"ycon.white", "Make the screen white", NULL, NATIVE_LEASE, HOW("W", YCON_DRAWS, "OK")},
    {"ycon.black", "Make the screen black", NULL, NATIVE_LEASE, HOW("B", YCON_DRAWS, "OK")},
    {"ycon.invert", "Swap black and white", NULL, NATIVE_LEASE, HOW("N", YCON_DRAWS, "OK")},
    {"ycon.show_page", "Show a stored picture", show_params, NATIVE_LEASE,
     HOW("D", YCON_DRAWS, "OK")},
    {"ycon.store_page", "Replace a stored picture, which cannot be brought back", store_params,
     NATIVE_ADMIN | NATIVE_CONFIRM, HOW("R", YCON_STORE, "Registered")},
    {"ycon.info", "Read the module's identity, voltage, temperature and counters", NULL, 0,
     HOW("I", YCON_PLAIN, NULL, ycon_parse_info)},
    {"ycon.demo", "Show pages 1 to 6 in turn, until the next command or the end of the lease", NULL,
     NATIVE_LEASE, HOW("DEMO", YCON_DEMO, "CTRL+Z")},
    {"ycon.stop_demo", "Stop the demo", NULL, NATIVE_LEASE, HOW("", YCON_STOP_DEMO)},
    {"ycon.interval", "Read the demo's pause between pages", NULL, 0,
     HOW("INTERVAL", YCON_PLAIN, "Interval", ycon_parse_time)},
    {"ycon.set_interval", "Set the demo's pause between pages", time_params, NATIVE_ADMIN,
     HOW("INTERVAL", YCON_PLAIN, "Interval", ycon_parse_time)},
    {"ycon.last_wait", "Read the demo's extra pause after its last page", NULL, 0,
     HOW("LASTWAIT", YCON_PLAIN, "Wait", ycon_parse_time)},
    {"ycon.set_last_wait", "Set the demo's extra pause after its last page", time_params,
     NATIVE_ADMIN, HOW("LASTWAIT", YCON_PLAIN, "Wait", ycon_parse_time)},
    {"ycon.standby", "Read whether page 0 is drawn at power-on", NULL, 0,
     HOW("STANDBY", YCON_PLAIN, "Standby", ycon_parse_switch)},
    {"ycon.set_standby", "Set whether page 0 is drawn at power-on", switch_params, NATIVE_ADMIN,
     HOW("STANDBY", YCON_PLAIN, "Standby", ycon_parse_switch)},
    {"ycon.led", "Read whether the LEDs are in use", NULL, 0,
     HOW("LED", YCON_PLAIN, "Control", ycon_parse_switch)},
    {"ycon.set_led", "Set whether the LEDs are in use", switch_params, NATIVE_ADMIN,
     HOW("LED", YCON_PLAIN, "Control", ycon_parse_switch)},
    {"ycon.ready_signal", "Read whether the pin P37 signals readiness", NULL, 0,
     HOW("P37", YCON_PLAIN, "Signal", ycon_parse_switch)},
    {"ycon.set_ready_signal", "Set whether the pin P37 signals readiness", switch_params,
     NATIVE_ADMIN, HOW("P37", YCON_PLAIN, "Signal", ycon_parse_switch)},
    {"ycon.exit", "Leave command mode now; paneld also does so by itself", NULL, 0,
     HOW("EXIT", YCON_EXIT)},
    {"ycon.reset", "Restart the module", NULL, NATIVE_LEASE, HOW("RESET", YCON_RESET)},
    {"ycon.maker", "Read the maker's address", NULL, 0,
     HOW("YSLAB", YCON_PLAIN, NULL, ycon_parse_text)},
    {0},
};

void ycon_format_command(const struct command *command, char *line, size_t size)
{
    const struct ycon_native *how = command->native->data;
    const struct param *first = command->native->params;

    if (!first)
        snprintf(line, size, "%s", how->word);
    else
        snprintf(line, size, "%s %d", how->word,
                 first->type == PARAM_BOOL ? param_bool(command->params, first->name)
                                           : param_int(command->params, first->name, 0));
}
