src / sim / futaba / model.o : src / sim / futaba / model.c src / sim / futaba / model.h src / sim /
    model.h src / base / clock.h src / base / param.h src / base / error.h src / base / util.h src /
    sim / frame.h src / base / geom.h src / base / color.h src / sim / futaba / panel.h src / sim /
    describe.h src / sim / sim.h
