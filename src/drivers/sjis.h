/* Unicode to the Shift-JIS of the panels' font ROMs: JIS X 0201 and JIS X 0208, no extensions. */
#pragma once

#include <stdint.h>

struct sjis;

struct sjis *sjis_create(void);
void sjis_destroy(struct sjis *sjis);

/*
 * Writes one character and returns its length, or 0 if the ROM lacks it. Control characters give
 * 0. Both spellings of the wave dash, the minus sign and their like give the same bytes.
 */
int sjis_encode(struct sjis *sjis, uint32_t code, uint8_t out[2]);
