panelsim(1)

# NAME

panelsim - emulate a serial or USB display panel

# SYNOPSIS

*panelsim* *--model* _NAME_ *--link* _PATH_ [_OPTION_]...

# DESCRIPTION

*panelsim* stands in for a panel that *paneld* drives, so that screens can be
built and tested with no hardware. It takes bytes at the line rate, has the
panel's finite buffer and assumed draw times, and reports on standard error
whatever the panel's manual forbids. It runs until it is interrupted, and then
removes its link and its socket.

# OPTIONS

*--model* _NAME_
	One of *kenic-wvct*, *kenic-lcdc*, *futaba-lc070*, *rs485-lcd* and
	*ycon-p020*.

*--link* _PATH_
	Where the device appears. Give this path to *paneld* as the device.

*--control* _SOCKET_
	Serve JSON-RPC 2.0 on a Unix socket, with the methods *screenshot*,
	*state*, *stats*, *violations*, *log*, *touch*, *fault*, *reboot*,
	*unplug*, *plug* and *configure*.

*--http* _PORT_
	Show the panel at http://127.0.0.1:_PORT_/, where a click is a touch. With
	0 it picks a free port. The address is printed. Every user of the machine
	can open it.

*--transport* _KIND_
	*pty*, the default, is a serial line. For a panel with USB, *hid* is a
	socket that *paneld* takes for its hidraw nodes, and *uhid* makes real ones.

*--set* _KEY_=_VALUE_
	Change a setting, such as *baud*, *buffer*, *draw_delay* or *reply_delay*.

*--help*
	Show the options, and with *--model* that model's settings.

*--version*
	Show the version.

# EXIT STATUS

0 after a signal, 1 if the device or a socket cannot be made, and 2 for a bad
command line.

# EXAMPLE

```
panelsim --model kenic-wvct --link /tmp/panel --http 8080 &
paneld --driver kenic-wvct --device /tmp/panel --socket /tmp/paneld.sock &
panelctl --socket /tmp/paneld.sock text 10 20 Hello
```

# SEE ALSO

*paneld*(8), *panelctl*(1), and panelsim.md in paneld's documentation.
