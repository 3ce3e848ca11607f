"""CEC 2026: the runs of 2024, scored by accuracy and speed. See docs/cec2024.md."""

from dataclasses import replace

from cecbench.suites._rules import Scoring
from cecbench.suites.bound import _cec2024 as cec2024

SUITE = replace(
    cec2024.SUITE,
    name="cec2026",
    title="CEC 2026 bound-constrained optimization",
    rules=replace(
        cec2024.SUITE.rules,
        file_name="{algorithm}_CEC26_SOP_F{place}.txt",
        scoring=Scoring("accuracy and speed"),
    ),
    citation=(
        "X. Ban, H. Lin, K. Qiao, P. Chen, K. V. Price, C. Yue, J. Liang, V. Stanovov and "
        'P. N. Suganthan, "Evaluation Criteria for CEC 2026 Competition and Special Session on '
        "Bound Constrained Single and Multi-Objective Optimization Considering both Accuracy "
        'and Speed", technical report, 2025 (revised February 2026).'
    ),
)
