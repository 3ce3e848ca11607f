"""CEC 2008 and CEC 2015-learning, whose constants come from a mirror of our own."""

import os
from pathlib import Path

import numpy as np
import pytest

import cecbench
from cecbench.suites import BUILT_IN
from guessing import guess
from local_cluster import local_client
from support import PUBLIC, cli, needs_public, packed, reference, save

CONSTANTS = PUBLIC / "constants"
both = pytest.mark.parametrize("suite", ["cec2008", "cec2015-learning"])


def archive(suite):
    if suite == "cec2015-learning":
        return (CONSTANTS / "cec2015-learning-input-data.zip").read_bytes()
    files = (CONSTANTS / "cec2008").iterdir()
    return packed({f"LSGO.CEC08.Benchmark\\MATLAB\\{p.name}": p.read_bytes() for p in files})


@pytest.fixture
def mirrored(served, suite):
    served[BUILT_IN[suite].constants.place] = archive(suite)
    return served


@needs_public
@both
def test_every_row_is_met_singly_and_in_a_batch(mirrored, suite):
    assert "are in" in cli("fetch", suite)
    mirrored.clear()
    for number, dim, _, points, values, tolerances in reference(
        suite, CONSTANTS / f"{suite}-reference.npz"
    ):
        f = cecbench.get(suite, number, dim)
        batch = f(points)
        assert (np.abs(batch - values) <= tolerances).all(), f
        assert [f(point) for point in points] == batch.tolist(), f
        assert f.f_opt is None or (f.x_opt == points[0]).all(), f
        points[0, -1] = np.nan
        assert np.isnan(f(points[0])), f
    assert " ok" in cli("verify", suite)


def test_the_fractal_needs_no_download_and_records_values():
    for number, dim, _, points, values, tolerances in reference("cec2008"):
        if number == 7:
            assert (np.abs(cecbench.get(2008, 7, dim)(points) - values) <= tolerances).all()
    results = cecbench.run(2008, guess, functions=7, dim=100, runs=2, budget=100, debug=True)
    assert all(r.best_error == r.best_f < 0 and r.stop == "budget" for r in results.records())
    assert not results.warnings


@both
def test_offline_the_message_says_what_to_save_where(suite):
    message = cli("fetch", suite, status=2)
    assert Path(BUILT_IN[suite].constants.place).name in message
    assert os.environ["CECBENCH_DOWNLOADS"] in message


@needs_public
@both
def test_a_file_saved_by_hand_serves_and_an_altered_one_does_not(served, suite):
    constants = BUILT_IN[suite].constants
    served[constants.place] = packed({"MATLAB/sphere_shift_func_data.mat": b"other"})
    assert "damaged or altered" in cli("fetch", suite, status=2)
    assert not constants.path.exists()
    save(constants.path.with_name(Path(constants.place).name), archive(suite))
    assert "are in" in cli("fetch", suite)


@needs_public
@pytest.mark.parametrize("suite", ["cec2015-learning"])
@pytest.mark.long
def test_a_cluster_without_a_network_gets_them_from_the_coordinator(mirrored, suite):
    offline = {"CECBENCH_MIRROR": "nowhere:", "CECBENCH_DOWNLOADS": str(Path("theirs").resolve())}
    plan = {"dim": 10, "functions": 9, "runs": 2, "budget": 50}
    with local_client(threads_per_worker=1, env=offline) as client:
        there = cecbench.run(suite, "scipy:dual_annealing", client=client, **plan).records()
    assert there == cecbench.run(suite, "scipy:dual_annealing", debug=True, **plan).records()
    assert len(there[0].checkpoints) == 17


@needs_public
@pytest.mark.parametrize("suite", ["cec2008"])
@pytest.mark.parametrize("dim", [129, 257, 1000])
def test_griewank_in_blocks_meets_its_formula_whatever_came_before(mirrored, dim):
    f, rng = cecbench.get(2008, 5, dim), np.random.default_rng(1)
    x = f.x_opt + rng.normal(0, 0.3, dim)  # so near that the product counts
    for changed in [*rng.integers(dim, size=10), dim - 1]:
        x[changed] += rng.normal()
        z = x - f.x_opt
        expected = 1 + z @ z / 4000 - np.cos(z / np.sqrt(np.arange(1, dim + 1))).prod() - 180
        assert f(x) == cecbench.get(2008, 5, dim)(x) == pytest.approx(expected, rel=1e-14)
    assert f(f.x_opt) == -180
