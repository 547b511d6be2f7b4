#!/bin/sh
# No library at all: one line of JSON on the socket, and one line back.
set -eu

echo '{"jsonrpc": "2.0", "id": 1, "method": "draw.text", "params": {"x": 8, "y": 8, "text": "Hello"}}' |
    socat -t 60 - "UNIX-CONNECT:${PANELD_SOCKET:-/run/paneld/paneld.sock}"
