src / sim / futaba / jpeg.o : src / sim / futaba / jpeg.c src / sim / futaba / jpeg.h src / base /
    util.h src / base / color.h
