/* The range of a bar or a chart. */
#pragma once

#include "base/error.h"

struct scale {
    double min, max;
};

/* Either end may be NAN. */
bool scale_check(struct scale scale, struct error *error);

/* Replaces each end that is NAN with a round number that holds `values` and seldom has to move. */
struct scale scale_fit(struct scale scale, const double *values, size_t count);

/* Where `value` lies, from 0 at `min` to `length` at `max`, and never outside them. */
int scale_position(struct scale scale, double value, int length);

/* A number in at most SCALE_LABEL_LENGTH characters, such as 2.5k, or nothing if none will do. */
#define SCALE_LABEL_LENGTH 5
void scale_label(double value, char label[SCALE_LABEL_LENGTH + 1]);
