# A library of its own, because panelsim's control socket is built on it too.
noinst_LIBRARIES += librpc.a
librpc_a_SOURCES = src/rpc/rpc.h src/rpc/internal.h src/rpc/bounds.h
librpc_a_SOURCES += src/rpc/buffer.c src/rpc/buffer.h
librpc_a_SOURCES += src/rpc/describe.c
librpc_a_SOURCES += src/rpc/events.c
librpc_a_SOURCES += src/rpc/exchange.c
librpc_a_SOURCES += src/rpc/input.c
librpc_a_SOURCES += src/rpc/listener.c
librpc_a_SOURCES += src/rpc/message.c src/rpc/message.h
librpc_a_SOURCES += src/rpc/output.c
librpc_a_SOURCES += src/rpc/peer.c
librpc_a_SOURCES += src/rpc/request.c
librpc_a_SOURCES += src/rpc/server.c

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_rpc
endif
