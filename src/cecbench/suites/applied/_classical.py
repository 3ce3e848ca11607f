"""The 23 classical functions of Yao, Liu and Lin. See docs/classical.md."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cecbench.common import Array
from cecbench.kernels import Op
from cecbench.runtime import expression as g
from cecbench.runtime.expression import Node, Step
from cecbench.suites._routines import routine
from cecbench.suites._rules import BORROWED_COMPLEXITY, Rules
from cecbench.suites._spec import (
    MULTIMODAL,
    UNIMODAL,
    Formula,
    Site,
    Spec,
    SuiteSpec,
    origin,
)
from cecbench.suites.bound import _cec2014 as cec2014

_DIMS, _USUAL_DIM, _BUDGET = range(2, 1001), 30, 15_000
_GOLDEN = (math.sqrt(5) - 1) / 2
_SCHWEFEL_DEPTH = -418.9828872724338


def _off_centre(at: Site) -> Array:
    """The shift of the variant: golden steps through four fifths of the box."""
    return np.asarray(
        0.8 * np.asarray(at.spec.box[1]) * (2 * (np.arange(1, at.dim + 1) * _GOLDEN % 1) - 1)
    )


def _of(basic: Callable[[Node], Step], minimiser: float = 0.0) -> Formula:
    """A basic function of the point less the centre, and less a minimiser that it has at 0."""
    return lambda at: basic(g.shift(at.x, at.centre + minimiser))


def _quartic(at: Site) -> Step:
    weights = [i**0.25 for i in range(1, at.dim + 1)]
    value = g.powers(g.shift(at.x, at.centre, weights), [4] * at.dim)
    return g.plus_uniform(value) if at.noise else value


def _griewank(z: Node) -> Step:
    """The file adds its 1 last, which makes the exact zeros that papers print."""
    return g.shift(g.shift(g.griewank(z), -1.0), 1.0)


def _scalable(
    number: int, name: str, bound: float, formula: Any, minimiser: float = 0.0, **more: Any
) -> Spec:
    return Spec(
        number,
        name,
        UNIMODAL if number <= 7 else MULTIMODAL,
        0,
        formula,
        _DIMS,
        usual_dim=_USUAL_DIM,
        box=(-bound, bound),
        centre=origin,
        minimiser=lambda at: at.centre + minimiser,
        **more,
    )


def _fixed(
    number: int, name: str, box: Any, f_opt: float, formula: Any, x_opt: tuple[float, ...]
) -> Spec:
    return Spec(
        number,
        name,
        "fixed-dimension multimodal",
        f_opt,
        formula,
        (len(x_opt),),
        usual_dim=len(x_opt),
        box=box,
        minimiser=lambda _at: np.array(x_opt),
        variants=(None,),
    )


_own = partial(routine, "applied._classical_formulas")
SPECS = (
    _scalable(1, "Sphere", 100, _of(g.sphere)),
    _scalable(2, "Schwefel 2.22", 10, _own("shifted", "schwefel_2_22")),
    _scalable(3, "Schwefel 1.2", 100, _of(partial(g.plain, Op.PREFIX_SQUARES))),
    _scalable(4, "Schwefel 2.21", 100, _of(partial(g.plain, Op.LARGEST))),
    _scalable(5, "Rosenbrock", 30, _of(partial(g.rosenbrock, offset=0.0)), 1),
    _scalable(6, "Step", 100, _of(g.sphere, -0.5), -0.5),  # the file has no floor
    _scalable(7, "Quartic with noise", 1.28, _quartic, noisy=True),
    _scalable(
        8,
        "Schwefel 2.26",
        500,
        _own("fixed", "schwefel_2_26"),
        420.968746359982,
        at_dim=lambda spec, dim: replace(spec, f_opt=_SCHWEFEL_DEPTH * dim),
        variants=(None,),
    ),
    _scalable(9, "Rastrigin", 5.12, _of(g.rounded_rastrigin)),
    _scalable(10, "Ackley", 32, _of(partial(g.plain, Op.ACKLEY))),
    _scalable(11, "Griewank", 600, _of(_griewank)),
    _scalable(12, "Penalized 1", 50, _own("shifted", "penalized_1"), -1),
    _scalable(13, "Penalized 2", 50, _own("shifted", "penalized_2"), 1),
    _fixed(
        14,
        "Shekel's foxholes",
        (-65.536, 65.536),
        0.99800383779445,
        _own("fixed", "foxholes"),
        (-31.978334472, -31.978340787),
    ),
    _fixed(
        15,
        "Kowalik",
        (-5, 5),
        3.0748598780561e-4,
        _own("fixed", "kowalik"),
        (0.192833453, 0.19083624, 0.123117299, 0.13576599),
    ),
    _fixed(
        16,
        "Six-hump camel",
        (-5, 5),
        -1.0316284534898772,
        _own("fixed", "camel"),
        (0.089842008, -0.712656404),
    ),
    _fixed(
        17,
        "Branin",
        ((-5, 0), (10, 15)),
        0.39788735772973816,
        _own("fixed", "branin"),
        (3.141592653589793, 2.275),
    ),
    _fixed(18, "Goldstein-Price", (-2, 2), 3, _own("fixed", "goldstein_price"), (0.0, -1.0)),
    _fixed(
        19,
        "Hartmann 3",
        (0, 1),
        -3.862782147820755,
        _own("hartmann"),
        (0.114614342, 0.555648851, 0.852546954),
    ),
    _fixed(
        20,
        "Hartmann 6",
        (0, 1),
        -3.321995171584242,
        _own("hartmann"),
        (0.201707619, 0.146780945, 0.47674485, 0.275342391, 0.311651875, 0.657275164),
    ),
    _fixed(
        21,
        "Shekel 5",
        (0, 10),
        -10.153199679058227,
        _own("shekel", 5),
        (4.000037152, 4.000133279, 4.000037151, 4.000133277),
    ),
    _fixed(
        22,
        "Shekel 7",
        (0, 10),
        -10.402940566818659,
        _own("shekel", 7),
        (4.000572914, 4.000689366, 3.999489711, 3.99960616),
    ),
    _fixed(
        23,
        "Shekel 10",
        (0, 10),
        -10.53640981669204,
        _own("shekel", 10),
        (4.00074653, 4.000592937, 3.999663396, 3.999509799),
    ),
)


def _vary(spec: Spec, variant: str | None) -> Spec:
    return replace(spec, centre=_off_centre, data=variant) if variant else spec


SUITE = SuiteSpec(
    "classical",
    "The 23 classical functions",
    SPECS,
    Rules(
        budgets=dict.fromkeys((2, 3, 4, 6, _USUAL_DIM), _BUDGET),
        other_budget=_BUDGET,
        any_budget=True,
        runs=30,
        checkpoints=cec2014.RULES.checkpoints,
        target=-math.inf,
        solved_as=None,
        tables=("centre bias",),
        gives_values=True,
        is_competition=False,
        is_applied=True,
        roundings=256,  # terms of F18 cancel, so its values at the optimum spread over about 150
        complexity=BORROWED_COMPLEXITY,
    ),
    variants=(None, "shifted"),
    vary=_vary,
    citation=(
        'X. Yao, Y. Liu and G. Lin, "Evolutionary Programming Made Faster", IEEE Transactions on '
        "Evolutionary Computation 3(2), 1999, in the form released with S. Mirjalili, "
        'S. M. Mirjalili and A. Lewis, "Grey Wolf Optimizer", Advances in Engineering Software 69, '
        "2014."
    ),
)
