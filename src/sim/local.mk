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
libsim_a_SOURCES += src/sim/describe.c src/sim/describe.h
libsim_a_SOURCES += src/sim/futaba/model.c src/sim/futaba/model.h src/sim/futaba/panel.h
libsim_a_SOURCES += src/sim/futaba/input.c src/sim/futaba/draw.c src/sim/futaba/graph.c
libsim_a_SOURCES += src/sim/futaba/text.c src/sim/futaba/scroll.c src/sim/futaba/flash.c
libsim_a_SOURCES += src/sim/futaba/jpeg.c src/sim/futaba/jpeg.h
libsim_a_SOURCES += src/sim/rs485/model.c src/sim/rs485/model.h src/sim/rs485/unit.h
libsim_a_SOURCES += src/sim/rs485/framing.c src/sim/rs485/commands.c src/sim/rs485/picture.c
libsim_a_SOURCES += src/sim/rs485/flash.c
libsim_a_SOURCES += src/sim/ycon/model.c src/sim/ycon/model.h src/sim/ycon/module.h
libsim_a_SOURCES += src/sim/ycon/console.c src/sim/ycon/picture.c
SIM_LIBS = libsim.a $(CORE_LIBS)

bin_PROGRAMS += panelsim
panelsim_LDADD = $(WEB_LIBS) $(SIM_LIBS)
panelsim_SOURCES = src/sim/main.c src/sim/runner.c src/sim/runner.h
panelsim_SOURCES += src/sim/control.c src/sim/control.h src/sim/live.c src/sim/live.h
panelsim_SOURCES += src/sim/transports.c src/sim/pty.c src/sim/pty.h
panelsim_SOURCES += src/sim/futaba/usb.h src/sim/futaba/usb_socket.c src/sim/futaba/usb_uhid.c

if HAVE_CMOCKA
MODEL_SCRIPT = tests/unit/model_script.c tests/unit/model_script.h
check_PROGRAMS += tests/unit/test_model_futaba
tests_unit_test_model_futaba_SOURCES = tests/unit/test_model_futaba.c $(MODEL_SCRIPT)
tests_unit_test_model_futaba_LDADD = $(SIM_LIBS) $(CMOCKA_LIBS)
check_PROGRAMS += tests/unit/test_model_rs485
tests_unit_test_model_rs485_SOURCES = tests/unit/test_model_rs485.c $(MODEL_SCRIPT)
tests_unit_test_model_rs485_LDADD = $(SIM_LIBS) $(CMOCKA_LIBS)
check_PROGRAMS += tests/unit/test_model_ycon
tests_unit_test_model_ycon_SOURCES = tests/unit/test_model_ycon.c $(MODEL_SCRIPT)
tests_unit_test_model_ycon_LDADD = $(SIM_LIBS) $(CMOCKA_LIBS)
endif

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_sim_kenic tests/unit/test_sim_touch tests/unit/test_sim_wire
tests_unit_test_sim_kenic_LDADD = $(SIM_LIBS) $(CMOCKA_LIBS)
tests_unit_test_sim_touch_LDADD = $(SIM_LIBS) $(CMOCKA_LIBS)
tests_unit_test_sim_wire_LDADD = $(SIM_LIBS) $(CMOCKA_LIBS)
endif
EXTRA_DIST += tests/unit/sim_bench.h
