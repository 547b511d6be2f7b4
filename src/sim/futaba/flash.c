/* The Futaba's FROM mode: pictures, external characters, the comment and touch calibration. */
#include "sim/describe.h"
#include "sim/futaba/jpeg.h"
#include "sim/futaba/panel.h"

#include <stdlib.h>
#include <string.h>

/* The manual gives no times for writing. */
#define WRITE_TIME (20 * MSEC)
#define WRITE_TIME_PER_BYTE 2

enum {
    NOTICE_BACKGROUND = 0xA2,
    NOTICE_PART = 0xA3,
    NOTICE_CHARACTERS = 0xA5,
    NOTICE_COMMENT = 0xA6,
    NOTICE_FAILED = 0xFF,
    TARGETS = 5,
    TARGET_REACH = 40,
    PADDED_TAIL = 32,
    JPEG_END = 0xFFD9,
};

void futaba_do_from_enter(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "enter FROM mode"))
        return;
    if (panel->modes.fresh)
        panel->modes.from_mode = true;
    else
        futaba_forbid(panel, "wrong_mode", "1A A0 works only as the first command after a reset");
    panel->modes.fresh = false;
}

void futaba_do_from_leave(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "leave FROM mode, and reset"))
        return;
    futaba_reset_modes(panel);
    panel->resets++;
}

/* A timer rather than sim_busy(), so that bytes which come too early are seen to. */
static void start_write(struct futaba_sim *panel, uint8_t notice, size_t size)
{
    double duration = (double)(WRITE_TIME + (int64_t)size * WRITE_TIME_PER_BYTE);

    panel->flash.writes++;
    panel->modes.notice = notice;
    sim_timer(panel->sim, FUTABA_TIMER_FLASH,
              sim_now(panel->sim) + (int64_t)(duration * panel->settings.draw_scale));
}

void futaba_flash_written(struct futaba_sim *panel)
{
    sim_send(panel->sim, &panel->modes.notice, 1);
    panel->modes.notice = 0;
}

/* Padding has probes mixed in, so an upload that it completed need not end with a zero. */
static bool ends_in_padding(const uint8_t *data, size_t size)
{
    size_t zeros = 0;

    for (size_t i = size - MIN(size, PADDED_TAIL); i < size; i++)
        zeros += data[i] == FUTABA_PADDING;
    return zeros >= PADDED_TAIL / 2 && futaba_word(data + size - 2) != JPEG_END;
}

static void store_jpeg(struct futaba_sim *panel, const struct futaba_call *call, bool is_part)
{
    const char *what = is_part ? "part" : "background";
    int number = call->args[0], size = call->args[1] << 16 | futaba_word(call->args + 2);
    struct sim_jpeg jpeg;

    if (!FUTABA_BEGIN(panel, call, "store %d bytes as %s %d", size, what, number) ||
        !futaba_in_range(panel, "the slot", number, 0,
                         (is_part ? FUTABA_PARTS : FUTABA_BACKGROUNDS) - 1) ||
        !futaba_in_range(panel, "the JPEG's length", size, 1,
                         is_part ? FUTABA_PART_BYTES : FUTABA_BACKGROUND_BYTES))
        return;
    struct futaba_slot *slot = &(is_part ? panel->flash.parts : panel->flash.backgrounds)[number];

    free(slot->data);
    slot->size = (size_t)size;
    slot->data = xmemdup(call->args + 4, slot->size);
    slot->writes++;

    const char *problem =
        sim_jpeg_decode(slot->data, slot->size, FUTABA_WIDTH, FUTABA_HEIGHT, &jpeg);

    slot->width = jpeg.width;
    slot->height = jpeg.height;
    free(jpeg.pixels);
    if (problem && ends_in_padding(slot->data, slot->size))
        sim_out_of_step(panel->sim);
    if (problem)
        futaba_forbid(panel, "bad_jpeg", "%s %d cannot be shown: %s", what, number, problem);
    start_write(panel, is_part ? NOTICE_PART : NOTICE_BACKGROUND, slot->size);
}

void futaba_do_store_background(struct futaba_sim *panel, const struct futaba_call *call)
{
    store_jpeg(panel, call, false);
}

void futaba_do_store_part(struct futaba_sim *panel, const struct futaba_call *call)
{
    store_jpeg(panel, call, true);
}

void futaba_do_store_comment(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (!FUTABA_BEGIN(panel, call, "store the comment"))
        return;
    memcpy(panel->flash.comment, call->args, FUTABA_COMMENT_BYTES);
    panel->flash.comment_writes++;
    start_write(panel, NOTICE_COMMENT, FUTABA_COMMENT_BYTES);
}

/*
 * Walks the characters in `size` bytes of arguments, and returns their least length. A format or
 * transparency byte that is out of range ends them, with `valid` false. `out` may be NULL.
 */
