# The programs here link libclient.la, the library's code as a static archive, so that they run
# from the build folder as real executables.
CLIENT_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/clients -I$(top_srcdir)/clients/libpaneld
CLIENT_LIBS = libclient.la $(JANSSON_LIBS)

noinst_LTLIBRARIES = libclient.la
libclient_la_CPPFLAGS = $(CLIENT_CPPFLAGS)
libclient_la_SOURCES = clients/libpaneld/client.c clients/libpaneld/client.h
libclient_la_SOURCES += clients/libpaneld/call.c clients/libpaneld/connection.c
libclient_la_SOURCES += clients/libpaneld/draw.c src/base/base64.c

lib_LTLIBRARIES += libpaneld.la
libpaneld_la_SOURCES =
libpaneld_la_LIBADD = $(CLIENT_LIBS)
libpaneld_la_LDFLAGS = $(AM_LDFLAGS) -version-info 0:0:0 \
	-Wl,--version-script=$(srcdir)/clients/libpaneld/libpaneld.sym
EXTRA_libpaneld_la_DEPENDENCIES = clients/libpaneld/libpaneld.sym
include_HEADERS = clients/libpaneld/paneld.h
pkgconfig_DATA = paneld.pc
CLEANFILES += paneld.pc
EXTRA_DIST += clients/libpaneld/libpaneld.sym clients/libpaneld/paneld.pc.in

paneld.pc: clients/libpaneld/paneld.pc.in Makefile
	$(AM_V_GEN)sed -e 's|@prefix[@]|$(prefix)|' -e 's|@libdir[@]|$(libdir)|' \
		-e 's|@includedir[@]|$(includedir)|' -e 's|@VERSION[@]|$(VERSION)|' $< >$@
