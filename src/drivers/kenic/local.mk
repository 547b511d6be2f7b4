libcore_a_SOURCES += src/drivers/kenic/draw.c
libcore_a_SOURCES += src/drivers/kenic/encode.c src/drivers/kenic/encode.h
libcore_a_SOURCES += src/drivers/kenic/flow.c
libcore_a_SOURCES += src/drivers/kenic/gpio.c
libcore_a_SOURCES += src/drivers/kenic/kenic.c src/drivers/kenic/kenic.h
libcore_a_SOURCES += src/drivers/kenic/modes.c
libcore_a_SOURCES += src/drivers/kenic/natives.c
libcore_a_SOURCES += src/drivers/kenic/resync.c
libcore_a_SOURCES += src/drivers/kenic/session.c
libcore_a_SOURCES += src/drivers/kenic/window.c src/drivers/kenic/window.h
libcore_a_SOURCES += src/drivers/kenic/wire.c src/drivers/kenic/wire.h
libcore_a_SOURCES += src/drivers/kenic/state.h

if HAVE_CMOCKA
KENIC_TEST_PEER = tests/unit/fake_host.c tests/unit/fake_host.h
KENIC_TEST_PEER += tests/unit/kenic_peer.c tests/unit/kenic_peer.h
check_PROGRAMS += tests/unit/test_kenic_commands tests/unit/test_kenic_recovery
tests_unit_test_kenic_commands_SOURCES = tests/unit/test_kenic_commands.c $(KENIC_TEST_PEER)
tests_unit_test_kenic_recovery_SOURCES = tests/unit/test_kenic_recovery.c $(KENIC_TEST_PEER)
endif
