"""The built-in optimizers: they run everywhere, repeat, and follow what was published."""

import hashlib
import importlib
import inspect
import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import cecbench
from cecbench import optimizers
from cecbench.optimizers import parts
from cecbench.optimizers._campaign import ALGORITHMS
from cecbench.optimizers.winners import _lsrtde
from cecbench.runtime import _cache
from support import AT_TEN, LARGE, PUBLIC, ROOT, cli, needs_public, python, some_functions

every = pytest.mark.parametrize("name", ALGORITHMS)


def record(name, f, budget=None, seed=1, **settings):
    run = cecbench.Recorder(f, budget)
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
                assert found.out_of_bounds == 0 or name == "LSHADE-cnEpSin", f


@every
@pytest.mark.parametrize("case", [(2013, 1, 2), (2005, 2, 2), (2013, 5, 5), (2005, 1, 10)])
def test_easy_functions_with_negative_values_are_solved(name, case):
    assert record(name, cecbench.get(*case), 200_000).stop == "target"


@every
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
        assert record(name, f, 8000, **{setting.name: other}) != usual, setting.name


@every
def test_extreme_settings(name):
    f, known = cecbench.get(2017, 5, 2), inspect.signature(ALGORITHMS[name]).parameters
    for share in (0, 1):
        extremes = {"population": 4, "memory": 1, "archive_rate": share, "elite_share": share}
        settings = {key: value for key, value in extremes.items() if key in known}
        assert record(name, f, 3000, **settings).stop != "quit"


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("builtin:LSHADE", "did you mean L-SHADE"),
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
    assert results.records() == [record("L-SHADE", cecbench.get(2017, 5, 10), None, seed, memory=5)]
    assert set(ALGORITHMS.values()) == {getattr(optimizers, name) for name in optimizers.__all__}


@pytest.mark.parametrize("number", [4, 10])
def test_lsrtde_runs_as_if_one_trial_at_a_time(number):
    f = cecbench.get(2017, number, 10)
    run, draws = cecbench.Recorder(f), parts.seeded(np.random.default_rng(1))
    _lsrtde._search(run, draws, 200, 4, 5, (0.02, 0.05), 3.0, 1)
    assert run.record == record("L-SRTDE", f)


#: Made on AVX-512. The same came from builds for AVX2 and for a baseline x86-64.
DIGESTS = {
    "L-SHADE": "7ce36bd54d5b",
    "jSO": "307486d16aed",
    "LSHADE-cnEpSin": "dbfb760a6ae7",
    "NL-SHADE-RSP": "fb5265d6413e",
    "NL-SHADE-LBC": "fdcc46efb235",
    "L-SRTDE": "69ee72a12420",
}


@every
def test_a_seed_gives_the_same_record_on_any_processor(name):
    found = record(name, cecbench.get(2017, 10, 10), 30_000)
    assert (
        hashlib.sha256(repr((found.trace, found.best_x)).encode()).hexdigest()[:12] == DIGESTS[name]
    )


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
@every
def test_a_sample_of_the_published_results(name, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    fidelity = importlib.import_module("fidelity")
    finals, checkpoints = fidelity.compare(
        PUBLIC, name, 10, runs=20, functions=[1, 4, 5, 7, 10], jobs=1
    )
    assert all(finals.values())
    assert sum(checkpoints) >= 0.95 * len(checkpoints)


@every
def test_at_large_scale_it_runs_or_names_the_setting_to_lower(name):
    for suite in LARGE:
        assert record(name, cecbench.get(suite, 13), 150, population=60).evaluations == 150
    with pytest.raises(ValueError, match=r"GiB of memory.*lower the setting `population`"):
        record(name, cecbench.get(2010, 1), population=10**7)


def test_workers_share_the_memory(monkeypatch):
    monkeypatch.setenv("CECBENCH_WORKERS", "1000000")
    with pytest.raises(ValueError, match=r"each of 1000000 workers \(--jobs\)"):
        record("L-SHADE", cecbench.get(2010, 1))
