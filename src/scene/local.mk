libcore_a_SOURCES += src/scene/element.c src/scene/element.h
libcore_a_SOURCES += src/scene/picture.c src/scene/picture.h
