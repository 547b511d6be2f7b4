src / sim / futaba / text.o : src / sim / futaba / text.c src / base / color.h src / base /
    utf8.h src / sim / futaba / panel.h src / sim / model.h src / base / clock.h src / base /
    param.h src / base / error.h src / base / util.h src / sim / frame.h src / base / geom.h
