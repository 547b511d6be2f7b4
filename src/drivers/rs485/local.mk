libcore_a_SOURCES += src/drivers/rs485/exchange.c src/drivers/rs485/exchange.h
libcore_a_SOURCES += src/drivers/rs485/frame.c src/drivers/rs485/frame.h
libcore_a_SOURCES += src/drivers/rs485/job.c src/drivers/rs485/job.h
libcore_a_SOURCES += src/drivers/rs485/natives.c src/drivers/rs485/natives.h
libcore_a_SOURCES += src/drivers/rs485/rs485.c src/drivers/rs485/rs485.h
libcore_a_SOURCES += src/drivers/rs485/session.c src/drivers/rs485/session.h
