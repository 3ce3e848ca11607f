import copy
import dataclasses
import inspect
import math
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cecbench
from cecbench import Recorder, RunFinished
from support import replay, uniform

F = cecbench.get("cec2017", 5, dim=10)


@given(
    case=st.sampled_from([(2005, 4), (2013, 1), (2015, 3), (2017, 5), (2022, 9)]),
    budget=st.integers(1, 300),
    sizes=st.lists(st.integers(0, 70), max_size=12),
    special=st.dictionaries(
        st.integers(0, 299), st.sampled_from(["nan", "outside", "optimum"]), max_size=4
    ),
    strict=st.booleans(),
)
def test_any_batching_gives_the_record_of_a_plain_replay(case, budget, sizes, special, strict):
    f, twin, third = (cecbench.get(*case, 10, seed=3) for _ in range(3))
    points = uniform(f, sum(sizes), seed=budget)
    for row, kind in special.items():
        if row < len(points):
            points[row] = {
                "nan": np.nan,
                "outside": f.x_opt + 200 * np.eye(10)[row % 10],
                "optimum": f.x_opt,
            }[kind]
    batched, single = (Recorder(each, budget, strict_bounds=strict) for each in (f, twin))
    returned = []
    with suppress(RunFinished):
        for batch in np.split(points, np.cumsum(sizes)):
            returned.extend(batched(batch))
    with suppress(RunFinished):
        for point in points:
            single(point)
    record, values = batched.record, third(points)
    assert record == single.record
    outside = (np.abs(points) > 100).any(axis=1)
    eligible = np.where(outside & strict, np.inf, values)
    expected = replay(eligible, f.f_opt, budget, record.checkpoints, f.protocol.target)
    assert (record.errors, record.evaluations, record.stop) == expected
    n = record.evaluations
    assert returned[:n] == np.where(np.isnan(values), np.inf, values)[:n].tolist()
    assert set(returned[n:]) <= {math.inf}
    assert record.out_of_bounds == outside[:n].sum()
    if record.best_x is not None:
        best = np.nanargmin(eligible[:n])
        assert record.best_x == tuple(points[best])
        assert record.trace[-1] == (best + 1, record.best_error)
        assert record.first_error == returned[0] - f.f_opt


@pytest.mark.parametrize(("dim", "rows"), [(2, 3), (10, 1), (10, 5), (30, 1), (30, 3)])
def test_a_stray_coordinate_is_seen_at_any_place_and_alignment(dim, rows):
    run, room = Recorder(cecbench.get(2017, 5, dim)), np.zeros(dim * rows + 8)
    for offset in range(8):
        points = room[offset:][: dim * rows].reshape(rows, dim)
        for place in range(points.size):
            room[:] = 101  # what lies around the batch is not its business
            points[:] = 100
            run(points)
            points.flat[place] = 100.5 * (-1) ** place
            run(points)
    assert run.record.out_of_bounds == 8 * dim * rows


def test_an_official_run():
    run = Recorder(F)
    assert (run.best_x, run.best_f, run.record.stop) == (None, math.inf, "quit")
    values = run(uniform(F, 100_003).astype(np.float32))
    assert np.isinf(values).sum() == 3
    assert (run.evaluations, run.remaining, run.done, run.best_f) == (
        100_000,
        0,
        True,
        values.min(),
    )
    assert (run.record.stop, run.record.official, len(run.record.errors)) == ("budget", True, 14)
    assert F(run.best_x) - 500 == run.best_error
    for late in (np.zeros(10), np.zeros((0, 10)), [0] * 10, np.zeros((5000, 10), int)):
        with pytest.raises(RunFinished, match="budget after 100000"):
            run(late)
    assert RunFinished.__bases__ == (Exception,)


def test_another_budget_is_unofficial():
    record = Recorder(F, budget=2000).record
    assert (record.official, record.checkpoints[:5]) == (False, (20, 40, 60, 100, 200))
    assert Recorder(F, budget=1e5).record.official
    assert Recorder(F, budget=7).record.checkpoints == (1, 1, 1, 1, 1, 1, 2, 2, 3, 4, 4, 5, 6, 7)


