# A target is one line at the end: FUZZERS += tests/fuzz/fuzz_<thing>. scripts/fuzz runs them.
if ENABLE_FUZZERS
AM_CFLAGS += -fsanitize=fuzzer-no-link
noinst_PROGRAMS += $(FUZZERS)
$(FUZZERS): private LIBS += -fsanitize=fuzzer
endif

FUZZERS += tests/fuzz/fuzz_rpc
FUZZERS += tests/fuzz/fuzz_scenefile
FUZZERS += tests/fuzz/fuzz_futaba_jpeg
FUZZERS += tests/fuzz/fuzz_hid_descriptor
FUZZERS += tests/fuzz/fuzz_ycon_text
FUZZERS += tests/fuzz/fuzz_bmp
FUZZERS += tests/fuzz/fuzz_config
FUZZERS += tests/fuzz/fuzz_sim
tests_fuzz_fuzz_sim_LDADD = $(SIM_LIBS)
FUZZERS += tests/fuzz/fuzz_lcdproc
tests_fuzz_fuzz_lcdproc_CPPFLAGS = $(CLIENT_CPPFLAGS)
tests_fuzz_fuzz_lcdproc_LDADD = $(LCDPROC_LIBS)
