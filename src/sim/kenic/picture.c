/* Pictures in the flash and on the USB stick. Numbered test cards stand in for the owner's files.
 */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/color.h"
#include "sim/kenic/panel.h"

#define MOUNT_TIME (500 * MSEC)
#define FILE_TIME (100 * MSEC)

enum source {
    SOURCE_FLASH,
    SOURCE_USB,
    SOURCE_LAST_INFO,
};

/* Upper-case letters are for BMP, and lower-case ones for JPEG. */
static enum ksim_media media_of(const struct ksim_request *request)
{
    return isupper((unsigned char)request->letter) ? KSIM_MEDIA_BMP : KSIM_MEDIA_JPEG;
}

static bool cards_fit(const struct ksim *panel)
{
    struct rect card = {0, 0, panel->settings.picture_width, panel->settings.picture_height};

    return rect_contains(sim_screen(panel->sim), card);
}

static const char *stick_problem(const struct ksim *panel, enum ksim_media media)
{
    if (panel->settings.usb_stick == KSIM_MEDIA_NONE)
        return "there is no USB stick";
    if (panel->settings.defect == KSIM_DEFECT_USB)
        return "the USB stick cannot be read";
    return panel->settings.usb_stick & media ? NULL : "the USB stick has no such folder";
}

static const char *register_problem(const struct ksim *panel, enum ksim_media media)
{
    enum ksim_defect defect = panel->settings.defect;
    const char *problem = stick_problem(panel, media);

    if (problem)
        return problem;
    if (defect == KSIM_DEFECT_FLASH)
        return "the flash cannot be written";
    if (media == KSIM_MEDIA_JPEG)
        return defect == KSIM_DEFECT_SIZE ? "the pictures do not fit in the flash" : NULL;
    if (defect == KSIM_DEFECT_FORMAT)
        return "a BMP is not 24-bit";
    return cards_fit(panel) ? NULL : "a BMP is larger than the screen";
}

static void say(struct ksim *panel, const char *text)
{
    sim_send(panel->sim, text, strlen(text));
}

enum ksim_outcome ksim_register(struct ksim *panel, const struct ksim_request *request)
{
    enum ksim_media media = media_of(request);
    const char *problem = register_problem(panel, media);

    /* The manual says that states and file names are printed, but not in what words. */
    say(panel, "Waiting for USB memory\r\n");
    sim_busy(panel->sim, MOUNT_TIME);
    if (problem) {
        say(panel, "Error\r\n");
        return ksim_fail(panel, problem);
    }
    for (int number = 0; number < panel->settings.pictures; number++) {
        char line[32];

        snprintf(line, sizeof(line), "Writing %04d.%s\r\n", number,
                 media == KSIM_MEDIA_BMP ? "BMP" : "JPG");
        say(panel, line);
        sim_busy(panel->sim, FILE_TIME);
    }
    say(panel, "Done\r\n");
    panel->flash = media;
    panel->flash_writes++;
    return KSIM_DONE;
}

static const char *draw_problem(struct ksim *panel, const struct ksim_request *request)
{
    enum ksim_media media = media_of(request);
    enum ksim_defect defect = panel->settings.defect;

    if (request->value[0] == SOURCE_USB) {
        const char *problem = stick_problem(panel, media);

        if (problem)
            return problem;
    } else if (panel->flash == KSIM_MEDIA_NONE) {
        return "the flash holds no pictures";
    } else if (panel->flash != media) {
        sim_violation(panel->sim, "wrong_flash", "%c must not read a flash that holds %s",
                      request->letter, panel->flash == KSIM_MEDIA_BMP ? "BMP" : "JPEG");
        return "the flash holds the other format";
    } else if (defect == KSIM_DEFECT_FLASH) {
        return "the flash cannot be read";
    } else if (defect == KSIM_DEFECT_SIZE && media == KSIM_MEDIA_JPEG) {
        return "the JPEG is over 196,608 bytes";
    }
    if (request->value[3] >= panel->settings.pictures)
        return "there is no picture with that number";
    if (media == KSIM_MEDIA_BMP)
        return NULL;
    if (defect == KSIM_DEFECT_FORMAT)
        return "the JPEG has no EOI";
    return cards_fit(panel) ? NULL : "the JPEG is larger than the screen";
}

/* A border and a diagonal cross: the black part of a card. */
static void draw_ink(struct frame *frame, struct rect card, uint16_t color)
{
    int right = card.x + card.w - 1, bottom = card.y + card.h - 1;

    frame_outline(frame, card, color);
    frame_line(frame, (struct point){card.x, card.y}, (struct point){right, bottom}, color);
    frame_line(frame, (struct point){card.x, bottom}, (struct point){right, card.y}, color);
}

enum ksim_outcome ksim_picture(struct ksim *panel, const struct ksim_request *request)
{
    static const uint32_t papers[] = {0xE06060, 0xE0A040, 0xE0E060, 0x60C060,
                                      0x60C0E0, 0x6080E0, 0xB070E0, 0xE0E0E0};
    const int *v = request->value;
    struct ksim_modes *modes = &panel->modes;
    struct rect card = {v[1], v[2], panel->settings.picture_width, panel->settings.picture_height};
    bool stencil = request->letter == 'V' || request->letter == 'v';

    if (v[0] == SOURCE_LAST_INFO) {
        ksim_reply(panel, "%c%04X%04X%X", request->letter, modes->jpeg_width, modes->jpeg_height,
                   modes->jpeg_format);
        return KSIM_ANSWERED;
    }
    const char *problem = draw_problem(panel, request);

    if (problem)
        return ksim_fail(panel, problem);
    ksim_check_spill(panel, "a picture", card);
    if (!stencil)
        frame_fill(ksim_target(panel), card,
                   (uint16_t)COLOR_RGB(papers[(size_t)v[3] % ARRAY_SIZE(papers)]));
    draw_ink(ksim_target(panel), card, stencil ? (uint16_t)v[4] : COLOR_BLACK);
    if (media_of(request) == KSIM_MEDIA_JPEG) {
        modes->jpeg_width = card.w;
        modes->jpeg_height = card.h;
        modes->jpeg_format = panel->settings.jpeg_format;
    }
    ksim_spend(panel, rect_area(card), KSIM_PLOT_NS);
    return KSIM_DONE;
}
