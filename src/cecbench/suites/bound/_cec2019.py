"""CEC 2019, the 100-digit challenge: 10 functions. See docs/cec2019.md."""

from collections.abc import Callable, Sequence

import numpy as np

from cecbench.common import Array
from cecbench.runtime import expression as g
from cecbench.runtime.expression import Step
from cecbench.suites._rules import BORROWED_COMPLEXITY, Rules, Scoring, per_dimension
from cecbench.suites._spec import MULTIMODAL, Site, Spec, SuiteSpec
from cecbench.suites.bound import _cec2014 as cec2014
from cecbench.suites.bound._formulas import (
    ACKLEY,
    GRIEWANK,
    HAPPYCAT,
    RASTRIGIN,
    SCHAFFER6,
    SCHWEFEL,
    WEIERSTRASS,
    rotated,
)

_T8 = (128, 0, -256, 0, 160, 0, -32, 0, 1)
#: T_8(1.2) by its recurrence in doubles. Horner's rule gives no less, so T_8 pays no penalty.
_HEIGHT = 72.66066687999998
_INVERSE = (
    *(16, -120, 240, -140, -120, 1200, -2700, 1680),
    *(240, -2700, 6480, -4200, -140, 1680, -4200, 2800),
)
_OCTAHEDRON = [
    0.7039468473095744 * s * (i == j) for i in range(3) for s in (1, -1) for j in range(3)
]


def _hilbert(at: Site) -> Step:
    """sum |H Z - I|, with Z filled row by row."""
    hilbert = np.array([[1 / (i + j + 1) for i in range(4)] for j in range(4)])
    product = g.rotate(at.x, np.kron(hilbert, np.eye(4)))
    return g.powers(g.shift(product, np.eye(4).ravel()), [1] * at.dim)


def _at(point: Sequence[float]) -> Callable[[Site], Array]:
    return lambda _at: np.array(point, float) + 0.0  # which turns -0 into 0


_ROTATED = {
    "Rastrigin": RASTRIGIN,
    "Griewank": GRIEWANK,
    "Weierstrass": WEIERSTRASS,
    "Schwefel": SCHWEFEL,
    "Expanded Schaffer F6": SCHAFFER6,
    "HappyCat": HAPPYCAT,
    "Ackley": ACKLEY,
}

SUITE = SuiteSpec(
    "cec2019",
    "CEC 2019 100-digit challenge",
    (
        Spec(
            1,
            "Chebyshev fitting",
            MULTIMODAL,
            1,
            lambda at: g.chebyshev(at.x, _HEIGHT),
            (9,),
            box=(-8192.0, 8192.0),
            minimiser=_at(_T8),
            solved_at_origin=True,
        ),
        Spec(
            2,
            "Inverse Hilbert matrix",
            MULTIMODAL,
            1,
            _hilbert,
            (16,),
            box=(-16384.0, 16384.0),
            minimiser=_at(_INVERSE),
        ),
        Spec(
            3,
            "Lennard-Jones cluster",
            MULTIMODAL,
            1,
            lambda at: g.lennard_jones(at.x, 12.7120622568),
            (18,),
            box=(-4.0, 4.0),
            minimiser=_at(_OCTAHEDRON),
        ),
        *(
            Spec(number, name, MULTIMODAL, 1, rotated(basic), (2, 10))
            for number, (name, basic) in enumerate(_ROTATED.items(), 4)
        ),
    ),
    Rules(
        budgets=per_dimension(10_000, 9, 10, 16, 18),
        any_budget=True,
        runs=50,
        checkpoints=cec2014.RULES.checkpoints,
        target=1e-9,
        digits=tuple(float(f"1e-{k}") for k in range(10)),
        solved_as=None,
        layout="digits",
        tables=("digits",),
        scoring=Scoring("digits"),
        complexity=BORROWED_COMPLEXITY,
    ),
    citation=(
        'K. V. Price, N. H. Awad, M. Z. Ali and P. N. Suganthan, "Problem Definitions and '
        "Evaluation Criteria for the 100-Digit Challenge Special Session and Competition on "
        'Single Objective Numerical Optimization", technical report, Nanyang Technological '
        "University, 2018."
    ),
)
