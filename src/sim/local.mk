# libsim.a is the emulator without I/O or a clock, so that tests can run it on virtual time.
noinst_LIBRARIES += libsim.a
libsim_a_SOURCES = src/sim/model.h src/sim/sim.h src/sim/transport.h
libsim_a_SOURCES += src/sim/frame.c src/sim/frame.h
