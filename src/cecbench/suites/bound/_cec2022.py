"""CEC 2022: 12 functions. See docs/cec2022.md."""

from dataclasses import replace
from functools import partial

from cecbench.runtime import expression as g
from cecbench.suites._rules import ZERO, Complexity, Rules, Scoring, SeedTable, geometric
from cecbench.suites._spec import COMPOSITION, HYBRID, MULTIMODAL, UNIMODAL, Spec, SuiteSpec
from cecbench.suites.bound import _cec2014 as cec2014
from cecbench.suites.bound import _cec2017 as cec2017
from cecbench.suites.bound._formulas import (
    RASTRIGIN,
    ROSENBROCK,
    SCHAFFER7,
    ZAKHAROV,
    Basic,
    rotated,
    unrotated,
)

DIMS = (2, 10, 20)

_LEVY = Basic(partial(g.levy, minimiser=0.0))
_F6 = replace(cec2014.HYBRIDS[18], tenths=(4, 4, 2))
_F7 = replace(cec2017.HYBRIDS[20], tenths=(1, 2, 2, 2, 1, 2))
_F8 = replace(cec2014.HYBRIDS[22], tenths=(3, 2, 2, 1, 2))
_F9 = replace(cec2014.COMPOSITIONS[23], biases=(0, 200, 300, 100, 400))
_F10 = replace(cec2014.COMPOSITIONS[24], sigmas=(20, 10, 10), biases=(0, 200, 100))
_F11 = replace(
    cec2017.COMPOSITIONS[26], sigmas=(20, 20, 30, 30, 20), biases=(0, 200, 300, 400, 200)
)
_F12 = replace(cec2017.COMPOSITIONS[27], biases=(0, 300, 500, 100, 400, 200))

SUITE = SuiteSpec(
    "cec2022",
    "CEC 2022 bound-constrained optimization",
    (
        Spec(1, "Zakharov", UNIMODAL, 300, rotated(ZAKHAROV), DIMS),
        Spec(2, "Rosenbrock", MULTIMODAL, 400, rotated(ROSENBROCK), DIMS),
        Spec(3, "Schaffer F7", MULTIMODAL, 600, unrotated(SCHAFFER7), DIMS),
        Spec(4, "Non-continuous Rastrigin", MULTIMODAL, 800, rotated(RASTRIGIN), DIMS),
        Spec(5, "Levy", MULTIMODAL, 900, rotated(_LEVY), DIMS),
        Spec(6, "Hybrid 1", HYBRID, 1800, _F6, DIMS[1:]),
        Spec(7, "Hybrid 2", HYBRID, 2000, _F7, DIMS[1:]),
        Spec(8, "Hybrid 3", HYBRID, 2200, _F8, DIMS[1:]),
        Spec(9, "Composition 1", COMPOSITION, 2300, _F9, DIMS),
        Spec(10, "Composition 2", COMPOSITION, 2400, _F10, DIMS),
        Spec(11, "Composition 3", COMPOSITION, 2600, _F11, DIMS),
        Spec(12, "Composition 4", COMPOSITION, 2700, _F12, DIMS),
    ),
    Rules(
        budgets={10: 200_000, 20: 1_000_000},
        runs=30,
        checkpoints=geometric,
        solved_as=ZERO,
        seeds=SeedTable("cec2022", first=0),
        layout="errors and evaluations",
        scoring=Scoring("pairwise", repair_base=10),
        complexity=Complexity(1, (10, 20), passes=200_000),
    ),
    citation=(
        'A. Kumar, K. V. Price, A. W. Mohamed, A. A. Hadi and P. N. Suganthan, "Problem '
        "Definitions and Evaluation Criteria for the CEC 2022 Special Session and Competition "
        'on Single Objective Bound Constrained Numerical Optimization", technical report, 2021.'
    ),
)
