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

# It links the drivers only to learn their USB ids.
bin_PROGRAMS += panelctl
panelctl_CPPFLAGS = $(CLIENT_CPPFLAGS)
panelctl_LDADD = $(CLIENT_LIBS) $(WEB_LIBS) $(CORE_LIBS)
panelctl_SOURCES = clients/panelctl/main.c clients/panelctl/ctl.h
panelctl_SOURCES += clients/panelctl/arguments.c clients/panelctl/output.c
panelctl_SOURCES += clients/panelctl/catalog.c clients/panelctl/catalog.h
panelctl_SOURCES += clients/panelctl/session.c clients/panelctl/method.c clients/panelctl/help.c
panelctl_SOURCES += clients/panelctl/status.c clients/panelctl/doctor.c clients/panelctl/ports.c
panelctl_SOURCES += clients/panelctl/watch.c clients/panelctl/load.c clients/panelctl/feed.c
panelctl_SOURCES += clients/panelctl/view.c

completiondir = $(datadir)/bash-completion/completions
completion_DATA = completions/panelctl
CLEANFILES += completions/panelctl
EXTRA_DIST += clients/panelctl/panelctl.bash

completions/panelctl: clients/panelctl/panelctl.bash
	$(AM_V_GEN)$(MKDIR_P) completions && cp -f $< $@

# Debian's folder for modules that suit every Python 3. Elsewhere, set pymoduledir or use pip.
pymoduledir = $(prefix)/lib/python3/dist-packages
pypackagedir = $(pymoduledir)/paneld
dist_pypackage_DATA = clients/python/paneld/__init__.py clients/python/paneld/py.typed
dist_pypackage_DATA += clients/python/paneld/_blocking.py clients/python/paneld/aio.py
dist_pypackage_DATA += clients/python/paneld/_methods.py clients/python/paneld/_protocol.py
EXTRA_DIST += clients/python/pyproject.toml

examplesdir = $(docdir)/examples
dist_examples_DATA = clients/examples/hello.c clients/examples/scene.json
dist_examples_SCRIPTS = clients/examples/hello.py clients/examples/clock.py
dist_examples_SCRIPTS += clients/examples/gauge.sh clients/examples/socat.sh
dashboarddir = $(examplesdir)/dashboard
dist_dashboard_DATA = clients/examples/dashboard/common.py clients/examples/dashboard/sensors.py
dist_dashboard_SCRIPTS = clients/examples/dashboard/run clients/examples/dashboard/alert.py
dist_dashboard_SCRIPTS += clients/examples/dashboard/readings.py
dist_dashboard_SCRIPTS += clients/examples/dashboard/settings.py
dist_dashboard_SCRIPTS += clients/examples/dashboard/statusbar.py

# For the integration tests.
noinst_PROGRAMS += clients/examples/hello
clients_examples_hello_SOURCES = clients/examples/hello.c
clients_examples_hello_CPPFLAGS = $(CLIENT_CPPFLAGS)
clients_examples_hello_LDADD = $(CLIENT_LIBS)

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_libpaneld
tests_unit_test_libpaneld_CPPFLAGS = $(CLIENT_CPPFLAGS)
tests_unit_test_libpaneld_LDADD = $(CLIENT_LIBS) $(CMOCKA_LIBS)
endif
