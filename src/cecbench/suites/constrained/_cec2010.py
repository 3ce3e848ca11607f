"""CEC 2010 with constraints: 18 functions. See docs/cec2010-constrained.md.

Each formula takes z = x - o and the site. It gives the cost, the inequalities and the equalities.
"""

import math
from collections.abc import Callable

from cecbench.runtime import expression
from cecbench.runtime.terms import (
    Term,
    Terms,
    cos,
    dot,
    exp,
    highest,
    product,
    root,
    rotated,
    sin,
    square,
    total,
)
from cecbench.suites._routines import on_lanes
from cecbench.suites._rules import Complexity, Rules, Scoring, per_dimension, percentages
from cecbench.suites._spec import Site, Spec, SuiteSpec
from cecbench.suites.constrained._rows import row
from cecbench.suites.constrained._sums import (
    bends,
    griewank,
    rastrigin,
    rosenbrock,
    shifted,
    squares,
    steps,
)

_DIMS = (10, 30)
#: Their matrices are stored for matrix @ z, which is the transpose of the organisers' form.
_ROTATED = (6, 8, 10, 11, 15)
#: F6 rotates about this point.
_PIVOT = 483.6106156535


def _turned(z: Term, at: Site) -> Term:
    return rotated(at.matrix, z) if at.spec.number in _ROTATED else z


def _sines(z: Term, frequency: float = 1.0) -> Term:
    return dot(z, sin(root(z), frequency))


def _cosines(z: Term, frequency: float = 1.0) -> Term:
    return dot(z, cos(root(z), frequency))


def _c01(z: Term, at: Site) -> Terms:
    squared_cosines = square(cos(z))
    weighted = Term(expression.weighted_squares(z.node, range(1, at.dim + 1)))
    f = -abs((squares(squared_cosines) - 2 * product(squared_cosines)) / root(weighted))
    return f, [0.75 - product(z), total(z) - 7.5 * at.dim], []


def _c02(z: Term, at: Site) -> Terms:
    mean = rastrigin(z) / at.dim
    return highest(z), [10 - mean, mean - 15], [rastrigin(z - 0.5) / at.dim - 20]


def _c03(z: Term, _at: Site) -> Terms:
    return rosenbrock(z), [], [steps(z)]


def _c04(z: Term, at: Site) -> Terms:
    half = at.dim // 2
    return highest(z), [], [_cosines(z) / at.dim, steps(z[:half]), bends(z[half:]), total(z)]


def _c05(z: Term, at: Site) -> Terms:
    y = _turned(z + _PIVOT, at) - _PIVOT if at.spec.number in _ROTATED else z
    roots = root(y)
    return highest(z), [], [dot(y, sin(roots)) / -at.dim, dot(y, cos(roots, 0.5)) / -at.dim]


def _c07(z: Term, at: Site) -> Terms:
    y = _turned(z, at)
    near, ripple = exp(-0.1 * root(squares(y) / at.dim)), exp(total(cos(y, 0.1)) / at.dim)
    return rosenbrock(z, 1), [0.5 - near - 3 * ripple + math.e], []


def _c09(z: Term, at: Site) -> Terms:
    return rosenbrock(z, 1), [], [_sines(_turned(z, at))]


def _c11(z: Term, at: Site) -> Terms:
    return _cosines(_turned(z, at), 2) / -at.dim, [], [rosenbrock(z, 1)]


def _c12(z: Term, at: Site) -> Terms:
    return _sines(z), [total(z) - 100 * total(cos(z, 0.1)) + 10 * at.dim], [bends(z)]


def _c13(z: Term, at: Site) -> Terms:
    size, waves = squares(z), total(sin(z, math.pi / 50))
    g = [size / (100 * at.dim) - 50, waves * (50 / at.dim), 75 - 50 * griewank(z, size)]
    return _sines(z) / -at.dim, g, []


def _c14(z: Term, at: Site) -> Terms:
    roots = root(y := _turned(z, at))
    cosines, sines = dot(y, cos(roots)), dot(y, sin(roots))
    return rosenbrock(z, 1), [-at.dim - cosines, cosines - at.dim, sines - 10 * at.dim], []


def _c16(z: Term, at: Site) -> Terms:
    size, sines = squares(z), _sines(z)
    g = [size - 100 * total(cos(z, math.pi)) + 10 * at.dim, product(z)]
    return griewank(z, size), g, [-sines, sines]


def _c17(z: Term, _at: Site) -> Terms:
    return steps(z), [product(z), total(z)], [_sines(z, 4)]


def _c18(z: Term, at: Site) -> Terms:
    mean = _sines(z) / at.dim
    return steps(z), [-mean], [mean]


def _row(
    number: int, formula: Callable[[Term, Site], Terms], bound: float, counts: tuple[int, int]
) -> Spec:
    routine = on_lanes(lambda at: formula(shifted(at), at))
    box = (0 if number == 1 else -bound, bound)
    return row(number, f"C{number:02}", counts, routine, _DIMS, box=box)


SPECS = (
    _row(1, _c01, 10, (2, 0)),
    _row(2, _c02, 5.12, (2, 1)),
    _row(3, _c03, 1000, (0, 1)),
    _row(4, _c04, 50, (0, 4)),
    _row(5, _c05, 600, (0, 2)),
    _row(6, _c05, 600, (0, 2)),
    _row(7, _c07, 140, (1, 0)),
    _row(8, _c07, 140, (1, 0)),
    _row(9, _c09, 500, (0, 1)),
    _row(10, _c09, 500, (0, 1)),
    _row(11, _c11, 100, (0, 1)),
    _row(12, _c12, 1000, (1, 1)),
    _row(13, _c13, 500, (3, 0)),
    _row(14, _c14, 1000, (3, 0)),
    _row(15, _c14, 1000, (3, 0)),
    _row(16, _c16, 10, (2, 2)),
    _row(17, _c17, 10, (2, 1)),
    _row(18, _c18, 50, (1, 1)),
)

RULES = Rules(
    budgets=per_dimension(20_000, *_DIMS),
    runs=25,
    checkpoints=percentages(10, 50, 100),
    target=-math.inf,
    solved_as=None,
    file_name="{algorithm}_F{number}_D{dim}_F.txt",
    layout="costs and violations",
    tables=("ordered runs",),
    counts_unmet=True,
    scoring=Scoring(
        "ranks by feasibility",
        caveat="The published ranking is not reproduced, since only the winner's runs were found.",
    ),
    complexity=Complexity(None, _DIMS, averaged=True),
)

SUITE = SuiteSpec(
    "cec2010-constrained",
    "CEC 2010 constrained real-parameter optimization",
    SPECS,
    RULES,
    citation=(
        'R. Mallipeddi and P. N. Suganthan, "Problem Definitions and Evaluation Criteria for the '
        'CEC 2010 Competition on Constrained Real-Parameter Optimization", technical report, '
        "Nanyang Technological University, 2010."
    ),
)
