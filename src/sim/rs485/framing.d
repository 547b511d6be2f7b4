src / sim / rs485 / framing.o : src / sim / rs485 / framing.c src / sim / rs485 / unit.h src / sim /
    model.h src / base / clock.h src / base / param.h src / base / error.h src / base / util.h src /
    sim / frame.h src / base / geom.h
