#include "display/affine.h"

#include <math.h>

struct affine affine_linear(int raw_max, struct rect screen)
{
    return (struct affine){{(screen.w - 1.0) / raw_max, 0, 0}, {0, (screen.h - 1.0) / raw_max, 0}};
}

static double along(const double row[3], double raw_x, double raw_y)
{
    return row[0] * raw_x + row[1] * raw_y + row[2];
}

struct point affine_apply(const struct affine *affine, struct point raw, struct rect screen)
{
    double x = round(along(affine->x, raw.x, raw.y)), y = round(along(affine->y, raw.x, raw.y));

    return (struct point){(int)fmin(fmax(x, 0), screen.w - 1), (int)fmin(fmax(y, 0), screen.h - 1)};
}

/* Solves the normal equations about the samples' mean, which leaves two unknowns. */
static bool fit_axis(double row[3], const struct sample *samples, size_t count, bool vertical)
{
    double mean_u = 0, mean_v = 0, mean_p = 0, uu = 0, uv = 0, vv = 0, up = 0, vp = 0;

    for (const struct sample *s = samples; s < samples + count; s++) {
        mean_u += s->raw_x / (double)count;
        mean_v += s->raw_y / (double)count;
        mean_p += (vertical ? s->pixel.y : s->pixel.x) / (double)count;
    }
    for (const struct sample *s = samples; s < samples + count; s++) {
        double u = s->raw_x - mean_u, v = s->raw_y - mean_v;
        double p = (vertical ? s->pixel.y : s->pixel.x) - mean_p;

        uu += u * u;
        uv += u * v;
        vv += v * v;
        up += u * p;
        vp += v * p;
    }

    double determinant = uu * vv - uv * uv;
    if (determinant <= 0.01 * uu * vv || fmin(uu, vv) < 100.0 * (double)count)
        return false;
    row[0] = (up * vv - vp * uv) / determinant;
    row[1] = (vp * uu - up * uv) / determinant;
    row[2] = mean_p - row[0] * mean_u - row[1] * mean_v;
    return true;
}

double affine_fit(struct affine *affine, const struct sample *samples, size_t count)
{
    double worst = 0;

    if (!fit_axis(affine->x, samples, count, false) || !fit_axis(affine->y, samples, count, true))
        return INFINITY;
    for (const struct sample *s = samples; s < samples + count; s++)
        worst = fmax(worst, hypot(along(affine->x, s->raw_x, s->raw_y) - s->pixel.x,
                                  along(affine->y, s->raw_x, s->raw_y) - s->pixel.y));
    return worst;
}
