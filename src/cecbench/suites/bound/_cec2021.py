"""CEC 2021: CEC 2020's formulas, with bias, shift and rotation switched. See docs/cec2021.md."""

from dataclasses import replace

from cecbench.suites._rules import Complexity, Rules, Scoring, SeedTable, geometric
from cecbench.suites._spec import Spec, SuiteSpec, no_matrix, origin
from cecbench.suites.bound import _cec2020 as cec2020
from cecbench.suites.bound._formulas import Composition

DIMS = (2, 10, 20)


def _vary(spec: Spec, variant: str) -> Spec:
    bias, shift, rotation = (digit == "1" for digit in variant)
    if not bias:
        spec = replace(spec, f_opt=0)
    if not shift:
        spec = replace(spec, centre=origin)
    if not shift and isinstance(formula := spec.formula, Composition):
        spec = replace(spec, formula=replace(formula, biases=[0] * len(formula.components)))
    return spec if rotation else replace(spec, matrix=no_matrix)


RULES = Rules(
    budgets={10: 200_000, 20: 1_000_000},
    runs=30,
    checkpoints=geometric,
    seeds=SeedTable("cec2021", first=1),
    file_name="{algorithm}_({variant})_{number}_{dim}.txt",
    scoring=Scoring("best errors", {10: 0.5, 20: 0.5}),
    complexity=Complexity(1, (10, 20), passes=200_000),
)

SUITE = SuiteSpec(
    "cec2021",
    "CEC 2021 parametrised bound-constrained optimization",
    [
        replace(spec, dims=[dim for dim in DIMS if dim in spec.dims], left_out=(), refused={})
        for spec in cec2020.SPECS
    ],
    RULES,
    variants=("111", "000", "001", "010", "011", "100", "101", "110"),
    official_variants=("000", "010", "011", "110", "111"),
    vary=_vary,
    citation=(
        "A. W. Mohamed, A. A. Hadi, A. K. Mohamed, P. Agrawal, A. Kumar and P. N. Suganthan, "
        '"Problem Definitions and Evaluation Criteria for the CEC 2021 Special Session and '
        'Competition on Single Objective Bound Constrained Numerical Optimization", technical '
        "report, Nanyang Technological University, 2020."
    ),
)
