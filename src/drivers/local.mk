libcore_a_SOURCES += src/drivers/driver.h src/drivers/op.h src/drivers/table.c
