paneld-lcdproc(8)

# NAME

paneld-lcdproc - show LCDproc clients on a display of paneld

# SYNOPSIS

*paneld-lcdproc* [*--socket* _PATH_] [*--port* _N_] [_OPTION_]...

# DESCRIPTION

*paneld-lcdproc* takes the place of *LCDd*(8). It speaks LCDproc's client
protocol 0.3 on 127.0.0.1, and draws the screen on view as an ordinary client
of *paneld*(8). Every user of the machine can connect to it. It stays in the
foreground, and keeps its clients while *paneld* restarts.

On a touch panel, buttons under the screen are the keys. Unless a client has
reserved them, *Left* and *Right* change the screen, and *Enter* stops and
starts the rotation. There are no menus: each menu command gets *huh?*.

To give the service options, run *systemctl edit paneld-lcdproc* and add:

```
[Service]
Environment="OPTIONS=--size 20x4 --duration 10"
```

# OPTIONS

*--socket* _PATH_
	The socket of *paneld*. The default is *$PANELD_SOCKET*, or else
	_/run/paneld/paneld.sock_.

*--port* _N_
	The default is 13666. With 0 it picks a free port. The address is logged.

*--display* _NAME_
	The default is the first display.

*--size* _COLUMNS_*x*_ROWS_
	The size that clients are told, up to 80x24. The default is up to 40
	columns, and the rows that fill the region.

*--text-size* _PIXELS_
	An even height of text. The default is the largest size of the panel's own
	font at which 20x4 cells fit.

*--region* _W_*x*_H_*+*_X_*+*_Y_
	The part of the display to use, in pixels. The default is all of it.

*--surface* _NAME_, *--z* _N_, *--screen* _NAME_
	The name of its surface (*lcdproc*), its place among the others (0), and the
	screen of *paneld* that it belongs to (all).

*--keys* _KEY_,...
	Up to 10 buttons, or *none*. The default is *Left*, *Enter*, *Right* and the
	keys that clients have reserved.

*--duration* _SECONDS_
	The turn of a screen that sets none. The default is 4. On e-paper it is 30,
	and no turn is shorter.

*--dim* _PERCENT_
	The backlight while a client has turned it off. The default is 20. With 100,
	clients cannot change the backlight.

*--help*, *--version*
	Show the options or the version.

# ICONS

BLOCK_FILLED, HEART_OPEN, HEART_FILLED, ARROW_UP, ARROW_DOWN, ARROW_LEFT,
ARROW_RIGHT, CHECKBOX_OFF, CHECKBOX_ON, CHECKBOX_GRAY, SELECTOR_AT_LEFT,
SELECTOR_AT_RIGHT, ELLIPSIS, STOP, PAUSE, PLAY, PLAYR, FF, FR, NEXT, PREV and
REC.

# EXIT STATUS

0 after a signal, 1 if the port cannot be opened, and 2 for a bad command line.

# SEE ALSO

*paneld*(8), *lcdproc*(1), and lcdproc.md in paneld's documentation.
