# A target is one line at the end: FUZZERS += tests/fuzz/fuzz_<thing>. scripts/fuzz runs them.
if ENABLE_FUZZERS
AM_CFLAGS += -fsanitize=fuzzer-no-link
noinst_PROGRAMS += $(FUZZERS)
$(FUZZERS): private LIBS += -fsanitize=fuzzer
# Tracing the comparisons in loops over pixels would take a third of the time, and teach nothing.
src/paint/%.o src/widget/%.o: private AM_CFLAGS += -fno-sanitize-coverage=trace-cmp
endif

FUZZ_DAEMON = tests/fuzz/daemon.c tests/fuzz/fonts.c tests/fuzz/mutate.c
FUZZERS += tests/fuzz/fuzz_rpc
tests_fuzz_fuzz_rpc_SOURCES = tests/fuzz/fuzz_rpc.c $(FUZZ_DAEMON)
FUZZERS += tests/fuzz/fuzz_stored
tests_fuzz_fuzz_stored_SOURCES = tests/fuzz/fuzz_stored.c $(FUZZ_DAEMON)
FUZZERS += tests/fuzz/fuzz_driver
tests_fuzz_fuzz_driver_SOURCES = tests/fuzz/fuzz_driver.c tests/fuzz/fonts.c tests/fuzz/script.c
tests_fuzz_fuzz_driver_SOURCES += tests/faults/clients.c tests/faults/world.c
tests_fuzz_fuzz_driver_LDADD = $(SIM_LIBS)
FUZZERS += tests/fuzz/fuzz_scenefile
FUZZERS += tests/fuzz/fuzz_bmp
FUZZERS += tests/fuzz/fuzz_config
FUZZERS += tests/fuzz/fuzz_sim
tests_fuzz_fuzz_sim_LDADD = $(SIM_LIBS)
FUZZERS += tests/fuzz/fuzz_lcdproc
tests_fuzz_fuzz_lcdproc_CPPFLAGS = $(CLIENT_CPPFLAGS)
tests_fuzz_fuzz_lcdproc_LDADD = $(LCDPROC_LIBS)
