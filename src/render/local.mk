libcore_a_SOURCES += src/render/canvas.h src/render/font.h src/render/image.h
