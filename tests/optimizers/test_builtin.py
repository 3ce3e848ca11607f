"""The built-in optimizers: they run everywhere, repeat, and follow what was published."""

import hashlib
import importlib
import inspect
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import cecbench
from cecbench import optimizers
from cecbench.optimizers import parts
from cecbench.optimizers._campaign import ALGORITHMS
from cecbench.optimizers.winners import _lsrtde
from cecbench.runtime import _cache
from support import (
    AT_TEN,
    LARGE,
    PUBLIC,
    ROOT,
    cli,
    long_unless,
    needs_public,
    python,
    some_functions,
)

SLOW_TO_COMPILE = "LSHADE-cnEpSin", "EA4eig", "NL-SHADE-RSP", "sCMAgES", "EnMODE", "RDEx"


def each_of(names):
    cases = [long_unless(name not in SLOW_TO_COMPILE, name) for name in names]
    return pytest.mark.parametrize("name", cases)


every, winners = each_of(ALGORITHMS), each_of(list(ALGORITHMS)[:7])
LEAVE_THE_BOX = ("LSHADE-cnEpSin", "EA4eig", "HHO", "PSO", "RDEx")
ONLY_WITH_CONSTRAINTS = ("free_slopes", "loose_share", "partial_generations")


def record(name, f, /, budget=None, seed=1, strict=False, **settings):
    run = cecbench.Recorder(f, budget, strict_bounds=strict)
    ALGORITHMS[name](run, np.random.default_rng(seed), **settings)
    return run.record


@every
def test_every_suite_and_odd_budgets(name):
    for suite in (*AT_TEN, "cec2019", "cec2026"):
        for f in some_functions(suite, seed=1)[::2]:
            for budget in (1, 181, 500, 3001):
                found = record(name, f, budget)
                assert found.stop == "target" or found.evaluations == budget, f
                assert np.isfinite(found.errors).all(), f
                assert found.out_of_bounds == 0 or name in LEAVE_THE_BOX, f


@winners
@pytest.mark.parametrize("case", [(2013, 1, 2), (2005, 2, 2), (2013, 5, 5), (2005, 1, 10)])
def test_easy_functions_with_negative_values_are_solved(name, case):
    assert record(name, cecbench.get(*case), 200_000).stop == "target"


@winners
def test_unbounded_noisy_flat_and_large_functions(name):
    found = record(name, cecbench.get(2005, 7, 10))
    assert found.best_error < 2
    assert max(found.best_x) < 0
    assert record(name, cecbench.get(2005, 25, 10, seed=1)).best_error < 1000
    assert np.isfinite(record(name, cecbench.get(2013, 20, 2)).best_error)
    assert record(name, cecbench.get(2017, 5, 100), 20_000).evaluations == 20_000


@every
def test_the_seed_decides_and_each_setting_matters(name):
    f = cecbench.get(2017, 10, 10)
    usual = record(name, f, 8000)
    assert usual == record(name, f, 8000) != record(name, f, 8000, seed=2)
    for setting in list(inspect.signature(ALGORITHMS[name]).parameters.values())[2:]:
        default = setting.default
        other = 9 if default is None else default * 0.3 if type(default) is float else not default
        other = {4: 30, 100: 1}.get(default, 2) if type(default) is int else other
        other = {"population": 12, "speed_share": 0.1, "restart_spread": 1e3}.get(
            setting.name, other
        )
        if setting.name in ("repair", "restart", "reset_count", "growth", *ONLY_WITH_CONSTRAINTS):
            continue  # they act only at times, and have tests of their own
        assert record(name, f, 8000, **{setting.name: other}) != usual, setting.name


@every
def test_extreme_settings(name):
    f, known = cecbench.get(2017, 5, 2), inspect.signature(ALGORITHMS[name]).parameters
    for share in (0, 1):
        extremes = {"population": 5, "memory": 1, "archive_rate": share, "elite_share": share}
        settings = {key: value for key, value in extremes.items() if key in known}
        settings |= {"restart": True} if "restart" in known else {}
        assert record(name, f, 3000, **settings).stop != "quit"


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("builtin:L-SHAED", "did you mean L-SHADE"),
        ("builtin:jso(memroy=5)", "did you mean memory"),
        ("builtin:jSO(population=3)", "at least final_population"),
        ("builtin:jSO(elite_share=1.5)", "from 0 to 1"),
        ("builtin:L-SRTDE(population=9999999)", "lower the setting"),
    ],
)
def test_bad_names_and_settings(spec, message):
    assert message in cli("run", "cec2017", spec, "--dim=100", status=2)


