"""Nine engineering designs. See docs/engineering.md.

The optima are cut off, not rounded, so that no error is negative.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from cecbench.suites._routines import routine
from cecbench.suites._rules import BORROWED_COMPLEXITY, Rules
from cecbench.suites._spec import Spec, SuiteSpec
from cecbench.suites.bound import _cec2014 as cec2014

#: The thicknesses of stock plates are multiples of this, in inches.
_PLATE = 1 / 16
_INEQUALITIES = {1: 4, 2: 4, 3: 4, 4: 7, 5: 11, 6: 3, 7: 1, 8: 0, 9: 2}


def _design(
    number: int,
    name: str,
    box: tuple[Any, Any],
    f_opt: float,
    x_opt: Sequence[float],
    *,
    steps: Sequence[float] = (),
) -> Spec:
    constrained = _INEQUALITIES[number] > 0
    return Spec(
        number,
        name,
        "constrained" if constrained else "bound-constrained",
        f_opt,
        routine("applied._engineering_formulas", "design"),
        (len(x_opt),),
        box=box,
        minimiser=lambda _at: np.array(x_opt),
        constrained=constrained,
        counts=(_INEQUALITIES[number], 0),
        steps=steps,
    )


SPECS = (
    _design(
        1,
        "Tension spring",
        ([0.05, 0.25, 2], [2, 1.3, 15]),
        0.012665232788,
        [0.05168919090034453, 0.3567208628769326, 11.288782657664127],
    ),
    _design(
        2,
        "Pressure vessel",
        ([0, 0, 10, 10], [99, 99, 200, 200]),
        5885.3327736,
        [0.7781686413751715, 0.38464916262793214, 40.319618724099975, 200.0],
    ),
    _design(
        3,
        "Pressure vessel, stock plates",
        ([_PLATE, _PLATE, 10, 10], [99 * _PLATE, 99 * _PLATE, 200, 200]),
        6059.7143350,
        [0.8125, 0.4375, 42.09844559584492, 176.63659584356333],
        steps=(_PLATE, _PLATE, 0, 0),
    ),
    _design(
        4,
        "Welded beam",
        (0.1, [2, 10, 10, 2]),
        1.7248523085,
        [0.20572963978607983, 3.4704886656280696, 9.036623910358054, 0.20572963978609027],
    ),
    _design(
        5,
        "Speed reducer",
        ([2.6, 0.7, 17, 7.3, 7.3, 2.9, 5], [3.6, 0.8, 28, 8.3, 8.3, 3.9, 5.5]),
        2994.4710661,
        [
            3.5000000000002753,
            0.7,
            17.000000000000277,
            7.3,
            7.715319911478903,
            3.350214666096635,
            5.286654464980565,
        ],
    ),
    _design(
        6, "Three-bar truss", (0, [1, 1]), 263.89584337, [0.7886751402549264, 0.40824827445472867]
    ),
    _design(
        7,
        "Cantilever beam",
        (0.01, [100] * 5),
        1.3399563605,
        [
            6.016015879722991,
            5.309173856029097,
            4.4943295207207665,
            3.5014750159915615,
            2.1526653525212747,
        ],
    ),
    _design(
        8,
        "Gear train",
        (12, [60] * 4),
        2.7008571488e-12,
        [43.0, 16.0, 19.0, 49.0],
        steps=(1, 1, 1, 1),
    ),
    _design(
        9,
        "I-beam",
        ([10, 10, 0.9, 0.9], [50, 80, 5, 5]),
        0.013074118905,
        [49.99999999999857, 79.99999999999355, 0.9000000000000645, 2.3217922606923365],
    ),
)

SUITE = SuiteSpec(
    "engineering",
    "Engineering design problems",
    SPECS,
    Rules(
        budgets=dict.fromkeys(sorted({spec.dims[0] for spec in SPECS}), 15_000),
        runs=30,
        checkpoints=cec2014.RULES.checkpoints,
        target=-math.inf,
        solved_as=None,
        tables=("designs",),
        is_competition=False,
        keeps_to_box=True,
        is_applied=True,
        has_own_units=True,
        complexity=BORROWED_COMPLEXITY,
    ),
)
