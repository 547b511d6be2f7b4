libcore_a_SOURCES += src/daemon/config.c src/daemon/config.h
libcore_a_SOURCES += src/daemon/inifile.c src/daemon/inifile.h
libcore_a_SOURCES += src/daemon/options.c src/daemon/options.h
libcore_a_SOURCES += src/daemon/service.c src/daemon/service.h
libcore_a_SOURCES += src/daemon/systemd.c src/daemon/systemd.h

bin_PROGRAMS += paneld
paneld_SOURCES = src/daemon/main.c
paneld_LDADD = $(CORE_LIBS)

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_config
endif
