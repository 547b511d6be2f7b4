paneld.conf(5)

# NAME

paneld.conf - configuration of the display panel daemon

# DESCRIPTION

_/etc/paneld/paneld.conf_ is an INI file with an optional *[paneld]* section and
one *[display* _NAME_*]* section for each panel. Clients that name no display get
the first. A name is up to 32 bytes of letters, digits, "-", "\_" and ".".

The file may be UTF-8, UTF-16 or Shift-JIS. Letter case in keys, indentation and
blanks around values do not matter. A value may stand in quotes. A comment starts
with "#", ";" or "//", at the start of a line or after a blank. Numbers are
decimal, or hexadecimal after "0x". Booleans are yes or no, on or off, true or
false. A relative *scene*, *socket* or *state_dir* starts at the file's folder.

An unknown key, a key given twice with different values, a section given twice,
and two displays on one device are errors.

*paneld --check-config* checks the file, and *systemctl reload paneld* applies it.
Only *socket* and *state_dir* need a restart.

# EXAMPLE

```
[display main]
driver = kenic-wvct
device = /dev/ttyS1
baud = 115200
```

# KEYS

; Written by scripts/update-docs from the declarations in src/. Do not edit.

## [paneld]

*socket* (text, 1 to 107 bytes; default /run/paneld/paneld.sock)
	The socket that clients connect to. A socket passed in by systemd takes its place.

*state\_dir* (text, 1 to 4095 bytes; default /var/lib/paneld)
	The folder for calibration and assets.

*admin\_group* (text, 1 to 255 bytes)
	A group, by name or number, whose members are administrators, as root and the daemon's own user are.

*log\_level* (error, warning, info, debug; default info)
	The least urgent messages to log.

## [display NAME], any driver

*driver* (text, 1 to 64 bytes; required)
	The panel's model.

*device* (text, 1 to 4095 bytes; required)
	The serial port, pty or hidraw node, or a link to one. It need not exist yet.

*scene* (text, 1 to 4095 bytes)
	A scene file to show at boot.

*width* (integer, 1 to 4096)
	Pixels across. With fewer than an LCD has, only its left part is used.

*height* (integer, 1 to 4096)
	Pixels down. With fewer than an LCD has, only its top is used.

*pages* (integer, 1 to 16)
	The most pages of the panel's memory to use. Each takes about 4 bytes a pixel of the host's.

*repaint* (number, 0 to 2592000; default 0)
	Seconds between repaints that heal faults which the panel cannot reveal; 0 for never.

*idle\_timeout* (number, 0 to 86400; default 0)
	Seconds without a touch until the backlight dims; 0 for never.

*idle\_backlight* (integer, 0 to 100; default 15)
	The backlight, in percent, while it is dimmed.

*release\_timeout* (number, 0.1 to 60; default 0.6)
	Seconds without a report, on a panel that repeats them, that end a touch.

*lease\_timeout* (number, 0 to 2592000; default 600)
	Seconds after which a lease that is neither used nor renewed ends; 0 for never.

## driver = kenic-wvct

*baud* (integer, 300 to 100000000; default 115200)
	Speed: the panel has 9600, 19200, 38400 and 115200

*flow* (rtscts, none; default rtscts)
	Hardware flow control

*window* (integer, 0 to 65536; default 480)
	Most bytes sent and not yet acknowledged; 0 leaves it to RTS

*timeout* (number, 0.1 to 3600; default 5)
	Seconds without a reply before the panel counts as offline

*font24* (boolean; default false)
	The 24-dot font was written to the panel's flash

*width* (integer, 16 to 800; default 800)
	Pixels across

*height* (integer, 16 to 480; default 480)
	Pixels down

*flash* (unknown, bmp, jpeg; default unknown)
	The kind of pictures in the panel's flash

*backlight\_frequency* (100Hz, 200Hz, 300Hz, 400Hz, 500Hz, 600Hz, 700Hz, 800Hz, 900Hz, 1kHz, 100kHz, 5kHz, 10kHz, 20kHz, 30kHz, 50kHz; default 10kHz)
	PWM frequency of the backlight

