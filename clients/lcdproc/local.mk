# liblcdproc.a is all that does no I/O, so that the fuzzer links the real code.
noinst_LIBRARIES += liblcdproc.a
liblcdproc_a_CPPFLAGS = $(CLIENT_CPPFLAGS)
liblcdproc_a_SOURCES = clients/lcdproc/server.c clients/lcdproc/server.h
liblcdproc_a_SOURCES += clients/lcdproc/words.c clients/lcdproc/words.h
liblcdproc_a_SOURCES += clients/lcdproc/text.c clients/lcdproc/text.h src/render/columns.c
liblcdproc_a_SOURCES += clients/lcdproc/commands.c clients/lcdproc/screens.c
liblcdproc_a_SOURCES += clients/lcdproc/widgets.c clients/lcdproc/rotation.c clients/lcdproc/keys.c
liblcdproc_a_SOURCES += clients/lcdproc/cells.c clients/lcdproc/cells.h
liblcdproc_a_SOURCES += clients/lcdproc/icons.c clients/lcdproc/icons.h
liblcdproc_a_SOURCES += clients/lcdproc/layout.c clients/lcdproc/layout.h
liblcdproc_a_SOURCES += clients/lcdproc/elements.c clients/lcdproc/elements.h
LCDPROC_LIBS = liblcdproc.a $(CLIENT_LIBS) $(BASE_LIBS)

bin_PROGRAMS += paneld-lcdproc
paneld_lcdproc_CPPFLAGS = $(CLIENT_CPPFLAGS)
paneld_lcdproc_LDADD = $(LCDPROC_LIBS)
paneld_lcdproc_SOURCES = clients/lcdproc/main.c
paneld_lcdproc_SOURCES += clients/lcdproc/options.c clients/lcdproc/options.h
paneld_lcdproc_SOURCES += clients/lcdproc/listener.c clients/lcdproc/listener.h
paneld_lcdproc_SOURCES += clients/lcdproc/view.c clients/lcdproc/view.h
paneld_lcdproc_SOURCES += clients/lcdproc/lamp.c clients/lcdproc/lamp.h

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_lcdproc
tests_unit_test_lcdproc_CPPFLAGS = $(CLIENT_CPPFLAGS)
tests_unit_test_lcdproc_LDADD = $(LCDPROC_LIBS) $(CMOCKA_LIBS)
endif
