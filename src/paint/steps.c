/* A plan as a list of steps. */
#include <stdlib.h>

#include "paint/plan.h"

static void add_step(struct plan *plan, struct step step)
{
    plan->steps = array_reserve(plan->steps, plan->count, &plan->capacity, sizeof(step));
    plan->steps[plan->count++] = step;
    plan->cost += step.cost;
}

void plan_add(struct plan *plan, const struct device *device, struct op op)
{
    struct op priced = op;

    if (op.kind == OP_TEXT || op.kind == OP_SCROLL) {
        const uint32_t *codes = op.data;

        priced.count = 0;
        for (size_t i = 0; i < op.count; i++)
            priced.count += (size_t)device_glyph(device, codes[i]);
    }
    add_step(plan, (struct step){op, device->driver->cost(device->panel, &priced)});
}

void plan_append(struct plan *plan, struct plan *tail)
{
    for (size_t i = 0; i < tail->count; i++)
        add_step(plan, tail->steps[i]);
    tail->count = 0;
    plan_clear(tail);
}

void plan_truncate(struct plan *plan, size_t count)
{
    while (plan->count > count) {
        const struct step *step = &plan->steps[--plan->count];

        plan->cost -= step->cost;
        free((void *)step->op.data);
    }
}

void plan_clear(struct plan *plan)
{
    plan_truncate(plan, 0);
    free(plan->steps);
    *plan = (struct plan){0};
}

void plan_keep_cheaper(struct plan *best, struct plan *other)
{
    if (other->cost < best->cost) {
        plan_clear(best);
        *best = *other;
        *other = (struct plan){0};
    }
    plan_clear(other);
}
