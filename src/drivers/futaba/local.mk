libcore_a_SOURCES += src/drivers/futaba/command.c
libcore_a_SOURCES += src/drivers/futaba/draw.c
libcore_a_SOURCES += src/drivers/futaba/encode.c
libcore_a_SOURCES += src/drivers/futaba/futaba.c src/drivers/futaba/futaba.h
libcore_a_SOURCES += src/drivers/futaba/jpeg.c src/drivers/futaba/jpeg.h
libcore_a_SOURCES += src/drivers/futaba/natives.c src/drivers/futaba/natives.h
libcore_a_SOURCES += src/drivers/futaba/packet.c src/drivers/futaba/packet.h
libcore_a_SOURCES += src/drivers/futaba/probe.c
libcore_a_SOURCES += src/drivers/futaba/protocol.h src/drivers/futaba/state.h
libcore_a_SOURCES += src/drivers/futaba/session.c
libcore_a_SOURCES += src/drivers/futaba/touch.c
libcore_a_SOURCES += src/drivers/futaba/window.c
libcore_a_SOURCES += src/drivers/futaba/wire.c

if HAVE_CMOCKA
FUTABA_SCRIPT = tests/unit/futaba_script.c tests/unit/futaba_script.h
FUTABA_SCRIPT += tests/unit/fake_host.c tests/unit/fake_host.h
check_PROGRAMS += tests/unit/test_futaba_commands
tests_unit_test_futaba_commands_SOURCES = tests/unit/test_futaba_commands.c $(FUTABA_SCRIPT)
check_PROGRAMS += tests/unit/test_futaba_session
tests_unit_test_futaba_session_SOURCES = tests/unit/test_futaba_session.c $(FUTABA_SCRIPT)
endif
