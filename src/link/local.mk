libcore_a_SOURCES += src/link/fault.c
libcore_a_SOURCES += src/link/hid.c src/link/hid_find.c src/link/hid_find.h
libcore_a_SOURCES += src/link/hid_open.c src/link/hid_open.h
