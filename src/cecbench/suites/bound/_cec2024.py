"""CEC 2024: the functions of 2017 at D = 30, under the U-score. See docs/cec2024.md."""

from cecbench.suites._rules import Complexity, Rules, Scoring, evenly, per_dimension
from cecbench.suites._spec import SuiteSpec
from cecbench.suites.bound import _cec2017 as cec2017

SUITE = SuiteSpec(
    "cec2024",
    "CEC 2024 bound-constrained optimization",
    cec2017.SPECS,
    Rules(
        budgets=per_dimension(10_000, 30),
        runs=25,
        checkpoints=evenly(1000),
        file_name="{algorithm}_F{place}_Min_EV.mat",
        layout="start and errors",
        scoring=Scoring(
            "U-score",
            remark="Equal runs share their ranks.",
            options={
                "listed-ties": Scoring(
                    "U-score",
                    remark="Of equal runs, that of the algorithm given first ranks higher.",
                    ties_as_listed=True,
                )
            },
        ),
        complexity=Complexity(None, (30,), averaged=True),
    ),
    archive="cec2017",
    citation=(
        "K. Qiao, X. Wen, X. Ban, P. Chen, K. V. Price, P. N. Suganthan, J. Liang, G. Wu and "
        'C. Yue, "Evaluation criteria for CEC 2024 competition and special session on numerical '
        'optimization considering accuracy and speed", technical report, 2023.'
    ),
)
