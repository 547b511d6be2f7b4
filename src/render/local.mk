libcore_a_SOURCES += src/render/canvas.h src/render/font.h src/render/image.h
libcore_a_SOURCES += src/render/columns.c src/render/font.c
libcore_a_SOURCES += src/render/faces.c src/render/faces.h
libcore_a_SOURCES += src/render/glyph.c src/render/glyph.h
