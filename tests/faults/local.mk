# The fault simulation. test_faults.py runs a few hundred seeds; docs/reliability.md has the long run.
noinst_PROGRAMS += faults
faults_SOURCES = tests/faults/main.c tests/faults/dice.h tests/faults/clients.c tests/faults/clients.h
faults_SOURCES += tests/faults/world.c tests/faults/world.h
faults_LDADD = $(SIM_LIBS)
