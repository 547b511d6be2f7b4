"""A quick part of the fault simulation, which tests/faults/main.c describes."""

import subprocess

import pytest

from harness import program

RUNS = 100


@pytest.mark.parametrize("first_seed", range(0, 4 * RUNS, RUNS))
def test_every_promise_holds_under_simulated_faults(first_seed):
    done = subprocess.run([program("faults"), str(RUNS), str(first_seed)], capture_output=True,
                          text=True, check=False)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    assert done.stdout == f"{RUNS} runs from seed {first_seed}, 0 of them wrong\n"
