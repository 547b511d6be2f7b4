libcore_a_SOURCES += src/widget/widget.c src/widget/widget.h src/widget/kinds.h
libcore_a_SOURCES += src/widget/scale.c src/widget/scale.h
libcore_a_SOURCES += src/widget/style.c src/widget/style.h
libcore_a_SOURCES += src/widget/typeset.c src/widget/typeset.h
libcore_a_SOURCES += src/widget/bar.c src/widget/button.c src/widget/chart.c src/widget/digits.c
libcore_a_SOURCES += src/widget/marquee.c src/widget/qr.c src/widget/shapes.c src/widget/text.c
