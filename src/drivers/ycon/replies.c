/* The module's replies as JSON. Each is ASCII, in lines that end with a newline. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "drivers/ycon/natives.h"

#define DIGITS "0123456789"

enum {
    FIELD_BYTES = 128,
    JUMPERS = 4,
};

/* A line of the form "label: value". */
struct field {
    char label[FIELD_BYTES], value[FIELD_BYTES];
};

static void copy_trimmed(char out[FIELD_BYTES], const char *start, const char *end)
{
    while (start < end && *start == ' ')
        start++;
    while (end > start && end[-1] == ' ')
        end--;
    snprintf(out, FIELD_BYTES, "%.*s", (int)(end - start), start);
}

/* Moves `*text` past the next line that has a colon. */
static bool next_field(const char **text, struct field *field)
{
    while (**text) {
        const char *line = *text, *end = strchrnul(line, '\n');
        const char *colon = memchr(line, ':', (size_t)(end - line));

        *text = *end ? end + 1 : end;
        if (colon) {
            copy_trimmed(field->label, line, colon);
            copy_trimmed(field->value, colon + 1, end);
            return true;
        }
    }
    return false;
}

json_t *ycon_parse_text(const char *reply)
{
    return *reply ? json_pack("{s:s}", "text", reply) : NULL;
}

json_t *ycon_parse_help(const char *reply)
{
    json_t *commands = json_array();
    struct field field;

    for (const char *text = reply; next_field(&text, &field);)
        json_array_append_new(commands, json_string(field.label));
    return json_pack("{s:o, s:s}", "commands", commands, "text", reply);
}

static json_t *read_real(const char *value)
{
    char *end;
    double number = strtod(value, &end);

    return end > value && isfinite(number) ? json_real(number) : NULL;
}

/* A count, or hours:minutes:seconds as seconds. */
static json_t *read_count(const char *value)
{
    json_int_t total = 0;

    for (int part = 0; part < 3; part++) {
        size_t length = strspn(value, DIGITS);

        if (length == 0 || length > 10)
            return NULL;
        total = total * 60 + strtoll(value, NULL, 10);
        if (value[length] != ':')
            break;
        value += length + 1;
    }
    return json_integer(total);
}

/* True for each jumper that is bridged. */
static json_t *read_jumpers(const char *value)
{
    json_t *jumpers = json_object();

    for (int i = 1; i <= JUMPERS; i++) {
        const char label[] = {'S', 'P', (char)('0' + i), '(', '\0'};
        const char key[] = {'s', 'p', (char)('0' + i), '\0'};
        const char *found = strstr(value, label);

        if (found)
            json_object_set_new(jumpers, key,
                                json_boolean(strncmp(found + strlen(label), "Open", 4) != 0));
    }
    return jumpers;
}

json_t *ycon_parse_info(const char *reply)
{
    static const struct {
        const char *label, *key;
        json_t *(*read)(const char *value);
    } known[] = {
        {"UID", "uid", json_string},
        {"H/W", "hardware", json_string},
        {"S/W", "software", json_string},
        {"VCC", "vcc", read_real},
        {"Temperature", "temperature", read_real},
        {"Elapsed time", "elapsed", read_count},
        {"EPD Drew Count", "draw_count", read_count},
        {"EPD Size", "size", json_string},
        {"EPD Resolution", "resolution", json_string},
        {"EPD Driver", "driver", json_string},
        {"EPD FPL", "fpl", json_string},
        {"SP", "jumpers", read_jumpers},
        {"UART", "uart", json_string},
    };
    json_t *result = json_object();
    struct field field;

    for (const char *text = reply; next_field(&text, &field);) {
        for (size_t i = 0; i < ARRAY_SIZE(known); i++) {
            if (streq(field.label, known[i].label))
                json_object_set_new(result, known[i].key, known[i].read(field.value));
        }
    }
    if (json_object_size(result) == 0) {
        json_decref(result);
        return NULL;
    }
    json_object_set_new(result, "text", json_string(reply));
    return result;
}

json_t *ycon_parse_time(const char *reply)
{
    const char *end = strstr(reply, " ms"), *start = end;

    while (start && start > reply && strchr(DIGITS, start[-1]))
        start--;

    json_t *ms = start ? read_count(start) : NULL;

    return ms ? json_pack("{s:o}", "ms", ms) : NULL;
}

json_t *ycon_parse_switch(const char *reply)
{
    bool enabled = strstr(reply, "Enable");

    return enabled || strstr(reply, "Disable") ? json_pack("{s:b}", "enabled", enabled) : NULL;
}
