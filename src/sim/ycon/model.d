src / sim / ycon / model.o : src / sim / ycon / model.c src / sim / ycon / model.h src / sim /
    model.h src / base / clock.h src / base / param.h src / base / error.h src / base / util.h src /
    sim / frame.h src / base / geom.h src / base / color.h src / sim / ycon / module.h
