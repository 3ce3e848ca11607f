"""CEC 2020: 10 functions, in the final release and that of November 2019. See docs/cec2020.md."""

from collections.abc import Sequence
from dataclasses import replace

from cecbench.suites._rules import Complexity, Rules, Scoring, geometric
from cecbench.suites._spec import (
    COMPOSITION,
    HYBRID,
    MULTIMODAL,
    UNIMODAL,
    Spec,
    SuiteSpec,
    no_matrix,
    origin,
)
from cecbench.suites.bound import _cec2014 as cec2014
from cecbench.suites.bound import _cec2017 as cec2017
from cecbench.suites.bound._formulas import (
    CIGAR,
    GRIEWANK_ROSENBROCK,
    SCHWEFEL,
    last_takes_rest,
    rotated,
)

DIMS = (2, 5, 10, 15, 20, 30, 50, 100)


def _first_takes_rest(tenths: Sequence[int], dim: int) -> Sequence[int]:
    return last_takes_rest(tenths[::-1], dim)[::-1]


def _cut_f6(tenths: Sequence[int], dim: int) -> Sequence[int]:
    return (1, 1, 1, 2) if dim == 5 else _first_takes_rest(tenths, dim)


_F5 = replace(cec2014.HYBRIDS[17], cut=_first_takes_rest)
_F6 = replace(cec2017.HYBRIDS[16], cut=_cut_f6)
_F7 = replace(cec2014.HYBRIDS[21], cut=_first_takes_rest)
_F7_REFUSED = {5: "its Elliptic part would have one entry, and the organisers' program gives NaN"}

# The data files are not named by the function's number.
SPECS = (
    Spec(1, "Bent Cigar", UNIMODAL, 100, rotated(CIGAR), DIMS, data="1"),
    Spec(2, "Schwefel", MULTIMODAL, 1100, rotated(SCHWEFEL), DIMS, data="2"),
    Spec(3, "Lunacek bi-Rastrigin", MULTIMODAL, 700, cec2017.lunacek, DIMS, data="3"),
    Spec(
        4,
        "Expanded Griewank plus Rosenbrock",
        MULTIMODAL,
        1900,
        rotated(GRIEWANK_ROSENBROCK),
        DIMS,
        data="7",
    ),
    Spec(5, "Hybrid 1", HYBRID, 1700, _F5, DIMS[1:], data="4"),
    Spec(6, "Hybrid 2", HYBRID, 1600, _F6, DIMS[1:], data="16", left_out=(5,)),
    Spec(7, "Hybrid 3", HYBRID, 2100, _F7, DIMS[2:], data="6", refused=_F7_REFUSED),
    Spec(8, "Composition 1", COMPOSITION, 2200, cec2017.COMPOSITIONS[22], DIMS, data="22"),
    Spec(9, "Composition 2", COMPOSITION, 2400, cec2017.COMPOSITIONS[24], DIMS, data="24"),
    Spec(10, "Composition 3", COMPOSITION, 2500, cec2017.COMPOSITIONS[25], DIMS, data="25"),
)


def _vary(spec: Spec, variant: str | None) -> Spec:
    if variant == "nov2019" and spec.number == 4:
        return replace(spec, centre=origin, matrix=no_matrix)
    if variant == "nov2019" and spec.number == 6:
        return replace(spec, formula=cec2017.HYBRIDS[16])
    return spec


SUITE = SuiteSpec(
    "cec2020",
    "CEC 2020 bound-constrained optimization",
    SPECS,
    Rules(
        budgets={5: 50_000, 10: 1_000_000, 15: 3_000_000, 20: 10_000_000},
        runs=30,
        checkpoints=geometric,
        scoring=Scoring(
            "best errors",
            {5: 0.1, 10: 0.2, 15: 0.3, 20: 0.4},
            caveat="The weights and formulas are unconfirmed: they follow the 2017 and 2021 "
            "reports, since the 2020 report could not be consulted.",
        ),
        complexity=Complexity(1, (5, 10, 15)),
    ),
    variants=(None, "nov2019"),
    vary=_vary,
    citation=(
        "C. T. Yue, K. V. Price, P. N. Suganthan, J. J. Liang, M. Z. Ali, B. Y. Qu, N. H. Awad "
        'and P. P. Biswas, "Problem Definitions and Evaluation Criteria for the CEC 2020 '
        "Special Session and Competition on Single Objective Bound Constrained Numerical "
        'Optimization", technical report 201911, Zhengzhou University and Nanyang Technological'
        " University, 2019."
    ),
)
