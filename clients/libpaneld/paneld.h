/*
 * libpaneld: the C client of paneld. Build with `pkg-config --cflags --libs paneld`.
 *
 * Values are jansson's. Every function that is given `params` takes them over, also when it fails.
 * A function that returns int gives 0, or a negative `enum paneld_code` that paneld_last_error()
 * explains. A client belongs to one thread at a time; separate clients share nothing. The library
 * raises no SIGPIPE, starts no thread, prints nothing and never ends the process.
 *
 * Callbacks run only inside paneld_dispatch(). They may use any function but paneld_dispatch() and
 * paneld_free(), and they borrow their arguments.
 */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PANELD_DEFAULT_SOCKET "/run/paneld/paneld.sock"
#define PANELD_DEFAULT_TIMEOUT                                                                     \
    180000 /* ms; a whole frame on the slowest link takes two minutes                              \
            */
#define PANELD_FOREVER (-1)

enum paneld_code {
    /* From the library. */
    PANELD_ERROR_CONNECT = -1,      /* nothing was sent; errno says why */
    PANELD_ERROR_DISCONNECTED = -2, /* the call may or may not have taken effect */
    PANELD_ERROR_TIMEOUT = -3,      /* the call may still take effect */
    PANELD_ERROR_MEMORY = -4,
    PANELD_ERROR_USAGE = -5, /* the library was called wrongly, as with text that is not UTF-8 */

    /* From the daemon. */
    PANELD_ERROR_UNSUPPORTED = -32001,
    PANELD_ERROR_FORBIDDEN = -32002,
    PANELD_ERROR_LIMIT = -32003,
    PANELD_ERROR_NOT_FOUND = -32004,
    PANELD_ERROR_LEASED = -32005,
    PANELD_ERROR_PANEL = -32006,
    PANELD_ERROR_OFFLINE = -32007,
    PANELD_ERROR_REQUEST = -32600,
    PANELD_ERROR_METHOD = -32601,
    PANELD_ERROR_PARAMS = -32602,
    PANELD_ERROR_INTERNAL = -32603,
    PANELD_ERROR_PARSE = -32700,
};

/* Only the library makes these, so members may be added at the end. */
struct paneld_error {
    int code;
    const char *message;
    const char *param; /* the parameter at fault, or NULL */
    int index;         /* the refused call's place in its batch, from 0; otherwise -1 */
};

struct paneld;

/* Exactly one of `result` and `error` is NULL. */
typedef void paneld_reply_fn(struct paneld *panel, json_t *result, const struct paneld_error *error,
                             void *data);
typedef void paneld_event_fn(struct paneld *panel, const char *event, json_t *params, void *data);
typedef void paneld_connection_fn(struct paneld *panel, bool connected, void *data);

/* Clients */

/*
 * A client of the socket `path`; for NULL, of $PANELD_SOCKET or else the default. It connects at
 * its first call. Gives NULL, with errno, if memory or descriptors ran out.
 */
struct paneld *paneld_new(const char *path);
/* Runs no callback, and drops what is unsent. `panel` may be NULL. */
void paneld_free(struct paneld *panel);

/* Tries once to connect, unless it is connected. */
int paneld_connect(struct paneld *panel);
bool paneld_is_connected(const struct paneld *panel);
const char *paneld_socket_path(const struct paneld *panel);
/* The latest failure. It stays valid until the client is used again. */
const struct paneld_error *paneld_last_error(const struct paneld *panel);

/* How long a blocking call waits, or PANELD_FOREVER. */
void paneld_set_timeout(struct paneld *panel, int milliseconds);
/* The display, and the surface to draw on, for calls that name none. NULL is the daemon's default.
 */
int paneld_set_display(struct paneld *panel, const char *name);
int paneld_set_surface(struct paneld *panel, const char *name);

/*
 * With `reconnect`, paneld_dispatch() and blocking calls wait for the daemon to come or come back,
 * and the subscription is renewed. Without it, a lost connection stays lost until paneld_connect().
 * Either way, no call is ever sent twice.
 */
