"""CEC 2015 expensive: 15 formulas of CEC 2014 on new data. See docs/cec2015.md."""

from dataclasses import replace

from cecbench.suites._rules import Complexity, Rules, Scoring, per_dimension, percentages
from cecbench.suites._spec import Spec, SuiteSpec
from cecbench.suites.bound import _cec2014 as cec2014

DIMS = (10, 30)


def _spec(number: int, of_2014: int, name: str | None = None) -> Spec:
    spec = cec2014.SPECS[of_2014 - 1]
    return replace(
        spec,
        number=number,
        name=name or spec.name,
        f_opt=100 * number,
        dims=DIMS,
        centre=lambda at: at.stored("centre", at.dim),
    )


SUITE = SuiteSpec(
    "cec2015",
    "CEC 2015 computationally expensive optimization",
    (
        _spec(1, 2),
        _spec(2, 3),
        _spec(3, 6),
        _spec(4, 10, "Shifted and Rotated Schwefel"),  # not rotated, despite its name
        _spec(5, 12),
        _spec(6, 13),
        _spec(7, 14),
        _spec(8, 15),
        _spec(9, 16),
        _spec(10, 17, "Hybrid 1"),
        _spec(11, 19, "Hybrid 2"),
        _spec(12, 22, "Hybrid 3"),
        _spec(13, 23, "Composition 1"),
        _spec(14, 25, "Composition 2"),
        _spec(15, 27, "Composition 3"),
    ),
    Rules(
        budgets=per_dimension(50, *DIMS),
        runs=20,
        checkpoints=percentages(*range(1, 10), *range(10, 101, 10)),
        target=1e-3,
        file_name="{algorithm}_{number}_{dim}_expensive.txt",
        layout="mean and median",
        reported=10,
        scoring=Scoring(
            "mean plus median",
            caveat="This follows the report of October 2014. Its later revision could not be "
            "consulted and may score differently.",
        ),
        complexity=Complexity(None, DIMS, start="counter"),
    ),
    citation=(
        'Q. Chen, B. Liu, Q. Zhang, J. J. Liang, P. N. Suganthan and B. Y. Qu, "Problem '
        "Definitions and Evaluation Criteria for CEC 2015 Special Session on Bound Constrained "
        'Single-Objective Computationally Expensive Numerical Optimization", technical report, '
        "Zhengzhou University and Nanyang Technological University, 2014."
    ),
)
