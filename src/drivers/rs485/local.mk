libcore_a_SOURCES += src/drivers/rs485/exchange.c src/drivers/rs485/exchange.h
libcore_a_SOURCES += src/drivers/rs485/frame.c src/drivers/rs485/frame.h
libcore_a_SOURCES += src/drivers/rs485/job.c src/drivers/rs485/job.h
libcore_a_SOURCES += src/drivers/rs485/natives.c src/drivers/rs485/natives.h
libcore_a_SOURCES += src/drivers/rs485/rs485.c src/drivers/rs485/rs485.h
libcore_a_SOURCES += src/drivers/rs485/session.c src/drivers/rs485/session.h

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_rs485
tests_unit_test_rs485_SOURCES = tests/unit/test_rs485.c tests/unit/fake_host.c
endif
