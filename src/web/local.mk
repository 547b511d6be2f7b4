# The live page and its server, for panelsim and `panelctl view`.
noinst_LIBRARIES += libweb.a
libweb_a_SOURCES = src/web/web.c src/web/web.h
WEB_LIBS = libweb.a $(EVENT_HTTP_LIBS)

WEB_FILES = src/web/page.html src/web/page.css src/web/page.js
WEB_EMBEDDED = src/web/page.html.inc src/web/page.css.inc src/web/page.js.inc
EXTRA_DIST += $(WEB_FILES)
BUILT_SOURCES += $(WEB_EMBEDDED)
CLEANFILES += $(WEB_EMBEDDED)

# Only od and sed run here, so a cross-build needs no compiler for the build machine.
$(WEB_EMBEDDED): %.inc: %
	$(AM_V_GEN)$(MKDIR_P) $(@D) && od -An -v -tu1 $< >$@.tmp && \
		sed 's/[0-9][0-9]*/&,/g' $@.tmp >$@ && rm $@.tmp

WEB_OBJECT = src/web/web.$(OBJEXT)
$(WEB_OBJECT): $(WEB_EMBEDDED)
