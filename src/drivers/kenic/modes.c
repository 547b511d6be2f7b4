/* The controller's modes: what they should be, and the commands that make them so. */
#include <string.h>

#include "base/color.h"
#include "drivers/kenic/state.h"

#define FASTEST_FADE 0xFF

bool kenic_has(const struct kenic *kenic, char letter)
{
    return strchr(kenic->model->letters, letter) != NULL;
}

void kenic_reset_modes(struct kenic *kenic)
{
    kenic->modes = (struct kenic_modes){
        .checksum = true,
        .ack = true,
        .touch_mode = TOUCH_MODE_WHILE_PRESSED,
        .touch_interval = KENIC_TOUCH_MS,
        .pattern_color = COLOR_NONE,
    };
}

struct kenic_command kenic_restate(const struct kenic *kenic, char letter)
{
    const struct kenic_modes *modes = &kenic->modes;

    switch (letter) {
    case KENIC_ENCODING:
        return kenic_format(letter, "%d", modes->utf8);
    case KENIC_PLANE:
        return kenic_format(letter, "%d", modes->plane);
    case KENIC_WRITE_PAGE:
        return kenic_format(letter, "%d", modes->write_page);
    case KENIC_SHOW_PAGE:
        return kenic_format(letter, "%d", modes->show_page);
    case KENIC_TOUCH_MODE:
        return kenic_format(letter, "%d", modes->touch_mode);
    case KENIC_TOUCH_INTERVAL:
        return kenic_format(letter, "%02X", modes->touch_interval);
    default:
        return kenic_format(KENIC_ACK, "%d", modes->ack);
    }
}

struct kenic_command kenic_backlight(const struct kenic *kenic, bool on, int frequency, int duty)
{
    const struct kenic_model *model = kenic->model;
    char enable = on ? model->backlight_on : model->backlight_off;

    if (model->backlight_frequency)
        return kenic_format(KENIC_BACKLIGHT, "%c%X%02X", enable, frequency, duty);
    return kenic_format(KENIC_BACKLIGHT, "%c%02X", enable, duty);
}

static void queue_if_present(struct kenic *kenic, struct kenic_command command)
{
    if (kenic_has(kenic, command.text[0]))
        kenic_queue(kenic, command, (struct entry){0});
}

void kenic_queue_setup(struct kenic *kenic)
{
    /* The pages are absent: the marker that comes before any set-up has restated them. */
    static const char letters[] = {KENIC_ENCODING, KENIC_PLANE, KENIC_TOUCH_INTERVAL};
    struct entry touch = {0};

    for (size_t i = 0; i < ARRAY_SIZE(letters); i++)
        queue_if_present(kenic, kenic_restate(kenic, letters[i]));
    if (kenic->picture_lost)
        queue_if_present(kenic, kenic_format(KENIC_FADE, "1%02X", FASTEST_FADE));
    if (!kenic->online)
        queue_if_present(kenic, kenic_format(KENIC_BUZZER, "0000"));
    queue_if_present(kenic, kenic->outputs.direction);
    kenic_gpio_restore(kenic);
    if (kenic->modes.touch_mode < TOUCH_MODE_WHILE_PRESSED || !kenic->touch_ack)
        touch.expects = EXPECT_NOTHING;
    kenic_queue(kenic, kenic_restate(kenic, KENIC_TOUCH_MODE), touch);
    queue_if_present(kenic, kenic->outputs.backlight);
    kenic->modes.pattern_color = COLOR_NONE;
}

void kenic_remember(struct kenic *kenic, const char *head)
{
    struct kenic_modes *modes = &kenic->modes;
    int digit = kenic_hex(head + 1, 1);

    switch (head[0]) {
    case KENIC_CHECKSUM:
        modes->checksum = digit;
        break;
    case KENIC_ACK:
        modes->ack = digit;
        break;
    case KENIC_SLEEP:
        modes->asleep = true;
        break;
    case KENIC_ENCODING:
        modes->utf8 = digit;
        break;
    case KENIC_PLANE:
        modes->plane = digit;
        break;
    case KENIC_WRITE_PAGE:
        modes->write_page = digit;
        break;
    case KENIC_SHOW_PAGE:
        modes->show_page = digit;
        break;
    case KENIC_TOUCH_MODE:
        modes->touch_mode = digit;
        break;
    case KENIC_TOUCH_INTERVAL:
        modes->touch_interval = kenic_hex(head + 1, 2);
        break;
    case KENIC_PATTERN_COLORS:
        modes->pattern_color = COLOR_NONE;
        break;
    case KENIC_DIRECTION:
        kenic->outputs.direction = kenic_format(KENIC_DIRECTION, "%s", head + 1);
        break;
    case KENIC_BMP_REGISTER:
        kenic->flash = FLASH_BMP;
        break;
    case KENIC_JPEG_REGISTER:
        kenic->flash = FLASH_JPEG;
        break;
    case KENIC_GPIO_DIRECTION:
    case KENIC_GPIO_WRITE:
        kenic_gpio_remember(kenic, head);
        break;
    default:
        break;
    }
}
