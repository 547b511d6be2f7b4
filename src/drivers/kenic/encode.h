/* What ties a native method to its command. */
#pragma once

#include "drivers/kenic/state.h"

struct encoding;

/* Sets `command`, and perhaps `expects`, or refuses the parameters. */
typedef bool kenic_encoder(struct encoding *encoding);

struct kenic_method {
    char letter;
    kenic_encoder *encode;
    unsigned flags;      /* enum entry_flags */
    const char *instead; /* what serves on a controller without the command */
};

kenic_encoder kenic_encode_dot, kenic_encode_line, kenic_encode_box, kenic_encode_circle,
    kenic_encode_text, kenic_encode_digits;
kenic_encoder kenic_encode_register, kenic_encode_picture, kenic_encode_picture_info,
    kenic_encode_pattern_colors;
kenic_encoder kenic_encode_pattern, kenic_encode_copy, kenic_encode_page, kenic_encode_choice,
    kenic_encode_switch, kenic_encode_fade;
kenic_encoder kenic_encode_touch_mode, kenic_encode_touch_interval, kenic_encode_direction,
    kenic_encode_backlight;
kenic_encoder kenic_encode_buzzer, kenic_encode_sleep, kenic_encode_pin, kenic_encode_watch;
