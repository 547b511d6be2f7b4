libcore_a_SOURCES += src/drivers/ycon/bmp.c src/drivers/ycon/bmp.h
libcore_a_SOURCES += src/drivers/ycon/exchange.c
libcore_a_SOURCES += src/drivers/ycon/natives.c src/drivers/ycon/natives.h
libcore_a_SOURCES += src/drivers/ycon/replies.c
libcore_a_SOURCES += src/drivers/ycon/session.c src/drivers/ycon/session.h
libcore_a_SOURCES += src/drivers/ycon/ycon.c src/drivers/ycon/ycon.h

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_ycon
tests_unit_test_ycon_SOURCES = tests/unit/test_ycon.c tests/unit/fake_host.c tests/unit/fake_host.h
endif