static size_t walk_characters(const uint8_t *args, size_t size, struct futaba_character *out,
                              bool *valid)
{
    size_t at = 1;

    *valid = args[0] < FUTABA_CHARACTERS;
    for (int i = 0; *valid && i <= args[0]; i++) {
        at += 2;
        if (at > size)
            break;
        int format = args[at - 2], opaque = args[at - 1];
        int height = format & 2 ? 32 : 24, width = format & 1 ? height : height / 2;
        size_t pixels = (size_t)width * height;

        *valid = format <= 3 && opaque <= 1;
        if (!*valid)
            break;
        if (out)
            out[i] = (struct futaba_character){width, height, args + at,
                                               opaque ? NULL : args + at + 2 * pixels};
        at += 2 * pixels + (opaque ? 0 : pixels / 8);
    }
    return at;
}

size_t futaba_characters_size(const uint8_t *args, size_t size)
{
    bool valid;

    return walk_characters(args, size, NULL, &valid);
}

void futaba_do_store_characters(struct futaba_sim *panel, const struct futaba_call *call)
{
    struct futaba_flash *flash = &panel->flash;
    bool valid;

    if (!FUTABA_BEGIN(panel, call, "store %d external characters", call->args[0] + 1))
        return;
    walk_characters(call->args, call->size, NULL, &valid);
    if (!valid) {
        futaba_forbid(panel, "bad_parameter",
                      "the count, format or transparency of external characters is out of range");
        return;
    }
    free(flash->character_data);
    flash->character_data = xmemdup(call->args, call->size);
    walk_characters(flash->character_data, call->size, flash->characters, &valid);
    flash->character_count = call->args[0] + 1;
    flash->character_writes++;
    start_write(panel, NOTICE_CHARACTERS, call->size);
}

static void set_calibrating(struct futaba_sim *panel, bool calibrating)
{
    panel->modes.calibrating = calibrating;
    panel->modes.calibration_step = 0;
    panel->modes.calibration_missed = false;
    sim_changed(panel->sim);
}

void futaba_do_calibrate(struct futaba_sim *panel, const struct futaba_call *call)
{
    if (FUTABA_BEGIN(panel, call, "calibrate the touch panel"))
        set_calibrating(panel, true);
}

struct point futaba_calibration_target(const struct futaba_sim *panel)
{
    static const struct point targets[TARGETS] = {
        {80, 48}, {720, 48}, {720, 432}, {80, 432}, {400, 240}};

    return targets[panel->modes.calibration_step];
}

void futaba_calibration_touch(struct futaba_sim *panel, struct point at)
{
    struct point target = futaba_calibration_target(panel);
    struct futaba_modes *modes = &panel->modes;

    if (abs(at.x - target.x) > TARGET_REACH || abs(at.y - target.y) > TARGET_REACH)
        modes->calibration_missed = true;
    if (modes->calibration_step < TARGETS - 1) {
        modes->calibration_step++;
        sim_changed(panel->sim);
    } else if (modes->calibration_missed) {
        set_calibrating(panel, panel->settings.calibration_retry);
        sim_send(panel->sim, &(uint8_t){NOTICE_FAILED}, 1);
    } else {
        set_calibrating(panel, false);
        panel->flash.calibrations++;
        start_write(panel, panel->settings.calibrated, 0);
    }
}

void futaba_flash_free(struct futaba_flash *flash)
{
    for (int i = 0; i < FUTABA_BACKGROUNDS; i++)
        free(flash->backgrounds[i].data);
    for (int i = 0; i < FUTABA_PARTS; i++)
        free(flash->parts[i].data);
    free(flash->character_data);
}

static json_t *slots_state(const struct futaba_slot *slots, int count)
{
    json_t *list = json_array();

    for (const struct futaba_slot *slot = slots; slot < slots + count; slot++)
        if (slot->writes)
            json_array_append_new(
                list, json_pack("{si si si si si sb}", "slot", (int)(slot - slots), "bytes",
                                (int)slot->size, "width", slot->width, "height", slot->height,
                                "writes", (int)slot->writes, "valid", slot->width > 0));
    return list;
}

json_t *futaba_flash_state(const struct futaba_flash *flash)
{
    json_t *characters = json_array();

    for (int i = 0; i < flash->character_count; i++)
        json_array_append_new(characters,
                              json_pack("{si si sb}", "width", flash->characters[i].width, "height",
                                        flash->characters[i].height, "transparent",
                                        flash->characters[i].mask != NULL));
    return json_pack("{si so so so si so si si}", "writes", (int)flash->writes, "backgrounds",
                     slots_state(flash->backgrounds, FUTABA_BACKGROUNDS), "parts",
                     slots_state(flash->parts, FUTABA_PARTS), "comment",
                     describe_hex(flash->comment, sizeof(flash->comment)), "comment_writes",
                     (int)flash->comment_writes, "characters", characters, "character_writes",
                     (int)flash->character_writes, "calibrations", (int)flash->calibrations);
}