void paneld_set_reconnect(struct paneld *panel, bool reconnect);
/*
 * `callback` hears of each connection, the first included, and of each loss. Surfaces that do not
 * persist and leases end with their connection, so this is the place to create and draw them.
 */
void paneld_on_connection(struct paneld *panel, paneld_connection_fn *callback, void *data);

/* Calls */

/* Waits for the reply. `params` and `result` may be NULL; the caller owns `*result`. */
int paneld_call(struct paneld *panel, const char *method, json_t *params, json_t **result);
/* The same, with the parameters as for json_pack(). */
int paneld_callf(struct paneld *panel, const char *method, json_t **result, const char *format,
                 ...);
/*
 * Never blocks, and has no timeout. If it returns 0, `callback` runs exactly once, unless it is
 * NULL or the client is freed first. Gives PANELD_ERROR_LIMIT while 32 MiB are unsent.
 */
int paneld_call_async(struct paneld *panel, const char *method, json_t *params,
                      paneld_reply_fn *callback, void *data);

/*
 * Collects the calls that follow into a batch, whose drawing reaches the screen as one change.
 * Meanwhile, blocking calls return at once, with no result.
 */
int paneld_begin(struct paneld *panel);
/*
 * Sends the batch, waits for every reply and gives the first failure; the other calls still take
 * effect. `*results` is an array with null for each failed call, or NULL if the replies did not
 * come. If a call could not even be collected, nothing is sent.
 */
int paneld_commit(struct paneld *panel, json_t **results);
/* Sends the batch without waiting. The callbacks of its calls run even if this fails. */
int paneld_commit_async(struct paneld *panel);

/* Events and the event loop */

/*
 * Subscribes to `events`, a list that ends with NULL, or for NULL to the daemon's default events,
 * in place of any earlier subscription. Waits for the daemon's consent, except that a reconnecting
 * client with no connection returns at once and subscribes when it has one.
 */
int paneld_subscribe(struct paneld *panel, const char *const *events, paneld_event_fn *callback,
                     void *data);
int paneld_unsubscribe(struct paneld *panel);

/* Readable when paneld_dispatch() has work. It stays the same for the life of the client. */
int paneld_fd(const struct paneld *panel);
/*
 * Sends, receives, reconnects and runs callbacks. Returns once it has run some, after a signal, or
 * after `milliseconds`, which may be 0 or PANELD_FOREVER. Fails when there is no connection and
 * the client does not reconnect.
 */
int paneld_dispatch(struct paneld *panel, int milliseconds);

/* The commonest calls. They block like paneld_call(). NULL, or a `size` of 0, means the default. */

/* Also makes it the surface to draw on. It lasts as long as the connection. */
int paneld_create_surface(struct paneld *panel, const char *name, int x, int y, int w, int h, int z,
                          const char *background);
int paneld_clear(struct paneld *panel, const char *color);
int paneld_remove(struct paneld *panel, const char *key);
int paneld_draw_text(struct paneld *panel, const char *key, int x, int y, const char *text,
                     int size, const char *color);
int paneld_draw_line(struct paneld *panel, const char *key, int x1, int y1, int x2, int y2,
                     const char *color);
int paneld_draw_rect(struct paneld *panel, const char *key, int x, int y, int w, int h,
                     const char *fill, const char *stroke);
int paneld_draw_bar(struct paneld *panel, const char *key, int x, int y, int w, int h,
                    double percent, const char *color);
int paneld_draw_button(struct paneld *panel, const char *key, int x, int y, int w, int h,
                       const char *text);
/* `file` holds the bytes of a PNG, JPEG or BMP file. */
int paneld_draw_image(struct paneld *panel, const char *key, int x, int y, const void *file,
                      size_t size);
/* Change an element's text, or its value; a chart appends the value. */
int paneld_update_text(struct paneld *panel, const char *key, const char *text);
int paneld_update_value(struct paneld *panel, const char *key, double value);

/* Bytes as the base64 string that parameters take. NULL if memory ran out. */
json_t *paneld_bytes(const void *bytes, size_t size);

#ifdef __cplusplus
}
#endif
