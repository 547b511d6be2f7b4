#include "web/web.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/http.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define HEADER_LIMIT 16384
#define BODY_LIMIT 1024
#define IDLE_SECONDS 30
#define HTTP_FORBIDDEN_STATUS 403
#define HTTP_UNSUPPORTED_TYPE 415

struct web {
    struct evhttp *http;
    const struct web_source *source;
    void *context;
    int port;
};

static const uint8_t page_html[] = {
#include "src/web/page.html.inc"
};
static const uint8_t page_css[] = {
#include "src/web/page.css.inc"
};
static const uint8_t page_js[] = {
#include "src/web/page.js.inc"
};

static const struct file {
    const char *path, *type;
    const uint8_t *bytes;
    size_t size;
} files[] = {
    {"/", "text/html; charset=utf-8", page_html, sizeof(page_html)},
    {"/page.css", "text/css; charset=utf-8", page_css, sizeof(page_css)},
    {"/page.js", "text/javascript; charset=utf-8", page_js, sizeof(page_js)},
};

static void reply(struct evhttp_request *request, int status, const char *type, const void *body,
                  size_t size)
{
    struct evkeyvalq *headers = evhttp_request_get_output_headers(request);

    evhttp_add_header(headers, "Content-Type", type);
    evhttp_add_header(headers, "Cache-Control", "no-store");
    evhttp_add_header(headers, "X-Content-Type-Options", "nosniff");
    evhttp_add_header(headers, "Cross-Origin-Resource-Policy", "same-origin");
    evhttp_add_header(
        headers, "Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'");
    evbuffer_add(evhttp_request_get_output_buffer(request), body, size);
    evhttp_send_reply(request, status, NULL, NULL);
}

static void reply_text(struct evhttp_request *request, int status, const char *text)
{
    reply(request, status, "text/plain; charset=utf-8", text, strlen(text));
}

static const char *header(struct evhttp_request *request, const char *name)
{
    return evhttp_find_header(evhttp_request_get_input_headers(request), name);
}

/* Any port will do, because an SSH tunnel may have another at its near end. */
static bool is_loopback_name(const char *host)
{
    static const char *const names[] = {"127.0.0.1", "localhost", "[::1]"};

    for (size_t i = 0; host && i < ARRAY_SIZE(names); i++) {
        size_t length = strlen(names[i]);

        if (strncasecmp(host, names[i], length) != 0)
            continue;
        const char *port = host + length;

        if (!*port || (*port == ':' && !port[1 + strspn(port + 1, "0123456789")]))
            return true;
    }
    return false;
}

static bool is_own_origin(const char *origin, const char *host)
{
    static const char scheme[] = "http://";

    return strncmp(origin, scheme, strlen(scheme)) == 0 &&
           strcasecmp(origin + strlen(scheme), host) == 0;
}

static void serve_status(const struct web *web, struct evhttp_request *request, const char *query)
{
    static const char key[] = "since=";
    bool has_since = query && strncmp(query, key, strlen(key)) == 0;
    json_t *status =
        web->source->status(web->context, has_since ? strtoull(query + strlen(key), NULL, 10) : 0);
    char *text = status ? json_dumps(status, JSON_COMPACT) : NULL;

    if (text)
        reply(request, HTTP_OK, "application/json", text, strlen(text));
    else
        reply_text(request, HTTP_INTERNAL, "Out of memory.");
    free(text);
    json_decref(status);
}

static void serve_picture(const struct web *web, struct evhttp_request *request)
{
    size_t size = 0;
    uint8_t *png = web->source->picture(web->context, &size);

    if (png)
        reply(request, HTTP_OK, "image/png", png, size);
    else
        reply_text(request, HTTP_SERVUNAVAIL, "There is no picture at present.");
    free(png);
}

