src / sim / futaba / input.o : src / sim / futaba / input.c src / sim / futaba / panel.h src / sim /
    model.h src / base / clock.h src / base / param.h src / base / error.h src / base / util.h src /
    sim / frame.h src / base / geom.h
