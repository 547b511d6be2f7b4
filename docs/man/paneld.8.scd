paneld(8)

# NAME

paneld - share serial and USB display panels between local programs

# SYNOPSIS

*paneld* [*--config* _FILE_] [*--socket* _PATH_] [*--state-dir* _DIR_] [*--check-config*]

*paneld* *--driver* _NAME_ *--device* _PATH_ [*--set* _KEY_=_VALUE_]...
\[*--socket* _PATH_] [*--state-dir* _DIR_]

# DESCRIPTION

*paneld* owns the links to display panels, and serves JSON-RPC 2.0 on a Unix
socket. It keeps what each panel should show and sends only the difference, so a
panel that is reset or plugged in again gets its picture back.

It stays in the foreground. Under systemd it takes its socket by activation,
reports readiness and the displays' states, feeds the watchdog and logs to the
journal, where the field PANELD_DISPLAY names the display. Otherwise it makes the
socket itself, with mode 0660, and logs to standard error.

The second form serves one display, named "default", with no file.

# OPTIONS

*--config* _FILE_
	Read _FILE_ rather than _/etc/paneld/paneld.conf_.

*--socket* _PATH_
	Listen on _PATH_ rather than _/run/paneld/paneld.sock_. A socket that nobody
	listens on is replaced; any other file is left alone.

*--state-dir* _DIR_
	Keep calibration and assets in _DIR_ rather than _/var/lib/paneld_. If that
	default cannot be written, the socket's path with ".state" added is used.

*--driver* _NAME_
	The panel's driver. *--help* lists them.

*--device* _PATH_
	A serial port, a pty, a hidraw node or a link to one. It need not exist yet.

*--set* _KEY_=_VALUE_
	Any key of a display's section in *paneld.conf*(5).

*--log-level* _LEVEL_
	One of error, warning, info and debug. Except at debug, one kind of message
	is logged 20 times at most, and then once in 10 seconds.

*--check-config*
	Check the configuration and the syntax of its scene files, and exit. No
	port is opened.

*--openrpc*
	Print the OpenRPC document of all methods, and exit.

*--version*, *-h*, *--help*
	Print the version or the usage, and exit.

# SIGNALS

*SIGHUP*
	Read the configuration again. Clients stay connected, and a file with a
	mistake changes nothing.

*SIGTERM*, *SIGINT*
	Save what is unsaved and stop, within 8 seconds.

# EXIT STATUS

0 after a clean stop, 1 if it cannot start or go on, 2 for a mistake on the
command line, and 78 for one in the configuration.

# FILES

_/etc/paneld/paneld.conf_
	The configuration.

_/run/paneld/_
	The socket, and persistent surfaces.

_/var/lib/paneld/_
	Calibration and assets.

# SEE ALSO

*paneld.conf*(5), *panelctl*(1), *panelsim*(1)
