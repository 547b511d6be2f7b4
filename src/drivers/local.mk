libcore_a_SOURCES += src/drivers/driver.h src/drivers/op.h src/drivers/table.c
libcore_a_SOURCES += src/drivers/sjis.c src/drivers/sjis.h
if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_sjis
endif
