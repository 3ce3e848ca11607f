"""CEC 2024 to 2026: the functions of 2017 under another protocol."""

import pickle

import numpy as np
import pytest

import cecbench
from support import RACES, replay, uniform


@pytest.mark.parametrize("suite", RACES)
def test_the_functions_and_the_protocol(suite):
    functions = cecbench.suite(suite).functions()
    assert [(f.number, f.dim) for f in functions] == [(n, 30) for n in (1, *range(3, 31))]
    for f in functions:
        points = uniform(f, 3)
        assert f(points).tolist() == cecbench.get(2017, f.number, 30)(points).tolist()
        assert f.protocol.checkpoints == tuple(range(300, 300_001, 300))
        assert (f.protocol.runs, f.protocol.official) == (25, True)
    assert not any(cecbench.get(suite, *case).protocol.official for case in ((2, 30), (1, 10)))


@pytest.mark.parametrize("budget", [7, 1234, 300_000])
def test_a_thousand_checkpoints_equal_a_replay(budget):
    f = cecbench.get(2026, 5)
    points = f.x_opt + uniform(f, budget) * np.linspace(1, 0.01, budget)[:, None]
    run = cecbench.Recorder(f, budget, strict_bounds=False)
    for batch in np.array_split(points, 7):
        run = pickle.loads(pickle.dumps(run))
        run(batch)
    record = run.record
    expected = replay(f(points), f.f_opt, budget, record.checkpoints, 1e-8)
    assert (record.errors, record.evaluations, record.stop) == expected
    assert (len(record.errors), record.first_error) == (1000, f(points[0]) - f.f_opt)


def test_other_suites_do_not_carry_the_room_for_them():
    small, long = (cecbench.Recorder(cecbench.get(year, 5, 30)) for year in (2017, 2024))
    assert small._tally.nbytes <= 10_736 < 16_000 < long._tally.nbytes
