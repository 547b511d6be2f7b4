#include "drivers/rs485/job.h"

#include <stdlib.h>
#include <string.h>

#define SIZE_REPLY 4

void rs485_job_init(struct rs485_job *job, enum job_kind kind, enum rs485_code code)
{
    *job = (struct rs485_job){.kind = kind, .head = {code}, .head_size = 1};
}

void rs485_job_free(struct rs485_job *job)
{
    free(job->owned);
    job->source = job->owned = NULL;
}

void rs485_job_put(struct rs485_job *job, int64_t value, int bytes)
{
    while (bytes-- && job->head_size < sizeof(job->head))
        job->head[job->head_size++] = (uint8_t)((uint64_t)value >> 8 * bytes);
}

void rs485_job_size(struct rs485_job *job)
{
    rs485_job_init(job, JOB_QUERY, RS485_SIZE);
    job->size = SIZE_REPLY;
}

void rs485_job_backlight(struct rs485_job *job, int percent)
{
    rs485_job_init(job, JOB_SIMPLE, RS485_BACKLIGHT);
    rs485_job_put(job, percent, 1);
}

void rs485_job_show(struct rs485_job *job, int index, int x, int y)
{
    rs485_job_init(job, JOB_SIMPLE, RS485_IMAGE_SHOW);
    rs485_job_put(job, index, 2);
    rs485_job_put(job, x, 2);
    rs485_job_put(job, y, 2);
}

/* A negative height means rows from the top. */
static void put_extent(struct rs485_job *job, int width, int height, bool bottom_up)
{
    rs485_job_put(job, width, 2);
    rs485_job_put(job, bottom_up ? height : -height, 2);
}

void rs485_job_transfer(struct rs485_job *job, struct rect rect, bool bottom_up)
{
    rs485_job_init(job, JOB_IMAGE, RS485_TRANSFER);
    job->size = (size_t)rect_area(rect) * RS485_PIXEL;
    rs485_job_put(job, STEP_FIRST, 1);
    rs485_job_put(job, rect.x, 2);
    rs485_job_put(job, rect.y, 2);
    put_extent(job, rect.w, rect.h, bottom_up);
}

void rs485_job_store(struct rs485_job *job, int index, int width, int height, int bits,
                     bool bottom_up)
{
    rs485_job_init(job, JOB_IMAGE, RS485_IMAGE_STORE);
    job->size = (size_t)width * (size_t)height * (size_t)(bits / 8);
    rs485_job_put(job, STEP_FIRST, 1);
    rs485_job_put(job, index, 2);
    put_extent(job, width, height, bottom_up);
    rs485_job_put(job, bits, 2);
    rs485_job_put(job, (int64_t)job->size, 4);
}

bool rs485_job_erases(const struct rs485_job *job)
{
    return job->head[0] == RS485_ERASE ||
           (job->head[0] == RS485_FLASH && job->head[1] == FLASH_ERASE);
}

/* No pixel is split between frames. */
static size_t pixels_after(size_t head_size)
{
    return (RS485_MAX_PAYLOAD - head_size) / RS485_PIXEL;
}

size_t rs485_job_next(struct rs485_job *job, uint8_t payload[RS485_MAX_PAYLOAD])
{
    size_t size = job->begun ? RS485_STEP_HEAD : job->head_size;
    size_t room = 0;

    memcpy(payload, job->head, size);
    job->closing = job->kind == JOB_IMAGE && job->begun && job->done == job->size;
    if (job->begun && job->kind == JOB_FLASH_READ)
        payload[1] = FLASH_READ_MORE;
    else if (job->begun)
        payload[1] = job->closing ? STEP_LAST : STEP_MORE;
    if (job->kind == JOB_IMAGE)
        room = pixels_after(size) * RS485_PIXEL;
    else if (job->kind == JOB_FLASH_WRITE && job->begun)
        room = RS485_FLASH_PAGE;
    job->chunk = MIN(room, job->size - job->done);
    if (job->chunk)
        memcpy(payload + size, job->source + job->done, job->chunk);
    return size + job->chunk;
}

static enum job_outcome take_data(struct rs485_job *job, const uint8_t *payload, size_t size)
{
    size_t left = job->size - job->done, count = size - 1;

    if (payload[0] != job->head[0] || !count || count > left ||
        (job->kind == JOB_QUERY && count != left))
        return JOB_REFUSED;
    if (!job->owned)
        job->owned = xcalloc(job->size, 1);
    memcpy(job->owned + job->done, payload + 1, count);
    job->done += count;
    return job->done == job->size ? JOB_DONE : JOB_MORE;
}

enum job_outcome rs485_job_reply(struct rs485_job *job, const uint8_t *payload, size_t size)
{
    if (job->kind == JOB_QUERY || (job->kind == JOB_FLASH_READ && job->begun))
        return take_data(job, payload, size);
    if (size != 1 || payload[0] != RS485_DONE)
        return JOB_REFUSED;
    job->begun = true;
    job->done += job->chunk;
    if (job->kind == JOB_IMAGE)
        return job->closing ? JOB_DONE : JOB_MORE;
    return job->done == job->size ? JOB_DONE : JOB_MORE;
}

size_t rs485_transfer_frames(size_t pixels)
{
    size_t first = pixels_after(RS485_TRANSFER_HEAD), later = pixels_after(RS485_STEP_HEAD);

    return 2 + (pixels - MIN(pixels, first) + later - 1) / later;
}
