"""The constrained tracks of 2024 to 2026: 2017's functions at D = 30, scored as races.

See docs/cec2017-constrained.md.
"""

from dataclasses import replace

from cecbench.suites._rules import ZERO, Complexity, Scoring, evenly, per_dimension
from cecbench.suites.bound import _cec2024 as bound_2024
from cecbench.suites.constrained import _cec2017 as cec2017

_UNTESTED = "The organisers' ranking is not reproduced, since only one entry's runs were obtained."
_U_SCORE = Scoring(
    "constrained U-score",
    statistics=("median",),
    caveat=_UNTESTED,
    remark="The target is the median of all final costs.",
)
_TWO_RACES = Scoring("constrained accuracy and speed", zero=ZERO, caveat=_UNTESTED)

_OF_2024 = replace(
    cec2017.SUITE,
    name="cec2024-constrained",
    title="CEC 2024 constrained optimization",
    archive=cec2017.SUITE.name,
    rules=replace(
        cec2017.SUITE.rules,
        budgets=per_dimension(20_000, 30),
        a_variable=20_000,
        checkpoints=evenly(2000),
        file_name="{algorithm}_CP{number}.mat",
        layout="pairs",
        reported=1,
        counts_unmet=False,
        scoring=replace(
            _U_SCORE,
            options={
                "script": replace(
                    _U_SCORE,
                    as_scripted=True,
                    remark="A run's time is counted as in the organisers' script.",
                ),
                "mean-target": replace(
                    _U_SCORE,
                    statistics=("mean",),
                    remark="The target is the mean of all final costs.",
                ),
            },
        ),
        complexity=Complexity(None, (30,), averaged=True),
    ),
    citation=bound_2024.SUITE.citation,
)

_OF_2025 = replace(
    _OF_2024,
    name="cec2025-constrained",
    title="CEC 2025 constrained optimization",
    citation=(
        "X. Ban, H. Lin, K. Qiao, P. Chen, K. V. Price, C. Yue, J. Liang and P. N. Suganthan, "
        '"Evaluation criteria for CEC 2025 competition and special session on constrained single '
        'and multi-objective optimization considering accuracy and speed", technical report, 2024.'
    ),
)

_OF_2026 = replace(
    _OF_2024,
    name="cec2026-constrained",
    title="CEC 2026 constrained optimization",
    rules=replace(
        _OF_2024.rules,
        solved_as=0.0,
        file_name="{algorithm}_CEC26_CSOP_F{number}.txt",
        scoring=replace(
            _TWO_RACES,
            options={
                "script": replace(
                    _TWO_RACES,
                    as_scripted=True,
                    remark="Values within 1e-8 count as equal, as in the scoring script.",
                )
            },
        ),
    ),
    citation=(
        "X. Ban, H. Lin, K. Qiao, P. Chen, K. V. Price, C. Yue, J. Liang, V. Stanovov and "
        'P. N. Suganthan, "Evaluation Criteria for CEC 2026 Competition and Special Session on '
        "Constrained Single and Multi-Objective Optimization Considering both Accuracy and "
        'Speed", technical report, 2025 (revised February 2026).'
    ),
)

SUITES = _OF_2024, _OF_2025, _OF_2026
