libcore_a_SOURCES += src/api/builtin.h src/api/daemon.c src/api/events.c