def test_a_campaign_equals_the_function():
    results = cecbench.run(2017, "builtin:l-shade(memory=5)", dim=10, functions=5, runs=1)
    seed = results.runs()["seed"][0]
    assert results.records() == [
        record("L-SHADE", cecbench.get(2017, 5, 10), None, seed, True, memory=5)
    ]
    assert set(ALGORITHMS.values()) == {getattr(optimizers, name) for name in optimizers.__all__}


@pytest.mark.parametrize("number", [4, 10])
def test_lsrtde_runs_as_if_one_trial_at_a_time(number):
    f = cecbench.get(2017, number, 10)
    run, draws = cecbench.Recorder(f), parts.seeded(np.random.default_rng(1))
    _lsrtde._search(run, draws, 200, 4, 5, (0.02, 0.05), 3.0, 1, False)
    assert run.record == record("L-SRTDE", f, strict=True)


#: Made on AVX-512. The same came from a build for a baseline x86-64.
DIGESTS = {
    "L-SHADE": "7ce36bd54d5b",
    "jSO": "307486d16aed",
    "LSHADE-cnEpSin": "dbfb760a6ae7",
    "NL-SHADE-RSP": "fb5265d6413e",
    "NL-SHADE-LBC": "fdcc46efb235",
    "L-SRTDE": "69ee72a12420",
    "EA4eig": "f677c14ae243",
    "CMA-ES": "b3971c3f6794",
    "DE": "966114011ef1",
    "PSO": "6353142cb88f",
    "CLPSO": "8ee5346f7d72",
    "ABC": "bd42f046f54f",
    "GWO": "abc72aa89de1",
    "WOA": "8ef32b4e5ef5",
    "SCA": "3f36537dbfde",
    "HHO": "b215d27bb734",
    "MPA": "99438a714867",
    "COLSHADE": "940474dfd42d",
    "SASS": "dba7a3ccfd3f",
    "sCMAgES": "7110641424f7",
    "EnMODE": "72621f714061",
    "RDEx": "df0bb51d2945",
}


@every
def test_a_seed_gives_the_same_record_on_any_processor(name):
    found = record(name, cecbench.get(2017, 10, 10), 30_000)
    assert (
        hashlib.sha256(repr((found.trace, found.best_x)).encode()).hexdigest()[:12] == DIGESTS[name]
    )


@pytest.mark.long
def test_processes_that_start_together_compile_once(tmp_path):
    cecbench.get(2017, 1, 10)([0] * 10)
    (cache := tmp_path / "cache").mkdir()
    for path in _cache._candidates():
        if path.exists():
            shutil.copy(path, cache)
    code = """
        import sys, numpy as np, cecbench
        assert "numba" not in sys.modules and "cecbench.optimizers" not in sys.modules
        from numba.core import event
        from cecbench.optimizers import jso
        run = cecbench.Recorder(cecbench.get(2017, 10, 10), 3000)
        with event.install_recorder("numba:compile") as compilations:
            jso(run, np.random.default_rng(1))
        print(bool(compilations.buffer), run.best_f)
    """
    with ThreadPoolExecutor(2) as pool:
        outputs = sorted(pool.map(lambda _: python(code, NUMBA_CACHE_DIR=cache), range(2)))
    value = record("jSO", cecbench.get(2017, 10, 10), 3000).best_f
    assert outputs == [f"False {value}\n", f"True {value}\n"]


