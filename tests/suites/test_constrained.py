"""The constrained suites against the organisers' programs."""

import numpy as np
import pytest
from scipy import linalg, optimize

import cecbench
from cecbench.suites import BUILT_IN
from support import PUBLIC, ROOT, cli, long_unless, uniform

WITH_TABLES = ["cec2006", "cec2010-constrained", "cec2017-constrained", "cec2020-real-world"]
REAL = "cec2020-real-world"
pytestmark = pytest.mark.usefixtures("constants")


def parts(f, x):
    cost, g, h, _ = f.evaluate(x)
    return np.concatenate([np.asarray(cost)[..., None], g, h], axis=-1)


def tables(suite, number):
    path = ROOT / "tests" / "reference" / f"{suite}.npz"
    if suite == "cec2017-constrained":  # its other rows would give the constants away
        path = PUBLIC / "constants" / f"{suite}-reference.npz"
    with np.load(path) as arrays:
        for dim in BUILT_IN[suite].spec(number).dims:
            rows = arrays[f"F{number}_D{dim}"]
            yield cecbench.get(suite, number, dim), rows[:, :dim], *np.hsplit(rows[:, dim:], 2)


def each_function():
    for suite in WITH_TABLES:
        constants = BUILT_IN[suite].constants
        for spec in BUILT_IN[suite].specs:
            absent = bool(constants) and spec.number not in constants.spared and not PUBLIC.is_dir()
            is_usual = "constrained" in suite or spec.number % 6 == 5  # the others compile
            marks = [pytest.mark.skipif(absent, reason="no data")]
            yield pytest.param(
                suite, spec.number, marks=marks + [pytest.mark.long] * (not is_usual)
            )


@pytest.mark.parametrize(("suite", "number"), list(each_function()))
def test_every_row_is_met_alone_and_in_a_batch(suite, number):
    for f, points, expected, tolerances in tables(suite, number):
        batch, kept = parts(f, points), points.copy()
        assert batch.shape == expected.shape
        assert (np.abs(batch - expected) <= tolerances).all(), f
        assert [parts(f, point).tolist() for point in points] == batch.tolist(), f
        assert [f(point) for point in points] == f(points).tolist(), f
        assert (points == kept).all()
        if f.f_opt is not None:
            assert (f.x_opt == points[0]).all()
            assert batch[0, 0] == pytest.approx(f.f_opt, abs=1.1e-10, rel=0)
        if suite == REAL:
            assert ((f.lower <= points) & (points <= f.upper)).all()
            assert (f.evaluate(points[0]).violation > 0) == (number == 51)
        if f.constrained:
            spoilt = np.tile(points[1], (f.dim, 1))
            np.fill_diagonal(spoilt, np.nan)
            assert np.isinf(f.evaluate(spoilt).violation).all(), f
            assert not np.isnan(f(uniform(f, 9) * 1e3 - 50)).any()  # nothing raises outside


@pytest.mark.parametrize("suite", [long_unless(False, "cec2006"), "cec2010-constrained"])
def test_verify_checks_every_part(suite):
    assert " ok" in cli("verify", suite)


