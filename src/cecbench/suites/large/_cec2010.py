"""CEC 2010 large-scale: 20 functions. See docs/cec2010.md."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from cecbench.common import Array
from cecbench.suites._rules import Scoring
from cecbench.suites._spec import Site, Spec, SuiteSpec
from cecbench.suites.large._formulas import (
    ACKLEY,
    ELLIPTIC,
    NON_SEPARABLE,
    RASTRIGIN,
    ROSENBROCK,
    RULES,
    SCHWEFEL,
    SEPARABLE,
    SPHERE,
    Grouped,
    cut,
    one_group,
    separable,
    ungrouped,
)

_SIZE = 50
_ROTATED = (ELLIPTIC, RASTRIGIN, ACKLEY)


def _matrix(at: Site, size: int) -> Array:
    """The program multiplies a row vector by it."""
    return at.stored("matrix", size).T


def _valleys_end(at: Site) -> Array:
    """The shift, plus 1 on each variable that Rosenbrock's function takes."""
    return at.centre + np.isin(np.arange(at.dim), (at.spec.structure or one_group)(at).groups)


def _family(first: int, count: int, weight: float, category: str) -> Iterator[Spec]:
    structure = partial(cut, sizes=[_SIZE] * count, weights=[weight] * count)
    for number, base in enumerate((*_ROTATED, SCHWEFEL, ROSENBROCK), first):
        rotated = base in _ROTATED
        rest = None if count == 20 else base if rotated else SPHERE
        yield Grouped(base, structure, rest, _matrix if rotated else None).spec(
            number,
            f"{count}-group {'Rotated ' if rotated else ''}{base.name}",
            category,
            minimiser=_valleys_end if base is ROSENBROCK else None,
        )


SUITE = SuiteSpec(
    "cec2010",
    "CEC 2010 large-scale global optimization",
    (
        *(ungrouped(n, base, SEPARABLE, separable) for n, base in enumerate(_ROTATED, 1)),
        *_family(4, 1, 1e6, "single group"),
        *_family(9, 10, 1.0, "10 groups"),
        *_family(14, 20, 1.0, "20 groups"),
        ungrouped(19, SCHWEFEL, NON_SEPARABLE, one_group),
        ungrouped(20, ROSENBROCK, NON_SEPARABLE, one_group, minimiser=_valleys_end),
    ),
    replace(
        RULES,
        scoring=Scoring(
            "Formula 1",
            caveat="The rule is unconfirmed: no source for it was found.",
            statistics=("best", "worst", "median", "mean", "std"),
            every_milestone=True,
        ),
    ),
    citation=(
        'K. Tang, X. Li, P. N. Suganthan, Z. Yang and T. Weise, "Benchmark Functions for the '
        "CEC'2010 Special Session and Competition on Large-Scale Global Optimization\", technical "
        "report, University of Science and Technology of China, 2009."
    ),
)
