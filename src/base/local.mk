libbase_a_SOURCES += src/base/clock.h src/base/geom.h
libbase_a_SOURCES += src/base/error.c src/base/error.h
libbase_a_SOURCES += src/base/utf8.c src/base/utf8.h
libbase_a_SOURCES += src/base/util.c src/base/util.h
