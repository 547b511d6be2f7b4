/* A command of the manual as the series of payloads that it takes. */
#pragma once

#include "drivers/driver.h"
#include "drivers/rs485/frame.h"

enum rs485_code {
    RS485_SPEED = 0x02,
    RS485_SET_CLOCK = 0x03,
    RS485_CLOCK_MODE = 0x04,
    RS485_BACKLIGHT = 0x06,
    RS485_DRAW = 0x07,
    RS485_SIZE = 0x09,
    RS485_PALETTE = 0x0A,
    RS485_FLASH = 0x0B,
    RS485_ERASE = 0x0C,
    RS485_IMAGE_SHOW = 0x0D,
    RS485_IMAGE_STORE = 0x0E,
    RS485_TRANSFER = 0x0F,
    RS485_RESTART = 0x5E,
    RS485_DONE = 0xF0,
};

/* The byte after the code. */
enum rs485_step {
    PALETTE_READ = 0x01,
    PALETTE_WRITE = 0x02,
    FLASH_ERASE = 0x00,
    FLASH_WRITE = 0x01,
    FLASH_READ = 0x03,
    FLASH_READ_MORE = 0x04,
    STEP_FIRST = 0x01,
    STEP_MORE = 0x02,
    STEP_LAST = 0x03,
};

#define RS485_FLASH_PAGE 256
#define RS485_PIXEL 3
#define RS485_STEP_HEAD 2      /* code and step */
#define RS485_TRANSFER_HEAD 10 /* with the rectangle */

enum job_kind {
    JOB_SIMPLE,      /* one frame, answered by RS485_DONE */
    JOB_QUERY,       /* one frame, answered by its code and `size` bytes */
    JOB_IMAGE,       /* data from the first frame on, then a closing frame */
    JOB_FLASH_WRITE, /* data from the second frame on */
    JOB_FLASH_READ,  /* data in the replies from the second on */
};

struct rs485_job {
    enum job_kind kind;
    uint8_t head[RS485_MAX_PAYLOAD];
    size_t head_size;
    const uint8_t *source; /* what goes out */
    uint8_t *owned;        /* `source` if it is the job's to free; or what has come in */
    size_t size, done;
    size_t chunk; /* data in the frame that is out */
    bool begun, closing;
};

enum job_outcome {
    JOB_MORE,
    JOB_DONE,
    JOB_REFUSED,
};

void rs485_job_init(struct rs485_job *job, enum job_kind kind, enum rs485_code code);
void rs485_job_free(struct rs485_job *job);
/* Appends to the first payload, high byte first. */
void rs485_job_put(struct rs485_job *job, int64_t value, int bytes);

/* Jobs that both the daemon and native methods make. The caller adds any data. */
void rs485_job_size(struct rs485_job *job);
void rs485_job_backlight(struct rs485_job *job, int percent);
void rs485_job_show(struct rs485_job *job, int index, int x, int y);
void rs485_job_transfer(struct rs485_job *job, struct rect rect, bool bottom_up);
void rs485_job_store(struct rs485_job *job, int index, int width, int height, int bits,
                     bool bottom_up);

bool rs485_job_erases(const struct rs485_job *job);
/* Writes the next payload and returns its length. */
size_t rs485_job_next(struct rs485_job *job, uint8_t payload[RS485_MAX_PAYLOAD]);
enum job_outcome rs485_job_reply(struct rs485_job *job, const uint8_t *payload, size_t size);
/* How many frames a transfer of so many pixels takes. */
size_t rs485_transfer_frames(size_t pixels);
