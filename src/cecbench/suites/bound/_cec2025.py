"""CEC 2025: the competition of 2024 again. See docs/cec2024.md."""

from dataclasses import replace

from cecbench.suites.bound import _cec2024 as cec2024

SUITE = replace(
    cec2024.SUITE,
    name="cec2025",
    title="CEC 2025 bound-constrained optimization",
    citation=(
        "X. Ban, H. Lin, K. Qiao, P. Chen, K. V. Price, C. Yue, J. Liang and P. N. Suganthan, "
        '"Evaluation criteria for CEC 2025 competition and special session on bound constrained '
        'single and multi-objective optimization considering accuracy and speed", technical '
        "report, 2024."
    ),
)
