/* Injected faults, and whose fault a violation is. */
#include <stdio.h>

#include "sim/core.h"

#define RATE_STEPS 1000000000u

static bool strikes(struct sim *sim, struct trigger *trigger)
{
    if (trigger->after) {
        trigger->after--;
        return false;
    }
    if (trigger->count)
        trigger->count--;
    else if (trigger->rate <= 0 || sim_random(sim, RATE_STEPS) >= trigger->rate * RATE_STEPS)
        return false;
    sim->stats.faults++;
    return true;
}

void fault_disturb(struct sim *sim, unsigned ahead)
{
    sim->faults.disturbed = true;
    sim->faults.disturbed_at = MAX(sim->faults.disturbed_at, sim->wire.accepted + ahead);
}

void sim_out_of_step(struct sim *sim)
{
    sim->faults.disturbed = true;
    sim->faults.disturbed_at = MAX(sim->faults.disturbed_at, sim->wire.consumed);
}

void sim_in_step(struct sim *sim)
{
    if (sim->journal.command_start >= sim->faults.disturbed_at)
        sim->faults.disturbed = false;
}

/* A host with RTS to watch has no excuse in a bad reply. One that takes turns by replies has. */
static void disturb_direction(struct sim *sim, bool to_host, unsigned ahead)
{
    if (!to_host)
        fault_disturb(sim, ahead);
    else if (!sim->model->rts)
        fault_disturb(sim, 0);
}

int fault_byte(struct sim *sim, bool to_host, uint8_t *byte)
{
    struct faults *faults = &sim->faults;
    const char *way = to_host ? "to the host" : "to the panel";

    if (to_host && sim->now < faults->mute_until) {
        disturb_direction(sim, to_host, 0);
        return 0;
    }
    bool lost = strikes(sim, &faults->lose[to_host]);
    bool damaged = strikes(sim, &faults->damage[to_host]);
    bool repeated = strikes(sim, &faults->repeat[to_host]);

    if (!lost && !damaged && !repeated)
        return 1;
    journal_event(sim, "fault", "%02X %s is %s", *byte, way,
                  lost      ? "lost"
                  : damaged ? "damaged"
                            : "repeated");
    disturb_direction(sim, to_host, repeated ? 2 : 1);
    if (damaged)
        *byte ^= (uint8_t)(1u << sim_random(sim, 8));
    return lost ? 0 : 1 + repeated;
}

enum sim_verdict fault_command(struct sim *sim, const char *name)
{
    struct faults *faults = &sim->faults;
    enum sim_verdict verdict = SIM_RUN;

    if ((!faults->lose_name[0] || streq(name, faults->lose_name)) &&
        strikes(sim, &faults->lose_command)) {
        verdict = SIM_LOSE;
    } else if (sim->now < faults->refuse_until && streq(name, faults->refuse_name)) {
        sim->stats.faults++;
        verdict = SIM_REFUSE;
    }
    if (verdict != SIM_RUN)
        sim_out_of_step(sim);
    return verdict;
}

static void inject_garbage(struct sim *sim, const struct sim_fault *fault)
{
    journal_event(sim, "fault", "%u bytes of garbage to the %s", fault->count,
                  fault->to_host ? "host" : "panel");
    sim->stats.faults++;
    for (unsigned i = 0; i < fault->count; i++) {
        uint8_t byte = (uint8_t)sim_random(sim, 256);

        disturb_direction(sim, fault->to_host, 1);
        if (fault->to_host) {
            wire_deliver(sim, byte, sim->now);
            continue;
        }
        wire_accept(sim, byte);
        core_settle(sim);
        sim_advance(sim, sim_now(sim));
    }
}

void sim_inject(struct sim *sim, const struct sim_fault *fault)
{
    struct faults *faults = &sim->faults;
    struct trigger trigger = {fault->after, fault->count, fault->rate};
    int64_t until = fault->duration > 0 ? sim->now + fault->duration * NS_PER_US : NEVER;
    const char *command = fault->command ? fault->command : "";

    switch (fault->kind) {
    case SIM_FAULT_CLEAR:
        *faults =
            (struct faults){.disturbed = faults->disturbed, .disturbed_at = faults->disturbed_at};
        break;
    case SIM_FAULT_LOSE:
        faults->lose[fault->to_host] = trigger;
        break;
    case SIM_FAULT_DAMAGE:
        faults->damage[fault->to_host] = trigger;
        break;
    case SIM_FAULT_REPEAT:
        faults->repeat[fault->to_host] = trigger;
        break;
    case SIM_FAULT_LOSE_COMMAND:
        faults->lose_command = trigger;
        snprintf(faults->lose_name, sizeof(faults->lose_name), "%s", command);
        break;
    case SIM_FAULT_LATE:
        faults->late_until = until;
        disturb_direction(sim, true, 0);
        break;
    case SIM_FAULT_GARBAGE:
        inject_garbage(sim, fault);
        break;
    case SIM_FAULT_CTS_LOW:
        faults->cts_low_until = until;
        break;
    case SIM_FAULT_MUTE:
        faults->mute_until = until;
        break;
    case SIM_FAULT_REFUSE:
        faults->refuse_until = until;
        snprintf(faults->refuse_name, sizeof(faults->refuse_name), "%s", command);
        break;
    }
    wire_start(sim);
}