@pytest.mark.long
def test_2006_equals_pygmo_in_boxes_and_at_other_points():
    pygmo = pytest.importorskip("pygmo")
    for f in cecbench.suite(2006).functions():
        theirs, points = pygmo.problem(pygmo.cec2006(f.number)), uniform(f, 50)
        np.testing.assert_array_equal(theirs.get_bounds(), [f.lower, f.upper])
        cost, g, h, _ = f.evaluate(points)
        expected = [theirs.fitness(x) for x in points]
        np.testing.assert_allclose(np.column_stack([cost, h, g]), expected, rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize(
    ("suite", "number", "x"),
    [
        (2006, 2, [0] * 20),
        (2006, 8, [0, 4]),
        (2006, 14, [0, 0.5, 0, 0, 0, 1, 0, 0, 0.5, 0]),
        (2006, 20, [0] * 12 + [1] * 12),
        (REAL, 2, [500000, 1500000, 2000000, 0, 0, 0, 150, 300, 250, 250, 400]),
        (REAL, 12, [0, 0, 0, 0, 0, 0, -0.51]),
        (REAL, 20, [0, 0.5]),
        (REAL, 20, [0, 0]),
        (REAL, 25, [1, 1, 1e-6, 1]),
    ],
)
def test_a_part_that_is_not_finite_puts_a_point_behind_all_others(suite, number, x):
    f = cecbench.get(suite, number)
    assert f.evaluate(x).violation == f(x) == np.inf


@pytest.mark.parametrize(
    ("number", "x", "cost"),
    [(8, [1, 0.5], 3), (8, [1, -0.5], 1), (18, [12.5, 6.5, 40, 200], 6232.19414062)],
)
def test_halves_are_rounded_away_from_zero(number, x, cost):
    assert cecbench.get(REAL, number).objective(x) == pytest.approx(cost, rel=1e-11)


def test_a_feasible_cost_above_1e15_is_kept_whole():
    f = cecbench.get("CEC 2010 constrained", 3, 30)
    x = BUILT_IN[f.suite].site(f._spec, 30).centre - 990
    run = cecbench.Recorder(f)
    assert run(x) < 1e15 < run.record.best_cost == f.objective(x)


def test_the_frequencies_of_the_truss_are_those_that_lapack_finds():
    f = cecbench.get(REAL, 27)
    nodes = 9.144 * np.array([(2, 1), (2, 0), (1, 1), (1, 0), (0, 1), (0, 0)])
    bars = [(3, 5), (1, 3), (4, 6), (2, 4), (3, 4), (1, 2), (4, 5), (3, 6), (2, 3), (1, 4)]
    corners = np.where(uniform(f, 200) > 25e-4, f.upper, f.lower)
    for x in [*uniform(f, 200), *corners, f.lower, f.upper]:
        stiffness, masses = np.zeros((12, 12)), 454 * np.eye(12)
        for area, (a, b) in zip(x, bars, strict=True):
            length = np.linalg.norm(span := nodes[a - 1] - nodes[b - 1])
            block = np.ix_(*[[2 * a - 2, 2 * a - 1, 2 * b - 2, 2 * b - 1]] * 2)
            stiffness[block] += 6.98e10 * area / length**3 * np.outer(*[[*span, *-span]] * 2)
            masses[block] += 2770 * length * area / 6 * np.kron([[2, 1], [1, 2]], np.eye(2))
        frequencies = np.sqrt(linalg.eigvalsh(stiffness[:8, :8], masses[:8, :8])[:3]) / (2 * np.pi)
        np.testing.assert_allclose(f.evaluate(x).g + 1, [7, 15, 20] / frequencies, rtol=1e-11)


def test_the_gripper_is_searched_as_scipy_does_it():
    f, compared = cecbench.get(REAL, 24), 0
    for a, b, c, e, k, length, delta in uniform(f, 1500):

        def force(z, a=a, b=b, c=c, e=e, length=length):
            r = np.hypot(length - z, e)
            first, second = np.arccos(
                [(a * a + r * r - b * b) / a, (b * b + r * r - a * a) / b] / (2 * r)
            )
            return (
                50 * b * np.sin(first + second) / (c * np.cos(first + np.arctan(e / (length - z))))
            )

        with np.errstate(invalid="ignore"):
            if not (force(np.linspace(0, 99.9999, 2)[0]) * force(99.9999) > 0):  # open, or a pole
                continue
        least = optimize.fminbound(force, 0, 99.9999, xtol=1e-4, full_output=True)[1]
        most = -optimize.fminbound(lambda z: -force(z), 0, 99.9999, xtol=1e-4, full_output=True)[1]
        if most - least < 1e4:
            assert f.objective([a, b, c, e, k, length, delta]) == pytest.approx(
                most - least, rel=1e-6
            )
            compared += 1
    assert compared > 100


def test_the_budgets_of_the_real_world_problems_add_up():
    protocols = [f.protocol for f in cecbench.suite("CEC2020RealWorld").functions()]
    assert sum(each.budget * each.runs for each in protocols) == 492_500_000
    assert protocols[0].checkpoints == tuple(range(10_000, 100_001, 10_000))


@pytest.mark.parametrize(
    ("suite", "dim", "checkpoints"),
    [
        (2006, None, (5_000, 50_000, 500_000)),
        ("cec2010-constrained", 30, (60_000, 300_000, 600_000)),
        ("cec2017-constrained", 100, (200_000, 1_000_000, 2_000_000)),
        *(
            (f"cec{y}-constrained", None, tuple(range(300, 600_001, 300)))
            for y in (2024, 2025, 2026)
        ),
    ],
)
def test_checkpoints(suite, dim, checkpoints):
    protocol = cecbench.get(suite, 1, dim).protocol
    assert (protocol.checkpoints, protocol.budget, protocol.runs) == (
        checkpoints,
        checkpoints[-1],
        25,
    )


def test_success_does_not_end_a_run_of_2006():
    run = cecbench.Recorder(f := cecbench.get(2006, 1))
    run(np.array([f.upper, f.lower, f.x_opt, f.lower]))
    assert not run.done
    assert run.record.accuracy_evaluations == 3
