/* The RS-485 driver: the manual's formats, the frame, echo and recovery, on a virtual clock. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "drivers/rs485/frame.h"
#include "drivers/rs485/rs485.h"
#include "fake_host.h"

#define SIZE_REPLY "09 01E0 0110"

static const struct rs485_layout assumed;
static const uint16_t pixels[700] = {0xF800, 0x001F};
static const struct op two_pixels = {OP_PIXELS, {1, 2, 2, 1}, .data = pixels};

static size_t unhex(const char *text, uint8_t *out)
{
    size_t size = 0;

    for (; *(text += strspn(text, " ")); text += 2)
        out[size++] = (uint8_t)strtoul((char[]){text[0], text[1], '\0'}, NULL, 16);
    return size;
}

static void reply_to(struct fake_host *fake, uint8_t sequence, const char *payload)
{
    uint8_t frame[RS485_MAX_FRAME];
    size_t size = rs485_frame_seal(&assumed, sequence, frame, unhex(payload, frame + 3));

    for (size_t i = 0; i < size; i++)
        fake_input(fake, frame + i, 1);
}

/* Takes the one frame that was sent, checks its payload unless NULL, and gives its number. */
static uint8_t take_frame(struct fake_host *fake, const char *payload, bool echo)
{
    uint8_t frame[RS485_MAX_FRAME], wanted[RS485_MAX_FRAME];
    size_t size = fake->sent_size;

    assert_in_range(size, 6, sizeof(frame));
    memcpy(frame, fake->sent, size);
    assert_int_equal(rs485_frame_at(&assumed, frame[2], frame, size), size);
    if (payload) {
        assert_int_equal(unhex(payload, wanted), size - RS485_OVERHEAD);
        assert_memory_equal(frame + 3, wanted, size - RS485_OVERHEAD);
    }
    fake_take(fake, size);
    for (size_t i = 0; echo && i < size; i++)
        fake_input(fake, frame + i, 1);
    return frame[2];
}

static void exchange(struct fake_host *fake, const char *request, const char *reply, bool echo)
{
    reply_to(fake, take_frame(fake, request, echo), reply);
}

/* A driver that has kept quiet for a while, and has just sent its first frame. */
static struct fake_host *started(void)
{
    struct fake_host *fake = fake_create(&rs485_lcd_driver, NULL);

    fake_advance(fake, 350 * MSEC);
    assert_int_equal(fake->sent_size, 0);
    fake_advance(fake, 50 * MSEC);
    return fake;
}

static struct fake_host *online(bool echo)
{
    struct fake_host *fake = started();

    exchange(fake, "09", SIZE_REPLY, echo);
    assert_true(fake_ready(fake));
    return fake;
}

static void each_crc_gives_its_published_check_value(void **state UNUSED)
{
    static const uint8_t checks[][2] = {{0x31, 0xC3}, {0x21, 0x89}, {0x29, 0xB1}, {0x90, 0x6E}};

    for (int kind = 0; kind < (int)ARRAY_SIZE(checks); kind++) {
        struct rs485_layout layout = {{[LAYOUT_CRC] = kind, [LAYOUT_CRC_COVERS] = 1}};
        uint8_t frame[16] = "...23456789";

        assert_int_equal(rs485_frame_seal(&layout, '1', frame, 8), 13);
        assert_memory_equal(frame, "\000\011123456789", 11);
        assert_memory_equal(frame + 11, checks[kind], 2);
    }
}

