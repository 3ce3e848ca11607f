"""CEC 2008 large-scale: 7 functions. See docs/cec2008.md."""

import io
import math
from collections.abc import Mapping
from functools import partial

from cecbench.common import Array, require
from cecbench.kernels import Op
from cecbench.runtime import expression as g
from cecbench.suites._constants import Constants
from cecbench.suites._routines import routine
from cecbench.suites._rules import BORROWED_COMPLEXITY, Rules, per_dimension, percentages
from cecbench.suites._spec import MULTIMODAL, UNIMODAL, Spec, SuiteSpec
from cecbench.suites.large._formulas import ACKLEY, RASTRIGIN, SPHERE, one_group, separable
from cecbench.suites.large._terms import Base, of_whole_point

_DIMS = range(2, 1001)
#: The names in the organisers' files, for F1 to F6.
_FILES = ("sphere", "schwefel", "rosenbrock", "rastrigin", "griewank", "ackley")
_SEPARABLE = (1, 4, 6)
GRIEWANK = Base(
    "Griewank",
    600,
    g.griewank,
    lambda z, places: [g.sphere(z), g.griewank_cosines(z, places)],
    lambda parts, _size: g.griewank_of_parts(*parts),
    joins=(Op.ADD_UP, Op.MULTIPLY_UP),
)


def _arrays(files: Mapping[str, bytes]) -> dict[str, Array]:
    require("report", "Reading the constants of cec2008")
    from scipy.io import loadmat

    return {
        f"centre-{number}-0": loadmat(io.BytesIO(files[f"{name}_shift_func_data.mat"]))["o"].ravel()
        for number, name in enumerate(_FILES, 1)
    }


def _shifted(number: int, base: Base, f_opt: float) -> Spec:
    return Spec(
        number,
        base.name,
        UNIMODAL if number <= 2 else MULTIMODAL,
        f_opt,
        partial(of_whole_point, base),
        _DIMS,
        box=(-base.bound, base.bound),
        structure=separable if number in _SEPARABLE else one_group,
    )


SUITE = SuiteSpec(
    "cec2008",
    "CEC 2008 large-scale global optimization",
    (
        _shifted(1, SPHERE, -450),
        _shifted(2, Base("Schwefel 2.21", 100, partial(g.plain, Op.LARGEST)), -450),
        _shifted(3, Base("Rosenbrock", 100, g.rosenbrock), 390),
        _shifted(4, RASTRIGIN, -330),
        _shifted(5, GRIEWANK, -180),
        _shifted(6, ACKLEY, -140),
        Spec(
            7,
            "FastFractal DoubleDip",
            MULTIMODAL,
            None,
            routine("large._fractal", "double_dip"),
            _DIMS,
            box=(-1, 1),
            minimiser=lambda _at: None,
            structure=one_group,
        ),
    ),
    Rules(
        budgets=per_dimension(5000, 100, 500, 1000),
        runs=25,
        checkpoints=percentages(1, 10, 100),
        target=-math.inf,
        solved_as=None,
        tables=("order statistics",),
        gives_values=False,  # and F7's values stand in place of errors
        complexity=BORROWED_COMPLEXITY,
    ),
    constants=Constants(
        "cec2008",
        "P-N-Suganthan/CEC2008/6bba2c15d4c41a7c7b1da24a49412282d8ea892e/LSGO.CEC08.Benchmark.rar",
        486_078,
        rf"MATLAB/({'|'.join(_FILES)})_shift_func_data\.mat",
        "012160591aec8d587745bcf8df32b4b15186786c5cb5c1fa65d6e1c297b413ff",
        _arrays,
        spared=(7,),
    ),
    citation=(
        "K. Tang, X. Yao, P. N. Suganthan, C. MacNish, Y. P. Chen, C. M. Chen and Z. Yang, "
        "\"Benchmark Functions for the CEC'2008 Special Session and Competition on Large Scale "
        'Global Optimization", technical report, University of Science and Technology of China, '
        "2007."
    ),
)
