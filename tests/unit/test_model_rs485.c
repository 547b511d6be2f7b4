/* The emulated RS-485 LCD unit against its manual. */
#include "model_script.h"

#define IMAGE_7 "[0E01 0007 0001 0002 0018 00000006 FF0000] [0E02 00FF00] [0E03] "

/* The CRCs that are written out come from Python's binascii.crc_hqx. */
static const struct model_case cases[] = {
    {"the size is 480 by 272", "0002 00 09 FF49", "0006 00 09 01E0 0110 FEDC"},
    {"the length may be one byte, and the CRC KERMIT with its low byte first", "02 07 09 7165",
     "06 07 09 01E0 0110 3B09",
     .settings = "{'length_size':1, 'crc':'kermit', 'crc_order':'little'}"},
    {"the sequence number may come first, and the length count everything", "07 0600 09 F664",
     "07 0A00 09 01E0 0110 5A91",
     .settings = "{'field_order':'sequence_first', 'length_order':'little', "
                 "'length_counts':'frame', 'crc':'ccitt-false'}"},
    {"the CRC may leave the length out", "0001 07 09 DF8E", "0005 07 09 01E0 0110 A679",
     .settings = "{'length_counts':'command', 'crc':'x25', 'crc_covers':'body'}"},
    {"an adapter may echo", "[09]", "0002 00 09 FF49 [09 01E0 0110]", .settings = "{'echo':true}"},
    {"a bad CRC gets no reply", "0002 00 09 0000", "", "bad_crc"},
    {"or a refusal", "0002 00 09 0000", "[EE]", "bad_crc",
     .settings = "{'refuse_bad_crc':true, 'refusal':238}"},
    {"a frame may have 1024 bytes", "[07 00*1018]", "[F0]"},
    {"but no more", "[07 00*1019]", "", "bad_length"},
    {"silence drops half a frame", "0009 00 03 ~60 [09]", "[09 01E0 0110]"},
    {"sending during a command is a violation", "0002 00 0C AFEC 0002", "[F0]", "sent_while_busy"},
    {"so is sending during its reply", "0002 00 09 FF49 ~1 0002", .violation = "collision"},
    {"a repeated sequence number may be ignored", "[07 01] 0003 00 07 01 126A",
     .state = "{'draw_commands':1}", .settings = "{'ignore_repeats':true}"},
    {"an unknown command is refused", "[05]", "[F1]", "unknown_command"},
    {"so is a wrong count of parameters", "[06]", "[F1]", "bad_length"},

    {"a new speed waits for a restart", "[02 0F] [09]", "[F0] [09 01E0 0110]",
     .state = "{'speed':null, 'next_speed':600000}"},
    {"and then shuts out the old one", "[02 0F] [5E] ~200 [09]", "[F0] [F0]", "bad_length",
     "{'speed':600000, 'restarts':1}", .induced = true},
    {"there is no speed 16", "[02 10]", "[F1]", "bad_parameter"},
    {"the clock runs on over the new year", "[03 07E7 0C 1F 17 3B 3B] ~2000", "[F0]",
     .state = "{'clock':{'set':true, 'time':'2024-01-01 00:00:01'}}"},
    {"the length of a month is not checked", "[03 07E7 02 1F 000000]", "[F0]"},
    {"the year is", "[03 0834 01 01 000000]", "[F1]", "bad_parameter"},
    {"the time is shown in a palette colour", "[04 01 E0]", "[F0]",
     .state = "{'clock':{'mode':1, 'color':224}}", .pixels = "416,0=F800"},
    {"a brightness ends automatic control", "[06 28]", "[F0]",
     .state = "{'backlight':40, 'backlight_auto':false}"},
    {"a restart forgets it, and the clock", "[06 28] [03 07E7 01 01 000000] [5E] ~200",
     .state = "{'backlight_auto':true, 'clock':{'set':false}}"},
    {"brightness ends at 100", "[06 65]", "[F1]", "bad_parameter"},
    {"drawing commands are recorded", "[07 10 0203]", "[F0]", .state = "{'last_draw':'100203'}"},

    {"the palette reads back, except its last two entries",
     "[0A02 00FD 00FE 010203 040506] [0A01 00FD 00FF]", "[F0] [0A 010203 00*6]"},
    {"it needs a colour for each entry", "[0A02 0000 0001 010203]", "[F1]", "bad_length"},
    {"it has 256 entries", "[0A01 0000 0100]", "[F1]", "bad_parameter"},

    {"flash reads back in pieces of 256, also after a reboot",
     "[0B01 00000100 00000101] [0B02 11*200] [0B02 22*57] ! [0B03 00000100 00000102] [0B04] [0B04]",
     "[F0] [F0] [F0] [F0] [0B 11*200 22*56] [0B 22 FF]"},
    {"a write may end at the end of its page", "[0B01 000000F0 00000010]", "[F0]"},
    {"but not cross it", "[0B01 000000F0 00000011]", "[F1]", "flash_page"},
    {"writing twice only clears bits",
     "[0B01 00*7 01] [0B02 0F] [0B01 00*7 01] [0B02 F1] [0B03 00*7 01] [0B04]",
     "[F0] [F0] [F0] [F0] [F0] [0B 01]", "flash_not_erased"},
    {"both erase commands set every bit",
     "[0B01 00*7 01] [0B02 00] [0B00] [0B01 00*7 01] [0B02 00] [0C] [0B03 00*7 01] [0B04]",
     "[F0] [F0] [F0] [F0] [F0] [F0] [F0] [0B FF]", .state = "{'flash':{'erases':2}}"},
    {"the flash has an end", "[0B03 FFFFFFFF 00000002]", "[F1]"},

    {"an image with a positive height is stored from the bottom", IMAGE_7 "[0D 0007 000A 0014]",
     "[F0] [F0] [F0] [F0]", .state = "{'flash':{'images':[{'index':7, 'bits':24}]}}",
     .pixels = "10,20=07E0 10,21=F800"},
    {"image 0 is shown at boot, through the palette",
     "[0E01 0000 0002 FFFF 0008 00000002 E0FE] [0E03] !", .pixels = "0,0=F800 1,0=0"},
    {"an index cannot be used again", IMAGE_7 "[0E01 0007 0001 0001 0008 00000001]",
     "[F0] [F0] [F0] [F1]"},
    {"until the flash is erased", IMAGE_7 "[0C] [0D 0007 00*4] [0E01 0007 0001 0001 0008 00000001]",
     "[F0] [F0] [F0] [F0] [F1] [F0]"},
    {"an image needs its final command", "[0E01 0001 0001 0001 0008 00000001 00] [0D 0001 00*4]",
     "[F0] [F1]"},
    {"index 65535 is forbidden", "[0E01 FFFF 0001 0001 0008 00000001]", "[F1]", "bad_parameter"},
    {"an image's size must fit its pixels", "[0E01 0001 0002 0002 0018 00000004]", "[F1]",
     "bad_parameter"},

    {"a negative height transfers from the top",
     "[0F01 01DE 010E 0002 FFFE FF0000] [0F02 00FF00 0000FF FFFFFF] [0F03]", "[F0] [F0] [F0]",
     .state = "{'transfers':1, 'pixels':4}",
     .pixels = "478,270=F800 479,270=07E0 478,271=001F 479,271=FFFF"},
    {"a positive one from the bottom", "[0F01 00*4 0001 0002 FF0000 0000FF] [0F03]",
     .pixels = "0,1=F800 0,0=001F"},
    {"a transfer may be started again", "[0F01 00*4 0002 0002 FF0000] [0F01 00*4 0001 0001 0000FF]",
     "[F0] [F0]", .pixels = "0,0=001F"},
    {"it may not run off the screen", "[0F01 01DF 0000 0002 0001]", "[F1]", "off_screen"},
    {"or carry too much", "[0F01 00*4 0001 0001 FF*6]", "[F1]", "transfer_size"},
    {"or too little", "[0F01 00*4 0001 0001] [0F03]", "[F0] [F1]", "transfer_size"},
    {"or split a pixel", "[0F01 00*4 0001 0001 FF]", "[F1]", "transfer_size"},
    {"data needs a first command", "[0F02 FF0000]", "[F1]", "no_transfer"},
    {"unless a reboot took it away", "[0F01 00*4 0001 0001] ! [0F02 FF0000]", "[F0] [F1]"},
};

int main(void)
{
    static const struct model_suite suite = {
        "rs485-lcd",
        .noise = IMAGE_7 "[0D 0007 000A 0014] [0A02 00FD 00FE 010203 040506] [0A01 0000 00FF] "
                         "[0B01 00000100 00000101] [0B02 11*200] [0B03 00000100 00000102] [0B04] "
                         "[0F01 01DE 010E 0002 FFFE FF0000] [0F02 00FF00 0000FF FFFFFF] [0F03] "
                         "[03 07E7 0C 1F 17 3B 3B] [04 01 E0] [07 10 0203] [06 28]",
    };

    return model_run_cases(&suite, cases, ARRAY_SIZE(cases));
}
