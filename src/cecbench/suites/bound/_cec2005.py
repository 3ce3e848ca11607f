"""CEC 2005: 25 functions, with noise, optima on the bounds and no bounds. See docs/cec2005.md."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cecbench.common import Array
from cecbench.kernels import Op
from cecbench.runtime import expression as g
from cecbench.runtime import value_at
from cecbench.runtime.expression import Step
from cecbench.suites._rules import Complexity, Rules, per_dimension
from cecbench.suites._spec import (
    COMPOSITION,
    UNBOUNDED,
    UNIMODAL,
    Formula,
    Site,
    Spec,
    SuiteSpec,
    no_matrix,
    origin,
    stored_centre,
)
from cecbench.suites.bound._formulas import (
    ACKLEY,
    ELLIPTIC,
    GRIEWANK,
    GRIEWANK_ROSENBROCK,
    RASTRIGIN,
    ROSENBROCK,
    SCHAFFER6,
    SPHERE,
    WEIERSTRASS,
    Basic,
    Composition,
    rotated,
)

DIMS = (10, 30, 50)
_ANY = range(2, 101)  # for functions without a stored rotation

_SCHWEFEL12 = Basic(partial(g.plain, Op.PREFIX_SQUARES))
_UNMOVED = Basic(partial(g.griewank_rosenbrock, offset=0.0))  # compositions omit F13's + 1
_STEPPED_SCHAFFER = Basic(lambda z: SCHAFFER6.of(g.round_half_away(z)))
_STEPPED_RASTRIGIN = Basic(lambda z: RASTRIGIN.of(g.round_half_away(z)))


def _matrix(at: Site, name: str | None = None) -> Array | None:
    """This year multiplies row vectors from the right."""
    return at.stored("matrix", at.dim, name).T


def _turned(basic: Basic, stretch: float = 1.0) -> Formula:
    """basic(((x - centre) / stretch) M). The later years' scales do not apply."""
    return rotated(replace(basic, scale=1 / stretch))


def _noisy(formula: Formula, strength: float) -> Formula:
    return lambda at: g.noisy(formula(at), strength) if at.noise else formula(at)


def _table(at: Site, k: int) -> Array:
    return at.component(k).stored("table")[: at.dim, : at.dim]


def _schwefel26(at: Site) -> Step:
    return g.plain(Op.LARGEST, g.rotate(g.shift(at.x, at.centre), _table(at, 0)))


def _schwefel213(at: Site) -> Step:
    sines = g.shift(g.sine(at.x), [math.sin(o) for o in at.centre])
    cosines = g.shift(g.sine(at.x, turns=0.25), [math.cos(o) for o in at.centre])
    return g.sphere(g.add(g.rotate(sines, _table(at, 0)), g.rotate(cosines, _table(at, 1))))


