/* Line ends and echo are not documented, so replies are brought to one form before they are read.
 */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "drivers/ycon/natives.h"
#include "drivers/ycon/session.h"

void ycon_clear_reply(struct ycon *ycon)
{
    ycon->reply[ycon->reply_size = 0] = '\0';
}

static void append(struct ycon *ycon, char character)
{
    /* It is the end that holds the prompt. */
    if (ycon->reply_size == sizeof(ycon->reply) - 1) {
        ycon->reply_size /= 2;
        memmove(ycon->reply, ycon->reply + sizeof(ycon->reply) - 1 - ycon->reply_size,
                ycon->reply_size);
    }
    ycon->reply[ycon->reply_size++] = character;
    ycon->reply[ycon->reply_size] = '\0';
}

void ycon_input(struct panel *panel, const uint8_t *bytes, size_t size, int64_t now)
{
    struct ycon *ycon = (struct ycon *)panel;

    ycon->heard_at = now;
    for (size_t i = 0; i < size; i++) {
        uint8_t byte = bytes[i] == '\t' ? ' ' : bytes[i];

        if (byte == '\r' || byte == '\n') {
            if (ycon->reply_size > 0 && ycon->reply[ycon->reply_size - 1] != '\n')
                append(ycon, '\n');
        } else if (byte >= ' ' && byte <= '~') {
            append(ycon, (char)byte);
        } else if (byte != YCON_END_DEMO) {
            ycon->heard_noise = true;
            append(ycon, '~');
        }
    }
}

static size_t trimmed_size(const struct ycon *ycon)
{
    size_t size = ycon->reply_size;

    while (size > 0 && strchr(" \n", ycon->reply[size - 1]))
        size--;
    return size;
}

char ycon_last_heard(const struct ycon *ycon)
{
    size_t size = trimmed_size(ycon);

    return (char)(size > 0 ? ycon->reply[size - 1] : '\0');
}

static bool load_picture(uint8_t bmp[YCON_BMP_BYTES], const json_t *params, struct error *error)
{
    size_t size;
    uint8_t *file = param_bytes(params, "data", &size);
    bool good = file ? ycon_bmp_from_file(bmp, file, size, error)
                     : error_set(error, ERROR_INTERNAL, "data", "out of memory: try again");

    free(file);
    return good;
}

bool ycon_check(UNUSED const struct panel *panel, const struct command *command,
                struct error *error)
{
    uint8_t bmp[YCON_BMP_BYTES];

    if (command->kind != COMMAND_NATIVE)
        return error_set(error, ERROR_UNSUPPORTED, NULL,
                         "this e-paper has no backlight, buzzer or touch: use the draw methods, "
                         "or ycon.store_page to keep a picture");
    return !json_object_get(command->params, "data") || load_picture(bmp, command->params, error);
}

bool ycon_prepare(struct ycon *ycon, const struct command *command, struct error *error)
{
    if (!ycon_check((struct panel *)ycon, command, error))
        return false;
    ycon_format_command(command, ycon->line, sizeof(ycon->line));
    if (((const struct ycon_native *)command->native->data)->kind != YCON_STORE)
        return true;
    if (json_object_get(command->params, "data"))
        return load_picture(ycon->upload, command->params, error);
    memcpy(ycon->upload, ycon->frame, YCON_BMP_BYTES);
    return ycon->has_frame || error_set(error, ERROR_PARAMS, "data",
                                        "nothing has been drawn yet: give data, or draw first");
}

/* The reply without the echo and the prompt. */
static const char *reply_body(struct ycon *ycon)
{
    size_t echo = strlen(ycon->line);
    const char *body = ycon->reply;

    if (ycon_last_heard(ycon) == YCON_COMMAND_PROMPT)
        ycon->reply_size = trimmed_size(ycon) - 1;
    ycon->reply[ycon->reply_size = trimmed_size(ycon)] = '\0';
    body += strspn(body, " \n");
    if (strncasecmp(body, ycon->line, echo) == 0 && (body[echo] == '\n' || !body[echo]))
        body += echo + (body[echo] == '\n');
    return body;
}

static void finish_with(struct ycon *ycon, json_t *result, const struct error *error)
{
    const struct command *command = ycon->command;

    ycon->command = NULL;
    ycon->host->finished(ycon->host->context, command, result, error);
}

void ycon_finish(struct ycon *ycon)
{
    const struct ycon_native *how = ycon->command->native->data;
    const char *body = reply_body(ycon);
    bool good = !strstr(body, "??") && (!how->expected || strstr(body, how->expected));
    json_t *result = good && how->parse ? how->parse(body) : NULL;
    struct error error;

    if (good && (result || !how->parse)) {
        finish_with(ycon, result, NULL);
        return;
    }
    error_set(&error, ERROR_PANEL, NULL,
              "the module answered \"%.80s\" to %s: check the cable and try again", body,
              ycon->line);
    finish_with(ycon, NULL, &error);
}

void ycon_fail(struct ycon *ycon, int code, const char *message)
{
    struct error error;

    if (!ycon->command)
        return;
    error_set(&error, code, NULL, "%s", message);
    finish_with(ycon, NULL, &error);
}
