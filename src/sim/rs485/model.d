src / sim / rs485 / model.o : src / sim / rs485 / model.c src / sim / rs485 / model.h src / sim /
    model.h src / base / clock.h src / base / param.h src / base / error.h src / base / util.h src /
    sim / frame.h src / base / geom.h src / base / color.h src / sim / describe.h src / sim /
    rs485 / unit.h
