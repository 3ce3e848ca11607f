"""How the tables of the constrained suites state a function."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from cecbench.runtime import Routine
from cecbench.suites._spec import Site, Spec

Range = tuple[float, float]


def in_ranges(ranges: Mapping[str, Range]) -> tuple[list[float], list[float]]:
    """The lower and the upper bounds, from keys such as "1-9,13" that count variables from 1."""
    by_variable = {
        number: limits
        for variables, limits in ranges.items()
        for span in variables.split(",")
        for number in range(int(span.split("-")[0]), int(span.split("-")[-1]) + 1)
    }
    lower, upper = zip(*(by_variable[i + 1] for i in range(len(by_variable))), strict=True)
    return list(lower), list(upper)


def row(
    number: int,
    name: str,
    counts: tuple[int, int],
    formula: Callable[[Site], Routine],
    dims: Sequence[int],
    **more: Any,
) -> Spec:
    """A function with so many inequalities and equalities. By default it has no known optimum."""
    kinds = [kind for kind, n in zip(("inequalities", "equalities"), counts, strict=True) if n]
    usual = {"category": " and ".join(kinds), "f_opt": None, "minimiser": lambda _at: None}
    given: dict[str, Any] = usual | more
    return Spec(
        number, name, formula=formula, dims=dims, constrained=any(counts), counts=counts, **given
    )
