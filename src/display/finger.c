#include "display/finger.h"

#include <stdlib.h>

/* In pixels: movement up to the first is jitter, and beyond the second it may be a wild reading. */
#define JITTER 4
#define JUMP 40
#define JUMP_WAIT (80 * MSEC)

static int distance(struct point a, struct point b)
{
    return MAX(abs(a.x - b.x), abs(a.y - b.y));
}

static void move_to(struct finger *finger, struct point at)
{
    finger->doubtful = false;
    if (distance(at, finger->at) <= JITTER)
        return;
    finger->at = at;
    finger->emit(finger->context, FINGER_MOVE, at);
}

void finger_press(struct finger *finger, struct point at, int64_t now)
{
    finger->heard_at = now;
    if (!finger->down) {
        finger->down = true;
        finger->at = at;
        finger->emit(finger->context, FINGER_DOWN, at);
        return;
    }
    if (finger->doubtful && distance(at, finger->at) > JUMP)
        move_to(finger, finger->jump);
    if (distance(at, finger->at) > JUMP) {
        finger->doubtful = true;
        finger->jump = at;
    } else {
        move_to(finger, at);
    }
}

void finger_release(struct finger *finger)
{
    if (!finger->down)
        return;
    if (finger->doubtful)
        move_to(finger, finger->jump);
    finger->down = false;
    finger->emit(finger->context, FINGER_UP, finger->at);
}

int64_t finger_run(struct finger *finger, int64_t now)
{
    if (finger->down && finger->doubtful && now >= finger->heard_at + JUMP_WAIT)
        move_to(finger, finger->jump);
    if (finger->down && now >= finger->heard_at + finger->timeout)
        finger_release(finger);
    if (!finger->down)
        return NEVER;
    return finger->heard_at +
           (finger->doubtful ? MIN(JUMP_WAIT, finger->timeout) : finger->timeout);
}
