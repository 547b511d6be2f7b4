# libsim.a is the emulator without I/O or a clock, so that tests can run it on virtual time.
noinst_LIBRARIES += libsim.a
libsim_a_SOURCES = src/sim/model.h src/sim/sim.h src/sim/transport.h
libsim_a_SOURCES += src/sim/frame.c src/sim/frame.h
libsim_a_SOURCES += src/sim/core.h src/sim/sim.c src/sim/wire.c src/sim/fault.c src/sim/journal.c
libsim_a_SOURCES += src/sim/fifo.c src/sim/fifo.h src/sim/glyph.c src/sim/models.c
libsim_a_SOURCES += src/sim/kenic/models.c src/sim/kenic/models.h
libsim_a_SOURCES += src/sim/kenic/panel.c src/sim/kenic/panel.h src/sim/kenic/protocol.c
libsim_a_SOURCES += src/sim/kenic/draw.c src/sim/kenic/text.c src/sim/kenic/picture.c
libsim_a_SOURCES += src/sim/kenic/touch.c src/sim/kenic/modes.c
SIM_LIBS = libsim.a $(CORE_LIBS)

EXTRA_PROGRAMS += panelsim
panelsim_LDADD = $(WEB_LIBS) $(SIM_LIBS)
panelsim_SOURCES = src/sim/main.c src/sim/runner.c src/sim/runner.h
panelsim_SOURCES += src/sim/control.c src/sim/control.h src/sim/live.c src/sim/live.h
panelsim_SOURCES += src/sim/transports.c src/sim/pty.c src/sim/pty.h
