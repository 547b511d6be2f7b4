# One non-recursive build. Each folder lists its sources and unit tests in its local.mk.

AM_CPPFLAGS = -D_GNU_SOURCE -include $(top_builddir)/config.h -I$(top_srcdir)/src \
	$(EVENT_CFLAGS) $(SERIALPORT_CFLAGS) $(JANSSON_CFLAGS) $(SYSTEMD_CFLAGS) $(INIH_CFLAGS) \
	$(PIXMAN_CFLAGS) $(FONT_CFLAGS) $(IMAGE_CFLAGS) $(QRENCODE_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 -pthread $(WARN_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed
ARFLAGS = cr
AR_FLAGS = cr

# libcore.a is the daemon without its main(), so that tests link the real code.
noinst_LIBRARIES = libbase.a libcore.a
libbase_a_SOURCES =
libcore_a_SOURCES =
BASE_LIBS = libbase.a $(EVENT_LIBS) $(JANSSON_LIBS) $(SYSTEMD_LIBS) -lm
CORE_LIBS = libcore.a librpc.a $(BASE_LIBS) $(SERIALPORT_LIBS) $(INIH_LIBS) $(PIXMAN_LIBS) \
	$(FONT_LIBS) $(IMAGE_LIBS) $(QRENCODE_LIBS)

# What a unit test links unless it says otherwise.
LDADD = $(CORE_LIBS) $(CMOCKA_LIBS)

bin_PROGRAMS =
noinst_PROGRAMS =
EXTRA_PROGRAMS =
check_PROGRAMS =
lib_LTLIBRARIES =
BUILT_SOURCES =
CLEANFILES =
FUZZERS =
EXTRA_DIST = LICENSE README.md .clang-format .clang-tidy .flake8
TESTS = $(check_PROGRAMS)

include src/base/local.mk
include src/scene/local.mk
include src/render/local.mk
include src/widget/local.mk
include src/paint/local.mk
include src/drivers/local.mk
include src/drivers/kenic/local.mk
include src/drivers/futaba/local.mk
include src/drivers/rs485/local.mk
include src/drivers/ycon/local.mk
include src/link/local.mk
include src/display/local.mk
include src/rpc/local.mk
include src/api/local.mk
include src/daemon/local.mk
include src/web/local.mk
include src/sim/local.mk
include clients/local.mk
include clients/lcdproc/local.mk
include conf/local.mk
include systemd/local.mk
include docs/local.mk
include tests/local.mk
include tests/faults/local.mk
include tests/fuzz/local.mk
include tests/bench/local.mk

# Distributed whole, less what running and building leave in them.
DIST_FOLDERS = .ci debian docs scripts tests/bench tests/fuzz tests/integration tests/soak tests/vm

dist-hook:
	tar -C $(srcdir) -c --exclude=__pycache__ --exclude='.*_cache' \
		--exclude=.deps --exclude=.dirstamp --exclude=.libs --exclude='*.o' --exclude='*~' \
		$(addprefix --exclude=,$(noinst_PROGRAMS) $(EXTRA_PROGRAMS) $(FUZZERS)) \
		$(patsubst $(srcdir)/%,%,$(wildcard $(DIST_FOLDERS:%=$(srcdir)/%))) | \
		tar -C $(distdir) -x --skip-old-files

# For the scripts: `make print-NAME` prints a variable.
print-%:
	@echo $($*)

# For scripts/lint: flags with which every C file compiles.
LINT_FLAGS = $(DEFS) $(DEFAULT_INCLUDES) $(AM_CPPFLAGS) $(AM_CFLAGS) \
	$(sort $(filter -I% -D%,$(foreach flags,$(filter %_CPPFLAGS,$(.VARIABLES)),$($(flags)))))

# Only `all`, `check` and `install` make these first by themselves.
built-sources: $(BUILT_SOURCES)
.PHONY: built-sources
