"""CEC 2017 with constraints: 28 functions. See docs/cec2017-constrained.md.

Each formula takes z and the site. It gives the cost, the inequalities and the equalities.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from cecbench.common import Array
from cecbench.kernels import Op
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
    sign,
    sin,
    square,
    total,
)
from cecbench.suites._constants import Constants
from cecbench.suites._routines import on_lanes
from cecbench.suites._rules import ZERO, Complexity, Scoring, per_dimension
from cecbench.suites._spec import Site, Spec, SuiteSpec
from cecbench.suites.constrained import _cec2010 as cec2010
from cecbench.suites.constrained._rows import row
from cecbench.suites.constrained._sums import (
    bends,
    griewank,
    rastrigin,
    ridge,
    rosenbrock,
    shifted,
    squares,
    steps,
)

_DIMS = (10, 30, 50, 100)
#: These have a shift of their own. The others have that of F1.
_OWN_SHIFT = range(3, 12)
#: The stem of each matrix's files, by the name under which it is kept.
_MATRICES = {"2": "M_2", "5a": "M1_5", "5b": "M2_5"}
#: From here on the functions repeat F12 to F19, with z rotated.
_FIRST_ROTATED = 21


def _turned(z: Term, at: Site, matrix: str = "2") -> Term:
    return rotated(at.stored("matrix", at.dim, matrix), z)


def _basins(z: Term, depth: float, frequency: float) -> Term:
    """sum z_i^2 - depth (cos(frequency z_i) + 0.8)."""
    return squares(z) - total(cos(z, frequency)).affine(depth, depth * 4 / 5 * len(z))


def _c01(z: Term, _at: Site) -> Terms:
    return ridge(z), [_basins(z, 5000, 0.1 * math.pi)], []


def _c02(z: Term, at: Site) -> Terms:
    return ridge(z), [_basins(_turned(z, at), 5000, 0.1 * math.pi)], []


def _c03(z: Term, _at: Site) -> Terms:
    return ridge(z), [_basins(z, 5000, 0.1 * math.pi)], [-dot(z, sin(z, 0.1 * math.pi))]


def _c04(z: Term, _at: Site) -> Terms:
    return rastrigin(z), [-dot(z, sin(z, 2)), dot(z, sin(z))], []


def _c05(z: Term, at: Site) -> Terms:
    return rosenbrock(z), [_basins(_turned(z, at, name), 50, math.tau) for name in ("5a", "5b")], []


def _c06(z: Term, _at: Site) -> Terms:
    sines = [-dot(z, sin(z)), dot(z, sin(z, math.pi))]
    cosines = [-dot(z, cos(z)), dot(z, cos(z, math.pi))]
    slow = dot(z, sin(root(z), 2))
    return rastrigin(z), [], [*sines, *cosines, slow, -slow]


def _c07(z: Term, at: Site) -> Terms:
    h = total(z) - total(cos(z, 0.5)).affine(100, -100 * at.dim)
    return dot(z, sin(z)), [], [h, -h]


def _c08(z: Term, _at: Site) -> Terms:
    return highest(z), [], [ridge(z[::2]), ridge(z[1::2])]


def _c09(z: Term, _at: Site) -> Terms:
    return highest(z), [product(z[1::2])], [bends(z[::2])]


def _c10(z: Term, _at: Site) -> Terms:
    return highest(z), [], [ridge(z), steps(z)]


def _c11(z: Term, _at: Site) -> Terms:
    return total(z), [product(z)], [steps(z)]


def _c12(z: Term, _at: Site) -> Terms:
    return rastrigin(z), [4 - total(abs(z)), squares(z) - 4], []


def _c13(z: Term, at: Site) -> Terms:
    level = total(z)
    return rosenbrock(z), [rastrigin(z) - 100, level - 2 * at.dim, 5 - level], []


def _c14(z: Term, _at: Site) -> Terms:
    return z.mapped(Op.ACKLEY, size=1), [squares(z[1:]) + 1 - abs(z[:1])], [squares(z) - 4]


def _c15(z: Term, at: Site) -> Terms:
    f = z.mapped(Op.LARGEST, size=1)
    return f, [squares(z) - 100 * at.dim], [cos(f) + sin(f)]


def _c16(z: Term, at: Site) -> Terms:
    f = total(abs(z))
    t = cos(f) + sin(f)
    return f, [squares(z) - 100 * at.dim], [square(t) - exp(t) - 1 + math.e]


def _c17(z: Term, at: Site) -> Terms:
    size = squares(z)
    return (
        griewank(z, size),
        [1 - total(sign(abs(z) + square(z) - (size + 1)))],
        [size - 4 * at.dim],
    )


def _c18(z: Term, at: Site) -> Terms:
    f = rastrigin(Term(expression.round_half_away(z.node)))
    h = 100 * bends(z) + square(product(sin(z, math.pi)))
    return f, [1 - total(abs(z)), squares(z) - 100 * at.dim], [h]


def _c19(z: Term, at: Site) -> Terms:
    squared = square(z)
    f = total(root(z)) + 2 * total(sin(squared * z))
    nearness = total(exp(-0.2 * root(squared[:-1] + squared[1:])))
    g = nearness.affine(-10, (at.dim - 1) * 10 / math.exp(-5))
    return f, [g, squares(sin(z, 2)) - 0.5 * at.dim], []


def _c20(z: Term, at: Site) -> Terms:
    squared, c = square(z), cos(total(z))
    r = root(squared + squared[[*range(1, at.dim), 0]])
    f = 0.5 * (at.dim - total(cos(r, 2) / square(r.affine(0.001, 1))))
    return f, [square(c) - 0.25 * c - 0.125, exp(c) - math.exp(0.25)], []


#: For F1 to F20: the formula, the bound, and the numbers of inequalities and of equalities.
_TABLE: tuple[tuple[Callable[[Term, Site], Terms], float, tuple[int, int]], ...] = (
    (_c01, 100, (1, 0)),
    (_c02, 100, (1, 0)),
    (_c03, 100, (1, 1)),
    (_c04, 10, (2, 0)),
    (_c05, 10, (2, 0)),
    (_c06, 20, (0, 6)),
    (_c07, 50, (0, 2)),
    (_c08, 100, (0, 2)),
    (_c09, 10, (1, 1)),
    (_c10, 100, (0, 2)),
    (_c11, 100, (1, 1)),
    (_c12, 100, (2, 0)),
    (_c13, 100, (3, 0)),
    (_c14, 100, (1, 1)),
    (_c15, 100, (1, 1)),
    (_c16, 100, (1, 1)),
    (_c17, 100, (1, 1)),
    (_c18, 100, (2, 1)),
    (_c19, 50, (2, 0)),
    (_c20, 100, (2, 0)),
)


def _row(number: int) -> Spec:
    formula, bound, counts = (*_TABLE, *_TABLE[11:19])[number - 1]

    def terms(at: Site) -> Terms:
        return formula(_turned(shifted(at), at) if number >= _FIRST_ROTATED else shifted(at), at)

    data = str(number if number in _OWN_SHIFT else 1)
    return row(
        number, f"C{number:02}", counts, on_lanes(terms), _DIMS, box=(-bound, bound), data=data
    )


def _arrays(files: Mapping[str, bytes]) -> dict[str, Array]:
    def numbers(stem: str) -> Array:
        return np.array(files[f"{stem}.txt"].split(), dtype=float)

    return {f"centre-{n}-0": numbers(f"shift_data_{n}") for n in (1, *_OWN_SHIFT)} | {
        f"matrix-{name}-0-{dim}": numbers(f"{stem}_D{dim}").reshape(dim, dim)
        for name, stem in _MATRICES.items()
        for dim in _DIMS
    }


SUITE = SuiteSpec(
    "cec2017-constrained",
    "CEC 2017 constrained real-parameter optimization",
    tuple(map(_row, range(1, 29))),
    replace(
        cec2010.RULES,
        budgets=per_dimension(20_000, *_DIMS),
        scoring=Scoring(
            "ranks by feasibility",
            statistics=("mean", "median"),
            zero=ZERO,
            caveat=(
                "The rule is from the organisers' slides of 2019. Their ranking is not reproduced, "
                "since no entry's runs were found."
            ),
        ),
        complexity=Complexity(None, _DIMS, averaged=True),
    ),
    constants=Constants(
        "cec2017-constrained",
        "P-N-Suganthan/CEC2017/a8426383a5afd171ca0474d02c9eb030518e0344/"
        "CEC2017-Constr-C++Sept 2024.zip",
        1_741_323,
        r"inputData/(shift_data_(1|[3-9]|10|11)|(M_2|M[12]_5)_D(10|30|50|100))\.txt",
        "97d9745fc352de3a9051e12e303b0ae7b23b2d6e7c718139226ef23b8f88866d",
        _arrays,
    ),
    citation=(
        'G. Wu, R. Mallipeddi and P. N. Suganthan, "Problem Definitions and Evaluation Criteria '
        'for the CEC 2017 Competition on Constrained Real-Parameter Optimization", technical '
        "report, National University of Defense Technology, Kyungpook National University and "
        "Nanyang Technological University, 2017."
    ),
)
