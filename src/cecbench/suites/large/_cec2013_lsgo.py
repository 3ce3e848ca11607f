"""CEC 2013 large-scale: 15 functions. See docs/cec2013-lsgo.md."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cecbench.common import Array
from cecbench.runtime import expression as g
from cecbench.runtime.expression import Node, Places
from cecbench.suites._rules import Scoring, percentages
from cecbench.suites._spec import Site, Structure, SuiteSpec
from cecbench.suites.large import _formulas as large
from cecbench.suites.large._formulas import DIM, NON_SEPARABLE, SEPARABLE, Grouped, ungrouped

_OVERLAPPING, _OVERLAP, _OVERLAPPED_DIM = "overlapping", 5, 905
_BLOCK = 48


def _oscillated(z: Node, _places: Places) -> Node:
    return g.oscillate(z, everywhere=True)


def _skewed(z: Node, places: Places) -> Node:
    return g.oscillate_and_skew(0.2, z, places)


def _stretched(z: Node, places: Places) -> Node:
    return g.stretch(10, _skewed(z, places), places)


_ELLIPTIC = replace(
    large.ELLIPTIC,
    transform=_oscillated,
    block=_BLOCK,
    sums=lambda z, places: [g.elliptic(z, places)],
)
_SCHWEFEL = replace(large.SCHWEFEL, transform=_skewed)
_BASES = (
    _ELLIPTIC,
    *(
        replace(base, transform=_stretched, block=_BLOCK)
        for base in (large.RASTRIGIN, large.ACKLEY)
    ),
    _SCHWEFEL,
)


def _groups(at: Site, overlap: int = 0) -> Structure:
    return large.cut(at, at.stored("sizes").tolist(), at.stored("weights").tolist(), overlap)


def _pairs(at: Site) -> Structure:
    pairs = [np.arange(i, i + 2) for i in range(at.dim - 1)]
    return Structure(pairs, [1.0] * len(pairs), np.arange(0))


def _matrix(at: Site, size: int) -> Array:
    return at.stored("matrix", size)


def _own_centres(at: Site, groups: Sequence[NDArray[Any]]) -> Sequence[Array]:
    """F14 cuts 1000 numbers into a shift for each group, so shared variables have two."""
    return np.split(at.stored("centre"), np.cumsum([len(group) for group in groups])[:-1])


_CONFORMING = Grouped(_SCHWEFEL, partial(_groups, overlap=_OVERLAP), matrix=_matrix)
_SCORE = Scoring(
    "Formula 1",
    remark="The total is that of the last checkpoint: how the three were merged is unconfirmed.",
)
_BY_MEDIANS = replace(
    _SCORE, statistics=("median",), caveat="The ranks are by medians, which is unconfirmed."
)

SUITE = SuiteSpec(
    "cec2013-lsgo",
    "CEC 2013 large-scale global optimization",
    (
        *(ungrouped(n, base, SEPARABLE, large.separable) for n, base in enumerate(_BASES[:3], 1)),
        *(
            Grouped(base, _groups, large.SPHERE if base is _SCHWEFEL else base, _matrix).spec(
                n, f"7-group {base.name}", "groups and a rest"
            )
            for n, base in enumerate(_BASES, 4)
        ),
        *(
            Grouped(base, _groups, None, _matrix).spec(n, f"20-group {base.name}", "groups only")
            for n, base in enumerate(_BASES, 8)
        ),
        ungrouped(12, large.ROSENBROCK, _OVERLAPPING, _pairs, minimiser=lambda at: at.centre + 1),
        _CONFORMING.spec(
            13, "Schwefel 1.2, conforming overlaps", _OVERLAPPING, _OVERLAPPED_DIM, nominal_dim=DIM
        ),
        replace(_CONFORMING, centres=_own_centres).spec(
            14,
            "Schwefel 1.2, conflicting overlaps",
            _OVERLAPPING,
            _OVERLAPPED_DIM,
            nominal_dim=DIM,
            minimiser=lambda _at: None,
        ),
        ungrouped(15, _SCHWEFEL, NON_SEPARABLE, large.one_group),
    ),
    replace(
        large.RULES,
        budgets=dict.fromkeys((_OVERLAPPED_DIM, DIM), large.RULES.budget(DIM)),
        checkpoints=percentages(4, *range(10, 101, 10)),
        scoring=replace(_SCORE, options={"median": _BY_MEDIANS}),
    ),
    citation=(
        'X. Li, K. Tang, M. N. Omidvar, Z. Yang and K. Qin, "Benchmark Functions for the '
        "CEC'2013 Special Session and Competition on Large-Scale Global Optimization\", technical "
        "report, RMIT University, 2013."
    ),
)
