/* The two ways in which the emulator stands in for the Futaba's USB interfaces. */
#pragma once

#include "sim/transport.h"

/* A SOCK_SEQPACKET socket that carries the reports of both interfaces. */
extern const struct transport hid_transport;
/* Two real hidraw nodes, made through /dev/uhid. */
extern const struct transport uhid_transport;

/* Passes on a report as a host writes it to hidraw, starting with the report number. */
static inline void usb_take_output(struct sim *sim, const uint8_t *packet, size_t size)
{
    if (size && packet[0] == 0)
        sim_write_report(sim, packet + 1, size - 1);
    else
        sim_violation(sim, "bad_report", "an output report must start with the report number 0");
}

/* Fills an input report with what the panel has sent. False if there is nothing. */
static inline bool usb_make_input(struct sim *sim, uint8_t report[SIM_REPORT_SIZE])
{
    size_t count = sim_read(sim, report + 1, SIM_REPORT_SIZE - 1);

    report[0] = (uint8_t)count;
    for (size_t i = count + 1; i < SIM_REPORT_SIZE; i++)
        report[i] = 0;
    return count > 0;
}
