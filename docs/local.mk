# Every docs/man/NAME.N.scd becomes a man page, and the rest of docs/ is installed as the manual.
MAN_PAGES = $(patsubst $(srcdir)/docs/%.scd,%,$(wildcard $(srcdir)/docs/man/*.scd))
CLEANFILES += $(MAN_PAGES)

if HAVE_SCDOC
man1_MANS = $(filter %.1,$(MAN_PAGES))
man3_MANS = $(filter %.3,$(MAN_PAGES))
man5_MANS = $(filter %.5,$(MAN_PAGES))
man7_MANS = $(filter %.7,$(MAN_PAGES))
man8_MANS = $(filter %.8,$(MAN_PAGES))

man/%: docs/man/%.scd
	$(AM_V_GEN)$(MKDIR_P) man && $(SCDOC) <$< >$@.tmp && mv $@.tmp $@
endif

MANUAL = README.md $(shell cd $(srcdir) && find docs -type f ! -path 'docs/man/*' ! -name '*.mk')

install-manual:
	for file in $(MANUAL); do \
		$(MKDIR_P) "$(DESTDIR)$(docdir)/`dirname $$file`" && \
		$(INSTALL_DATA) $(srcdir)/$$file "$(DESTDIR)$(docdir)/$$file" || exit; \
	done

uninstall-manual:
	for file in $(MANUAL); do rm -f "$(DESTDIR)$(docdir)/$$file"; done

install-data-local: install-manual
uninstall-local: uninstall-manual
.PHONY: install-manual uninstall-manual
