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
