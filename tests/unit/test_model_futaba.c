/* The emulated Futaba LC070LA1xx against its manual. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <jpeglib.h>

#include "model_script.h"

/* $jpeg and its variants: a three-byte length, and then a plain grey picture of 16x8. */
static void expand(const char *name, struct model_bytes *bytes)
{
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct info = {.err = jpeg_std_error(&errors)};
    uint8_t row[801], *data = NULL;
    unsigned long size = 0;

    jpeg_create_compress(&info);
    jpeg_mem_dest(&info, &data, &size);
    info.image_width = streq(name, "wide") ? sizeof(row) : 16;
    info.image_height = 8;
    info.input_components = 1;
    info.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&info);
    if (streq(name, "progressive"))
        jpeg_simple_progression(&info);
    memset(row, 0x80, sizeof(row));
    jpeg_start_compress(&info, TRUE);
    while (info.next_scanline < info.image_height)
        jpeg_write_scanlines(&info, (JSAMPROW[]){row}, 1);
    jpeg_finish_compress(&info);
    jpeg_destroy_compress(&info);
    model_bytes_add(bytes, (uint8_t[]){0, (uint8_t)(size >> 8), (uint8_t)size}, 3);
    model_bytes_add(bytes, data, streq(name, "half") ? size / 2 : size);
    free(data);
}

#define GREY "8410"
#define STORED "1AA0 1AA2 01 $jpeg ~100 1AA3 C7 $jpeg ~100 1AA1 | / "
#define RED_BOX "1B2E 0000 0000 0063 0063 F800 "
#define BLUE_CELLS "1B34 01 001F "
#define GRAPH "1B29 0095 003B 00F9 0095 0006 0064 2710 "
#define SCROLL "1B40 0064 0064 0063 01 1B41 06 1B34 01 001F '  ' 1B42 "
#define CROSSES "v80,48 ^ v720,48 ^ v720,432 ^ v80,432 ^ "