static void serve_action(const struct web *web, struct evhttp_request *request, const char *action)
{
    static const char json_type[] = "application/json";
    const char *type = header(request, "Content-Type");
    struct evbuffer *body = evhttp_request_get_input_buffer(request);
    struct error error = {0};

    if (!web->source->act) {
        reply_text(request, HTTP_BADMETHOD, "This mirror is read-only.");
        return;
    }
    /* No form can send this type, and another site's script would have to ask first. */
    if (!type || strncasecmp(type, json_type, strlen(json_type)) != 0) {
        reply_text(request, HTTP_UNSUPPORTED_TYPE, "Send application/json.");
        return;
    }
    json_t *params =
        json_loadb((const char *)evbuffer_pullup(body, -1), evbuffer_get_length(body), 0, NULL);

    if (!json_is_object(params))
        reply_text(request, HTTP_BADREQUEST, "The body must be a JSON object.");
    else if (web->source->act(web->context, action, params, &error))
        reply_text(request, HTTP_OK, "Done.");
    else
        reply_text(request, error.code == ERROR_METHOD ? HTTP_NOTFOUND : HTTP_BADREQUEST,
                   error.message);
    json_decref(params);
}

static void serve_file(struct evhttp_request *request, const char *path)
{
    for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
        if (streq(path, files[i].path)) {
            reply(request, HTTP_OK, files[i].type, files[i].bytes, files[i].size);
            return;
        }
    }
    reply_text(request, HTTP_NOTFOUND, "There is no such page.");
}

static void on_request(struct evhttp_request *request, void *self)
{
    const struct web *web = self;
    const struct evhttp_uri *uri = evhttp_request_get_evhttp_uri(request);
    const char *host = header(request, "Host"), *origin = header(request, "Origin");
    const char *path = evhttp_uri_get_path(uri);

    if (!is_loopback_name(host))
        reply_text(request, HTTP_FORBIDDEN_STATUS, "Open this page as localhost or 127.0.0.1.");
    else if (origin && !is_own_origin(origin, host))
        reply_text(request, HTTP_FORBIDDEN_STATUS, "Other sites may not use this page.");
    else if (evhttp_request_get_command(request) == EVHTTP_REQ_POST)
        serve_action(web, request, path && *path ? path + 1 : "");
    else if (streq(path, "/status"))
        serve_status(web, request, evhttp_uri_get_query(uri));
    else if (streq(path, "/screen.png"))
        serve_picture(web, request);
    else
        serve_file(request, path);
}

struct web *web_create(struct event_base *base, int port, const struct web_source *source,
                       void *context, struct error *error)
{
    struct web *web = xcalloc(1, sizeof(*web));
    struct evhttp_bound_socket *bound = NULL;
    struct sockaddr_in address = {0};
    socklen_t size = sizeof(address);

    *web = (struct web){evhttp_new(base), source, context};
    if (web->http)
        bound = evhttp_bind_socket_with_handle(web->http, "127.0.0.1", (uint16_t)port);
    if (!bound ||
        getsockname(evhttp_bound_socket_get_fd(bound), (struct sockaddr *)&address, &size) != 0) {
        error_set(error, ERROR_INTERNAL, NULL,
                  "cannot listen on 127.0.0.1:%d: %s; choose another port, or 0 for any free one",
                  port, strerror(errno));
        web_destroy(web);
        return NULL;
    }
    web->port = ntohs(address.sin_port);
    evhttp_set_allowed_methods(web->http, EVHTTP_REQ_GET | EVHTTP_REQ_POST);
    evhttp_set_max_headers_size(web->http, HEADER_LIMIT);
    evhttp_set_max_body_size(web->http, BODY_LIMIT);
    evhttp_set_timeout(web->http, IDLE_SECONDS);
    evhttp_set_gencb(web->http, on_request, web);
    return web;
}

void web_destroy(struct web *web)
{
    if (web && web->http)
        evhttp_free(web->http);
    free(web);
}

int web_port(const struct web *web)
{
    return web->port;
}
