"""CEC 2020's 57 real-world problems with constraints. See docs/cec2020-real-world.md."""

import math
from collections.abc import Mapping

import numpy as np

from cecbench.common import Array
from cecbench.suites._constants import Constants
from cecbench.suites._rules import Complexity, Rules, Scoring, evenly
from cecbench.suites._spec import SuiteSpec
from cecbench.suites.constrained.real_world._table import SPECS

#: For the dimensions up to each of these: the budget, and the weight in the score.
_CLASSES = {
    10: (100_000, 1),
    30: (200_000, 2),
    50: (400_000, 3),
    150: (800_000, 4),
    math.inf: (1_000_000, 5),
}
_BY_DIM = {
    dim: next(each for most, each in _CLASSES.items() if dim <= most)
    for dim in sorted({spec.dims[0] for spec in SPECS})
}


def _arrays(files: Mapping[str, bytes]) -> dict[str, Array]:
    return {
        f"table-{name.removeprefix('Function').removesuffix('.txt')}-0": np.loadtxt(
            content.splitlines(), ndmin=2
        )
        for name, content in files.items()
    }


SUITE = SuiteSpec(
    "cec2020-real-world",
    "CEC 2020 real-world constrained optimization",
    SPECS,
    Rules(
        budgets={dim: budget for dim, (budget, _) in _BY_DIM.items()},
        runs=25,
        checkpoints=evenly(10),
        target=-math.inf,
        solved_as=None,
        file_name="{algorithm}_RC{number:02}_F.txt",
        layout="costs and violations",
        reported=1,
        tables=("ordered runs",),
        keeps_to_box=True,
        is_applied=True,
        has_own_units=True,
        counts_unmet=True,
        counts_slight=True,
        scoring=Scoring(
            "normalised",
            weights={dim: weight for dim, (_, weight) in _BY_DIM.items()},
            remark=(
                "The score has no threshold, so the last digit can decide a term. Most entries' "
                "files have only 8 digits, and some ran older forms of F22, F28 and F30."
            ),
        ),
        complexity=Complexity(None, (), averaged=True, evaluations=100_000),
    ),
    constants=Constants(
        "cec2020-real-world",
        "P-N-Suganthan/2020-RW-Constrained-Optimisation/"
        "a148874a233f9fb8fa82fdae3b5739d1bba7020d/SOFTWARE.zip",
        42_941,
        r"input data/Function(PS(1|2|11)_[GBPQ]|PS14_linedata|RM_feed|RM_dairy)\.txt",
        "fd7d8ca276761244d319ab0edb4002738077ee2616b81e5ceca08ff45444614a",
        _arrays,
        spared=(*range(1, 34), *range(44, 51)),
    ),
    citation=(
        'A. Kumar, G. Wu, M. Z. Ali, R. Mallipeddi, P. N. Suganthan and S. Das, "A test-suite of '
        "non-convex constrained optimization problems from the real-world and some baseline "
        'results", Swarm and Evolutionary Computation 56 (2020), 100693.'
    ),
)