static const struct model_case cases[] = {
    {"reset restores every mode and keeps the flash",
     STORED "1B21 01 1B20 03 1B23 1B31 0102 1B32 01 1B33 F800 1B35 01 1B24 01 00*8 " SCROLL
            "1B50 01 1B0B",
     .state = "{'dimming':15, 'background':null, 'upper':null, 'areas':[], 'scroll':{'running':"
              "false, 'text':''}, 'text':{'x':0, 'y':0, 'direction':'x', 'size':24, 'scale_x':1,"
              "'color':'#ffffff', 'mode':'transparent', 'strike':0}, 'flash':{'writes':2}}",
     .pixels = "0,0=0"},
    {"dimming follows the manual's table", "1B20 08", "", .state = "{'backlight':53}"},
    {"dimming level 1 is forbidden", "1B20 01", .violation = "dimming_level_1"},
    {"dimming level 16 does not exist", "1B20 10", .violation = "bad_parameter"},
    {"an unknown command is a violation", "1B51", .violation = "unknown_command"},

    {"a fill's size is its value plus 1", "1B2E 000A 0014 0001 0002 07E0", "",
     .pixels = "10,20=07E0 11,22=07E0 12,22=0 11,23=0 9,20=0"},
    {"a fill may reach the last pixel", "1B2E 0000 0000 031F 01DF 001F", .pixels = "799,479=001F"},
    {"a fill may not pass it", "1B2E 0001 0000 031F 0000 001F", .violation = "off_screen"},
    {"a line has both ends and its width", "1B2C 000A 000A 0014 000A 02 F800",
     .pixels = "10,9=F800 20,11=F800 15,8=0 15,12=0"},
    {"a line may not end off the screen", "1B2C 0000 0000 0320 0000 00 F800",
     .violation = "off_screen"},
    {"the manual's graphic is drawn by columns in four levels",
     RED_BOX "1B2F 0002 0002 0004 0004 D5C0 3700 0C00 3B00 EAC0",
     .pixels = "2,2=FFFF 2,3=52AA 2,6=FFFF 3,2=0 3,3=FFFF 4,4=FFFF 5,4=AD55 6,6=FFFF 2,7=F800"},
    {"a graphic takes the text colour", "1B33 07E0 1B2F 0000 0000 0000 0000 C0",
     .pixels = "0,0=07E0"},

    {"a background wipes the middle layer and is black around", STORED RED_BOX "1B21 01",
     .state = "{'background':1}", .pixels = "15,7=" GREY " 16,7=0"},
    {"clearing keeps the background", STORED "1B21 01 " RED_BOX "1B0C",
     .pixels = "0,0=" GREY " 50,50=0"},
    {"clearing a part shows the background there", STORED "1B21 01 " RED_BOX "1B2D 00*4 0001 0001",
     .pixels = "1,1=" GREY " 2,2=F800"},
    {"a part is drawn where it is called", STORED "1B25 0064 0032 C7",
     .pixels = "100,50=" GREY " 115,57=" GREY " 116,57=0"},
    {"a part may not run off the screen", STORED "1B25 0311 0000 C7", .violation = "off_screen"},
    {"there is no background 50", "1B21 32", .violation = "bad_parameter"},
    {"there is no part 200", "1B25 0000 0000 C8", .violation = "bad_parameter"},
    {"the upper layer hides the others and takes drawing",
     STORED RED_BOX "1B50 01 1B53 0020 0000 C7 1B2E 0040 0000 0000 0000 001F",
     .state = "{'upper':1}", .pixels = "0,0=" GREY " 32,0=" GREY " 64,0=001F 50,50=0"},
    {"removing it brings the others back", STORED RED_BOX "1B50 01 1B2E 00*8 001F 1B52",
     .pixels = "0,0=F800"},
    {"the upper layer cannot be cleared", "1B50 00 1B0C", .violation = "upper_layer"},
    {"the upper layer takes only overtyped text", "1B50 00 'A'", .violation = "upper_layer"},
    {"an upper part needs the upper layer", "1B53 0000 0000 01", .violation = "upper_layer"},

    {"half and full characters move the cursor by their cells", "1B30 000A 0014 'A' B1 8ABF",
     .state = "{'text':{'x':58, 'y':20}}"},
    {"size and scale multiply the cell", "1B32 01 1B31 0102 " BLUE_CELLS "' '",
     .pixels = "31,127=001F 32,0=0 0,128=0"},
    {"transparent text replaces its cell with the background", STORED "1B21 01 " RED_BOX "' '",
     .pixels = "0,0=" GREY " 11,23=0 12,0=F800"},
    {"overtyped text leaves its cell", RED_BOX "1B34 02 'A'", .pixels = "0,0=FFFF 2,0=F800"},
    {"text wraps at the right edge", "1B30 030C 0000 " BLUE_CELLS "'  '",
     .state = "{'text':{'x':12, 'y':24, 'wraps':1}}", .pixels = "791,0=001F 792,0=0 0,24=001F"},
    {"text may not pass the bottom", "1B30 0000 01C9 'A'", .violation = "off_screen"},
    {"vertical text runs up from the bottom left", "1B23 " BLUE_CELLS "' ' 1B34 02 'A'",
     .state = "{'text':{'y':455}}", .pixels = "23,468=001F 24,479=0 0,467=FFFF"},
    {"strike lines are red", "1B35 01 ' ' 1B35 02 ' '",
     .pixels = "0,12=F800 0,8=0 12,8=F800 12,16=F800 12,12=0"},
    {"a control character is a violation", "'a' 0A", .violation = "bad_character"},
    {"a pair outside the font is a violation", "8740", .violation = "bad_character"},
    {"a scale of 3 does not exist", "1B31 0301", .violation = "bad_parameter"},

    {"the manual's graph has its frame and grid", "1B2E 00*4 031F 01DF FFFF " GRAPH "D0 0000",
     .state = "{'graph':{'x':149, 'y':59, 'w':250, 'h':150, 'points':6, 'min':100, 'max':10000}}",
     .pixels = "149,59=0 398,208=0 198,100=0 199,100=FFFF 399,208=FFFF"},
    {"the manual's data is trimmed to the box",
     GRAPH "00 0000 1B2A 38 0005 CDFC 0BB8 3A98 0064 1770 0FA0", .state = "{'graph':{'plotted':5}}",
     .pixels = "149,164=CDFC 148,164=0 248,208=CDFC 248,209=0 178,58=0 198,59=0 390,100=0"},
    {"the manual's coloured data colours each point",
     GRAPH "00 0000 1B2B 38 0005 CDFC 0BB8 F800 3A98 001F 0064 FFE0 1770 07E0 0FA0",
     .pixels = "149,164=CDFC 170,91=F800 248,208=001F 298,119=FFE0 348,149=07E0"},
    {"values far out of range are trimmed too",
     "1B29 0064 0064 0063 0063 0003 0000 0001 00 0000 1B2A 00 0004 FFFF 7FFF 8000 8000 0000",
     .pixels = "124,110=FFFF 124,99=0 125,200=0 199,199=0"},
    {"a graph needs a range", "1B29 00*4 0063 0063 0002 0005 0005 80 FFFF",
     .violation = "bad_parameter"},
    {"graph data needs a graph", "1B2A 00 0002 FFFF 0001 0002", .violation = "no_graph"},

    {"scroll text enters from the right at its speed", SCROLL "| ~181",
     .state = "{'scroll':{'running':true, 'text':'  ', 'offset':90}}",
     .pixels = "190,100=001F 199,123=001F 189,100=0 200,100=0"},
    {"frozen scroll text stays at the left, over later drawing",
     SCROLL "1B2E 00*4 031F 01DF F800 ~500", .pixels = "100,100=001F 124,100=0 200,100=F800",
     .settings = "{'freeze_scroll':true}"},
    {"stopping removes the text", SCROLL "~1000 1B43", .state = "{'scroll':{'running':false}}",
     .pixels = "150,100=0"},
    {"scroll text may hold no other command", "1B41 01 1B0B", .violation = "bad_character"},

    {"the lowest area wins, and the release names the pressed one",
     "1B24 40 00*4 0063 0063 1B24 02 00*4 0009 0009 | v9,9 v300,300 ^ v10,10 ^ v100,0 ^",
     "32B2 70F0 30B0"},
    {"areas can be cleared", "1B24 01 00*4 0063 0063 1B24 00 | v1,1 ^", "30B0"},
    {"there is no area 65", "1B24 41 00*7 01", .violation = "bad_parameter"},
    {"a touch waits for a comment read", "1B60 ~5 v1,1", "FF*256 30"},
    {"or is lost in it", "1B60 ~5 v1,1 | ^", "FF*256 B0", .settings = "{'lose_touches':true}"},

    {"each write gets its notice and survives a reboot",
     "1AA0 1AA2 31 $jpeg ~100 1AA2 31 $jpeg ~100 1AA3 00 $jpeg ~100 1AA6 41*256 ~100 ! 1B60",
     "A2 A2 A3 A6 41*256",
     .state = "{'flash':{'backgrounds':[{'slot':49, 'writes':2, 'width':16}], 'parts':[{'slot':0}],"
              "'comment_writes':1}}"},
    {"FROM mode must be the first command", "1B0C 1AA0", .violation = "wrong_mode",
     .state = "{'mode':'normal'}"},
    {"a reset makes it the first again", "1B0C 1B0B 1AA0", .state = "{'mode':'from'}"},
    {"FROM mode takes no drawing", "1AA0 1B0C", .violation = "wrong_mode"},
    {"normal mode takes no writes", "1AA6 41*256 ~100", "", "wrong_mode"},
    {"a host may look for the mode", "1AA1 1AA0 1B60 1B0B 1AA1 1B60", "FF*256"},
    {"nothing may be sent before the notice", "1AA0 1AA6 41*256 1AA1 ~100", "A6", "sent_while_busy",
     "{'mode':'from'}"},
    {"a progressive JPEG cannot be shown", "1AA0 1AA2 00 $progressive", .violation = "bad_jpeg"},
    {"nor one wider than the screen", "1AA0 1AA3 00 $wide", .violation = "bad_jpeg"},
    {"a part has at most 64 KiB", "1AA0 1AA3 00 010001", .violation = "bad_parameter"},
    {"external characters have colours and a mask",
     "1AA0 1AA5 01 00 00 07E0*288 80 00*35 03 01 F800*1024 ~100 1AA1 " BLUE_CELLS "FEA1 FEA2", "A5",
     .pixels = "0,0=07E0 1,0=001F 12,0=F800 43,31=F800 44,0=0"},
    {"five good touches calibrate", "1AA0 1AA4 | " CROSSES "v400,240 ^ ~100", "A4",
     .state = "{'mode':'from', 'flash':{'calibrations':1}}"},
    {"a touch far from its cross fails", "1AA0 1AA4 | " CROSSES "v0,0 ^", "FF"},
    {"calibration shows a cross and takes no command", "1AA0 1AA4 | v80,48 ^ 1AA1", "",
     "sent_while_busy", "{'target':{'x':720, 'y':48}}", "720,48=FFFF 80,48=0"},

    {"a command that padding completes is not the host's fault", "1B29 0001 00*40 1B60", "FF*256",
     "bad_parameter", .induced = true},
    {"nor is an upload", "1AA0 1AA3 00 $half 00*400 ~100 1AA1 1B60", "A3 FF*256", "bad_jpeg",
     .induced = true},
    {"after the probe the host is responsible again", "1B 00*40 1B60 | 1B20 01",
     .violation = "dimming_level_1"},
    {"a bad command that merely ends in a zero is its fault", "1B30 0320 0000",
     .violation = "off_screen"},
};

int main(void)
{
    static const struct model_suite suite = {
        "futaba-lc070",
        .expand = expand,
        .noise =
            "1AA0 1AA5 00 00 00 07E0*288 FF*36 ~100 1AA1 " STORED "1B25 0010 0010 C7 " RED_BOX GRAPH
            "F3 FFFF 1B2A 78 0002 CDFC 0BB8 3A98 1B2B 18 0002 CDFC 0BB8 F800 0064 "
            "1B2F 0002 0002 0001 0004 D5C0 3700 1B31 0202 FEA1 1B23 8ABF " SCROLL
            "1B2C 000A 000A 0114 010A 02 F800 1B24 01 00*8 1B60",
    };

    return model_run_cases(&suite, cases, ARRAY_SIZE(cases));
}
