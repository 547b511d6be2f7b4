libbase_a_SOURCES += src/base/region.h src/base/table.c src/base/table.h
libbase_a_SOURCES += src/base/clock.h src/base/geom.h
libbase_a_SOURCES += src/base/error.c src/base/error.h
libbase_a_SOURCES += src/base/utf8.c src/base/utf8.h
libbase_a_SOURCES += src/base/util.c src/base/util.h
libbase_a_SOURCES += src/base/base64.c src/base/base64.h
libbase_a_SOURCES += src/base/log.c src/base/log.h
libbase_a_SOURCES += src/base/param.c src/base/param_text.c src/base/param.h
libbase_a_SOURCES += src/base/store.c src/base/store.h
libbase_a_SOURCES += src/base/suggest.c src/base/suggest.h
libbase_a_SOURCES += src/base/color.c src/base/color.h
libbase_a_SOURCES += src/base/worker.c src/base/worker.h
libbase_a_SOURCES += src/base/scenefile.c src/base/scenefile.h
libbase_a_SOURCES += src/base/textfile.c src/base/textfile.h
if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_param tests/unit/test_scenefile tests/unit/test_store
endif
