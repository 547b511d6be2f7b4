libpaneld(3)

# NAME

libpaneld - C client library for the paneld display daemon

# SYNOPSIS

```
#include <paneld.h>

cc program.c $(pkg-config --cflags --libs paneld)
```

# DESCRIPTION

A *struct paneld* is one connection to *paneld*(8), for one thread at a time.
Values are those of jansson. A function that is given _params_ takes them over,
also when it fails. The header states each function's contract.

The library raises no SIGPIPE, starts no thread and prints nothing. Callbacks
run only inside *paneld_dispatch*(), and may call anything but that and
*paneld_free*().

## Clients

*paneld_new*(_path_), *paneld_free*()
	Make and free a client. It connects at its first call, or at
	*paneld_connect*(). *paneld_is_connected*() and *paneld_socket_path*()
	describe it.

*paneld_set_timeout*(), *paneld_set_display*(), *paneld_set_surface*()
	Set how long blocking calls wait (three minutes at first), and the display
	and the surface for calls that name none.

*paneld_set_reconnect*(), *paneld_on_connection*()
	Wait for the daemon to come or come back, and hear of each connection and
	each loss. The subscription is renewed. No call is ever sent twice.

## Calls

*paneld_call*(), *paneld_callf*()
	Call any method and wait for its result. The second takes the parameters as
	*json_pack*() does. *paneld_bytes*() makes a base64 parameter.

*paneld_call_async*()
	Call without blocking. The callback runs exactly once.

*paneld_begin*(), *paneld_commit*(), *paneld_commit_async*()
	Collect calls into a batch, whose drawing is one change.

*paneld_create_surface*(), *paneld_clear*(), *paneld_remove*(), *paneld_draw_text*(), *paneld_draw_line*(), *paneld_draw_rect*(), *paneld_draw_bar*(), *paneld_draw_button*(), *paneld_draw_image*(), *paneld_update_text*(), *paneld_update_value*()
	Typed forms of the commonest calls.

## Events

*paneld_subscribe*(), *paneld_unsubscribe*()
	Choose the events, and the callback that gets them.

*paneld_fd*(), *paneld_dispatch*()
	The descriptor is readable when there is work, and stays the same across
	reconnections. In another event loop, watch it and dispatch with a timeout
	of 0.

# RETURN VALUE

0, or a negative *enum paneld_code*: the daemon's JSON-RPC code, or one of
these. *paneld_last_error*() has the code, the message, the parameter at fault
and the call's place in its batch.

*PANELD_ERROR_CONNECT*
	Nothing was sent; _errno_ says why.

*PANELD_ERROR_DISCONNECTED*
	The connection was lost. The call may or may not have taken effect.

*PANELD_ERROR_TIMEOUT*
	No reply came in time. The call may still take effect.

*PANELD_ERROR_MEMORY*, *PANELD_ERROR_USAGE*
	Memory ran out, or the library was called wrongly.

# ENVIRONMENT

*PANELD_SOCKET*
	The socket when _path_ is NULL. The default is /run/paneld/paneld.sock. A
	set-user-ID program ignores it.

# EXAMPLE

```
struct paneld *panel = paneld_new(NULL);

if (panel && paneld_draw_text(panel, "hi", 10, 20, "Hello", 32, "red") < 0)
	fprintf(stderr, "%s\\n", paneld_last_error(panel)->message);
paneld_free(panel);
```

# SEE ALSO

*panelctl*(1), *paneld*(8)
