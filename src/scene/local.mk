libcore_a_SOURCES += src/scene/element.c src/scene/element.h
libcore_a_SOURCES += src/scene/picture.c src/scene/picture.h
libcore_a_SOURCES += src/scene/grid.c src/scene/grid.h
libcore_a_SOURCES += src/scene/hit.c src/scene/hit.h
libcore_a_SOURCES += src/scene/items.c
libcore_a_SOURCES += src/scene/scene.c src/scene/scene.h