def _f5_centre(at: Site) -> Array:
    centre = stored_centre(at).copy()
    centre[: math.ceil(at.dim / 4)] = -100
    centre[3 * at.dim // 4 - 1 :] = 100
    return centre


def _f8_centre(at: Site) -> Array:
    return np.where(np.arange(at.dim) % 2 == 0, -32.0, stored_centre(at))


def _f18_centre(at: Site) -> Array:
    return origin(at) if at.k == 9 else stored_centre(at)


def _f20_centre(at: Site) -> Array:
    return np.where((at.k == 0) & (np.arange(at.dim) % 2 == 1), 5.0, _f18_centre(at))


@dataclass(frozen=True)
class _Blend:
    """Ten components, each scaled to 2000 at the offset (5, ..., 5) from its centre."""

    basics: Sequence[Basic]
    sigmas: Sequence[float]
    stretches: Sequence[float]
    last_noise: float = 0.0

    def __call__(self, at: Site) -> Step:
        formulas = [_turned(b, s) for b, s in zip(self.basics, self.stretches, strict=True)]
        centred = replace(at.spec, centre=origin)
        corner = replace(at, spec=centred, x=g.Point(at.dim))
        factors = [
            2000 / value_at(formula(corner.component(k)), np.full(at.dim, 5.0))
            for k, formula in enumerate(formulas)
        ]
        if self.last_noise:  # after the factors, so that every run sees the same landscape
            formulas[-1] = _noisy(formulas[-1], self.last_noise)
        return Composition(formulas, self.sigmas, factors, weights=Op.BLEND_NEAREST)(at)


def _twice(*basics: Basic) -> list[Basic]:
    return [basic for basic in basics for _ in range(2)]


_F15 = _Blend(
    _twice(RASTRIGIN, WEIERSTRASS, GRIEWANK, ACKLEY, SPHERE),
    (1,) * 10,
    (1, 1, 10, 10, 1 / 12, 1 / 12, 5 / 32, 5 / 32, 1 / 20, 1 / 20),
)
_F18 = _Blend(
    _twice(ACKLEY, RASTRIGIN, SPHERE, WEIERSTRASS, GRIEWANK),
    (1, 2, 1.5, 1.5, 1, 1, 1.5, 1.5, 2, 2),
    (5 / 16, 5 / 32, 2, 1, 1 / 10, 1 / 20, 20, 10, 1 / 6, 1 / 12),
)
_F19 = replace(_F18, sigmas=(0.1, *_F18.sigmas[1:]), stretches=(1 / 64, *_F18.stretches[1:]))
_F21 = _Blend(
    _twice(SCHAFFER6, RASTRIGIN, _UNMOVED, WEIERSTRASS, GRIEWANK),
    (1, 1, 1, 1, 1, 2, 2, 2, 2, 2),
    (1 / 4, 1 / 20, 5, 1, 5, 1, 50, 10, 1 / 8, 1 / 40),
)
_F24 = _Blend(
    [
        WEIERSTRASS,
        SCHAFFER6,
        _UNMOVED,
        ACKLEY,
        RASTRIGIN,
        GRIEWANK,
        _STEPPED_SCHAFFER,
        _STEPPED_RASTRIGIN,
        ELLIPTIC,
        SPHERE,
    ],
    (2,) * 10,
    (10, 1 / 4, 1, 5 / 32, 1, 1 / 20, 1 / 10, 1, 1 / 20, 1 / 20),
    last_noise=0.1,
)


def _f23(at: Site) -> Step:
    return _F21(replace(at, x=g.round_half_away(at.x, at.centre)))


_BASIC, _EXPANDED = "basic multimodal", "expanded"
_RHC = "Rotated hybrid composition"
_TABLE: Sequence[tuple[int, str, str, float, Formula, Sequence[int]]] = (
    (1, "Shifted sphere", UNIMODAL, -450, _turned(SPHERE), _ANY),
    (2, "Shifted Schwefel 1.2", UNIMODAL, -450, _turned(_SCHWEFEL12), _ANY),
    (3, "Shifted rotated high-conditioned elliptic", UNIMODAL, -450, _turned(ELLIPTIC), DIMS),
    (4, "Shifted Schwefel 1.2 with noise", UNIMODAL, -450, _noisy(_turned(_SCHWEFEL12), 0.4), _ANY),
    (5, "Schwefel 2.6, optimum on the bounds", UNIMODAL, -310, _schwefel26, _ANY),
    (6, "Shifted Rosenbrock", _BASIC, 390, _turned(ROSENBROCK), _ANY),
    (7, "Shifted rotated Griewank, no bounds", _BASIC, -180, _turned(GRIEWANK), DIMS),
    (8, "Shifted rotated Ackley, optimum on the bounds", _BASIC, -140, _turned(ACKLEY), DIMS),
    (9, "Shifted Rastrigin", _BASIC, -330, _turned(RASTRIGIN), _ANY),
    (10, "Shifted rotated Rastrigin", _BASIC, -330, _turned(RASTRIGIN), DIMS),
    (11, "Shifted rotated Weierstrass", _BASIC, 90, _turned(WEIERSTRASS), DIMS),
    (12, "Schwefel 2.13", _BASIC, -460, _schwefel213, _ANY),
    (
        13,
        "Shifted expanded Griewank of Rosenbrock",
        _EXPANDED,
        -130,
        _turned(GRIEWANK_ROSENBROCK),
        _ANY,
    ),
    (14, "Shifted rotated expanded Schaffer F6", _EXPANDED, -300, _turned(SCHAFFER6), DIMS),
    (15, "Hybrid composition 1", COMPOSITION, 120, _F15, _ANY),
    (16, f"{_RHC} 1", COMPOSITION, 120, _F15, DIMS),
    (17, f"{_RHC} 1 with noise", COMPOSITION, 120, _noisy(_F15, 0.2), DIMS),
    (18, f"{_RHC} 2", COMPOSITION, 10, _F18, DIMS),
    (19, f"{_RHC} 2, narrow basin", COMPOSITION, 10, _F19, DIMS),
    (20, f"{_RHC} 2, optimum on the bounds", COMPOSITION, 10, _F18, DIMS),
    (21, f"{_RHC} 3", COMPOSITION, 360, _F21, DIMS),
    (22, f"{_RHC} 3, ill-conditioned matrices", COMPOSITION, 360, _F21, DIMS),
    (23, "Non-continuous rotated hybrid composition 3", COMPOSITION, 360, _f23, DIMS),
    (24, f"{_RHC} 4", COMPOSITION, 260, _F24, DIMS),
    (25, f"{_RHC} 4, no bounds", COMPOSITION, 260, _F24, DIMS),
)

_BOXES = {
    **dict.fromkeys((1, 2, 3, 4, 5, 6, 14), (-100.0, 100.0)),
    **dict.fromkeys((9, 10, *range(15, 25)), (-5.0, 5.0)),
    **dict.fromkeys((7, 25), UNBOUNDED),
    8: (-32.0, 32.0),
    11: (-0.5, 0.5),
    12: (-math.pi, math.pi),
    13: (-3.0, 1.0),
}
_STARTS = {7: (0.0, 600.0), 25: (2.0, 5.0)}
_CENTRES = {5: _f5_centre, 8: _f8_centre, 18: _f18_centre, 19: _f18_centre, 20: _f20_centre}
_SHARED_DATA = ((2, 4), (9, 10), (15, 16, 17), (18, 19, 20), (21, 22, 23), (24, 25))
_SHARED_SEEDS = ((1, 2, 3, 4), *_SHARED_DATA[1:])


def _leader(number: int, groups: Sequence[Sequence[int]]) -> int:
    return next((group[0] for group in groups if number in group), number)


def _spec(row: tuple[int, str, str, float, Formula, Sequence[int]]) -> Spec:
    number, *_, dims = row
    matrix = partial(_matrix, name="22" if number == 22 else None)
    return Spec(
        *row,
        data=str(_leader(number, _SHARED_DATA)),
        centre=_CENTRES.get(number, stored_centre),
        matrix=no_matrix if dims is _ANY else matrix,
        box=_BOXES[number],
        start=_STARTS.get(number),
        accuracy=1e-6 if number <= 5 else 1e-2 if number <= 16 else 1e-1,
        noisy=number in (4, 17, 24, 25),
        seed_group=_leader(number, _SHARED_SEEDS),
    )


def _checkpoints(_dim: int, budget: int) -> tuple[int, ...]:
    return (*(min(count, budget) for count in (1000, 10_000, 100_000)), budget)


SUITE = SuiteSpec(
    "cec2005",
    "CEC 2005 real-parameter optimization",
    [_spec(row) for row in _TABLE],
    Rules(
        budgets=per_dimension(10_000, *DIMS),
        runs=25,
        checkpoints=_checkpoints,
        inclusive=True,
        solved_as=None,
        tables=("order statistics", "success"),
        complexity=Complexity(3, DIMS, start="fixed", last="self"),
    ),
    citation=(
        "P. N. Suganthan, N. Hansen, J. J. Liang, K. Deb, Y.-P. Chen, A. Auger and S. Tiwari, "
        '"Problem Definitions and Evaluation Criteria for the CEC 2005 Special Session on '
        'Real-Parameter Optimization", technical report, Nanyang Technological University, and '
        "KanGAL report 2005005, IIT Kanpur, 2005."
    ),
)
