/*
 * A mutator for inputs that are lines of JSON. Changing bytes nearly always breaks the syntax, so
 * most of the time it changes one value of one line instead, and the code behind the parser runs.
 */
#include <jansson.h>
#include <string.h>

#include "../faults/dice.h"

#define MAX_TEXT 512
#define DUMP_FLAGS (JSON_COMPACT | JSON_ENCODE_ANY)

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);

static json_t *any_value(struct dice *dice)
{
    static const char *const texts[] = {"null",
                                        "true",
                                        "false",
                                        "0",
                                        "-1",
                                        "0.5",
                                        "1e15",
                                        "1e308",
                                        "-1e308",
                                        "5e-324",
                                        "4294967296",
                                        "9223372036854775807",
                                        "-9223372036854775808",
                                        "\"\"",
                                        "\"main\"",
                                        "\"温é\\n\"",
                                        "[]",
                                        "[0]",
                                        "{}"};

    return json_loads(PICK(dice, texts), JSON_DECODE_ANY, NULL);
}

/* Bounds tend to lie next to a power of two. */
static json_t *any_integer(struct dice *dice)
{
    json_int_t number = one_in(dice, 2) ? roll(dice, 0, 200) : INT64_C(1) << roll(dice, 0, 16);

    number += roll(dice, -1, 1);
    return json_integer(one_in(dice, 5) ? -number : number);
}

static json_t *changed_text(const json_t *value)
{
    uint8_t text[MAX_TEXT] = {0};
    size_t size = MIN(json_string_length(value), sizeof(text));

    memcpy(text, json_string_value(value), size);
    size = LLVMFuzzerMutate(text, MAX(size, 1), sizeof(text));
    return json_stringn((const char *)text, size);
}

/* Gives a changed `value`, which may be the same one with a new reference; or NULL to remove it. */
static json_t *changed(struct dice *dice, json_t *value)
{
    if (one_in(dice, 16))
        return one_in(dice, 2) ? any_value(dice) : NULL;
    if (json_array_size(value)) {
        size_t index = (size_t)roll(dice, 0, (int)json_array_size(value) - 1);

        if (one_in(dice, 8))
            json_array_append_new(value, json_deep_copy(json_array_get(value, index)));
        else if (json_array_set_new(value, index, changed(dice, json_array_get(value, index))) < 0)
            json_array_remove(value, index);
        return json_incref(value);
    }
    if (json_object_size(value)) {
        void *member = json_object_iter(value);

        for (int skip = roll(dice, 0, (int)json_object_size(value) - 1); skip > 0; skip--)
            member = json_object_iter_next(value, member);
        if (json_object_get(value, "params") && !one_in(dice, 4))
            member = json_object_iter_at(value, "params");

        const char *key = json_object_iter_key(member);
        if (json_object_set_new(value, key, changed(dice, json_object_iter_value(member))) < 0)
            json_object_del(value, key);
        return json_incref(value);
    }
    if (json_is_string(value))
        return changed_text(value);
    if (json_is_boolean(value))
        return json_boolean(json_is_false(value));
    return json_is_number(value) && !one_in(dice, 4) ? any_integer(dice) : any_value(dice);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    struct dice dice = {seed};

    if (size == 0 || one_in(&dice, 5))
        return LLVMFuzzerMutate(data, size, max_size);

    size_t start = (size_t)roll(&dice, 0, (int)size - 1), end = start;
    while (start > 0 && data[start - 1] != '\n')
        start--;
    while (end < size && data[end] != '\n')
        end++;

    json_t *old = json_loadb((const char *)data + start, end - start, 0, NULL);
    json_t *new = old ? changed(&dice, old) : NULL;
    size_t length = json_dumpb(new, NULL, 0, DUMP_FLAGS), new_size = size - (end - start) + length;

    if (length > 0 && new_size <= max_size) {
        memmove(data + start + length, data + end, size - end);
        json_dumpb(new, (char *)data + start, length, DUMP_FLAGS);
    } else {
        new_size = LLVMFuzzerMutate(data, size, max_size);
    }
    json_decref(new);
    json_decref(old);
    return new_size;
}
