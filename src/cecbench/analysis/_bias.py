"""Centre bias: how much worse an algorithm gets when the optimum is moved off the centre."""

import statistics
from dataclasses import dataclass

from cecbench.analysis._analysis import Analysis
from cecbench.analysis._curves import quartiles
from cecbench.results import Series
from cecbench.suites import ZERO, Case

SHIFTED = "shifted"
#: Chance alone seldom moves a median error by this factor.
_COLLAPSE = 10
BIAS_RULE = (
    f"A ratio is the shifted median error over the plain one, where errors below {ZERO:g} count as "
    f"that. An algorithm collapses on a function if the ratio is at least {_COLLAPSE} and the "
    "boxes of the quartiles do not overlap. It is flagged if that happens on at least half of the "
    f"functions, and the geometric mean of its ratios is at least {_COLLAPSE}"
)


@dataclass(frozen=True)
class Shift:
    """One algorithm on both variants of a function, at one budget."""

    plain: Series
    shifted: Series

    @property
    def ratio(self) -> float:
        """The shifted median error over the plain one."""
        before, after = (max(s.statistics["median"], ZERO) for s in (self.plain, self.shifted))
        return 1.0 if before == after else min(max(after / before, 1e-300), 1e300)

    @property
    def collapses(self) -> bool:
        """Whether the shifted results are far worse, and not by chance."""
        apart = quartiles(self.shifted.finals)[0] > quartiles(self.plain.finals)[2]
        return bool(self.ratio >= _COLLAPSE and apart)


def shifts(c: Analysis) -> dict[str, list[Shift]]:
    """The pairs of each algorithm that has any."""
    found: dict[str, list[Shift]] = {name: [] for name in c.columns}
    for case, present in c.by_case.items():
        plain = (
            c.by_case.get(Case(case.suite, case.dim, "", case.number), {})
            if case.variant == SHIFTED
            else {}
        )
        for name in present.keys() & plain.keys():
            before, after = plain[name], present[name]
            if before.runs and after.runs and before.budget == after.budget:
                found[name].append(Shift(before, after))
    return {name: pairs for name, pairs in found.items() if pairs}


def mean_ratio(pairs: list[Shift]) -> float:
    """The geometric mean of the ratios."""
    return statistics.geometric_mean(pair.ratio for pair in pairs)


def is_biased(pairs: list[Shift]) -> bool:
    """Whether an algorithm owes its plain results to the place of the optimum."""
    often = 2 * sum(pair.collapses for pair in pairs) >= len(pairs)
    return often and mean_ratio(pairs) >= _COLLAPSE
