"""The engineering designs, against a table from another model of their formulas."""

import re

import numpy as np
import pytest

import cecbench
from support import reference


@pytest.mark.parametrize("table", list(reference("engineering")), ids=lambda table: f"F{table[0]}")
def test_every_reference_row(table):
    number, dim, _, points, values, tolerances = table
    f = cecbench.get("engineering", number)
    assert (np.abs(f(points) - values) <= tolerances).all()
    assert f(points).tolist() == [f(point) for point in points]
    assert (f.dim, f.protocol.budget, f.protocol.runs) == (dim, 15_000, 30)
    assert 0 <= f(f.x_opt) - f.f_opt < 1e-10 * f.f_opt
    assert (f.constraints(f.x_opt) <= 0).all()


def test_a_division_by_zero_is_an_infeasible_point():
    assert cecbench.get("engineering", 1)([0.5, 0.5, 10]) >= 1e15
    assert (cecbench.get("engineering", 6)([[0, 0], [0, 0.5]]) >= 1e15).all()


def test_each_best_design_is_feasible_as_printed():
    results = cecbench.run("engineering", {"DE": "builtin:DE"}, runs=1, debug=True)
    tables = cecbench.compare(results).write().parent / "tables"
    for f in cecbench.suite("engineering").functions():
        text = (tables / f"designs-F{f.number}-D{f.dim}.tex").read_text()
        *x, cost = map(float, re.search(r"^DE & (.*) \\\\", text, re.MULTILINE)[1].split(" & "))
        assert f(x) == pytest.approx(cost, rel=1e-6)
