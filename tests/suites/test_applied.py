"""CEC 2011 and the classical functions, against their programs."""

import math
from pathlib import Path

import numpy as np
import pytest

import cecbench
from guessing import guess
from support import ROOT, cli, long_unless, reference, rows_of, uniform

TABLES = [(suite, *table) for suite in ("cec2011", "classical") for table in reference(suite)]


@pytest.mark.parametrize(
    "table", [long_unless(t[1] % 5 == 3, t, id="-".join(map(str, t[:4]))) for t in TABLES]
)
def test_every_row_is_met_singly_and_in_a_batch(table):
    suite, number, dim, variant, points, values, tolerances = table
    f, before = cecbench.get(suite, number, dim, variant=variant, noise=False), points.copy()
    batch = f(points)
    assert (np.abs(batch - values) <= tolerances).all()
    assert [f(point) for point in points] == batch.tolist()
    assert (points == before).all()
    spoilt = np.tile(points[0], (dim, 1))
    np.fill_diagonal(spoilt, np.nan)
    assert np.isnan(f(spoilt)).all()
    if suite == "classical":
        np.testing.assert_allclose(f.x_opt, points[0], rtol=0, atol=1e-9)
        assert f(f.x_opt) == pytest.approx(f.f_opt, rel=1e-12, abs=1e-14)


def test_the_boxes_of_2011():
    boxes = np.load(ROOT / "tests" / "reference" / "cec2011-bounds.npz")
    for f in cecbench.suite(2011).functions():
        assert (f.lower == boxes[f"F{f.number}_lower"]).all(), f
        assert (f.upper == boxes[f"F{f.number}_upper"]).all(), f
        assert (f.f_opt, f.x_opt, f.protocol.checkpoints) == (
            None,
            None,
            (50_000, 100_000, 150_000),
        )


@pytest.mark.long
def test_the_readings_of_2011():
    get = lambda number: cecbench.get(2011, number)  # noqa: E731
    assert get(3)([0.789156270452730]) == pytest.approx(1.151489058353534e-5, rel=1e-11, abs=0)
    assert math.isnan(get(4)([1.104]))
    assert math.isfinite(get(4)([1.0]))
    for number in (2, 5, 6):
        assert math.isnan(get(number)((get(number).lower + get(number).upper) / 2))
    shares = [np.isnan(get(number)(uniform(get(number), 2000))).mean() for number in (5, 6)]
    assert shares == pytest.approx([0.8, 0.99], abs=0.03)
    assert get(8)([0] * 7) == get(8)([1] * 7) != get(8)([99] * 7) == get(8)([15] * 7)
    rest = get(14).lower[1:]
    assert get(14)([0.03125, *rest]) == get(14)([0.0313, *rest])


def test_tiny_errors_keep_their_digits_and_zeros_are_exact():
    x = np.full(30, 1e-150)
    exact = {1: 30e-300, 2: 30e-150, 3: 9455e-300, 4: 1e-150, 9: 0, 11: 0}
    for number, value in exact.items():
        assert cecbench.get("classical", number)(x) == pytest.approx(value, rel=1e-13, abs=0)
    noise = cecbench.get("classical", 7, seed=1)(np.zeros((4000, 30)))
    assert 0 <= noise.min() < noise.max() < 1
    assert noise.mean() == pytest.approx(0.5, abs=0.02)


def test_the_shifted_variant():
    for f in cecbench.suite("classical").functions(variant="shifted", noise=False):
        plain = cecbench.get("classical", f.number, noise=False)
        shift = 0.8 * f.upper * (2 * (np.arange(1, 31) * (5**0.5 - 1) / 2 % 1) - 1)
        np.testing.assert_allclose(f(uniform(f, 5)), plain(uniform(f, 5) - shift), rtol=1e-12)
        assert f(f.x_opt) < 1e-14
    with pytest.raises(ValueError, match="F8 has no variant"):
        cecbench.get("classical", 8, variant="shifted")


def test_a_report_flags_centre_bias_or_says_how_to_check():
    plan = [
        "run",
        "classical",
        "builtin:GWO",
        "builtin:DE",
        "--functions=1,9",
        "--runs=8",
        "--debug",
    ]
    assert "--variants all" in cli(*plan, "--report=out")
    said = cli(*plan, "--variants=all", "--report=out")
    assert "builtin:GWO shows centre bias" in said
    flags = {row["algorithm"]: row["flagged"] for row in rows_of("out/centre_bias.csv")}
    assert flags == {"builtin:GWO": "True", "builtin:DE": "False"}
    assert "Centre bias" in Path("out/index.html").read_text(encoding="utf-8")


def test_a_report_on_2011_gives_values_and_tells_of_nan():
    results = cecbench.run(2011, guess, functions="2,6", runs=2, budget=3000, debug=True)
    assert [text for text in results.warnings if "NaN" in text and "F6" in text]
    assert not [text for text in results.warnings if "negative" in text]
    cecbench.compare(results).write("out")
    best = min(record.best_f for record in results.records() if record.number == 2)
    assert float(rows_of("out/designs.csv")[0]["value"]) == best < 0
    assert "final function value" in Path("out/tables/comparison-all-1.tex").read_text()