static void every_section_of_the_manual_is_byte_exact(void **state UNUSED)
{
    static const struct {
        const char *method, *params;
        const char *talk[7]; /* request, reply, request ... */
        const char *result;
    } cases[] = {
        {"rs485.speed", "{'baud':600000}", {"02 0F", "F0"}},
        {"rs485.set_clock",
         "{'year':2024,'month':2,'day':29,'hour':23,'minute':59,'second':1}",
         {"03 07E8 02 1D 17 3B 01", "F0"}},
        {"rs485.clock_mode", "{'mode':18,'color':7}", {"04 12 07", "F0"}},
        {"rs485.backlight", "{'percent':100}", {"06 64", "F0"}},
        {"rs485.draw", "{'subcommand':5,'bytes':[1,255]}", {"07 05 01 FF", "F0"}},
        {"rs485.size", NULL, {"09", SIZE_REPLY}, "{'width':480,'height':272}"},
        {"rs485.palette_read",
         "{'first':1,'last':2}",
         {"0A 01 0001 0002", "0A 010203 FF8000"},
         "{'colors':['#010203','#FF8000']}"},
        {"rs485.palette_write",
         "{'first':9,'colors':['#010203','red']}",
         {"0A 02 0009 000A 010203 FF0000", "F0"}},
        {"rs485.flash_erase", NULL, {"0B 00", "F0"}},
        {"rs485.flash_write",
         "{'address':65789,'data':'AQID'}",
         {"0B 01 000100FD 00000003", "F0", "0B 02 010203", "F0"}},
        /* The last reply is the same bytes as its request. */
        {"rs485.flash_read",
         "{'address':256,'count':3}",
         {"0B 03 00000100 00000003", "F0", "0B 04", "0B 0102", "0B 04", "0B 04"},
         "{'data':'AQIE'}"},
        {"rs485.erase", NULL, {"0C", "F0"}},
        {"rs485.image_show", "{'index':258,'x':300,'y':4}", {"0D 0102 012C 0004", "F0"}},
        {"rs485.image_store",
         "{'index':7,'w':3,'h':1,'bits':8,'data':'AQID'}",
         {"0E 01 0007 0003 FFFF 0008 00000003 010203", "F0", "0E 03", "F0"}},
        {"rs485.transfer",
         "{'x':1,'y':2,'w':1,'h':1,'bottom_up':true,'data':'AQID'}",
         {"0F 01 0001 0002 0001 0001 010203", "F0", "0F 03", "F0"}},
        {"rs485.restart", NULL, {"5E", "F0"}},
    };

    for (int echo = 0; echo < 2; echo++) {
        struct fake_host *fake = online(echo);

        for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
            struct fake_call *call = fake_call(fake, cases[i].method, cases[i].params);

            for (const char *const *talk = cases[i].talk; *talk; talk += 2) {
                uint8_t sequence = take_frame(fake, talk[0], echo);

                assert_false(call->finished);
                reply_to(fake, sequence, talk[1]);
            }
            assert_true(call->finished);
            assert_string_equal(call->error.message, "");
            if (cases[i].result)
                fake_assert_json(call->result, cases[i].result);
        }
        assert_int_equal(fake->slot_changes, 2);
        assert_int_equal(fake->changed_slot, -1);
        fake_advance(fake, SEC);
        exchange(fake, "09", SIZE_REPLY, echo);
        assert_int_equal(fake->losses, 1);
        exchange(fake, "06 64", "F0", echo);
        fake_destroy(fake);
    }
}

static void bad_parameters_are_refused_by_name(void **state UNUSED)
{
    static const char *const cases[][3] = {
        {"rs485.speed", "{'baud':115200}", "baud"},
        {"rs485.set_clock", "{'year':2023,'month':2,'day':29,'hour':0,'minute':0,'second':0}",
         "day"},
        {"rs485.palette_read", "{'first':2,'last':1}", "last"},
        {"rs485.palette_write", "{'first':255,'colors':['red','red']}", "colors"},
        {"rs485.flash_write", "{'address':254,'data':'AQID'}", "address"},
        {"rs485.image_show", "{'index':1,'x':480,'y':0}", "x"},
        {"rs485.image_store", "{'index':65535,'w':1,'h':1,'data':'AQID'}", "index"},
        {"rs485.image_store", "{'index':1,'w':1,'h':1,'bits':16,'data':'AQID'}", "bits"},
        {"rs485.transfer", "{'x':0,'y':271,'w':1,'h':2,'data':'AQID'}", "h"},
        {"rs485.transfer", "{'x':0,'y':0,'w':2,'h':1,'data':'AQID'}", "data"},
    };
    struct fake_host *fake = online(false);

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
        assert_string_equal(fake_call(fake, cases[i][0], cases[i][1])->error.param, cases[i][2]);
    assert_int_equal(fake->sent_size, 0);
    fake_destroy(fake);
}

static void a_transfer_is_cut_into_whole_pixels_and_confirmed_at_its_end(void **state UNUSED)
{
    static const size_t frames[] = {15 + 336 * 3, 7 + 339 * 3, 7 + 25 * 3, 7};
    struct fake_host *fake = online(true);
    struct op op = {OP_PIXELS, {0, 0, 70, 10}, .data = pixels};
    size_t total = 0;

    fake_draw(fake, op);
    for (size_t i = 0; i < ARRAY_SIZE(frames); i++) {
        assert_int_equal(fake->confirmed, 0);
        assert_int_equal(fake->sent_size, frames[i]);
        total += frames[i] + 6;
        exchange(fake, NULL, "F0", true);
    }
    assert_int_equal(fake->confirmed, 1);
    assert_in_range(fake->driver->cost(fake->panel, &op), total, total + 40);
    fake_destroy(fake);
}

static void a_lost_reply_is_doubted_and_the_frame_is_not_repeated(void **state UNUSED)
{
    struct fake_host *fake = online(false);

    fake_draw(fake, two_pixels);

    uint8_t lost = take_frame(fake, "0F 01 0001 0002 0002 FFFF FF0000 0000FF", false);

    fake_advance(fake, 2100 * MSEC);
    assert_int_equal(fake->doubts, 1);

    uint8_t check = take_frame(fake, "09", false);

    reply_to(fake, lost, "F0");
    fake_input(fake, "\0\xFF\0", 3);
    assert_false(fake_ready(fake));
    reply_to(fake, check, SIZE_REPLY);
    assert_true(fake_ready(fake));
    assert_int_equal(fake->confirmed + fake->losses, 0);
    fake_destroy(fake);
}

