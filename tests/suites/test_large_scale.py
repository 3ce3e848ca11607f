"""CEC 2010 and CEC 2013 LSGO: their constants, their structure and their protocol."""

import hashlib
import importlib
import itertools
import pickle

import numpy as np
import pytest

import cecbench
from cecbench.suites._years import BUILT_IN
from support import LARGE, ROOT, python, uniform

FUNCTIONS = [f for suite in LARGE for f in cecbench.suite(suite).functions()]


def test_the_constants_of_2010_have_the_organisers_digests():
    year = BUILT_IN["cec2010"]
    sites = [year.site(spec, 1000) for spec in year.specs]
    rotated = [sites[n - 1] for n in (4, 5, 6, 9, 10, 11, 14, 15, 16)]
    kinds = (
        np.array([site.centre for site in sites], "<f8"),
        np.array([site.order for site in sites[3:18]], "<i4"),
        np.array([site.stored("matrix", 50) for site in rotated], "<f8"),
    )
    assert [hashlib.sha256(kind.tobytes()).hexdigest() for kind in kinds] == [
        "b34444c6dc877557b1f301ab47f564822bbc29943379ac0c1042805562a720ef",
        "e3249f95a47819be38ab27dfb3ff868a5a351e3789b9e10e12a4bfe1f2f5c4a4",
        "ca3c6ad06e9b24041fe98b0c59891d6b0f223b029649f6ad1ceac41c662c12b3",
    ]


def test_names_dimensions_and_protocol():
    assert {cecbench.get(n, 1).suite for n in ("CEC2013LSGO", "2013-lsgo")} == {"cec2013-lsgo"}
    assert cecbench.get(2013, 1, 10).suite == "cec2013"
    assert [f.number for f in FUNCTIONS if f.dim != 1000] == [13, 14]
    assert {(f.protocol.budget, f.protocol.runs, f.f_opt) for f in FUNCTIONS} == {(3e6, 25, 0)}
    assert cecbench.get(2010, 1).protocol.checkpoints == (120_000, 600_000, 3_000_000)
    steps = range(300_000, 3_000_001, 300_000)
    assert cecbench.get("cec2013-lsgo", 13).protocol.checkpoints == (120_000, *steps)
    with pytest.raises(ValueError, match="905"):
        cecbench.get("cec2013-lsgo", 13, 1000)


def test_the_sizes_of_the_groups():
    twenty = [50, 50, 25, 25, 100, 100, 25, 25, 50, 25, 100, 25, 100, 50, 25, 25, 25, 100, 50, 25]
    expected = [
        *[([], 1000)] * 3,
        *[([50], 950)] * 5,
        *[([50] * 10, 500)] * 5,
        *[([50] * 20, 0)] * 5,
        *[([1000], 0)] * 2,
        *[([], 1000)] * 3,
        *[([50, 25, 25, 100, 50, 25, 25], 700)] * 4,
        *[(twenty, 0)] * 4,
        ([2] * 999, 0),
        *[(twenty, 0)] * 2,
        ([1000], 0),
    ]
    assert [(list(map(len, f.groups)), len(f.separable)) for f in FUNCTIONS] == expected
    for f in FUNCTIONS:
        assert set(np.concatenate([*f.groups, f.separable])) == set(range(f.dim))
        assert len(f.weights) == len(f.groups)
    assert not hasattr(cecbench.get(2017, 1, 10), "groups")


def interaction(f, pairs):
    """The mixed difference of each pair, as a share of the values that it comes from.

    All other variables stay at the minimiser, where no heavy group drowns a light one.
    """
    base = np.zeros(f.dim) if f.x_opt is None else f.x_opt
    points = np.tile(base, (4, len(pairs), 1))
    rows, (i, j) = np.arange(len(pairs)), np.transpose(pairs)
    for corner, moved, step in ((1, i, 0.37), (2, j, 0.23), (3, i, 0.37), (3, j, 0.23)):
        points[corner, rows, moved] += step * (20 if f.x_opt is None else 1)
    none, first, second, both = (f(corner) for corner in points)
    return np.abs(both - first - second + none) / np.max([none, first, second, both], axis=0)


@pytest.mark.parametrize("f", FUNCTIONS, ids=lambda f: f"{f.suite}-{f.number}")
def test_the_groups_by_finite_differences(f):
    rng, member = np.random.default_rng(f.number), np.zeros((f.dim, len(f.groups)), bool)
    for k, group in enumerate(f.groups):
        member[group, k] = True
    within = [pair for group in f.groups for pair in itertools.pairwise(group)]
    if "Rosenbrock" not in f.name:  # there, only neighbours interact directly
        within += [rng.choice(group, 2, replace=False) for group in f.groups for _ in range(5)]
    firsts = [group[len(group) // 2] for group in f.groups[:20]]
    drawn = [*zip(range(f.dim), rng.permutation(f.dim), strict=True)]
    apart = [
        (i, j)
        for i, j in (*drawn, *itertools.combinations(firsts, 2))
        if i != j
        and not (member[i] & member[j]).any()
        # Ackley's rest is separable, but is no sum.
        and not ("Ackley" in f.name and not member[[i, j]].any())
    ]
    assert not apart or interaction(f, apart).max() < 1e-14
    if f.x_opt is None:  # no point quietens F14's heavy groups, so it has the groups of F13
        assert list(map(len, f.groups)) == list(map(len, cecbench.get(f.suite, 13).groups))
        within = list(itertools.pairwise(f.groups[np.argmax(f.weights)]))
    assert not within or interaction(f, within).min() > 1e-13


def test_a_run_has_no_target_and_keeps_tiny_errors():
    f = cecbench.get(2010, 1)
    run = cecbench.Recorder(f, 50)
    near = f.x_opt.copy()
    near[0] = np.nextafter(near[0], 0)
    run(np.vstack([uniform(f, 3), *[near] * 9]))
    assert 0 < run.best_error < 1e-28
    run(f.x_opt)
    assert (run.best_error, run.done) == (0, False)
    again = pickle.loads(pickle.dumps(run))
    assert again.record == run.record
    assert len(pickle.dumps(f)) < 200


def test_a_thread_with_a_small_stack():
    output = python("""
        import threading, numpy as np, cecbench
        cecbench.get(2017, 1, 10)([0] * 10)
        def evaluate():
            for suite in ("cec2010", "cec2013-lsgo"):
                for f in cecbench.suite(suite).functions():
                    run = cecbench.Recorder(f)
                    print(run(np.ones((20, f.dim)))[7] == run(np.ones(f.dim)))
        threading.stack_size(512 * 1024)
        threading.Thread(target=evaluate).start()
    """)
    assert output.split() == ["True"] * 35


def test_the_generator_gives_the_shipped_constants(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "data")
    generator = importlib.import_module("generate_2010")
    site = BUILT_IN["cec2010"].site(
        BUILT_IN["cec2010"].spec(5), 1000
    )  # its matrix takes a held value
    shipped = {"centre": site.centre, "order": site.order, "matrix": site.stored("matrix", 50)}
    np.testing.assert_equal(generator.arrays(5), shipped)
