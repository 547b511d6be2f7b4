/* The general-purpose pins: which exist, what they were set to, and watching them. */
#include "drivers/kenic/state.h"

#define BITS(first, last) ((uint16_t)((2u << (last)) - (1u << (first))))

static const uint16_t drivable[KENIC_PORTS] = {
    [0] = BITS(10, 10) | BITS(14, 15),
    [2] = BITS(4, 4) | BITS(6, 9),
    [3] = BITS(10, 10),
    [4] = BITS(7, 15),
    [5] = BITS(6, 8),
    [6] = BITS(0, 0),
    [7] = BITS(8, 8),
    [8] = BITS(6, 6),
};
static const uint16_t input_only[KENIC_PORTS] = {[0] = BITS(2, 7)};

static bool has_bit(uint16_t mask, int bit)
{
    return mask >> bit & 1;
}

static void set_bit(uint16_t *mask, int bit, bool value)
{
    *mask = (uint16_t)((*mask & ~(1u << bit)) | (unsigned)value << bit);
}

bool kenic_check_pin(int port, int bit, bool driven, struct error *error)
{
    if (has_bit(input_only[port], bit))
        return !driven ||
               error_set(error, ERROR_PARAMS, "bit",
                         "bit %d of port %d is an input only: choose another pin", bit, port);
    if (has_bit(drivable[port], bit))
        return true;
    return error_set(error, ERROR_PARAMS, drivable[port] ? "bit" : "port",
                     "port %d has no bit %d; the pins are 0.2-7 (inputs only), 0.10, 0.14-15, "
                     "2.4, 2.6-9, 3.10, 4.7-15, 5.6-8, 6.0, 7.8 and 8.6",
                     port, bit);
}

void kenic_gpio_remember(struct kenic *kenic, const char *head)
{
    struct kenic_outputs *outputs = &kenic->outputs;
    int port = kenic_hex(head + 1, 1), bit = kenic_hex(head + 2, 1);
    bool direction = head[0] == KENIC_GPIO_DIRECTION;

    set_bit(direction ? &outputs->directed[port] : &outputs->written[port], bit, true);
    set_bit(direction ? &outputs->output[port] : &outputs->high[port], bit, head[3] == '1');
}

/* Queues a command for each of `pins`, with its bit of `values` unless that is NULL. */
static void queue_for_pins(struct kenic *kenic, char letter, const uint16_t *pins,
                           const uint16_t *values)
{
    for (int port = 0; port < KENIC_PORTS; port++) {
        for (int bit = 0; pins[port] >> bit; bit++) {
            if (!has_bit(pins[port], bit))
                continue;

            struct kenic_command command = kenic_format(letter, "%X%X", port, bit);

            if (values)
                kenic_append(&command, has_bit(values[port], bit) ? "1" : "0", 1);
            kenic_queue(kenic, command,
                        (struct entry){.expects = values ? EXPECT_ACK : EXPECT_DATA});
        }
    }
}

void kenic_gpio_restore(struct kenic *kenic)
{
    const struct kenic_outputs *outputs = &kenic->outputs;

    /* Levels first, so that a pin does not pass through low on becoming an output. */
    queue_for_pins(kenic, KENIC_GPIO_WRITE, outputs->written, outputs->high);
    queue_for_pins(kenic, KENIC_GPIO_DIRECTION, outputs->directed, outputs->output);
}

static int count_watched(const struct kenic_watch *watch)
{
    int count = 0;

    for (int port = 0; port < KENIC_PORTS; port++)
        count += __builtin_popcount(watch->pins[port]);
    return count;
}

int kenic_gpio_watch(struct kenic *kenic, int port, int bit, bool enable)
{
    set_bit(&kenic->watch.pins[port], bit, enable);
    /* Whoever asks gets a first event, also for a pin that was watched already. */
    set_bit(&kenic->watch.known[port], bit, false);
    kenic->watch.due = count_watched(&kenic->watch) ? 0 : NEVER;
    return count_watched(&kenic->watch);
}

int64_t kenic_gpio_poll(struct kenic *kenic, int64_t now)
{
    struct kenic_watch *watch = &kenic->watch;

    if (now < watch->due)
        return watch->due;
    if (window_awaits(&kenic->window, KENIC_GPIO_READ))
        return NEVER; /* a reply will bring us back */
    queue_for_pins(kenic, KENIC_GPIO_READ, watch->pins, NULL);
    watch->due = now + watch->interval;
    return watch->due;
}

void kenic_gpio_heard(struct kenic *kenic, const struct kenic_reply *reply, int64_t now)
{
    struct kenic_watch *watch = &kenic->watch;
    int port = reply->values[0], bit = reply->values[1];
    bool high = reply->values[2];

    if (port >= KENIC_PORTS || !has_bit(watch->pins[port], bit))
        return;
    /* Counted from the end of a round, so that polling cannot crowd drawing off a slow line. */
    watch->due = now + watch->interval;
    if (has_bit(watch->known[port], bit) && has_bit(watch->high[port], bit) == high)
        return;
    set_bit(&watch->known[port], bit, true);
    set_bit(&watch->high[port], bit, high);

    json_t *params = json_pack("{s:i, s:i, s:b}", "port", port, "bit", bit, "high", high);

    if (params)
        kenic->host->event(kenic->host->context, "gpio", params);
}
