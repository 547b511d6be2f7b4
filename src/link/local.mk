libcore_a_SOURCES += src/link/link.c src/link/link.h src/link/port.h
libcore_a_SOURCES += src/link/pacer.c src/link/pacer.h
libcore_a_SOURCES += src/link/fault.c
libcore_a_SOURCES += src/link/hid.c src/link/hid_find.c src/link/hid_find.h
libcore_a_SOURCES += src/link/hid_open.c src/link/hid_open.h
libcore_a_SOURCES += src/link/serial.c src/link/serial_file.c src/link/serial_file.h
libcore_a_SOURCES += src/link/serial_mode.c src/link/serial_mode.h
if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_hid
check_PROGRAMS += tests/unit/test_serial
endif
