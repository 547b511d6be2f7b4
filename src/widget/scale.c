#include "widget/scale.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Beyond these, sums overflow and quotients lose their meaning. */
#define LARGEST 1e300
#define SMALLEST 1e-300

/* A range narrower than this part of its values would only magnify noise. */
#define MIN_RELATIVE_SPAN 0.02

static double tame(double value)
{
    return CLAMP(value, -LARGEST, LARGEST);
}

bool scale_check(struct scale scale, struct error *error)
{
    if (scale.min >= scale.max)
        return error_set(error, ERROR_PARAMS, "max",
                         "\"max\" (%g) must be greater than \"min\" (%g)", scale.max, scale.min);
    return true;
}

/* The least of 1, 2, 5, 10, 20 and so on that is at least `value`. */
static double round_up(double value)
{
    double power = pow(10, floor(log10(value)));

    if (value <= power)
        return power;
    if (value <= 2 * power)
        return 2 * power;
    return value <= 5 * power ? 5 * power : 10 * power;
}

struct scale scale_fit(struct scale scale, const double *values, size_t count)
{
    /* fmin() and fmax() pass over NAN. */
    double low = NAN, high = NAN;

    for (size_t i = 0; i < count; i++) {
        low = fmin(low, values[i]);
        high = fmax(high, values[i]);
    }
    if (isnan(low))
        low = high = 0;
    low = tame(isnan(scale.min) ? fmin(low, scale.max) : scale.min);
    high = tame(isnan(scale.max) ? fmax(high, scale.min) : scale.max);

    double span = fmax(high - low, fmax(fabs(low), fabs(high)) * MIN_RELATIVE_SPAN);
    double step = span < SMALLEST ? 1 : round_up(span / 2);
    struct scale fitted = {isnan(scale.min) ? floor(low / step) * step : scale.min,
                           isnan(scale.max) ? ceil(high / step) * step : scale.max};

    if (fitted.min >= fitted.max) {
        if (isnan(scale.max))
            fitted.max = fitted.min + step;
        if (isnan(scale.min) && (fitted.min != 0 || !isnan(scale.max)))
            fitted.min -= step;
    }
    return fitted;
}

int scale_position(struct scale scale, double value, int length)
{
    double part = (value / 2 - scale.min / 2) / (scale.max / 2 - scale.min / 2);

    if (isnan(part) || part <= 0)
        return 0;
    return part >= 1 ? length : (int)lround(part * length);
}

void scale_label(double value, char label[SCALE_LABEL_LENGTH + 1])
{
    static const char *const prefixes[] = {"", "k", "M", "G", "T", "P"};
    size_t prefix = 0;
    char text[32];

    if (fabs(value) >= 10000)
        for (; fabs(value) >= 1000 && prefix + 1 < ARRAY_SIZE(prefixes); prefix++)
            value /= 1000;
    for (int digits = 4; digits > 0; digits--) {
        /* Adding zero turns a negative zero into the plain one. */
        int length = snprintf(text, sizeof(text), "%.*g%s", digits, value + 0.0, prefixes[prefix]);

        if (length <= SCALE_LABEL_LENGTH) {
            memcpy(label, text, (size_t)length + 1);
            return;
        }
    }
    label[0] = '\0';
}
