/* Plays the Futaba's side of a conversation with its driver. */
#pragma once

#include "fake_host.h"

#define FUTABA_RESET_TIME (200 * MSEC)
#define FUTABA_QUIET_TIME (50 * MSEC)

/* Bytes are written in hex, with spaces anywhere between them. */
void script_input(struct fake_host *fake, const char *hex);
/* Fails unless exactly these bytes were sent, and takes them. */
void script_expect(struct fake_host *fake, const char *hex);
/* Takes the zeros that were sent first, and returns their count. */
size_t script_take_padding(struct fake_host *fake);

/* Sends the comment, whose letters all look like presses, from its byte `from` up to `to`. */
void script_comment(struct fake_host *fake, size_t from, size_t to);
/* Expects the first round of a search, answers it, and expects the reset. */
void script_be_found(struct fake_host *fake);
/* A driver that is online, with nothing left in `sent`. */
struct fake_host *script_connect(const char *settings);

/* The start of a JPEG file with this frame marker and size, filled up to `size` bytes. */
void script_jpeg(uint8_t *file, size_t size, uint8_t frame, int width, int height);
