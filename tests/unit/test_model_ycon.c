/* The emulated Y-Con P020 against its manual. */
#include "model_script.h"

#define START "424D BE0A0000 0000 0000 3E000000 28000000 C8000000 60000000 0100 0100 00000000 "
#define HEADER START "800A0000 00*16 "
/* Black, except for the first pixel in the file. */
#define PIXELS "80 00*2687 "
#define PICTURE HEADER "00000000 FFFFFF00 " PIXELS
#define ESCAPE "'+' ~200 '+' ~200 '+\r' | "
#define CONSOLE ESCAPE "/ "
#define NO_ECHO "{'echo':false}"

static const struct model_case cases[] = {
    {"the prompt waits for the standby screen", "! ~2700", "'>'", .state = "{'refreshes':2}",
     .pixels = "0,0=0 100,48=FFFF"},
    {"a picture is drawn from the bottom", PICTURE, "'OK\r\n>'",
     .state = "{'pictures':1, 'refresh_time':2.8}", .pixels = "0,95=FFFF 1,95=0 100,48=0"},
    {"its palette may start with white", HEADER "FFFFFF00 00000000 " PIXELS,
     .pixels = "0,95=0 1,95=FFFF"},
    {"any other header gets NG", START "00*20 00000000 FFFFFF00 55*2688", "'NG\r\n>'",
     "bad_picture"},
    {"row padding must be zero", HEADER "00000000 FFFFFF00 55*2688", .violation = "bad_picture"},
    {"a cold module is still deaf after 16 s", PICTURE "~16000 'BM'",
     .violation = "sent_while_busy", .settings = "{'temperature':0}"},
    {"a warm one hears again after 2.3 s", PICTURE "~2310 " PICTURE, "'OK\r\n>'*2",
     .settings = "{'temperature':40}"},
    {"looking for the state is allowed while it draws", PICTURE "1A 00*9 '+++\rEXIT\r'",
     "'OK\r\n>'"},
    {"other bytes at the prompt are a violation", "'W\r'", "", "stray_bytes"},
    {"half a picture waits for ever", START "~60000", "", .state = "{'partial':34}"},
    {"filling it up is not the host's fault", START "00*2750", "'NG\r\n>'", "bad_picture",
     .induced = true},
    {"it may time out instead", START "~600", "'NG\r\n>'", .settings = "{'picture_timeout':500}"},
    {"the picture outlasts the power", CONSOLE "'STANDBY 0\r' | 'B\r' | / !", "'>'",
     .pixels = "100,48=0"},

    {"three paced plus signs lead to command mode", ESCAPE, .state = "{'mode':'command'}"},
    {"hasty ones do not", "'+++\r'", "", .state = "{'mode':'normal'}"},
    {"nor slow ones", "'+' ~600 '+' ~200 '+\r'", "", .state = "{'mode':'normal'}"},
    {"in command mode they are an unknown command", CONSOLE ESCAPE, "'+++\r\n??\r\n!'"},
    {"? lists the commands", CONSOLE "'?\r'",
     "'[Usage]\n?: Command list(this menu)      ?\nW: White screen drawing         W\n"
     "B: Black screen drawing         B\nN: Nega  screen drawing         N\n"
     "D: Draw Image Page              D [page]\nR: Regist Image Page            R [page]\n"
     "I: System Information           I\nDEMO: Run Demo                  DEMO\n"
     "INTERVAL: Demo Interval         INTERVAL [ms]\nLASTWAIT: Demo Last page wait   LASTWAIT "
     "[ms]\n"
     "STANDBY: Enable Standby screen  STANDBY [0/1]\nLED: Enable LED Contorol        LED [0/1]\n"
     "P37: Enable Ready Signal        P37 [0/1]\nEXIT: Exit Command mode         EXIT\n"
     "RESET: Reset MCU                RESET\nYSLAB: Yslab Information        YSLAB\n!'",
     .settings = "{'echo':false, 'line_end':'lf'}"},
    {"W draws white", CONSOLE "'W\r'", "'W\r\nOK\r\n!'", .pixels = "0,0=FFFF"},
    {"B draws black", CONSOLE "'B\r'", "'B\rOK\r!'", .pixels = "100,48=0",
     .settings = "{'line_end':'cr'}"},
    {"N inverts", CONSOLE "'N\r'", "'N\r\nOK\r\n!'", .pixels = "0,0=FFFF 100,48=0"},
    {"R stores a page", CONSOLE "'R 1\r' | " PICTURE,
     "'R 1\r\nPlease send the BMP data(binary).\r\nRegistered the page 1\r\n!'",
     .state = "{'page_writes':[0,1,0]}"},
    {"D draws it", CONSOLE "'R 1\r' | " PICTURE "| 'W\r' | / 'D 1\r'", "'D 1\r\nOK\r\n!'",
     .pixels = "0,95=FFFF 100,48=0"},
    {"page 0 is the default, and the standby screen", CONSOLE "'R\r' | " PICTURE "| !",
     .pixels = "0,95=FFFF 100,48=0", .settings = "{'register_draws':false}"},
    {"there is no page 7", CONSOLE "'D 7\r'", "'??\r\n!'", "bad_parameter", .settings = NO_ECHO},
    {"I describes the module", CONSOLE "'i\r'",
     "'i\r\n/**** System Information ****/\r\nUID: 69813030080A050792081B003200F8FE\r\n"
     "H/W: YSPCB-YL_NBEPD01-2_0EPD_EVA2\r\nS/W: EVA2_EPD_2_0_V110_R025\r\nVCC: 3.426\r\n"
     "Temperature: 24.4\r\nElapsed time: 0:00:03\r\nEPD Drew Count : 1\r\n"
     "EPD Size   : 1.44 inch\r\nEPD Resolution:  0 x 0\r\nEPD Driver : COG G1 Driver\r\n"
     "EPD FPL    : V110\r\nSP: SP1(Open),SP2(Open),SP3(Open),SP4(Open)\r\nUART: 115200bps "
     "8N1\r\n!'"},
    {"DEMO cannot be ended while it draws", CONSOLE "'demo\r' ~100 1A", "'demo\r\nQuit CTRL+Z\r\n'",
     .state = "{'mode':'demo'}"},
    {"between pages it ends in command mode", CONSOLE "'demo\r' ~9000 / 1A", "'!'",
     .state = "{'mode':'command'}", .pixels = "56,48=0 80,48=FFFF"},
    {"the jumper's demo ends in normal mode", "! ~3000 1A", "'DEMO MODE\r\n>'",
     .settings = "{'boot_mode':'demo'}"},
    {"INTERVAL shows and sets", CONSOLE "'INTERVAL\r' | 'INTERVAL 1234\r'",
     "'Page Interval 3000 ms\r\n!Page Interval 1234 ms\r\n!'", .state = "{'interval':1234}",
     .settings = NO_ECHO},
    {"LASTWAIT shows and sets", CONSOLE "'LASTWAIT\r' | 'LASTWAIT 1234\r'",
     "'Last Page Wait 0 ms\r\n!Last Page Wait 1234 ms\r\n!'", .settings = NO_ECHO},
    {"a wait is at most 5000 ms", CONSOLE "'INTERVAL 5001\r'", .violation = "bad_parameter"},
    {"STANDBY shows and sets", CONSOLE "'STANDBY\r' | 'STANDBY 0\r'",
     "'Standby Screen Enable\r\n!Standby Screen Disable\r\n!'", .settings = NO_ECHO},
    {"LED shows and sets", CONSOLE "'LED\r' | 'LED 0\r'",
     "'LED Control Enable\r\n!LED Control Disable\r\n!'", .state = "{'led':false}",
     .settings = NO_ECHO},
    {"P37 shows and sets, with a prompt in mid-line", CONSOLE "'P37\r' | 'P37 0\r'",
     "'Ready Signal Enable!Ready Signal Disable\r\n!'", .settings = NO_ECHO},
    {"EXIT leads to normal mode", CONSOLE "'exit\r'", "'exit\r\n>'", .state = "{'mode':'normal'}"},
    {"RESET draws the standby screen first", CONSOLE "'reset\r'", "'>'",
     .state = "{'mode':'normal', 'refreshes':2}", .settings = NO_ECHO},
    {"YSLAB ends with its rule and the prompt", CONSOLE "'yslab\r' ~42 /", "'='*37 '/\r\n!'"},
    {"backspace takes a character back", CONSOLE "'LEX\bD 0\r'", .state = "{'led':false}"},
};

int main(void)
{
    static const struct model_suite suite = {
        "ycon-p020",
        .prelude = "| /",
        .noise = PICTURE "| " ESCAPE "'R 6\r' | " PICTURE "| 'D 6\r' | 'INTERVAL 0\r' | 'I\r' | "
                         "'A'*40 '\r' | 'YSLAB\r' | 'DEMO\r' ~20000",
    };

    return model_run_cases(&suite, cases, ARRAY_SIZE(cases));
}
