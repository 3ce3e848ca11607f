"""The suites by name, and their problems."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from cecbench.suites import (
    _cec2005,
    _cec2010,
    _cec2013,
    _cec2013_lsgo,
    _cec2014,
    _cec2015,
    _cec2017,
    _cec2019,
    _cec2020,
    _cec2021,
    _cec2022,
    _cec2024,
    _cec2025,
    _cec2026,
)
from cecbench.suites._spec import Benchmark, Spec

_MODULES = (
    *(_cec2005, _cec2010, _cec2013, _cec2013_lsgo, _cec2014, _cec2015, _cec2017, _cec2019),
    *(_cec2020, _cec2021, _cec2022, _cec2024, _cec2025, _cec2026),
)
BUILT_IN: dict[str, Benchmark] = {module.BENCHMARK.name: module.BENCHMARK for module in _MODULES}


def benchmark(suite: str | int) -> Benchmark:
    """The suite that "cec2017", "CEC 2017" or 2017 names. Or "cec2013-lsgo", "CEC2013LSGO"."""
    name = "cec" + re.sub(r"^cec[ _-]?", "", str(suite).strip().lower())
    name = re.sub(r"(?<=\d)[ _]?lsgo$", "-lsgo", name)
    if name not in BUILT_IN:
        raise ValueError(f"unknown suite {suite!r}; choose from {', '.join(BUILT_IN)}")
    return BUILT_IN[name]


class Case(NamedTuple):
    """One problem of a suite. The variant is "" where the year's default has no name."""

    suite: str
    dim: int
    variant: str
    number: int

    @property
    def benchmark(self) -> Benchmark:
        """The suite."""
        return BUILT_IN[self.suite]

    @property
    def spec(self) -> Spec:
        """The function's row, whether or not it has this dimension."""
        return self.benchmark.spec(self.number, None, self.variant or None)

    @property
    def official(self) -> bool:
        """Whether it is part of the competition."""
        return self.benchmark.is_official(self.number, self.dim, self.variant or None)

    @property
    def table_dim(self) -> int:
        """The dimension whose table it stands in; 0 where one table holds each at its own."""
        return (
            0
            if self.benchmark.mixes_dims and self.dim in self.benchmark.rules.budgets
            else self.dim
        )

    def __lt__(self, other: Any) -> bool:
        """Problems sort as their tables list them."""
        ours, theirs = ((c.suite, c.table_dim, c.variant, c.number) for c in (self, other))
        return ours < theirs

    def __str__(self) -> str:
        return f"F{self.number}{f' ({self.variant})' if self.variant else ''} D={self.dim}"


def chosen_variants(found: Benchmark, variants: str | Iterable[str] | None) -> list[str]:
    """The variants that a user names: the official ones, "all", or some, perhaps with commas."""
    if variants is None or variants == "all":
        return [name or "" for name in (found.variants if variants else found.official_variants)]
    names = variants.split(",") if isinstance(variants, str) else variants
    return list(dict.fromkeys(found.variant(str(name).strip()) or "" for name in names))


def competition(found: Benchmark, variants: Iterable[str]) -> list[Case]:
    """The competition's problems, in the given variants."""
    return sorted(
        Case(found.name, dim, variant, number)
        for variant in variants
        for dim in found.rules.budgets
        for number in found.numbers(dim)
    )