static void a_missed_heartbeat_repaints_and_silence_is_offline(void **state UNUSED)
{
    struct fake_host *fake = online(true);

    fake_advance(fake, 1500 * MSEC);
    take_frame(fake, "09", true);
    fake_advance(fake, 2100 * MSEC);
    exchange(fake, "09", SIZE_REPLY, true);
    assert_int_equal(fake->losses, 1);
    for (int i = 0; i < 200; i++) {
        fake_advance(fake, 100 * MSEC);
        if (fake->sent_size)
            take_frame(fake, "09", true);
    }
    assert_true(fake->offlines > 0);
    assert_false(fake->heard_noise); /* an echo is no noise */
    fake_destroy(fake);
}

static void a_picture_that_is_refused_twice_is_no_longer_in_its_slot(void **state UNUSED)
{
    struct fake_host *fake = online(false);

    for (int i = 0; i < 2; i++) {
        fake_draw(fake, (struct op){OP_PICTURE, {1, 2, 3, 4}, .slot = 5});
        exchange(fake, "0D 0005 0001 0002", "F1", false);
        assert_int_equal(fake->refused, fake->serial);
        assert_int_equal(fake->slot_changes, i);
    }
    assert_int_equal(fake->changed_slot, 5);
    fake_destroy(fake);
}

static void an_erase_may_take_minutes_and_is_never_repeated(void **state UNUSED)
{
    struct fake_host *fake = online(false);
    struct fake_call *call = fake_call(fake, "rs485.erase", NULL);

    take_frame(fake, "0C", false);
    fake_advance(fake, 300 * SEC);
    assert_false(call->finished);
    fake_advance(fake, 3 * SEC);
    assert_int_equal(call->error.code, ERROR_PANEL);
    assert_int_equal(fake->slot_changes, 1);
    take_frame(fake, "09", false);
    fake_destroy(fake);
}

static void a_lease_that_drew_on_the_layers_ends_with_a_restart(void **state UNUSED)
{
    struct fake_host *fake = online(false);

    fake->driver->restore(fake->panel, fake->now);
    fake_advance(fake, 0);
    exchange(fake, "09", SIZE_REPLY, false);
    fake_call(fake, "rs485.draw", "{'subcommand':1}");
    exchange(fake, "07 01", "F0", false);
    fake->driver->restore(fake->panel, fake->now);
    fake_advance(fake, 0);
    exchange(fake, "5E", "F0", false);
    fake_advance(fake, SEC);
    exchange(fake, "09", SIZE_REPLY, false);
    assert_int_equal(fake->losses, 2);
    fake_destroy(fake);
}

static void the_probe_sends_only_09_and_names_the_layout(void **state UNUSED)
{
    struct fake_host *fake = started();
    const struct rs485_layout real = {{1, 1, 1, 1, 3, 1}};
    struct fake_call *call = fake_call(fake, "rs485.probe", NULL);

    assert_int_equal(fake_call(fake, "rs485.probe", NULL)->error.code, ERROR_LIMIT);
    while (!call->finished) {
        uint8_t frame[16], sequence = fake->sent[0];
        bool understood = rs485_frame_at(&real, sequence, fake->sent, fake->sent_size);

        assert_true(!fake->sent_size || (fake->sent_size == 6 && fake->sent[3] == 0x09));
        fake_take(fake, fake->sent_size);
        if (understood)
            fake_input(fake, frame,
                       rs485_frame_seal(&real, sequence, frame, unhex(SIZE_REPLY, frame + 3)));
        fake_advance(fake, 50 * MSEC);
    }
    fake_assert_json(call->result,
                     "{'echo':false,'settings':{'crc':'kermit','crc_order':'little',"
                     "'crc_covers':'body','count_order':'little','count_covers':'frame',"
                     "'first_field':'sequence'}}");
    call = fake_call(fake, "rs485.probe", NULL);
    fake_advance(fake, 120 * SEC);
    assert_int_equal(call->error.code, ERROR_PANEL);
    fake_destroy(fake);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_crc_gives_its_published_check_value),
        cmocka_unit_test(every_section_of_the_manual_is_byte_exact),
        cmocka_unit_test(bad_parameters_are_refused_by_name),
        cmocka_unit_test(a_transfer_is_cut_into_whole_pixels_and_confirmed_at_its_end),
        cmocka_unit_test(a_lost_reply_is_doubted_and_the_frame_is_not_repeated),
        cmocka_unit_test(a_missed_heartbeat_repaints_and_silence_is_offline),
        cmocka_unit_test(a_picture_that_is_refused_twice_is_no_longer_in_its_slot),
        cmocka_unit_test(an_erase_may_take_minutes_and_is_never_repeated),
        cmocka_unit_test(a_lease_that_drew_on_the_layers_ends_with_a_restart),
        cmocka_unit_test(the_probe_sends_only_09_and_names_the_layout),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