@needs_public
@winners
@pytest.mark.long
def test_a_sample_of_the_published_results(name, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    fidelity = importlib.import_module("fidelity")
    finals, checkpoints = fidelity.compare(
        PUBLIC, name, 10, runs=20, functions=[1, 4, 5, 7, 10], jobs=1
    )
    assert all(finals.values())
    assert sum(checkpoints) >= 0.95 * len(checkpoints)


@every
@pytest.mark.long
def test_at_large_scale_it_runs_or_names_the_setting_to_lower(name):
    for suite in LARGE:
        assert record(name, cecbench.get(suite, 13), 150, population=60).evaluations == 150
    with pytest.raises(ValueError, match=r"GiB of memory.*lower the setting `population`"):
        record(name, cecbench.get(2010, 1), population=10**7)


def test_workers_share_the_memory(monkeypatch):
    monkeypatch.setenv("CECBENCH_WORKERS", "1000000")
    with pytest.raises(ValueError, match=r"each of 1000000 workers \(--jobs\)"):
        record("L-SHADE", cecbench.get(2010, 1))


def skewed_bowl():
    """Its widths differ a millionfold, and its box excludes the origin."""
    lower, width = np.array([1e-3, 5.0, -9000.0, 2.0]), np.array([1e-3, 1.0, 1000.0, 30.0])

    def bowl(x):
        assert ((lower <= x) & (x <= lower + width)).all()
        return (((x - lower) / width - 0.3) ** 2).sum(axis=1)

    return cecbench.define(bowl, lower, lower + width, f_opt=0, vectorized=True)


@every
def test_a_users_box_is_kept_to_and_searched(name):
    assert record(name, skewed_bowl(), 6000).best_error < (
        0.1 if name in ("SCA", "WOA", "HHO") else 1e-3
    )
    for dim in (1, 2):
        f = cecbench.define(lambda x: np.nan if x[0] < 2 else -1.0, 1, 3, dim=dim)
        for budget in (7, 700):
            found = record(name, f, budget, **({"restart": True} if name == "EA4eig" else {}))
            assert (found.evaluations, found.out_of_bounds) == (budget, 0)


@each_of(LEAVE_THE_BOX)
def test_repair_keeps_to_the_box(name):
    f = cecbench.get(2022, 9, 10)
    assert (
        record(name, f, 20_000).out_of_bounds
        > 0
        == record(name, f, 20_000, repair=True).out_of_bounds
        == record(name, f, 20_000, strict=True).out_of_bounds
    )


@pytest.mark.long
def test_ea4eig_owes_f9_to_points_outside_and_the_report_says_so():
    rivals = {"as submitted": "builtin:EA4eig", "repaired": "builtin:EA4eig(repair=True)"}
    specs = (f"{label}={spec}" for label, spec in rivals.items())
    small = "--dim=10", "--functions=9", "--runs=2", "--debug"
    said = cli("run", "cec2022", *specs, *small, "--no-strict-bounds")
    assert "Best outside box" in said
    comparison = cecbench.compare("results.db")
    summary = comparison.results.summary()
    assert summary["mean"].round(1).tolist() == [185.5, 229.3]
    assert summary["outside_box"].tolist() == [2, 0]
    assert ["\N{DAGGER}" in cell for cell in comparison.table().iloc[0]] == [True, False]
    assert any("lies outside the box" in text for text in comparison.notes["Warning"])
    assert "--redo" in cli("run", "cec2022", "as submitted=builtin:EA4eig", *small, status=2)
    cli("run", "cec2022", "as submitted=builtin:EA4eig", *small, "--redo")
    assert cecbench.load("results.db").summary()["mean"].round(1).tolist() == [229.3, 229.3]


def test_hho_passes_the_optimum_only_outside_the_box_where_it_is_infeasible():
    assert record("HHO", cecbench.get("classical", 8), strict=True).best_error >= 0
    small = "--functions=8", "--runs=4", "--debug", "--no-strict-bounds"
    said, results = cli("run", "classical", "builtin:HHO", *small), cecbench.load("results.db")
    assert sum(each.negative_error and not each.feasible for each in results.records()) > 1
    assert not results.summary()["best"][0] < 0
    assert results.summary()["feasible"][0] <= 0.5
    assert said.count("has the negative error") == 1


@pytest.mark.long
def test_ea4eig_may_end_early_unless_it_restarts():
    f, seeds = cecbench.get(2022, 6, 10), range(3)
    assert "quit" in {record("EA4eig", f, seed=seed).stop for seed in seeds}
    assert {record("EA4eig", f, seed=seed, restart=True).stop for seed in seeds} == {"budget"}


@pytest.mark.long
def test_cnepsin_plans_its_generations_as_if_it_counted_each():
    from numba import njit

    from cecbench.optimizers.winners._lshade_cnepsin import _generations

    planned = njit(lambda first, budget: _generations(first, 4, budget))
    for first, budget in [(180, 100_000), (4, 1001), (900, 500), (36, 77_777)]:
        used, size, count = first, first, 0
        while used < budget:
            used, count = used + size, count + 1
            size = max(4, int(first + (4 - first) * used / budget + 0.5))
        assert planned(first, budget) == count


@every
def test_logging_changes_no_bit_of_a_run(name):
    f = cecbench.get(2017, 5, 10)
    plain, logged = (record(name, f, 5000, strict=True, log=log) for log in (False, True))
    assert (plain.logs, replace(logged, logs=())) == ((), plain)
    logs = dict(logged.logs)
    assert all(0 <= spread < 100 for _, spread in logs["diversity"])
    assert logs["diversity"][0][1] > 0.5
    assert len(logs["population size"]) > 15
