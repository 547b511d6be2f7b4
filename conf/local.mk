EXTRA_DIST += conf/paneld.conf
CONFFILE = $(DESTDIR)$(sysconfdir)/paneld/paneld.conf

# An edited file is neither overwritten nor removed.
install-conffile:
	$(MKDIR_P) "$(DESTDIR)$(sysconfdir)/paneld"
	test -e "$(CONFFILE)" || $(INSTALL_DATA) $(srcdir)/conf/paneld.conf "$(CONFFILE)"

uninstall-conffile:
	! cmp -s $(srcdir)/conf/paneld.conf "$(CONFFILE)" || rm -f "$(CONFFILE)"

install-data-local: install-conffile
uninstall-local: uninstall-conffile
.PHONY: install-conffile uninstall-conffile