*direction\_ud* (boolean; default false)
	Drive the LCD's U/D pin high

*direction\_rl* (boolean; default false)
	Drive the LCD's R/L pin high

*gpio\_interval* (number, 0.01 to 3600; default 0.1)
	Seconds between reads of watched pins

## driver = kenic-lcdc

*baud* (integer, 300 to 100000000; default 115200)
	Speed: the panel has 9600, 19200, 38400 and 115200

*flow* (rtscts, none; default rtscts)
	Hardware flow control

*window* (integer, 0 to 65536; default 480)
	Most bytes sent and not yet acknowledged; 0 leaves it to RTS

*timeout* (number, 0.1 to 3600; default 5)
	Seconds without a reply before the panel counts as offline

*font24* (boolean; default false)
	The 24-dot font was written to the panel's flash

*width* (integer, 16 to 1024; default 320)
	Pixels across

*height* (integer, 16 to 1024; default 240)
	Pixels down

*touch\_ack* (boolean; default true)
	The panel acknowledges the touch modes t2 to t5

## driver = futaba-lc070

*baud* (integer, 50 to 100000000; default 115200)
	9600, 19200, 38400 or 115200, as the jumpers R189 and R190 say

*flow* (rtscts, none; default rtscts)
	Flow control on RS-232C

*window* (integer, 0 to 65536; default 0)
	Bytes to send before waiting for a probe's answer, where RTS is not wired; 0 for no limit

*heartbeat* (number, 0.1 to 3600; default 5)
	Seconds between probes

*timeout* (number, 0.05 to 60; default 2)
	Seconds to wait for a probe's answer

*repaint* (number, 0 to 86400; default 300)
	Seconds between repaints that heal unseen faults; 0 for never

*reset\_time* (number, 0 to 30; default 0.2)
	Seconds that the panel is given to reset

*flash\_timeout* (number, 0.1 to 600; default 30)
	Seconds to wait for the notice after a flash write

*hid\_continued* (integer, 63 to 255; default 64)
	The size byte of a USB report whose command goes on in the next

## driver = rs485-lcd

*baud* (integer, 300 to 100000000; default 38400)
	Speed: the unit has 16, from 1200 to 600000

*flow* (none; default none)
	Two wires have no flow control

*kernel\_rs485* (boolean; default false)
	Have the kernel switch the transmitter with RTS

*width* (integer, 16 to 2048; default 480)
	Pixels across

*height* (integer, 16 to 2048; default 272)
	Pixels down

*timeout* (number, 0.1 to 3600; default 2)
	Seconds to wait for a reply; flash commands get longer

*repaint* (number, 0 to 1000000; default 900)
	Seconds between repaints that heal an unnoticed reboot; 0 for never

*crc* (xmodem, kermit, ccitt\_false, x25; default xmodem)
	The kind of CRC-16

*crc\_order* (big, little; default big)
	Byte order of the CRC

*crc\_covers* (all, body; default all)
	The CRC is over all before it, or all but the count

*count\_order* (big, little; default big)
	Byte order of the count

*count\_covers* (body, payload, body\_crc, frame; default body)
	What is counted: sequence number to last parameter, the same without the sequence number or with the CRC, or everything

*first\_field* (count, sequence; default count)
	What a frame starts with

## driver = ycon-p020

*baud* (integer, 50 to 100000000; default 115200)
	115200, or 19200 with the jumper SP1 bridged

*flow* (none; default none)
	The module has no flow control

*min\_refresh* (number, 0 to 86400; default 10)
	Seconds from the end of one refresh to the next

*timeout* (number, 0.1 to 600; default 25)
	Seconds to wait for a refresh, which takes 16.3 at 0 degrees C

*start\_wait* (number, 0 to 600; default 3.5)
	Seconds to listen for a prompt before speaking to the module

*heartbeat* (number, 0 to 86400; default 60)
	Seconds of silence before a visit to command mode; 0 for never

*repaint* (number, 0 to 86400; default 3600)
	Seconds between repaints that heal unseen faults; 0 for never

; End of the written part.

# SEE ALSO

*paneld*(8), *panelctl*(1)
