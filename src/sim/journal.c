/* The record of what happened: the log, the violations and the counts. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "sim/core.h"

#define TEXT_SIZE 512
#define RAW_LIMIT 4096 /* bytes kept of one command */
#define VIOLATION_LIMIT 1000

struct entry {
    const char *kind;
    char name[COMMAND_NAME_SIZE];
    int64_t time, done;
    char *text;
    uint8_t *raw;
    size_t kept, size;
};

static double seconds(int64_t ns)
{
    return (double)ns / NS_PER_SEC;
}

void journal_init(struct journal *journal, size_t limit)
{
    *journal = (struct journal){.limit = limit, .violations = {json_array(), json_array()}};
}

static void entry_free(struct entry *entry)
{
    free(entry->text);
    free(entry->raw);
}

void journal_free(struct journal *journal)
{
    for (size_t i = 0; i < MIN(journal->next, journal->limit); i++)
        entry_free(&journal->entries[i]);
    free(journal->entries);
    free(journal->pending);
    json_decref(journal->violations[0]);
    json_decref(journal->violations[1]);
}

bool sim_is_logging(const struct sim *sim)
{
    return sim->journal.limit > 0;
}

/* The log must be on. */
static struct entry *add_entry(struct sim *sim, const char *kind, const char *name,
                               const char *text)
{
    struct journal *journal = &sim->journal;
    size_t index = (size_t)(journal->next % journal->limit);

    if (journal->next++ < journal->limit)
        journal->entries =
            array_reserve(journal->entries, index, &journal->capacity, sizeof(struct entry));
    else
        entry_free(&journal->entries[index]);
    struct entry *entry = &journal->entries[index];

    *entry =
        (struct entry){.kind = kind, .time = sim->now, .done = sim->now, .text = xstrdup(text)};
    snprintf(entry->name, sizeof(entry->name), "%s", name);
    utf8_repair(entry->name);
    utf8_repair(entry->text);
    return entry;
}

static PRINTF_LIKE(4, 0) struct entry *add_formatted(struct sim *sim, const char *kind,
                                                     const char *name, const char *format,
                                                     va_list args)
{
    char text[TEXT_SIZE];

    if (!sim_is_logging(sim))
        return NULL;
    vsnprintf(text, sizeof(text), format, args);
    return add_entry(sim, kind, name, text);
}

static void attach(struct entry *entry, const void *bytes, size_t kept, size_t size)
{
    entry->raw = kept ? xmemdup(bytes, kept) : NULL;
    entry->kept = kept;
    entry->size = size;
}

void journal_byte(struct sim *sim, uint8_t byte)
{
    struct journal *journal = &sim->journal;

    if (!sim_is_logging(sim) || journal->pending_size == RAW_LIMIT)
        return;
    journal->pending =
        array_reserve(journal->pending, journal->pending_size, &journal->pending_capacity, 1);
    journal->pending[journal->pending_size++] = byte;
}

void sim_discard(struct sim *sim)
{
    sim->journal.pending_size = 0;
    sim->journal.pending_start = sim->wire.consumed;
}

/* Gives the bytes read since the last command or error to `entry`, which may be NULL. */
static void take_bytes(struct sim *sim, struct entry *entry)
{
    struct journal *journal = &sim->journal;

    if (entry)
        attach(entry, journal->pending, journal->pending_size,
               (size_t)(sim->wire.consumed - journal->pending_start));
    sim_discard(sim);
}

enum sim_verdict sim_command(struct sim *sim, const char *name, const char *format, ...)
{
    enum sim_verdict verdict = fault_command(sim, name);
    va_list args;

    sim->journal.command_start = sim->journal.pending_start;
    sim->journal.last_command = sim->journal.next;
    va_start(args, format);
    take_bytes(sim,
               add_formatted(sim, verdict == SIM_LOSE ? "lost" : "command", name, format, args));
    va_end(args);
    sim->stats.commands += verdict != SIM_LOSE;
    sim->delay_due = verdict != SIM_LOSE;
    return verdict;
}

void journal_busy(struct sim *sim)
{
    struct journal *journal = &sim->journal;
    uint64_t age = journal->next - journal->last_command;

    if (age > 0 && age <= journal->limit)
        journal->entries[journal->last_command % journal->limit].done = sim->busy_until;
}

void sim_error(struct sim *sim, const char *format, ...)
{
    va_list args;

    sim->stats.errors++;
    va_start(args, format);
    take_bytes(sim, add_formatted(sim, "error", "", format, args));
    va_end(args);
}

