SERVICES = systemd/paneld.service systemd/paneld-lcdproc.service
EXTRA_DIST += systemd/paneld.service.in systemd/paneld-lcdproc.service.in
CLEANFILES += $(SERVICES)

systemdsystemunit_DATA = $(SERVICES)
dist_systemdsystemunit_DATA = systemd/paneld.socket
dist_udevrules_DATA = systemd/60-paneld.rules
sysusersdir = $(prefix)/lib/sysusers.d
dist_sysusers_DATA = systemd/paneld.conf

systemd/%.service: systemd/%.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) systemd && sed 's|@bindir[@]|$(bindir)|g' $< >$@
