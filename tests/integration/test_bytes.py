"""The benchmark's byte counts, which depend on no clock. A saving must not be lost unnoticed."""

import random
import sys

import pytest

from harness import ROOT

sys.path.append(str(ROOT / "tests" / "bench"))

import wire_bytes  # noqa: E402
from lab import Lab  # noqa: E402


@pytest.mark.parametrize("workload, counts", [
    (wire_bytes.dashboard, [242, 0, 1500]),
    (wire_bytes.screens, [5, 5, 1787]),
    (wire_bytes.chart, [78]),
    (wire_bytes.pictures, [4390, 27119, 2090, 21356, 3549]),
    (wire_bytes.rs485_dashboard, [6963]),
], ids=lambda value: getattr(value, "__name__", ""))
def test_a_workload_meets_its_targets_with_the_known_bytes(short_path, workload, counts):
    figures = workload(Lab(short_path, exact=True))
    assert [figure for figure in figures if not figure.met] == []
    assert [round(figure.value) for figure in figures] == counts


@pytest.mark.parametrize("points", [5, 20, 84, 300])
def test_appending_to_a_chart_is_four_commands_at_most_whatever_its_values(short_path, points):
    lab, dice = Lab(short_path, exact=True), random.Random(points)
    with lab.rig() as rig:
        lab.cost(rig, [("draw.chart", dict(key="k", x=30, y=20, w=400, h=200, min=0, max=1,
                                           points=points, values=[0.5] * points))])
        for _ in range(12):
            append = "chart.append", dict(key="k", values=[dice.random()])
            assert lab.cost(rig, [append]) <= 22 + 3 * 21
