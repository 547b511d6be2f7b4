/* The RS-485 unit's serial flash: raw pages and numbered images. */
#include "sim/rs485/unit.h"

#include <stdlib.h>
#include <string.h>

/* The manual gives no times. */
#define ERASE_TIME (2 * SEC)
#define WRITE_TIME_PER_BYTE 4

enum {
    REPLY_FLASH = 0x0B,
    PAGE_BYTES = 256,
    INDEX_NONE = 0xFFFF,
};

void unit_flash_clear(struct unit_flash *flash)
{
    for (size_t i = 0; i < flash->image_count; i++)
        free(flash->images[i].data);
    free(flash->images);
    free(flash->inverted);
    flash->images = NULL;
    flash->inverted = NULL;
    flash->image_count = flash->image_capacity = 0;
    flash->image_bytes = 0;
}

bool unit_do_erase(struct unit *unit, UNUSED const struct unit_call *call)
{
    unit_flash_clear(&unit->flash);
    unit->flash.erases++;
    unit->ram.image.open = false;
    sim_busy(unit->sim, ERASE_TIME);
    return true;
}

static bool start_raw(struct unit *unit, const struct unit_call *call,
                      struct unit_transfer *transfer, uint32_t *address)
{
    uint32_t count = unit_long(call->args + 4);

    *address = unit_long(call->args);
    transfer->open = false;
    if (!count)
        return UNIT_FORBID(unit, "bad_parameter", "%s asks for no bytes", call->name);
    /* The manual does not give the flash's size, so a host cannot be blamed for passing it. */
    if (*address > unit->flash.size || count > unit->flash.size - *address)
        return UNIT_DECLINE(unit, "the flash ends at %u", (unsigned)unit->flash.size);
    unit_transfer_open(transfer, count);
    return true;
}

bool unit_do_write_start(struct unit *unit, const struct unit_call *call)
{
    uint32_t offset = unit_long(call->args) % PAGE_BYTES, count = unit_long(call->args + 4);

    unit->ram.write.open = false;
    if (offset && count > PAGE_BYTES - offset)
        return UNIT_FORBID(unit, "flash_page", "%u bytes from offset %u of a page cross its end",
                           (unsigned)count, (unsigned)offset);
    return start_raw(unit, call, &unit->ram.write, &unit->ram.write_address);
}

bool unit_do_write_data(struct unit *unit, const struct unit_call *call)
{
    struct unit_flash *flash = &unit->flash;
    struct unit_transfer *transfer = &unit->ram.write;
    uint32_t address = unit->ram.write_address + transfer->done;
    bool erased = true;

    if (!unit_transfer_takes(unit, transfer, call, call->size))
        return false;
    if (!flash->inverted)
        flash->inverted = xcalloc(flash->size, 1);
    for (size_t i = 0; i < call->size; i++) {
        erased = erased && !flash->inverted[address + i];
        flash->inverted[address + i] |= (uint8_t)~call->args[i];
    }
    if (!erased)
        sim_violation(unit->sim, "flash_not_erased", "the %zu bytes at %u were written before",
                      call->size, (unsigned)address);
    transfer->done += (uint32_t)call->size;
    transfer->open = transfer->done < transfer->size;
    flash->page_writes++;
    sim_busy(unit->sim, (int64_t)call->size * WRITE_TIME_PER_BYTE);
    return true;
}

bool unit_do_read_start(struct unit *unit, const struct unit_call *call)
{
    return start_raw(unit, call, &unit->ram.read, &unit->ram.read_address);
}

