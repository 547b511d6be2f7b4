src / sim / ycon / console.o : src / sim / ycon / console.c src / sim / ycon / module.h src / sim /
    model.h src / base / clock.h src / base / param.h src / base / error.h src / base / util.h src /
    sim / frame.h src / base / geom.h