@pytest.mark.parametrize("budget", [0, -1, 2.5, "10", True, math.inf, math.nan, 10**13])
def test_bad_budgets(budget):
    with pytest.raises(ValueError, match="budget must be"):
        Recorder(F, budget)


def test_bad_input_counts_nothing():
    run = Recorder(F)
    with pytest.raises(ValueError, match="got shape"):
        run(np.zeros((10, 3)))
    with pytest.raises(ValueError, match="need values of shape"):
        run.tell(np.zeros((2, 10)), [1.0])
    assert run.evaluations == 0


def test_thresholds():
    strict = Recorder(cecbench.get(2021, 1, 10, variant="011"))
    strict.tell(np.zeros(10), 1e-8)
    assert not strict.done
    strict.tell(np.zeros(10), math.nextafter(1e-8, 0))
    assert (strict.record.stop, strict.record.accuracy_evaluations) == ("target", 2)

    run = Recorder(cecbench.get(2005, 18, 10))
    run.tell(np.zeros((3, 10)), [10.5, 10.05, 10.01])
    assert (run.done, run.record.accuracy_evaluations) == (False, 2)
    assert run.function._benchmark.rules.limit(1e-8) == 1e-8


def test_a_negative_error_is_flagged_and_kept():
    run = Recorder(F)
    run.tell(np.zeros(10), 499.0)
    assert (run.record.negative_error, run.record.errors[-1]) == (True, -1.0)


def test_the_trace_is_bounded_and_true():
    n = 1_000_000
    run = Recorder(cecbench.get(2022, 1, 2), n)
    run.tell(np.zeros((n, 2)), 300 + np.arange(n, 0, -1.0))
    counts, errors = np.array(run.record.trace).T
    assert len(counts) < 300
    assert counts[:31].tolist() == list(range(1, 32))
    assert (errors == n + 1 - counts).all()
    assert (counts[32:] / counts[31:-1]).max() < 1.07


def test_the_largest_budget_fits_the_trace():
    run = Recorder(F, 10**12)
    run._tally["evaluations"], run._tally["reached"] = 10**12 - 1, 13
    run(np.zeros(10))
    assert run.record.trace == ((10**12, run.best_error),)


def test_records_are_immutable_and_copies_independent():
    run = Recorder(cecbench.get(2005, 4, 10, seed=1), 50)
    points = uniform(F, 60)
    run(points[:20])
    before = run.record
    with pytest.raises(dataclasses.FrozenInstanceError):
        before.evaluations = 0
    assert len(pickle.dumps(run)) < 1500
    twins = [copy.deepcopy(run), pickle.loads(pickle.dumps(run))]
    run(points[20:])
    for twin in twins:
        assert twin.record == before
        twin(points[20:])
        assert twin.record == run.record


def test_threads_share_one_budget_exactly():
    run, points = Recorder(F, 200_003), uniform(F, 97)

    def work(_):
        counted = 0
        with suppress(RunFinished):
            while True:
                counted += np.isfinite(run(points)).sum()
        return counted

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(work, range(4))) == run.evaluations == 200_003


@pytest.mark.parametrize("make", [lambda: F, lambda: Recorder(F)])
def test_the_call_is_like_a_method(make):
    thing, x = make(), np.zeros(10)
    assert thing(x=x) == thing.__call__(x) == type(thing).__call__(thing, x) == F(x)
    assert list(inspect.signature(thing).parameters) == ["x"]
    for arguments, options in (((), {}), ((x, x), {}), ((x,), {"y": 1})):
        with pytest.raises(TypeError):
            thing(*arguments, **options)


def test_a_subclass_may_wrap_the_call_and_a_recorder_is_freed_at_once():
    class Doubled(Recorder):
        def __call__(self, x):
            return 2 * super().__call__(x)

    run = Doubled(F)
    assert (run([0] * 10), run.evaluations) == (2 * F([0] * 10), 1)
    held, call = weakref.ref(run), super(Doubled, run).__call__
    del run
    assert (held(), call([0] * 10)) == (None, F([0] * 10))