bool unit_do_read_data(struct unit *unit, const struct unit_call *call)
{
    struct unit_transfer *transfer = &unit->ram.read;
    const uint8_t *inverted = unit->flash.inverted;
    uint32_t address = unit->ram.read_address + transfer->done;
    uint8_t data[PAGE_BYTES];
    size_t size = MIN(MIN(sizeof(data), unit_reply_room(unit)), transfer->size - transfer->done);

    if (!unit_transfer_takes(unit, transfer, call, size))
        return false;
    for (size_t i = 0; i < size; i++)
        data[i] = inverted ? (uint8_t)~inverted[address + i] : 0xFF;
    transfer->done += (uint32_t)size;
    transfer->open = transfer->done < transfer->size;
    unit_reply(unit, REPLY_FLASH, data, size);
    return true;
}

const struct unit_image *unit_find_image(const struct unit *unit, int index)
{
    for (size_t i = 0; i < unit->flash.image_count; i++)
        if (unit->flash.images[i].index == index)
            return &unit->flash.images[i];
    return NULL;
}

bool unit_do_image_data(struct unit *unit, const struct unit_call *call)
{
    struct unit_transfer *transfer = &unit->ram.image;

    if (!unit_transfer_takes(unit, transfer, call, call->size))
        return false;
    memcpy(unit->upload.data + transfer->done, call->args, call->size);
    transfer->done += (uint32_t)call->size;
    unit->flash.image_bytes += (uint32_t)call->size;
    sim_busy(unit->sim, (int64_t)call->size * WRITE_TIME_PER_BYTE);
    return true;
}

bool unit_do_image_start(struct unit *unit, const struct unit_call *call)
{
    const uint8_t *args = call->args;
    int bits = unit_word(args + 6);
    uint32_t size = unit_long(args + 8);
    struct unit_image image = {unit_word(args), unit_word(args + 2), (int16_t)unit_word(args + 4),
                               bits / 8};

    unit->ram.image.open = false;
    if (image.index == INDEX_NONE)
        return UNIT_FORBID(unit, "bad_parameter", "image index %d must not be used", INDEX_NONE);
    if (bits != 8 && bits != 24)
        return UNIT_FORBID(unit, "bad_parameter", "an image has 8 or 24 bits, not %d", bits);
    if (!size || size != (int64_t)image.width * abs(image.height) * image.depth)
        return UNIT_FORBID(unit, "bad_parameter", "%u bytes do not make %dx%d pixels of %d bits",
                           (unsigned)size, image.width, abs(image.height), bits);
    if (unit_find_image(unit, image.index))
        return UNIT_DECLINE(unit, "image index %d is in use", image.index);
    if (size > unit->flash.size - unit->flash.image_bytes)
        return UNIT_DECLINE(unit, "the flash has no room for %u more bytes", (unsigned)size);
    free(unit->upload.data);
    image.data = xcalloc(size, 1);
    unit->upload = image;
    unit_transfer_open(&unit->ram.image, size);
    return unit_do_image_data(unit, &(struct unit_call){call->name, args + 12, call->size - 12});
}

bool unit_do_image_end(struct unit *unit, const struct unit_call *call)
{
    struct unit_flash *flash = &unit->flash;

    if (!unit_transfer_close(unit, &unit->ram.image, call))
        return false;
    flash->images = array_reserve(flash->images, flash->image_count, &flash->image_capacity,
                                  sizeof(*flash->images));
    flash->images[flash->image_count++] = unit->upload;
    unit->upload.data = NULL;
    flash->image_writes++;
    return true;
}

json_t *unit_flash_state(const struct unit_flash *flash)
{
    json_t *images = json_array();

    for (size_t i = 0; i < flash->image_count; i++) {
        const struct unit_image *image = &flash->images[i];

        json_array_append_new(images, json_pack("{si si si si}", "index", image->index, "width",
                                                image->width, "height", abs(image->height), "bits",
                                                image->depth * 8));
    }
    return json_pack("{si so si si si si}", "size", (int)flash->size, "images", images,
                     "image_bytes", (int)flash->image_bytes, "image_writes",
                     (int)flash->image_writes, "page_writes", (int)flash->page_writes, "erases",
                     (int)flash->erases);
}
