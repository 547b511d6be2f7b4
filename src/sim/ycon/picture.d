src / sim / ycon / picture.o : src / sim / ycon / picture.c src / sim / ycon / module.h src / sim /
    model.h src / base / clock.h src / base / param.h src / base / error.h src / base / util.h src /
    sim / frame.h src / base / geom.h
