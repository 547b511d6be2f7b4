/* Printing. Other clients choose much of the text, so none of it may drive the terminal. */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "panelctl/ctl.h"

#define LINE_WIDTH 80
#define DUMP_FLAGS (JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(15))

/* C0, DEL, C1, and the marks that reorder text. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

/* The escape is JSON's, so escaped JSON is still the same JSON. */
static void put_escaped(FILE *stream, const char *text)
{
    for (uint32_t code; (code = utf8_next(&text));) {
        char bytes[4];

        if (is_control(code))
            fprintf(stream, "\\u%04x", (unsigned)code);
        else
            fwrite(bytes, 1, utf8_put(bytes, code), stream);
    }
}

void print_safe(FILE *stream, const char *format, ...)
{
    bool newline = *format && format[strlen(format) - 1] == '\n';
    va_list arguments;
    char *text;

    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);

    va_end(arguments);
    if (length < 0)
        return;
    text[length - newline] = '\0';
    put_escaped(stream, text);
    if (newline)
        fputc('\n', stream);
    free(text);
}

static void put_json(FILE *stream, const json_t *value)
{
    char *text = json_dumps(value, DUMP_FLAGS);

    put_escaped(stream, text ? text : "null");
    free(text);
}

void print_json(FILE *stream, const json_t *value)
{
    put_json(stream, value);
    fputc('\n', stream);
}

const char *member_text(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));

    return text ? text : "";
}

void print_members(const json_t *object)
{
    const char *name;
    json_t *value;

    json_object_foreach((json_t *)object, name, value) {
        const char *text = json_string_value(value);

        print_safe(stdout, " %s=", name);
        if (text && *text && !strpbrk(text, " \"\\="))
            put_escaped(stdout, text);
        else
            put_json(stdout, value);
    }
}

static bool is_table(const json_t *value)
{
    return json_is_object(json_array_get(value, 0));
}

/* Text of several lines goes below its name, indented so that no line can pass for a member. */
static void print_text(const char *text, int indent)
{
    if (!strchr(text, '\n')) {
        print_safe(stdout, " %s\n", text);
        return;
    }
    putchar('\n');
    while (*text) {
        int length = (int)strcspn(text, "\n");

        print_safe(stdout, "%*s%.*s\n", indent, "", length, text);
        text += length + (text[length] == '\n');
    }
}

static void print_tree(const json_t *value, int indent)
{
    const char *name;
    json_t *member;
    size_t index;

    json_array_foreach(value, index, member) {
        printf("%*s-", indent, "");
        print_members(member);
        if (!json_is_object(member)) {
            putchar(' ');
            put_json(stdout, member);
        }
        putchar('\n');
    }
    json_object_foreach((json_t *)value, name, member) {
        print_safe(stdout, "%*s%s:", indent, "", name);
        if (json_object_size(member) > 0 || is_table(member)) {
            putchar('\n');
            print_tree(member, indent + 2);
        } else if (json_is_string(member)) {
            print_text(json_string_value(member), indent + 2);
        } else {
            putchar(' ');
            print_json(stdout, member);
        }
    }
}

void print_result(const struct ctl *ctl, const json_t *result)
{
    /* Drawing that worked says nothing, like any other command. */
    bool routine = json_object_size(result) == 1 && json_object_get(result, "status");

    if (ctl->json || !(json_is_object(result) || json_is_array(result)))
        print_json(stdout, result);
    else if (!routine)
        print_tree(result, 0);
}

void print_folded(int indent, const char *text)
{
    for (int column = indent; *text; text += strspn(text, " \n")) {
        int length = (int)strcspn(text, " \n");

        if (column > indent && column + 1 + length > LINE_WIDTH) {
            printf("\n%*s", indent, "");
            column = indent;
        } else if (column > indent) {
            column += printf(" ");
        }
        print_safe(stdout, "%.*s", length, text);
        column += length;
        text += length;
    }
    putchar('\n');
}