void sim_violation(struct sim *sim, const char *kind, const char *format, ...)
{
    bool induced = sim->faults.disturbed;
    json_t *list = sim->journal.violations[induced];
    char message[TEXT_SIZE];
    va_list args;

    va_start(args, format);
    vsnprintf(message, sizeof(message), format, args);
    va_end(args);
    utf8_repair(message);
    ++*(induced ? &sim->stats.induced : &sim->stats.violations);
    if (json_array_size(list) < VIOLATION_LIMIT)
        json_array_append_new(list, json_pack("{s:s, s:s, s:f}", "kind", kind, "message", message,
                                              "time", seconds(sim->now)));
    if (sim_is_logging(sim))
        add_entry(sim, induced ? "induced" : "violation", kind, message);
    if (!induced && sim->journal.report)
        sim->journal.report(sim->journal.report_context, kind, message);
}

void sim_on_violation(struct sim *sim,
                      void (*report)(void *context, const char *kind, const char *message),
                      void *context)
{
    sim->journal.report = report;
    sim->journal.report_context = context;
}

void journal_reply(struct sim *sim, const void *bytes, size_t size)
{
    char text[64] = "";

    if (!sim_is_logging(sim))
        return;
    for (size_t i = 0; i < MIN(size, sizeof(text) - 1); i++) {
        uint8_t byte = ((const uint8_t *)bytes)[i];

        text[i] = (char)(byte >= ' ' && byte <= '~' ? byte : '.');
    }
    attach(add_entry(sim, "reply", "", text), bytes, MIN(size, RAW_LIMIT), size);
}

void journal_event(struct sim *sim, const char *name, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    add_formatted(sim, "event", name, format, args);
    va_end(args);
}

static json_t *entry_json(const struct entry *entry, uint64_t number)
{
    char *hex = xcalloc(2 * entry->kept + 1, 1);

    for (size_t i = 0; i < entry->kept; i++)
        snprintf(hex + 2 * i, 3, "%02x", entry->raw[i]);
    json_t *json =
        json_pack("{s:I, s:f, s:f, s:s, s:s, s:s, s:s, s:I}", "number", (json_int_t)number, "time",
                  seconds(entry->time), "done", seconds(entry->done), "kind", entry->kind, "name",
                  entry->name, "text", entry->text, "hex", hex, "size", (json_int_t)entry->size);

    free(hex);
    return json;
}

json_t *sim_log(const struct sim *sim, uint64_t since, size_t limit)
{
    const struct journal *journal = &sim->journal;
    uint64_t oldest = journal->next - MIN(journal->next, journal->limit);
    uint64_t number = CLAMP(since, oldest, journal->next);
    json_t *entries = json_array();

    for (; number < journal->next && limit > 0; number++, limit--)
        json_array_append_new(entries,
                              entry_json(&journal->entries[number % journal->limit], number));
    return json_pack("{s:o, s:I, s:I}", "entries", entries, "next", (json_int_t)number, "end",
                     (json_int_t)journal->next);
}

uint64_t sim_log_end(const struct sim *sim)
{
    return sim->journal.next;
}

json_t *sim_violations(const struct sim *sim, bool induced)
{
    return json_copy(sim->journal.violations[induced]);
}

void sim_clear_violations(struct sim *sim)
{
    json_array_clear(sim->journal.violations[0]);
    json_array_clear(sim->journal.violations[1]);
    sim->stats.violations = sim->stats.induced = 0;
}

const struct sim_stats *sim_stats(const struct sim *sim)
{
    return &sim->stats;
}

void sim_reset_stats(struct sim *sim)
{
    sim->stats =
        (struct sim_stats){.violations = sim->stats.violations, .induced = sim->stats.induced};
}

json_t *sim_stats_json(const struct sim *sim)
{
    const struct sim_stats *stats = &sim->stats;
    const struct {
        const char *name;
        uint64_t value;
    } counts[] = {
        {"bytes_in", stats->bytes_in},       {"bytes_out", stats->bytes_out},
        {"commands", stats->commands},       {"errors", stats->errors},
        {"violations", stats->violations},   {"induced", stats->induced},
        {"faults", stats->faults},           {"visible_changes", stats->visible_changes},
        {"reboots", stats->reboots},         {"rts_stops", stats->rts_stops},
        {"buffer", sim->wire.buffer.count},  {"buffer_size", sim->options.buffer},
        {"buffer_peak", stats->buffer_peak}, {"queue", sim_queued(sim)},
        {"queue_peak", stats->queue_peak},
    };
    json_t *json = json_pack(
        "{s:f, s:f, s:f, s:b}", "time", seconds(sim->now), "busy", seconds(stats->wire_busy_ns),
        "elapsed", seconds(stats->last_byte_ns - stats->first_byte_ns), "idle", sim_is_idle(sim));

    for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
        json_object_set_new(json, counts[i].name, json_integer((json_int_t)counts[i].value));
    return json;
}
