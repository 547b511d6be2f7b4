src / sim / futaba / draw.o : src / sim / futaba / draw.c src / base / color.h src / sim / futaba /
    jpeg.h src / base / util.h src / sim / futaba / panel.h src / sim / model.h src / base /
    clock.h src / base / param.h src / base / error.h src / sim / frame.h src / base / geom.h
