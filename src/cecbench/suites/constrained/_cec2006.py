"""CEC 2006: 24 functions with constraints. See docs/cec2006.md.

The best values are the report's, which use the tolerance on the equalities.
"""

import math
from collections.abc import Mapping
from importlib import resources

import numpy as np

from cecbench.common import Array
from cecbench.suites._routines import with_constraints
from cecbench.suites._rules import Complexity, Rules, Scoring, percentages
from cecbench.suites._spec import Site, Spec, SuiteSpec
from cecbench.suites.constrained._rows import Range, in_ranges, row

_SUCCESS = 1e-4


def _best_point(at: Site) -> Array:
    lines = (resources.files(__package__) / "cec2006_best_points.csv").read_text().splitlines()
    return np.array(lines[at.spec.number - 1].split(","), dtype=float)


def _row(number: int, counts: tuple[int, int], best: float, ranges: Mapping[str, Range]) -> Spec:
    name, box = f"g{number:02}", in_ranges(ranges)
    module = "constrained._cec2006_" + ("g01_g15" if number <= 15 else "g16_g24")
    return row(
        number,
        name,
        counts,
        with_constraints(module, name),
        (len(box[0]),),
        box=box,
        f_opt=best,
        minimiser=_best_point,
        accuracy=_SUCCESS,
    )


SPECS = (
    _row(1, (9, 0), -15.0, {"1-9,13": (0, 1), "10-12": (0, 100)}),
    _row(2, (2, 0), -0.8036191042, {"1-20": (0, 10)}),
    _row(3, (0, 1), -1.0005001, {"1-10": (0, 1)}),
    _row(4, (6, 0), -30665.5386717834, {"1": (78, 102), "2": (33, 45), "3-5": (27, 45)}),
    _row(5, (2, 3), 5126.4967140071, {"1,2": (0, 1200), "3,4": (-0.55, 0.55)}),
    _row(6, (2, 0), -6961.8138755802, {"1": (13, 100), "2": (0, 100)}),
    _row(7, (8, 0), 24.3062090681, {"1-10": (-10, 10)}),
    _row(8, (2, 0), -0.0958250415, {"1,2": (0, 10)}),
    _row(9, (4, 0), 680.6300573745, {"1-7": (-10, 10)}),
    _row(10, (6, 0), 7049.2480205286, {"1": (100, 10000), "2,3": (1000, 10000), "4-8": (10, 1000)}),
    _row(11, (0, 1), 0.7499, {"1,2": (-1, 1)}),
    _row(12, (1, 0), -1.0, {"1-3": (0, 10)}),
    _row(13, (0, 3), 0.053941514, {"1,2": (-2.3, 2.3), "3-5": (-3.2, 3.2)}),
    _row(14, (0, 3), -47.7648884595, {"1-10": (0, 10)}),
    _row(15, (0, 2), 961.7150222899, {"1-3": (0, 10)}),
    _row(
        16,
        (38, 0),
        -1.9051552586,
        {
            "1": (704.4148, 906.3855),
            "2": (68.6, 288.88),
            "3": (0, 134.75),
            "4": (193, 287.0966),
            "5": (25, 84.1988),
        },
    ),
    _row(
        17,
        (0, 4),
        8853.5396748064,
        {"1": (0, 400), "2": (0, 1000), "3,4": (340, 420), "5": (-1000, 1000), "6": (0, 0.5236)},
    ),
    _row(18, (13, 0), -0.8660254038, {"1-8": (-10, 10), "9": (0, 20)}),
    _row(19, (5, 0), 32.6555929502, {"1-15": (0, 10)}),
    _row(20, (6, 14), 0.2049794002, {"1-24": (0, 10)}),
    _row(
        21,
        (1, 5),
        193.72451007,
        {
            "1": (0, 1000),
            "2,3": (0, 40),
            "4": (100, 300),
            "5": (6.3, 6.7),
            "6": (5.9, 6.4),
            "7": (4.5, 6.25),
        },
    ),
    _row(
        22,
        (1, 19),
        236.430975504,
        {
            "1": (0, 20000),
            "2-4": (0, 1e6),
            "5-7": (0, 4e7),
            "8": (100, 299.99),
            "9": (100, 399.99),
            "10": (100.01, 300),
            "11": (100, 400),
            "12": (100, 600),
            "13-15": (0, 500),
            "16": (0.01, 300),
            "17": (0.01, 400),
            "18-22": (-4.7, 6.25),
        },
    ),
    _row(
        23,
        (2, 4),
        -400.0551,
        {"1,2,6": (0, 300), "3,5,7": (0, 100), "4,8": (0, 200), "9": (0.01, 0.03)},
    ),
    _row(24, (2, 0), -5.5080132716, {"1": (0, 3), "2": (0, 4)}),
)

SUITE = SuiteSpec(
    "cec2006",
    "CEC 2006 constrained real-parameter optimization",
    SPECS,
    Rules(
        budgets=dict.fromkeys(sorted({spec.dims[0] for spec in SPECS}), 500_000),
        runs=25,
        checkpoints=percentages(1, 10, 100),
        target=-math.inf,
        inclusive=True,
        solved_as=None,
        file_name="{algorithm}_F{number}_F.txt",
        layout="costs and violations",
        tables=("ordered runs", "success"),
        gives_values=False,
        keeps_to_box=True,
        is_applied=True,
        has_own_units=True,
        counts_unmet=True,
        scoring=Scoring(
            "four measures",
            left_out=(20,),
            caveat=(
                "The organisers do not say how they ranked infeasible runs. Their ranking is not "
                "reproduced, since no entry's runs were found."
            ),
            remark="F20 is left out, since no feasible point of it is known.",
        ),
        complexity=Complexity(None, (), averaged=True),
    ),
    citation=(
        "J. J. Liang, T. P. Runarsson, E. Mezura-Montes, M. Clerc, P. N. Suganthan, C. A. Coello "
        'Coello and K. Deb, "Problem Definitions and Evaluation Criteria for the CEC 2006 Special '
        'Session on Constrained Real-Parameter Optimization", technical report, Nanyang '
        "Technological University, 2006."
    ),
)
