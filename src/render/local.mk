libcore_a_SOURCES += src/render/canvas.h src/render/font.h src/render/image.h
libcore_a_SOURCES += src/render/columns.c src/render/font.c
libcore_a_SOURCES += src/render/faces.c src/render/faces.h
libcore_a_SOURCES += src/render/glyph.c src/render/glyph.h
libcore_a_SOURCES += src/render/image.c src/render/formats.h
libcore_a_SOURCES += src/render/bmp.c src/render/jpeg.c src/render/png.c
libcore_a_SOURCES += src/render/scaler.c src/render/scaler.h
libcore_a_SOURCES += src/render/enlarge.c src/render/enlarge.h
libcore_a_SOURCES += src/render/palette.c src/render/palette.h
libcore_a_SOURCES += src/render/reduce.c src/render/reduce.h
if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test_element tests/unit/test_font tests/unit/test_image
check_PROGRAMS += tests/unit/test_widget tests/unit/test_worker
endif
