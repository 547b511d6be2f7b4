# `make bench` runs the workloads of docs/performance.md. BENCH_FLAGS go to tests/bench/run.
EXTRA_PROGRAMS += bench-relay
bench_relay_SOURCES = tests/bench/relay.c
bench_relay_LDADD =
CLEANFILES += bench-relay

bench: all bench-relay
	$(top_srcdir)/scripts/install-deps bench
	PANELD_BUILD=$(abs_builddir) $${PYTHON:-/usr/bin/python3} -B $(top_srcdir)/tests/bench/run \
		$(BENCH_FLAGS)
.PHONY: bench
