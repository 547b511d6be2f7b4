/* The manual's commands as methods, and how their parameters become bytes. */
#pragma once

#include "drivers/futaba/state.h"

/* What an encoder works with. `packet` already holds the command's code. */
struct futaba_call {
    const json_t *params;
    struct sjis *sjis;
    struct packet *packet;
    struct error *error;
};

/* The `data` of each native. */
struct futaba_native {
    enum futaba_code code;
    unsigned modes; /* the futaba_mode values in which the method works */
    /*
     * One letter for each leading parameter, in the order declared: b a byte, n a byte less one,
     * w a word, s a word less one, c a colour, i the index of a choice as a byte.
     */
    const char *layout;
    /* Puts the rest, or refuses. May be NULL. */
    bool (*finish)(const struct futaba_call *call);
};

extern const struct native futaba_natives[];
extern const char *const futaba_markers[], *const futaba_backings[], *const futaba_formats[];

/* Builds the whole command, or refuses what the manual forbids. */
bool futaba_encode(const struct native *native, const struct futaba_call *call);

/* The rectangle in the parameters x, y, w and h. */
struct rect futaba_param_rect(const json_t *params);

bool futaba_encode_dimming(const struct futaba_call *call);
bool futaba_encode_direction(const struct futaba_call *call);
bool futaba_encode_no_area(const struct futaba_call *call);
bool futaba_encode_graph(const struct futaba_call *call);
bool futaba_encode_graph_data(const struct futaba_call *call);
bool futaba_encode_graphic(const struct futaba_call *call);
bool futaba_encode_scale(const struct futaba_call *call);
bool futaba_encode_size(const struct futaba_call *call);
bool futaba_encode_backing(const struct futaba_call *call);
bool futaba_encode_text(const struct futaba_call *call);
bool futaba_encode_scroll_box(const struct futaba_call *call);
bool futaba_encode_scroll_text(const struct futaba_call *call);
bool futaba_encode_jpeg(const struct futaba_call *call);
bool futaba_encode_characters(const struct futaba_call *call);
bool futaba_encode_comment(const struct futaba_call *call);
