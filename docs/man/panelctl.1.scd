panelctl(1)

# NAME

panelctl - draw on, watch and diagnose the displays of paneld

# SYNOPSIS

*panelctl* [_OPTION_]... _COMMAND_ [_ARGUMENT_]... [*--*_NAME_ _VALUE_]...

# DESCRIPTION

Every method of *paneld* is a command. *panelctl help* lists them, and
*panelctl help* _COMMAND_ gives the parameters, with or without a running daemon.

The method surface.create is written *surface create* or *surface.create*. The
draw and display methods need no prefix. Required parameters are bare
arguments, in order, and any parameter can be given as *--*_NAME_ _VALUE_ or
*--*_NAME_*=*_VALUE_. A true or false parameter is *--*_NAME_ or *--no-*_NAME_.
A list is written 1,2,3 or as JSON. A parameter that holds bytes takes a file's
name, or - for standard input. Words after *--* are never options.

Drawing returns when the panel shows it, and prints nothing. On a terminal, a
long upload or repaint shows a progress bar.

A surface that panelctl creates persists, unless *--hold* or *--no-persist* is
given. A native command that needs the lease takes it; the scene is repainted
when panelctl ends.

# OPTIONS

*--socket* _PATH_
	The daemon's socket. The default is $PANELD_SOCKET, or
	/run/paneld/paneld.sock.

*--display* _NAME_
	The display. The default is the first one; for *status*, *doctor*, *watch*
	and *trace*, all of them.

*--json*
	Print results, events and the daemon's errors as lines of JSON.

*--hold*
	After a method or *load*, keep the connection, and with it the lease or the
	new surfaces, until SIGINT or SIGTERM.

*--timeout* _SECONDS_
	Give up waiting for a reply.

*--help*, *--version*
	Print help, or the version.

# COMMANDS

*status*
	Show each display's state and traffic.

*doctor*
	Explain why the daemon cannot be reached or a display is offline, and the
	cure. As root, it names the process that holds a busy port.

*ports* [*--root* _DIR_]
	List serial ports and USB panels with their stable paths. It opens none of
	them, and needs no daemon.

*watch* [_EVENT_]... [*--count* _N_]
	Print events, across restarts of the daemon.

*trace* [*--save* _FILE_] [*--count* _N_]
	Show the decoded traffic on the wire. For administrators. The file has a
	line of JSON on the daemon and its displays, then one for each event, and
	includes whatever text was drawn.

*view* [*--port* _N_]
	Serve a read-only mirror of the screen on 127.0.0.1, by default on any free
	port, and print its address. Every user of the machine can open it.

*screenshot* _FILE_
	Save the screen as a PNG.

*load* _FILE_
	Apply a scene file as one change. Each call that fails is reported with its
	line; the others take effect.

*feed* _KEY_ [_KIND_ _ARGUMENT_...] [*--surface* _NAME_] [*--prefix* _TEXT_] [*--suffix* _TEXT_]
	Update the element _KEY_ from each line of standard input. With _KIND_ (text,
	digits, bar, chart, marquee, button or qr) it draws the element too. A bad
	line is reported and skipped, and a restart of the daemon is waited for.

*calibrate*
	Show targets on the panel, and store the touch screen's calibration.

*call* _METHOD_ [_JSON_]
	Call a method exactly as given, and print its result as JSON.

*help* [_COMMAND_]
	Describe a command or a group of commands.

# EXIT STATUS

[- 0
:[ Success.
|  1
:  Another failure, or *doctor* found a problem with a display.
|  2
:  A wrong command, argument, parameter or input file.
|  3
:  The daemon cannot be reached, or went away.
|  4
:  Not permitted.
|  5
:  No such display, surface, element, screen or asset.
|  6
:  The panel cannot do that.
|  7
:  A limit is reached.
|  8
:  The display is leased to another client.
|  9
:  The display is offline, or the panel refused or did not answer.
|  10
:  No reply came in time.

# EXAMPLES

```
panelctl text 10 20 "Hello" --color red
panelctl image 0 0 logo.png
panelctl surface create alarm --h 40 --z 9 --background red --ttl 60
vmstat -n 1 | awk -W interactive 'NR > 2 { print 100 - $15 }' |
	panelctl feed cpu chart 10 60 300 100
```

# SEE ALSO

*paneld*(8), *libpaneld*(3)
