/* The panel's half of a conversation with the Kenic driver, for tests that script it. */
#pragma once

#include "drivers/kenic/kenic.h"
#include "fake_host.h"

/* Starts a driver and answers it until it is online. */
struct fake_host *peer_online(const struct driver *driver, const char *settings);
/* Sends the driver `text` with its checksum and CR. */
void peer_say(struct fake_host *fake, const char *text);
/* Fails unless the next command is `text` with its checksum and CR, and takes it. */
void peer_expect(struct fake_host *fake, const char *text);
/* Takes the next command, and acknowledges it if its checksum is right. */
void peer_answer(struct fake_host *fake);
/* Does that until the driver sends no more. Returns the commands, as "f0 N0 ", until next time. */
const char *peer_settle(struct fake_host *fake);
/* Takes all that was sent without answering. */
void peer_ignore(struct fake_host *fake);
